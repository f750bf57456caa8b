// Confidence intervals: Student's, widened for whatever is known to make it too short.

import { studentT } from "../../core/distributions/families/student-t.js";
import { FEW_HITS, type Interval, VERY_FEW_HITS, binomialInterval } from "../statistics/mean-interval.js";
import { allowForSkew, spreadHolders } from "../statistics/shape.js";
import { type Evidence, isPlainEvent, rarerCount } from "./evidence.js";
import { squaresOf } from "./fit.js";

/** With so few weights, nothing bounds the value. */
const VERY_FEW_WEIGHTS = 5;
/** Below this, an allowance would change the coverage by well under 1%. */
const SLIGHT_ALLOWANCE = 0.2;

/** The draws that hit or miss as one: 2 if both of a pair may do so together, and 1 if they are independent. */
function clumpOf(evidence: Evidence): number {
  const { design, tally, n } = evidence;
  if (design !== "antithetic") return evidence.clump ?? 1;
  const rarer = rarerCount(evidence);
  const doubled = 2 * squaresOf(tally, 0) + (rarer * rarer) / n - rarer / 2;
  return doubled > 0.5 || rarer < VERY_FEW_HITS ? 2 : 1;
}

/**
 * Half the width of the interval. A design can leave the whole error to a few draws that cross a jump, or to none.
 * Their count is then about Poisson, and the allowance makes this the longer arm of its score interval.
 */
function reachOf({ value, error, df, jump, n }: Evidence, tail: number, skew: number): number {
  if (error === Infinity) return error;
  const t = studentT({ df }).isf(tail);
  const student = error * allowForSkew(t, skew);
  const allowance = (t * t * jump) / n;
  const reach =
    allowance > SLIGHT_ALLOWANCE * student
      ? allowance * (0.5 + Math.sqrt(0.25 + (student / allowance) * (student / allowance)))
      : student;
  return Math.max(reach, 4 * Number.EPSILON * Math.abs(value));
}

function restsOnFewWeights({ layout, tally, effectiveSampleSize = Infinity }: Evidence): boolean {
  return (
    effectiveSampleSize < VERY_FEW_WEIGHTS &&
    (layout.selfNormalized || spreadHolders(tally.residuals) < VERY_FEW_WEIGHTS)
  );
}

function eventInterval(evidence: Evidence, tail: number, reach: number): Interval {
  const { value, hits, n } = evidence;
  const rarer = rarerCount(evidence);
  // Weights and controls can carry the value past an end, where the truth is not.
  const centre = Math.min(Math.max(value, 0), 1);
  let [low, high] = [centre, centre];
  if (isPlainEvent(evidence)) {
    const clump = clumpOf(evidence);
    if (rarer < FEW_HITS * clump) [low, high] = binomialInterval(hits / clump, n / clump, tail);
  } else if (rarer < VERY_FEW_HITS) {
    return [0, 1];
  }
  return [Math.max(Math.min(centre - reach, low), 0), Math.min(Math.max(centre + reach, high), 1)];
}

/** The interval that leaves `tail` out on each side, before the layout's scale. */
export function intervalOf(evidence: Evidence, tail: number, allowsForSkew = true): Interval {
  const { layout, value, hits, n, unbounded } = evidence;
  if (evidence.counted) return binomialInterval(hits, n, tail);
  const skew = allowsForSkew && !isPlainEvent(evidence) ? evidence.skew : 0;
  const reach = restsOnFewWeights(evidence) ? Infinity : reachOf(evidence, tail, skew);
  if (layout.isEvent) return eventInterval(evidence, tail, reach);
  return [unbounded?.below ? -Infinity : value - reach, unbounded?.above ? Infinity : value + reach];
}
