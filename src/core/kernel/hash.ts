// The 256-bit hash behind keys, fingerprints and checksums.

import { instance } from "./instance.js";
import { reserve, scoped } from "./span.js";

/** What a message is. Equal bytes of different kinds hash apart. */
export const Tag = { Integer: 1, Fraction: 2, Text: 3, Bytes: 4, Numbers: 5 } as const;

const PIECE = 32;
const CHUNK = 65536;

/** Chains one message onto `from`: a piece with its tag and length, then its bytes padded with zeros. */
export function hash(tag: number, bytes: Uint8Array, from?: Int32Array): Int32Array {
  const { exports, i32, u8 } = instance();
  return scoped(() => {
    const state = reserve(4).fill(0).address,
      data = reserve(CHUNK / 8).address;
    if (from) i32.set(from, state / 4);
    i32.set([tag, 0, bytes.length, Math.floor(bytes.length / 4294967296), 0, 0, 0, 0], data / 4);
    exports.absorb(state, data, 1);
    for (let start = 0; start < bytes.length; start += CHUNK) {
      // A view of a short array would move it off V8's heap, which takes longer than its hash.
      const chunk = bytes.length > CHUNK ? bytes.subarray(start, start + CHUNK) : bytes;
      u8.set(chunk, data);
      u8.fill(0, data + chunk.length, data + chunk.length + PIECE);
      exports.absorb(state, data, Math.ceil(chunk.length / PIECE));
    }
    return i32.slice(state / 4, state / 4 + 8);
  });
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Text is hashed as UTF-16 code units, which keeps even lone surrogates apart. */
export function hashText(tag: number, text: string, from?: Int32Array): Int32Array {
  const bytes = new Uint8Array(2 * text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[2 * i] = text.charCodeAt(i);
    bytes[2 * i + 1] = text.charCodeAt(i) >> 8;
  }
  return hash(tag, bytes, from);
}
