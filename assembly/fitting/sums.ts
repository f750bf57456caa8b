// The sums of a likelihood, and the steps that make their terms.

import { at, bytes, put } from "../layout";
import { add, both, div, laneSum, mul, sub } from "../math/lanes";
import { log1pMinus, logRatio } from "../math/scalar";
import { logEach } from "../math/vector";
import { dot } from "../matrices/cholesky";

/** With no weights, each is 1. */
export function weightedSum(values: usize, count: i32, weights: usize): f64 {
  if (weights) return dot(values, weights, count);
  let even = both(0),
    odd = both(0),
    i: usize = 0;
  for (const end = bytes(count & ~3); i < end; i += 32) {
    even = add(even, v128.load(values + i));
    odd = add(odd, v128.load(values + i, 16));
  }
  let sum = laneSum(add(even, odd));
  for (; i < bytes(count); i += 8) sum += load<f64>(values + i);
  return sum;
}

/** Replaces each x by (x − location) / scale. */
export function standardiseEach(values: usize, count: i32, location: f64, scale: f64): void {
  for (const end = values + bytes(count); values < end; values += 16)
    v128.store(values, div(sub(v128.load(values), both(location)), both(scale)));
}

/** Replaces each x by log(x / centre). Ratios that are all near 1, or may be out of range, need the careful way. */
export function logRatioEach(values: usize, count: i32, centre: f64, careful: bool): void {
  if (careful) {
    for (let i = 0; i < count; i++) put(values, i, logRatio(at(values, i), centre));
    return;
  }
  standardiseEach(values, count, 0, centre);
  logEach(values, count);
}

/** Replaces each x by log(1 + x) − x. */
export function log1pMinusEach(values: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(values, i, log1pMinus(at(values, i)));
}

/** Replaces each x by log(1 + x), for x from 0 to the largest double. `spare` has room for as many. */
export function log1pOfPositive(values: usize, count: i32, spare: usize): void {
  const end = bytes(count);
  for (let i: usize = 0; i < end; i += 16) v128.store(spare + i, add(v128.load(values + i), both(1)));
  logEach(spare, count);
  for (let i: usize = 0; i < end; i += 16) {
    const x = v128.load(values + i),
      sum = add(x, both(1));
    v128.store(values + i, add(v128.load(spare + i), div(sub(x, sub(sum, both(1))), sum)));
  }
}

/** Replaces each x by −|x|. */
export function foldDownEach(values: usize, count: i32): void {
  for (const end = values + bytes(count); values < end; values += 16)
    v128.store(values, v128.or(v128.load(values), both(-0.0)));
}

/** Replaces each angle, in turns, by the one from −½ to ½ that points the same way. */
export function wrapTurns(values: usize, count: i32): void {
  for (const end = values + bytes(count); values < end; values += 16)
    v128.store(values, sub(v128.load(values), f64x2.nearest(v128.load(values))));
}

export function squareEach(values: usize, count: i32): void {
  for (const end = values + bytes(count); values < end; values += 16)
    v128.store(values, mul(v128.load(values), v128.load(values)));
}
