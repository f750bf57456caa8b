// Between a distribution's values and the normal scores of the same rank.

import { Fn, type Span, kernel, scoped } from "../../kernel/index.js";
import { logTail } from "../base/log-tail.js";
import type { Scalar } from "../base/scalar.js";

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
