// Poisson variates, from the scalar lane.

import { WORDS, bytes, inEights, put } from "../layout";
import { add, anyLane, both, sub } from "../math/lanes";
import { wholeStirlingError } from "../math/gamma";
import { SQRT_2PI, exp, log, log1pMinus } from "../math/scalar";
import { nextUniform } from "./engine";

/** Below this mean a search from 0 is short, and the rejection constants do not hold. */
export const REJECTION_FROM: f64 = 10;
/** The published hat dips 0.58% under the mass, and its squeeze rises 0.6% over it. These mend both. */
export const HAT_MARGIN: f64 = 1.01;
export const SQUEEZE_MARGIN: f64 = 0.98;

/** The mass at 0 is at least this less the mean, with room for rounding. */
const ALMOST_ONE: f64 = 1 - 1e-15;

/** The count at the uniform u. */
export function searchFromZero(mean: f64, massAtZero: f64, u: f64): f64 {
  while (true) {
    for (let k = 0.0, mass = massAtZero; mass > 0; k += 1, mass *= mean / k) {
      if (u < mass) return k;
      u -= mass;
    }
    // A uniform that outlasts every mass fell in their rounding error, and is drawn again.
    u = nextUniform();
  }
}

/** No uniform below this outlasts every mass. */
const SURELY_FOUND: f64 = 1 - 1e-12;

/** Takes a mass from a pair of uniforms, and counts a step for each that outlasts it. Returns which of them do. */
@inline function stepPair(counts: usize, uniforms: usize, mass: v128): v128 {
  const left = sub(v128.load(uniforms), mass);
  const outlasts = f64x2.ge(left, both(0));
  v128.store(uniforms, left);
  v128.store(counts, add(v128.load(counts), v128.and(outlasts, both(1))));
  return outlasts;
}

/** `searchFromZero` for each of the next `count` uniforms. Eight search in step, and so share each mass and the branch that ends the search. */
export function fillBySearch(out: usize, count: i32, mean: f64): void {
  const massAtZero = exp(-mean);
  for (let i = 0; i < inEights(count); i++) {
    const u = i < count ? nextUniform() : -1;
    // One that may have to be drawn again must be, before the next is.
    const isAlone = u >= SURELY_FOUND;
    put(out, i, isAlone ? searchFromZero(mean, massAtZero, u) : 0);
    put(WORDS, i, isAlone ? -1 : u);
  }
  for (let eight: usize = 0; eight < bytes(count); eight += 64) {
    const counts = out + eight;
    const uniforms = WORDS + eight;
    for (let k = 1.0, mass = massAtZero; ; mass *= mean / k, k += 1) {
      const masses = both(mass);
      const low = v128.or(stepPair(counts, uniforms, masses), stepPair(counts + 16, uniforms + 16, masses));
      const high = v128.or(stepPair(counts + 32, uniforms + 32, masses), stepPair(counts + 48, uniforms + 48, masses));
      if (!anyLane(low, high)) break;
    }
  }
}

/**
 * The log of the mass at k times √(2π·mean), by Stirling's series for Γ(k + 1), in which nothing large cancels.
 * The mean is `fraction` above its whole part, and k is `offset` above that part.
 */
@inline export function logMassShape(k: f64, fraction: f64, offset: f64): f64 {
  const x = k + 1,
    excess = (fraction - offset - 1) / x;
  return (x - 0.5) * log1pMinus(excess) - 0.5 * excess - wholeStirlingError(x);
}

/** Transformed rejection with squeeze: algorithm PTRS of Hörmann (1993), with its names. */
export function transformedRejection(mean: f64): f64 {
  const b = 0.931 + 2.53 * sqrt(mean),
    a = -0.059 + 0.02483 * b;
  const vr = SQUEEZE_MARGIN * (0.9277 - 3.6224 / (b - 2));
  const whole = floor(mean),
    fraction = mean - whole;
  while (true) {
    const u = nextUniform() - 0.5,
      v = nextUniform(),
      us = 0.5 - abs(u);
    const offset = floor(((2 * a) / us + b) * u + fraction + 0.43),
      k = whole + offset;
    if (us >= 0.07 && v <= vr) return k;
    if (k < 0 || (us < 0.013 && v > us)) continue;
    const hat = (HAT_MARGIN * (1.1239 + 1.1328 / (b - 3.4))) / (a / (us * us) + b);
    const logShape = logMassShape(k, fraction, offset);
    if (log(v * hat * SQRT_2PI * sqrt(mean)) <= logShape) return k;
  }
}

export function nextPoisson(mean: f64): f64 {
  if (!(mean < REJECTION_FROM)) return transformedRejection(mean);
  const u = nextUniform();
  // Most counts of a rare event are 0, and need no exp.
  return u < ALMOST_ONE - mean ? 0 : searchFromZero(mean, exp(-mean), u);
}
