// Very large and very small values count in a unit that is a power of two, so that their fourth powers fit a double.

import { exp, log } from "../../core/kernel/index.js";

/** Values within this range of sizes keep the unit 1. */
const SMALLEST_PLAIN = 1e-30;
const LARGEST_PLAIN = 1e30;

/** x·2^exponent, which is exact for a whole exponent. */
export function timesPowerOfTwo(x: number, exponent: number): number {
  if (exponent === 0 || x === 0) return x;
  if (Math.abs(exponent) > 2200) return exponent > 0 ? x * Infinity : 0;
  const whole = Math.trunc(exponent);
  x *= exp((exponent - whole) * Math.LN2);
  for (let left = Math.abs(whole); left > 0; left -= 30) {
    const power = 1 << Math.min(left, 30);
    x = whole > 0 ? x * power : x / power;
  }
  return x;
}

/** The exponent of the unit for values up to this size. */
export function exponentFor(size: number): number {
  if ((size > SMALLEST_PLAIN && size < LARGEST_PLAIN) || size === 0 || size === Infinity) return 0;
  return Math.max(Math.min(Math.round(log(size) / Math.LN2), 1000), -1000);
}
