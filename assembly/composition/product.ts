// mean + L·z for a block of rows z, four rows by four columns at a time.
//
// L is packed into panels of four output columns. A panel is their four means, then, for each
// input that reaches them, its four coefficients.

import { at, bytes, put } from "../layout";
import { mulAdd } from "../math/lanes";

/** Panel p has 4p + 5 groups of four values. */
@inline function panelOffset(panel: i32): usize {
  return <usize>(panel * (2 * panel + 3)) * 32;
}

export function packedBytes(size: i32): usize {
  return panelOffset((size + 3) >> 2);
}

export function packFactor(table: usize, factor: usize, mean: usize, size: i32): void {
  memory.fill(table, 0, packedBytes(size));
  for (let i = 0; i < size; i++) {
    const lane = table + panelOffset(i >> 2) + bytes(i & 3);
    put(lane, 0, at(mean, i));
    for (let k = 0; k <= i; k++) put(lane, 4 * (k + 1), at(factor, i * size + k));
  }
}

function multiplyTile(panel: usize, inputs: i32, out: usize, z: usize, stride: usize): void {
  let a0 = v128.load(panel),
    a1 = v128.load(panel, 16);
  let b0 = a0,
    b1 = a1,
    c0 = a0,
    c1 = a1,
    d0 = a0,
    d1 = a1;
  for (const end = z + bytes(inputs); z < end; z += 8) {
    panel += 32;
    const low = v128.load(panel),
      high = v128.load(panel, 16);
    const a = v128.load64_splat(z);
    a0 = mulAdd(a, low, a0);
    a1 = mulAdd(a, high, a1);
    const b = v128.load64_splat(z + stride);
    b0 = mulAdd(b, low, b0);
    b1 = mulAdd(b, high, b1);
    const c = v128.load64_splat(z + 2 * stride);
    c0 = mulAdd(c, low, c0);
    c1 = mulAdd(c, high, c1);
    const d = v128.load64_splat(z + 3 * stride);
    d0 = mulAdd(d, low, d0);
    d1 = mulAdd(d, high, d1);
  }
  v128.store(out, a0);
  v128.store(out, a1, 16);
  v128.store((out += stride), b0);
  v128.store(out, b1, 16);
  v128.store((out += stride), c0);
  v128.store(out, c1, 16);
  v128.store((out += stride), d0);
  v128.store(out, d1, 16);
}

/**
 * Both arrays have room for a multiple of four rows, and `out` for three values more. The last
 * panel goes first, so that what it spills into the next row is overwritten.
 */
export function multiplyRows(table: usize, width: i32, out: usize, rows: usize, count: i32): void {
  const stride = bytes(width);
  for (let panel = (width - 1) >> 2; panel >= 0; panel--) {
    const terms = table + panelOffset(panel),
      inputs = min(width, 4 * panel + 4);
    for (let offset: usize = 0, end = bytes(count * width); offset < end; offset += 4 * stride) {
      multiplyTile(terms, inputs, out + offset + panel * 32, rows + offset, stride);
    }
  }
}
