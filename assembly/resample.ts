// Systematic resampling (Kitagawa, 1996).

import { nextUniform } from "./engine/engine";
import { at, bytes, intAt, put, putInt } from "./layout";
import { affineWithin } from "./math/arrays";
import { ROUNDER, both } from "./math/lanes";
import { log } from "./math/scalar";
import { divideAll } from "./math/sums";
import { expEach } from "./math/vector";

/** Divides weights, or the exponentials of log weights, by the largest. Returns the logarithm of that. */
export function toSharesOfLargest(values: usize, count: i32, inLogs: bool): f64 {
  // A copy of the first value fills out the last pair.
  put(values, count, at(values, 0));
  let tops = both(-Infinity);
  for (let offset: usize = 0; offset < bytes(count); offset += 16) tops = f64x2.pmax(tops, v128.load(values + offset));
  const top = max(f64x2.extract_lane(tops, 0), f64x2.extract_lane(tops, 1));
  if (!inLogs) {
    divideAll(values, count, top);
    return log(top);
  }
  affineWithin(values, count, 1, -top, -Infinity, Infinity);
  expEach(values, count, 1);
  return top;
}

/** Rounding moves a point by under 1e-7 of the spacing, even among the most picks. */
const NEAR_A_POINT: f64 = 1e-5;

/**
 * The index of the weight under each of `picks` evenly spaced points. `total` is their sum, and `out` has room for one more.
 *
 * A walk through the points and the weights together would mispredict a branch at most steps. So each weight notes its index at
 * the first point that it could own, where a later weight overwrites one that owns none. A second pass fills the gaps.
 */
export function pickEvenly(out: usize, picks: i32, weights: usize, size: i32, total: f64): void {
  const offset = nextUniform();
  const perWeight = picks / total;
  let last = size - 1;
  while (at(weights, last) == 0) last--;
  memory.fill(out, 0, (<usize>picks) << 2);
  for (let index = 0, reached = 0.0; index < last; index++) {
    reached += at(weights, index);
    const place = reached * perWeight - offset;
    // Adding ROUNDER leaves the nearest whole number in the low bits, which is quicker than a conversion.
    const rounded = place + ROUNDER;
    const closest = rounded - ROUNDER;
    let isPast = place > closest;
    if (abs(place - closest) < NEAR_A_POINT) isPast = reached > ((closest + offset) / picks) * total;
    putInt(out, min(<i32>reinterpret<u64>(rounded) + i32(isPast), picks), index + 1);
  }
  for (let i = 0, index = 0; i < picks; i++) {
    index = max(index, intAt(out, i));
    putInt(out, i, index);
  }
}
