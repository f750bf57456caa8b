// Moments as integrals of a quantile function.

import { figure } from "../../checks/format.js";
import { Fn, expm1, kernel, log, scoped } from "../../kernel/index.js";
import type { Scalar } from "./scalar.js";

export interface Moments {
  readonly mean: number;
  readonly variance: number;
}

/** Moments that are each found when they are read, so that one which is refused does not take the other with it. */
export function lazyMoments(mean: () => number, variance: () => number): Moments {
  let knownVariance: number | undefined;
  return {
    get mean() {
      return mean();
    },
    get variance() {
      knownVariance ??= variance();
      return knownVariance;
    },
  };
}

/** The value with the probability p beyond it, above or below. */
export type FarQuantile = (p: number, upper: boolean) => number;

const MOST_EVALUATIONS = 200000;
const MOST_SUMMED = 20000;
/** A tail is light if its last shell has less than this share of the one before, and this share of the whole. */
const LIGHT = { decay: 0.9, share: 1e-6 };
/** A moment is refused if the part that is extrapolated leaves it in doubt by more than this share. */
const MOST_DOUBT = 1e-3;
/** A shape is taken for the one at which a moment diverges if it differs by so little more than so many drifts, which are noise. */
const CRITICAL = { miss: 5e-5, drifts: 8, noise: 2e-4 };
/** A moment counts as infinite if it would still be after the tail's shape had gone on falling for so many more steps. */
const STEPS_AHEAD = 40;
/** A step divides the probability by 4. */
const LOG_STEP = 2 * Math.LN2;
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

/**
 * The integral of |f| to the power 1 or 2 over (0, p), as a generalized Pareto tail with the shape that f has from 16p to p
 * (Pickands, 1975). The shape one step before shows how it drifts, and so how far the result is in doubt.
 */
function extrapolate(f: (p: number) => number, p: number, power: number): { rest: number; doubt: number } {
  const xs = [1, 4, 16, 64].map((times) => Math.abs(f(times * p)));
  const rises = [0, 1, 2].map((i) => xs[i] - xs[i + 1]);
  const [shape, earlier] = [0, 1].map((i) => log(rises[i] / rises[i + 1]) / LOG_STEP);
  const drift = shape - earlier;
  const margin = 1 - power * shape;
  const isCritical =
    Math.abs(drift) < CRITICAL.noise && Math.abs(margin) < CRITICAL.miss + CRITICAL.drifts * Math.abs(drift);
  if (isCritical || margin - power * STEPS_AHEAD * Math.min(drift, 0) < 0) return { rest: Infinity, doubt: 0 };
  function restAt(xi: number): number {
    if (!(power * xi < 1)) return NaN;
    const scale = rises[0] * (xi === 0 ? 1 / LOG_STEP : -xi / expm1(-xi * LOG_STEP));
    const excess = scale / (1 - xi);
    return p * (power === 1 ? xs[0] + excess : xs[0] * xs[0] + 2 * excess * (xs[0] + scale / (1 - 2 * xi)));
  }
  // Most of the rest lies within so many steps.
  const rest = restAt(shape + drift * Math.max(1 / (margin * LOG_STEP), 1));
  return { rest, doubt: Math.abs(rest - restAt(shape)) };
}

/**
 * The first two moments of f over (0, 1/2), in shells that halve down to `deepest`, then extrapolated by `far`. One that cannot be
 * told is undefined. f keeps its sign, and ends at `end`.
 */
function halfMoments(
  f: (p: number) => number,
  far: (p: number) => number,
  deepest: number,
  end: number,
): (number | undefined)[] {
  const budget = { left: MOST_EVALUATIONS };
  const allowed = 1e-13 * Math.abs(f(0.01));
  const sums = [0, 0];
  let before = [0, 0];
  let last = [0, 0];
  let p = 0.5;
  while (p > deepest && Number.isFinite(last[0]) && !(p < 1e-9 && last[1] < 1e-16 * sums[1])) {
    before = last;
    last = shellIntegrals(f, p / 2, p, allowed, budget);
    last.forEach((part, i) => (sums[i] += part));
    p /= 2;
  }
  return sums.map((sum, i) => {
    if (!Number.isFinite(sum)) return sum;
    const size = Math.abs(sum);
    const decay = before[i] === 0 ? 0.5 : last[i] / before[i];
    const isLight = decay < LIGHT.decay && Math.abs(last[i]) <= LIGHT.share * size;
    if (isLight) return sum + (last[i] * decay) / (1 - decay);
    const most = p * Math.abs(i === 0 ? end : end * end);
    const { rest, doubt } = extrapolate(far, p, i + 1);
    if (rest <= most && doubt <= MOST_DOUBT * (size + rest)) return sum + Math.sign(sum) * rest;
    // Steps have no shape, but an end or a steady decay bounds what is left.
    const steady = decay < LIGHT.decay ? Math.abs(last[i] * decay) / (1 - decay) : Infinity;
    return Math.min(most, steady) <= MOST_DOUBT * size ? sum + Math.sign(sum) * Math.min(most, steady) : undefined;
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
export function momentsFromQuantiles(distribution: Scalar, deepest: number, farQuantile?: FarQuantile): Moments {
  const quantile: FarQuantile = (p, upper) => distribution.evaluate(upper ? Fn.Isf : Fn.Quantile, p);
  const first = quantile(deepest, false);
  const last = quantile(deepest, true);
  const { min, max } = distribution.support;
  if (distribution.whole && last - first < MOST_SUMMED) {
    const reach = (last - first) / Math.max(quantile(0.01, true) - quantile(0.01, false), 1);
    const isAll = first === min && last === max;
    if (isAll || deepest * reach * reach < LIGHT.share) return summedMoments(distribution, first, last);
  }
  const median = quantile(0.5, false);
  const halves = [false, true].map((upper) =>
    halfMoments(
      (p) => quantile(p, upper) - median,
      (p) => (farQuantile ?? quantile)(p, upper) - median,
      deepest,
      (upper ? max : min) - median,
    ),
  );
  function about(index: number, name: string): number {
    const [lower, upper] = halves.map((half) => half[index]);
    if (lower !== undefined && upper !== undefined) return lower + upper;
    throw new RangeError(
      `${distribution.name}: the ${name} depends on a tail rarer than ${figure(deepest, 1)}, which the quantiles do not reach; give the density to fromPdf or fromLogPdf, or truncate the distribution`,
    );
  }
  return lazyMoments(
    () => median + about(0, "mean"),
    () => {
      const shift = about(0, "variance");
      return Number.isFinite(shift) ? about(1, "variance") - shift * shift : Math.abs(shift);
    },
  );
}
