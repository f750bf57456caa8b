// Between a distribution's values and the normal scores of the same rank.

import { Fn, type Span, kernel, scoped } from "../../kernel/index.js";
import { logTail } from "../base/log-tail.js";
import type { Scalar } from "../base/scalar.js";

/** The covariance is an integral over normal scores, on an even grid this fine and this wide. */
const STEP = 1 / 64;
const REACH = 8;
const HERMITE_TERMS = 200;
/** The scores at which a tail nears the least double, and the tolerance of a numerical distribution. */
const LAST_SCORE = 37;
const LAST_COARSE_SCORE = 5;

/** Carries values to another distribution at the same rank, through whichever tail is the smaller. */
export function matchRanks(from: Scalar, to: Scalar, values: Span): void {
  scoped(() => {
    const sorted = values.blank(),
      places = values.blank();
    const lower = kernel.partition(sorted, places, values, from.evaluate(Fn.Quantile, 0.5));
    const upper = sorted.slice(lower).clone();
    for (const [part, tail, inverse] of [
      [sorted.slice(0, lower), Fn.Cdf, Fn.Quantile],
      [upper, Fn.Sf, Fn.Isf],
    ] as const) {
      from.evaluateEach(tail, part);
      kernel.clampEach(part, Number.MIN_VALUE, 1 - Number.EPSILON / 2);
      to.evaluateEach(inverse, part);
    }
    sorted.slice(lower).set(upper);
    kernel.gatherRows(values, places, sorted);
  });
}

/** Replaces values by their normal scores. A tail that underflows, or is past a numerical table, comes from the density. */
export function toScores(marginal: Scalar, standard: Scalar, values: Span): void {
  const points = values.clone();
  matchRanks(marginal, standard, values);
  const limit = marginal.traits.hasRoughTails ? LAST_COARSE_SCORE : LAST_SCORE;
  if (kernel.allWithin(values, -limit, limit)) return;
  const { min, max } = marginal.support;
  const scores = values.view();
  scores.forEach((score, i) => {
    const x = points.at(i);
    const level = Math.abs(score) > limit && x > min && x < max ? logTail(marginal, x, score > 0) : NaN;
    if (level < -1 && level > -Infinity) scores[i] = Math.sign(score) * kernel.normalAtLogTail(level);
  });
}

/** The coefficients of a marginal, or of a `map` of it, as a function of its normal score. The constant one is left as 0. */
export function hermiteSeries(marginal: Scalar, standard: Scalar, map?: (values: Span) => void): Float64Array {
  const series = seriesOfFunction(standard, (values) => {
    matchRanks(standard, marginal, values);
    map?.(values);
  });
  series[0] = 0;
  return series;
}

/** The coefficients of a function of a normal score, in the orthonormal Hermite polynomials. */
export function seriesOfFunction(standard: Scalar, apply: (scores: Span) => void): Float64Array {
  return scoped(() => {
    const scores = kernel.steps((2 * REACH) / STEP, STEP / 2 - REACH, STEP);
    const weights = scores.clone(),
      values = scores.clone();
    standard.evaluateEach(Fn.Pdf, weights);
    kernel.affine(weights, STEP, 0);
    apply(values);
    kernel.multiplyEach(weights, values);
    let [before, now] = [scores.perPoint(1), scores.clone()];
    return new Float64Array(HERMITE_TERMS).map((_, k) => {
      if (k === 0) return kernel.plainSum(weights);
      const term = kernel.sumOfProducts(weights, now),
        next = now.clone();
      kernel.multiplyEach(next, scores);
      kernel.addEach(next, before, -Math.sqrt(k));
      kernel.divideEach(next, next.perPoint(Math.sqrt(k + 1)));
      [before, now] = [now, next];
      return term;
    });
  });
}

/** Mehler's formula: the covariance is the sum of aₖ·bₖ·ρᵏ over two Hermite series. */
export function covarianceAt(rho: number, first: Float64Array, second: Float64Array): number {
  return first.reduceRight((sum, term, k) => sum * rho + term * second[k], 0);
}
