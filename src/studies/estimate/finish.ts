// From the evidence to what a user gets, and to the error that a target is held against.

import { asEstimate } from "../results/estimate.js";
import { VERY_FEW_HITS } from "../statistics/mean-interval.js";
import { type Evidence, fewHoldersOf, isPlainEvent, rarerCount } from "./evidence.js";
import { intervalOf } from "./interval.js";
import type { Estimate } from "../jobs/types.js";
import { estimateFoot, wordingOf } from "./report.js";
import { doubtOf, warningsOf } from "./warnings.js";

/** The tail at which half an interval is one standard error. */
export const ONE_SIGMA = (1 - 0.6827) / 2;
/** A target is met soonest by the runs that have missed their large values, so stopping asks for a lighter tail. */
const CAUTION = 1.3;

/** Whether an event is common, and yet its design left no spread. A single draw may still have gone the other way. */
function isUnresolved(evidence: Evidence): boolean {
  return evidence.flat && isPlainEvent(evidence) && rarerCount(evidence) >= VERY_FEW_HITS;
}

/** The error that may stop a run, which is infinite while it cannot be trusted. */
export function trustedError(evidence: Evidence): number {
  const { layout, error, jump, n } = evidence;
  if (evidence.isTooShort) return Infinity;
  if (isPlainEvent(evidence) ? isUnresolved(evidence) : doubtOf(evidence) || fewHoldersOf(evidence.tally, CAUTION))
    return Infinity;
  const [low, high] = layout.isEvent ? intervalOf(evidence, ONE_SIGMA, false) : [0, (2 * jump) / n];
  return Math.max(error, (high - low) / 2) * layout.scale;
}

export function estimateOf(
  estimator: string,
  evidence: Evidence,
  stoppedBy: Estimate["stoppedBy"],
  more: readonly string[] = [],
): Estimate {
  const { n, effectiveSampleSize } = evidence;
  const { scale } = evidence.layout;
  const estimate = {
    value: evidence.value * scale,
    standardError: evidence.unbounded ? Infinity : (isUnresolved(evidence) ? 1 / n : evidence.error) * scale,
    n,
    stoppedBy,
    ...(effectiveSampleSize !== undefined && { effectiveSampleSize }),
    warnings: [...warningsOf(evidence), ...more],
  };
  return asEstimate(estimate, {
    interval(tail) {
      const [low, high] = intervalOf(evidence, tail);
      return [low * scale, high * scale];
    },
    wording: () => wordingOf(estimator, estimate),
    foot: (origin) => estimateFoot(origin, "Draws", n),
  });
}
