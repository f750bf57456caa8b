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

export interface Moments {
  readonly mean: number;
  readonly variance: number;
}

const MOST_EVALUATIONS = 200000;
const MOST_SUMMED = 20000;
/** Shells whose contributions shrink more slowly than this add up to infinity. */
const SLOWEST_DECAY = 0.98;
/** The inner nodes of Lobatto's five-point rule. */
const NODE = 0.6546536707079771;

/** The integrals of f and f² over [a, b]. Lobatto's rule includes the ends, so it sees every jump. */
function shellIntegrals(
  f: (p: number) => number,
  a: number,
  b: number,
  allowed: number,
  budget: { left: number },
): [number, number] {
  function rule(from: number, to: number): [number, number] {
    const half = (to - from) / 2,
      middle = from + half;
    const ys = [from, middle - NODE * half, middle, middle + NODE * half, to].map(f);
    const sum = (g: (y: number) => number): number =>
      (half * (9 * (g(ys[0]) + g(ys[4])) + 49 * (g(ys[1]) + g(ys[3])) + 64 * g(ys[2]))) / 90;
    budget.left -= ys.length;
    return [sum((y) => y), sum((y) => y * y)];
  }
  const total: [number, number] = [0, 0];
  // Breadth first, so that a spent budget leaves the error spread evenly.
  const queue: [number, number, number[]][] = [[a, b, rule(a, b)]];
  for (const [from, to, whole] of queue) {
    const middle = (from + to) / 2,
      left = rule(from, middle),
      right = rule(middle, to);
    // Two jumps can cancel in one of the integrals, but hardly in both.
    const differs = (i: number, least: number): boolean =>
      Math.abs(left[i] + right[i] - whole[i]) > least + 1e-11 * Math.abs(whole[i]);
    if ((differs(0, allowed) || differs(1, 100 * allowed * Math.sqrt(whole[1] / (to - from)))) && budget.left > 0) {
      queue.push([from, middle, left], [middle, to, right]);
    } else {
      total[0] += left[0] + right[0];
      total[1] += left[1] + right[1];
    }
  }
  return total;
}

/** The first two moments of f over (0, 1/2), in shells that halve down to `deepest`, then extrapolated. */
function halfMoments(f: (p: number) => number, deepest: number, bounded: boolean): number[] {
  const budget = { left: MOST_EVALUATIONS };
  const allowed = 1e-13 * Math.abs(f(0.01));
  const sums = [0, 0];
  let before = [0, 0],
    last = [0, 0];
  for (let p = 0.5; p > deepest; p /= 2) {
    [before, last] = [last, shellIntegrals(f, p / 2, p, allowed, budget)];
    last.forEach((part, i) => (sums[i] += part));
    if (!Number.isFinite(last[0]) || (p < 1e-9 && last[1] < 1e-16 * sums[1])) break;
  }
  return sums.map((sum, i) => {
    const decay = bounded || before[i] === 0 ? 0.5 : last[i] / before[i];
    return decay < SLOWEST_DECAY ? sum + (last[i] * decay) / (1 - decay) : last[i] * Infinity;
  });
}

/** Sums over the whole numbers from `first` to `last`. */
function summedMoments(distribution: Scalar, first: number, last: number): Moments {
  return scoped(() => {
    const masses = kernel.steps(last - first + 1, first);
    masses.eachBlock((block) => distribution.evaluateEach(Fn.Pdf, block));
    const total = kernel.plainSum(masses),
      offset = kernel.sumOfProducts(masses, kernel.steps(masses.count, 0)) / total;
    const deviations = kernel.steps(masses.count, -offset);
    return { mean: first + offset, variance: kernel.sumOfProducts(masses, deviations, deviations) / total };
  });
}

/** Moments as integrals of the quantile function, which is trusted down to tails of `deepest`. */
export function momentsFromQuantiles(distribution: Scalar, deepest: number): Moments {
  const first = distribution.evaluate(Fn.Quantile, deepest),
    last = distribution.evaluate(Fn.Isf, deepest);
  if (distribution.whole && last - first < MOST_SUMMED) return summedMoments(distribution, first, last);
  const median = distribution.evaluate(Fn.Quantile, 0.5);
  const { min, max } = distribution.support;
  const lower = halfMoments((p) => distribution.evaluate(Fn.Quantile, p) - median, deepest, min > -Infinity);
  const upper = halfMoments((p) => distribution.evaluate(Fn.Isf, p) - median, deepest, max < Infinity);
  const shift = lower[0] + upper[0];
  return {
    mean: median + shift,
    variance: Number.isFinite(shift) ? lower[1] + upper[1] - shift * shift : Math.abs(shift),
  };
}
