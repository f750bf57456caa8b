// The error of a mean under a design. Hypercubes or scramblings are independent of each other, where their trials are not.
//
// Where some trials have no value, groups differ in size, and the mean is a ratio of two sums over them. Its error is then that of
// the residuals, sum − mean × count (the delta method).

import type { Dependence } from "../statistics/dependence.js";
import { NO_MOMENTS, type SampleMoments, spreadOf, withValue } from "../statistics/moments.js";
import { skewOfMean, spreadHolders } from "../statistics/shape.js";

/** What is kept of the groups that have had a value of one field. */
export interface Groups {
  /** The trials in each, with a value or not. */
  readonly size: number;
  /** Of their means, in which a missing value counts as the mean of all so far. */
  readonly means: SampleMoments;
  /** Their values, and the mean of those. */
  readonly n: number;
  readonly mean: number;
  /** The sums of residual², of residual × count, and of count². */
  readonly squares: number;
  readonly products: number;
  readonly countSquares: number;
}

export function noGroups(size: number): Groups {
  return { size, means: NO_MOMENTS, n: 0, mean: 0, squares: 0, products: 0, countSquares: 0 };
}

export function withGroup(before: Groups, sum: number, count: number): Groups {
  if (count === 0) return before;
  const { size, squares, products, countSquares } = before;
  const n = before.n + count;
  const shift = (sum - before.mean * count) / n;
  const mean = before.mean + shift;
  const residual = sum - mean * count;
  return {
    size,
    means: withValue(before.means, count === size ? sum / size : mean + residual / size),
    n,
    mean,
    squares: squares - 2 * shift * products + shift * shift * countSquares + residual * residual,
    products: products - shift * countSquares + residual * count,
    countSquares: countSquares + count * count,
  };
}

/** How many of the groups hold the spread of their means. */
export function holdersOf({ means }: Groups): number {
  return means.min < means.max ? spreadHolders(means.shape) : 0;
}

function errorOf({ size, means, n, squares }: Groups): number {
  const count = means.n;
  if (count < 2) return Infinity;
  return n === size * count ? spreadOf(means, count) : Math.sqrt((Math.max(squares, 0) * count) / (count - 1)) / n;
}

/** `moments` are those of the values themselves. */
export function dependenceOfGroups(groups: Groups, { n, min, max }: SampleMoments): Dependence {
  const error = errorOf(groups);
  // Where no group differs from the rest, one trial may still have gone the other way.
  const standardError = error > 4 * Number.EPSILON * Math.max(-min, max) ? error : (max - min) / n;
  return { standardError, df: groups.means.n - 1, skew: skewOfMean(groups.means.shape), worth: n };
}
