// The sums of a likelihood, and the steps that make their terms.

import { at, bytes, put } from "../layout";
import { affineEach } from "../math/arrays";
import { add, both, div, laneSum, mul, sub } from "../math/lanes";
import { LOG_2, log, log1pMinus, logRatio } from "../math/scalar";
import { logEach } from "../math/vector";
import { dot } from "../composition/cholesky";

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

/** Writes the least and the greatest value, and the sums of the distances from the first and of their squares. */
export function survey(out: usize, values: usize, count: i32): void {
  const first = both(at(values, 0));
  let low = first,
    high = first,
    sum = both(0),
    squares = both(0);
  // Copies of the first value change nothing, so they fill out the last four.
  for (let i = count; (i & 3) != 0; i++) put(values, i, at(values, 0));
  for (const end = values + bytes(count); values < end; values += 32) {
    const x = v128.load(values),
      y = v128.load(values, 16);
    const a = sub(x, first),
      b = sub(y, first);
    low = f64x2.pmin(f64x2.pmin(x, y), low);
    high = f64x2.pmax(f64x2.pmax(x, y), high);
    sum = add(sum, add(a, b));
    squares = add(squares, add(mul(a, a), mul(b, b)));
  }
  put(out, 0, min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1)));
  put(out, 1, max(f64x2.extract_lane(high, 0), f64x2.extract_lane(high, 1)));
  put(out, 2, laneSum(sum));
  put(out, 3, laneSum(squares));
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
  affineEach(values, count, 1 / centre, 0);
  logEach(values, count);
}

/** A product of this many mantissas cannot overflow. */
const MANTISSAS = 512;

/** The sum of the logarithms of x·factor, which must be normal. It adds up exponents and multiplies mantissas. */
export function logOfProduct(values: usize, count: i32, factor: f64): f64 {
  const fraction = i64x2.splat(((<u64>1) << 52) - 1),
    one = both(1);
  let exponents = i64x2.splat(0),
    product = one;
  for (let done = 0, pairs = count >> 1; done < pairs; done += MANTISSAS) {
    for (let i = done, end = min(done + MANTISSAS, pairs); i < end; i++) {
      const x = mul(v128.load(values + bytes(2 * i)), both(factor));
      exponents = i64x2.add(exponents, i64x2.sub(i64x2.shr_u(x, 52), i64x2.splat(1023)));
      product = mul(product, v128.or(v128.and(x, fraction), one));
    }
    exponents = i64x2.add(exponents, i64x2.sub(i64x2.shr_u(product, 52), i64x2.splat(1023)));
    product = v128.or(v128.and(product, fraction), one);
  }
  const exponent = <f64>(i64x2.extract_lane(exponents, 0) + i64x2.extract_lane(exponents, 1)),
    last = count & 1 ? log(at(values, count - 1) * factor) : 0;
  return exponent * LOG_2 + log(f64x2.extract_lane(product, 0) * f64x2.extract_lane(product, 1)) + last;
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
