// Numerical stand-ins for the functions that a distribution has no formula for.

import { LARGEST } from "../../checks/rules.js";
import { Fn, Relation, type Span, kernel, scoped } from "../../kernel/index.js";
import type { Scalar } from "./scalar.js";
import type { Support } from "./types.js";

/** Bisection on the order of doubles ends within this many steps. */
const BISECTIONS = 65;
/** Lets a probability that equals a jump up to rounding find that jump. */
const SLACK = 2e-14;

/** Replaces each target by the least x in the range at which a monotone `map` reaches it. */
export function solveEach(targets: Span, { min, max }: Support, falling: boolean, map: (values: Span) => void): void {
  scoped(() => {
    const lows = targets.perPoint(min),
      highs = targets.perPoint(max),
      middles = targets.perPoint(min);
    const results = targets.blank();
    for (let step = 0; step < BISECTIONS; step++) {
      results.set(middles);
      map(results);
      kernel.bisectEach(lows, highs, middles, results, targets, falling);
    }
    targets.set(highs);
  });
}

/** Runs `job` on an array, then sets `below` and `above` where it held values outside [min, max]. */
function withEnds(values: Span, { min, max }: Support, below: number, above: number, job: () => void): void {
  scoped(() => {
    const points = values.clone();
    kernel.clampEach(values, min, max);
    job();
    kernel.maskOutside(values, points, min, Infinity, below);
    kernel.maskOutside(values, points, -Infinity, max, above);
  });
}

const OPEN_UNIT = { min: 5e-324, max: 0.9999999999999999 };

/** Runs `job` for a density, a tail or a quantile, and gives the answers outside the support itself. */
export function withinSupport(fn: Fn, values: Span, support: Support, job: () => void): void {
  const { min, max } = support;
  if (fn === Fn.Quantile) return withEnds(values, OPEN_UNIT, min, max, job);
  if (fn === Fn.Isf) return withEnds(values, OPEN_UNIT, max, min, job);
  const none = fn === Fn.LogPdf ? -Infinity : 0;
  const finite = { min: Math.max(min, -LARGEST), max: Math.min(max, LARGEST) };
  withEnds(values, finite, fn === Fn.Sf ? 1 : none, fn === Fn.Cdf ? 1 : none, job);
}

/** Quantiles by bisection of the distribution's own tail. */
export function quantilesFromTail(distribution: Scalar, fn: Fn, values: Span): void {
  const upper = fn === Fn.Isf;
  const { support } = distribution;
  withinSupport(fn, values, support, () => {
    const solve = (): void =>
      solveEach(values, support, upper, (points) => distribution.evaluateEach(upper ? Fn.Sf : Fn.Cdf, points));
    if (!distribution.discrete) return settledQuantiles(distribution, fn, values, solve);
    kernel.affineWithin(values, upper ? 1 + SLACK : 1 - SLACK, 0, 0, 1);
    solve();
  });
}

/** A quantile steps back over at most this many atoms. */
const MOST_STEPS_BACK = 64;

/**
 * Runs `guess` for quantiles that come from a search or from another distribution. Rounding on the way can carry a probability past
 * its atom, so each steps back while the atom before it still reaches that probability.
 */
export function settledQuantiles(distribution: Scalar, fn: Fn, values: Span, guess: () => void): void {
  if (!distribution.hasAtoms) return guess();
  scoped(() => {
    const targets = values.clone(),
      before = values.blank(),
      tails = values.blank();
    const [lefts, rights] = fn === Fn.Isf ? [tails, targets] : [targets, tails];
    guess();
    for (let step = 0, moved = 1; moved > 0 && step < MOST_STEPS_BACK; step++) {
      before.set(values);
      kernel.stepEach(before, -1);
      distribution.snapEach(before, false);
      tails.set(before);
      distribution.evaluateEach(fn === Fn.Isf ? Fn.Sf : Fn.Cdf, tails);
      moved = kernel.replaceWhere(values, before, lefts, Relation.AtMost, rights);
    }
  });
}
