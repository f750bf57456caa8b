// The logarithm of a tail that is too small for a double, as an integral of the density.

import { Fn, exp, expm1, log } from "../../kernel/index.js";
import type { Scalar } from "./scalar.js";

/** Takahasi and Mori's (1974) double-exponential rule on (0, ∞), in this many steps on each side. */
const STEPS = 64;
const STEP = 1 / 16;

/** log P(X > x), or log P(X < x), for an x inside the support, beyond which the density falls. */
export function logTail(distribution: Scalar, x: number, upper: boolean): number {
  const end = upper ? distribution.support.max : distribution.support.min;
  // A finite end is approached as exp(−s), and an infinite one as exp(s), so that powers of the distance fall smoothly.
  const finite = Number.isFinite(end);
  const unit = finite ? end - x : Math.sign(end) * Math.max(Math.abs(x), Number.MIN_VALUE);
  const pointAt = (s: number): number =>
    finite && s > 1 ? end - unit * exp(-s) : x + unit * (finite ? -expm1(-s) : expm1(s));
  const top = distribution.evaluate(Fn.LogPdf, x);
  function levelAt(s: number): number {
    const point = pointAt(s);
    return point === end ? -Infinity : distribution.evaluate(Fn.LogPdf, point) - top + (finite ? -s : s);
  }
  let scale = 1;
  while (scale > 1e-15 && levelAt(scale) < -4) scale /= 4;
  let sum = 0;
  for (let i = -STEPS; i <= STEPS; i++) {
    const grown = exp(i * STEP),
      s = scale * exp((Math.PI / 4) * (grown - 1 / grown));
    sum += exp(levelAt(s)) * s * (grown + 1 / grown) || 0;
  }
  return top + log(Math.abs(unit)) + log((sum * STEP * Math.PI) / 4);
}
