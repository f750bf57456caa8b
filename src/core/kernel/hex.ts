// Bytes as hexadecimal text. A Buffer, where there is one, is many times quicker.

export function toHex(view: ArrayBufferView): string {
  const { Buffer } = globalThis as Partial<typeof globalThis>;
  if (Buffer) return Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString("hex");
  return Array.from(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");
}

/** Gives undefined unless the text is a whole number of doubles. */
export function doublesFromHex(hex: string): Float64Array | undefined {
  const bytes = fromHex(hex);
  return hex.length % 16 === 0 && 2 * bytes.length === hex.length ? new Float64Array(bytes.buffer) : undefined;
}

export function fromHex(hex: string): Uint8Array<ArrayBuffer> {
  const { Buffer } = globalThis as Partial<typeof globalThis>;
  if (Buffer) return new Uint8Array(Buffer.from(hex, "hex"));
  const digit = (index: number): number => (hex.charCodeAt(index) + 9 * (hex.charCodeAt(index) >> 6)) & 15;
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digit(2 * i) + digit(2 * i + 1);
  return bytes;
}
