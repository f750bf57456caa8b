// The masses around the mean of a count that all lanes share, on the scale of its sampler's hat.

import { logMassShape } from "../engine/poisson";
import { bytes, put } from "../layout";
import { ROUNDER, add, both } from "../math/lanes";
import { SQRT_2PI, exp } from "../math/scalar";

/** The table reaches so many standard deviations each way, and is made only if that is at most so many steps. */
const DEVIATIONS = 5;
const MOST_STEPS = 127;
const TABLE = memory.data((2 * MOST_STEPS + 1) * 8, 16);
/** The place of the mean's whole part. */
const CENTRE = TABLE + MOST_STEPS * 8;

let lastSize = NaN,
  lastP = NaN;
/** The steps that it reaches each way. */
export let reach: f64 = 0;

/** The mass at k + 1 over that at k. It is 0 at a binomial's end. */
@inline function ratioAt(isPoisson: bool, size: f64, odds: f64, k: f64): f64 {
  return (isPoisson ? size : (size - k) * odds) / (k + 1);
}

/** Makes the table, unless the count is too wide for one. A Poisson's p is its mean, which no binomial's can be. */
export function tabulateMasses(isPoisson: bool, size: f64, p: f64): bool {
  if (size == lastSize && p == lastP) return true;
  const mean = isPoisson ? size : size * p,
    steps = ceil(DEVIATIONS * sqrt(isPoisson ? mean : mean * (1 - p)));
  if (steps > MOST_STEPS) return false;
  const whole = floor(mean),
    odds = p / (1 - p);
  // A binomial's masses are relative to that of its mode, which is here or one higher.
  let above = isPoisson
    ? exp(logMassShape(whole, mean - whole, 0)) / (SQRT_2PI * sqrt(mean))
    : 1 / max(ratioAt(false, size, odds, whole), 1);
  let below = above;
  put(CENTRE, 0, above);
  for (let i = 1; i <= <i32>steps; i++) {
    put(CENTRE, i, (above *= ratioAt(isPoisson, size, odds, whole + i - 1)));
    put(CENTRE, -i, (below /= ratioAt(isPoisson, size, odds, max(whole - i, 0))));
  }
  lastSize = size;
  lastP = p;
  reach = steps;
  return true;
}

/** The masses at two whole steps from the centre, which are within its reach. */
@inline export function massesAt(steps: v128): v128 {
  const places = add(steps, both(ROUNDER));
  return v128.load64_lane(
    CENTRE + bytes(i32x4.extract_lane(places, 2)),
    v128.load64_zero(CENTRE + bytes(i32x4.extract_lane(places, 0))),
    1,
  );
}
