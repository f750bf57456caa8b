// Sums and checks over arrays. The padding after `count` values never affects a result.

import { at, bytes, put } from "../layout";
import { both } from "./lanes";

/** The sum with Neumaier's compensation. */
export function sumOf(values: usize, count: i32): f64 {
  let sum = 0.0,
    lost = 0.0;
  for (let i = 0; i < count; i++) {
    const x = at(values, i),
      next = sum + x;
    lost += abs(sum) >= abs(x) ? sum - next + x : x - next + sum;
    sum = next;
  }
  return isFinite(sum) ? sum + lost : sum;
}

/** It leaves what follows the values alone. */
export function divideAll(values: usize, count: i32, divisor: f64): void {
  const divisors = both(divisor);
  for (let pair = values, end = values + bytes(count & ~1); pair < end; pair += 16)
    v128.store(pair, f64x2.div(v128.load(pair), divisors));
  if (count & 1) put(values, count - 1, at(values, count - 1) / divisor);
}

/** Scales weights to add up to 1. Dividing by the largest first keeps the sum finite. */
export function normaliseWeights(weights: usize, count: i32): void {
  let sum = sumOf(weights, count);
  if (sum > 1e290) {
    let largest = 0.0;
    for (let i = 0; i < count; i++) if (at(weights, i) > largest) largest = at(weights, i);
    if (largest > 1e290) divideAll(weights, count, largest);
    sum = sumOf(weights, count);
  }
  divideAll(weights, count, sum);
}


@inline function bothWithin(values: usize, lows: v128, highs: v128): v128 {
  const x = v128.load(values);
  return v128.and(f64x2.ge(x, lows), f64x2.le(x, highs));
}


@inline function wholeWithin(values: usize, lows: v128, highs: v128): v128 {
  const x = v128.load(values);
  return f64x2.eq(x, f64x2.floor(f64x2.pmin(highs, f64x2.pmax(lows, x))));
}

/** The index of the first value that is NaN, outside [low, high], or not whole if it must be; or −1. */
export function firstOutside(values: usize, count: i32, low: f64, high: f64, whole: bool): i32 {
  const lows = both(whole ? ceil(low) : low),
    highs = both(high),
    fractional = i64x2.splat(whole ? 0 : -1);
  let offset: usize = 0;
  // Nearly all arrays pass, so eight values share one branch.
  for (const end = bytes(whole ? 0 : count & ~7); offset < end; offset += 64) {
    const next = values + offset;
    const first = v128.and(bothWithin(next, lows, highs), bothWithin(next + 16, lows, highs));
    const second = v128.and(bothWithin(next + 32, lows, highs), bothWithin(next + 48, lows, highs));
    if (i64x2.bitmask(v128.and(first, second)) != 3) break;
  }
  for (const end = bytes(whole ? count & ~3 : 0); offset < end; offset += 32) {
    const next = values + offset;
    if (i64x2.bitmask(v128.and(wholeWithin(next, lows, highs), wholeWithin(next + 16, lows, highs))) != 3) break;
  }
  for (const end = bytes(count); offset < end; offset += 16) {
    const x = v128.load(values + offset);
    const within = bothWithin(values + offset, lows, highs);
    const good = i64x2.bitmask(v128.and(within, v128.or(f64x2.eq(x, f64x2.floor(x)), fractional)));
    if (good == 3) continue;
    const index = <i32>(offset >> 3) + (good & 1);
    return index < count ? index : -1;
  }
  return -1;
}

export function countAboveZero(values: usize, count: i32): i32 {
  let found = 0;
  for (let i = 0; i < count; i++) found += i32(at(values, i) > 0);
  return found;
}

export function allAtLeast(values: usize, count: i32, least: f64): bool {
  return firstOutside(values, count, least, Infinity, false) < 0;
}

/** The sum from left to right, with no compensation. */
export function plainSum(values: usize, count: i32): f64 {
  let sum = 0.0;
  for (let i = 0; i < count; i++) sum += at(values, i);
  return sum;
}

/** The index of the first value that is below the one before it, or equal to it too if `strict`; or −1. */
export function firstOutOfOrder(values: usize, count: i32, strict: bool): i32 {
  for (let i = 1; i < count; i++) {
    if (at(values, i) < at(values, i - 1) || (strict && at(values, i) == at(values, i - 1))) return i;
  }
  return -1;
}
