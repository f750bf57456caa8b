// Steps on values in rising order, each with a weight.

import { addAt, at, put } from "../layout";
import { log, square } from "../math/scalar";

/** Merges equal values, and adds up their weights. Returns how many are left. */
export function mergeTies(values: usize, count: i32, weights: usize): i32 {
  let last = 0;
  for (let i = 1; i < count; i++) {
    if (at(values, i) == at(values, last)) {
      addAt(weights, last, at(weights, i));
      continue;
    }
    put(values, ++last, at(values, i));
    put(weights, last, at(weights, i));
  }
  return min(count, last + 1);
}

/** A group holds at most this share of the values between it and the nearer end. */
const GROUP_SHARE = 12;

/** Replaces groups of neighbours by their means, with their weights. The outermost values stay. Returns how many are left. */
export function thinOut(values: usize, count: i32, weights: usize): i32 {
  let groups = 0;
  for (let i = 0; i < count; groups++) {
    const first = at(values, i);
    let weight = 0.0,
      moment = 0.0;
    for (const end = i + 1 + min(i, count - 1 - i) / GROUP_SHARE; i < end; i++) {
      weight += at(weights, i);
      moment += at(weights, i) * (at(values, i) - first);
    }
    put(values, groups, first + moment / weight);
    put(weights, groups, weight);
  }
  return groups;
}

/** The value at which the weights so far reach `target`. Where they equal it, this is halfway to the next value. */
export function valueAtWeight(values: usize, count: i32, weights: usize, target: f64): f64 {
  let i = 0,
    sum = at(weights, 0);
  while (sum < target && i < count - 1) sum += at(weights, ++i);
  return sum == target && i < count - 1 ? 0.5 * at(values, i) + 0.5 * at(values, i + 1) : at(values, i);
}

/** The log-likelihood of a triangle on [low, high] with its mode at each value, less a constant (Oliver, 1972). */
export function scoreModes(out: usize, values: usize, count: i32, weights: usize, low: f64, high: f64): void {
  for (let i = 0, weight = 0.0, sum = 0.0; i < count; i++) {
    const level = log(at(values, i) - low);
    put(out, i, i == 0 ? 0 : sum - weight * level);
    weight += at(weights, i);
    sum += at(weights, i) * level;
  }
  for (let i = count - 1, weight = 0.0, sum = 0.0; i >= 0; i--) {
    const level = log(high - at(values, i));
    if (i < count - 1) addAt(out, i, sum - weight * level);
    weight += at(weights, i);
    sum += at(weights, i) * level;
  }
}

/** The index of the first of the greatest values. */
export function indexOfGreatest(values: usize, count: i32): i32 {
  let best = 0;
  for (let i = 1; i < count; i++) if (at(values, i) > at(values, best)) best = i;
  return best;
}

/** A tail that underflows counts as this. */
const LEAST_TAIL: f64 = 1e-300;

/**
 * Anderson and Darling's (1952) statistic: n times the integral of (Fₙ − F)² / (F·(1 − F)) dF. Each value has its lower and upper
 * tail, before it and at it. Those differ at an atom, across which Fₙ rises evenly.
 */
export function andersonDarling(
  weights: usize,
  count: i32,
  total: f64,
  lowerBefore: usize,
  upperBefore: usize,
  lowerAt: usize,
  upperAt: usize,
): f64 {
  let sum = 0.0,
    reached = 0.0,
    lower = LEAST_TAIL,
    upper = 1.0;
  for (let i = 0; i < count; i++) {
    const share = reached / total,
      nextLower = max(at(lowerBefore, i), LEAST_TAIL),
      nextUpper = max(at(upperBefore, i), LEAST_TAIL);
    sum += square(share) * log(nextLower / lower) + square(1 - share) * log(upper / nextUpper) - (nextLower - lower);
    reached += at(weights, i);
    lower = max(at(lowerAt, i), LEAST_TAIL);
    upper = max(at(upperAt, i), LEAST_TAIL);
    if (lowerAt == lowerBefore) continue;
    const mass = lower < 0.5 ? lower - nextLower : nextUpper - upper,
      from = share - nextLower,
      to = reached / total - lower;
    sum += (mass * (from * from + from * to + to * to)) / (0.75 * (lower + nextLower) * (upper + nextUpper));
  }
  return total * max(0, sum - log(lower) - upper);
}
