const SLOT_BITS = 7;
export const SLOTS = 1 << SLOT_BITS;
const mixed = /* @__PURE__ */ new Float32Array(1);
const mixedBits = /* @__PURE__ */ new Int32Array(mixed.buffer);

/** A number below `SLOTS`. It decides which parameters get buffers, and so is part of the stream. */
export function hashOf(a: number, b: number, c: number): number {
  mixed[0] = a + 1.618033988749895 * b + 2.414213562373095 * c;
  return Math.imul(mixedBits[0], 0x9e3779b1) >>> (32 - SLOT_BITS);
}

export const SHORTCUTS = 512;

/** A number below `SHORTCUTS` for whole parameters. It decides no value, and is short enough that V8 always inlines it. */
export const shortcutOf = (a: number, b: number): number => (257 * a + b) & 511;
