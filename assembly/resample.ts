// Systematic resampling (Kitagawa, 1996).

import { nextUniform } from "./engine/engine";
import { at, bytes, putInt } from "./layout";
import { affineWithin } from "./math/arrays";
import { ROUNDER, add, both, div, inRegister, mul, sub } from "./math/lanes";
import { log } from "./math/scalar";
import { divideAll } from "./math/sums";
import { expEach } from "./math/vector";

/** Divides weights, or the exponentials of log weights, by the largest. Returns the logarithm of that. */
export function toSharesOfLargest(values: usize, count: i32, inLogs: bool): f64 {
  // Copies of the first value fill out the last four.
  let tops = both(at(values, 0));
  const end = values + bytes(count);
  v128.store(end, tops);
  v128.store(end, tops, 16);
  for (let four = values; four < end; four += 32)
    tops = f64x2.pmax(tops, f64x2.pmax(v128.load(four), v128.load(four, 16)));
  const top = max(f64x2.extract_lane(tops, 0), f64x2.extract_lane(tops, 1));
  if (!inLogs) {
    divideAll(values, count, top);
    return log(top);
  }
  affineWithin(values, count, 1, -top, -Infinity, Infinity);
  expEach(values, count, 1);
  return top;
}

/** Replaces weights by their plain running sums. Writes `sumOf` the weights and of their squares to `totals`. */
function accumulate(totals: usize, weights: usize, size: i32): void {
  let sums = both(0);
  let lost = both(0);
  for (const end = weights + bytes(size); weights < end; weights += 8) {
    const weight = v128.load64_splat(weights);
    const terms = v128.shuffle<f64>(weight, mul(weight, weight), 0, 2);
    const next = add(sums, terms);
    lost = add(lost, add(sub(f64x2.pmax(sums, terms), next), f64x2.pmin(sums, terms)));
    sums = next;
    v128.store64_lane(weights, sums, 0);
  }
  v128.store(totals, add(sums, lost));
}

/** Replaces each 32-bit integer by the largest so far. */
function runningMaximum(values: usize, count: i32): void {
  let largest = i32x4.splat(0);
  for (const end = values + ((<usize>count) << 2); values < end; values += 16) {
    let four = v128.load(values);
    four = i32x4.max_s(four, v128.shuffle<i32>(four, four, 0, 0, 2, 2));
    four = i32x4.max_s(four, v128.shuffle<i32>(four, four, 0, 1, 1, 1));
    v128.store(values, i32x4.max_s(four, largest));
    largest = i32x4.max_s(largest, v128.shuffle<i32>(four, four, 3, 3, 3, 3));
  }
}

/** Rounding moves a point by under 1e-7 of the spacing, even among the most picks. */
const NEAR_A_POINT: f64 = 1e-5;

/**
 * The index of the weight under each of `picks` evenly spaced points. It overwrites the weights, and writes their sum and
 * that of their squares to `totals`.
 *
 * A walk through the points and the weights together would mispredict a branch at most steps. So each weight notes its index at
 * the first point that it could own, where a later weight overwrites one that owns none. A second pass fills the gaps.
 * The last weights may note theirs up to two places past the last point.
 */
export function pickEvenly(out: usize, picks: i32, weights: usize, size: i32, totals: usize): void {
  let last = size - 1;
  while (at(weights, last) == 0) last--;
  accumulate(totals, weights, last + 1);
  memory.fill(out, 0, (<usize>picks) << 2);
  const offset = both(nextUniform());
  const total = both(at(totals, 0));
  const perWeight = div(both(picks), total);
  const rounder = inRegister(both(ROUNDER));
  const near = inRegister(both(NEAR_A_POINT));
  for (let index = 0; index < last; index += 2) {
    const reached = v128.load(weights + bytes(index));
    const place = sub(mul(reached, perWeight), offset);
    // Adding ROUNDER leaves the nearest whole number in the low bits, which is quicker than a conversion.
    const rounded = add(place, rounder);
    const closest = sub(rounded, rounder);
    let isPast = f64x2.gt(place, closest);
    if (i64x2.bitmask(f64x2.lt(f64x2.abs(sub(place, closest)), near)))
      isPast = f64x2.gt(reached, mul(div(add(closest, offset), both(picks)), total));
    const points = i64x2.sub(rounded, isPast);
    putInt(out, i32x4.extract_lane(points, 0), index + 1);
    putInt(out, i32x4.extract_lane(points, 2), min(index + 2, last));
  }
  runningMaximum(out, picks);
}
