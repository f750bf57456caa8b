// Covariances of functions of correlated normal scores. By Mehler's formula, one is the sum of aₖ·bₖ·ρᵏ over the two functions'
// coefficients in the orthonormal Hermite polynomials hₖ.
//
// A smooth function's coefficients are sums over a grid, and fall fast. Those of a step of height Δ at z are exactly
// Δ·φ(z)·hₖ₋₁(z) / √k. They fall slowly, so there are many, and the rest are added by their asymptotic form.

import { Fn, type Span, applyToCopy, copyIn, exp, kernel, log, scoped } from "../../kernel/index.js";
import type { Scalar } from "../base/scalar.js";
import { normal } from "../families/normal.js";
import { matchRanks } from "./scores.js";

/** The grid of scores is this fine and this wide, which fills a block. */
const STEP = 1 / 64;
export const REACH = 16;
const SMOOTH_TERMS = 200;
const STEP_TERMS = 4096;
/** Terms are left out once ρᵏ has this logarithm. */
const LOG_NEGLIGIBLE = -36;
/** A covariance is refused if both marginals still have about this share of their variance where the integral ends. */
const MOST_LEFT_OUT = 1e-3;
/** The rarest tail that a numerical distribution resolves. */
const ROUGH_REACH = 1e-10;

type InPlace = (values: Span) => void;

/** The series of a marginal, or of a map of it, where its score is `sd` times a standard normal one. */
export type SeriesAt = (sd: number) => Float64Array;

const grid = (): Span => kernel.steps((2 * REACH) / STEP, STEP / 2 - REACH, STEP);

/** The sums over some scores of their weights times h₀, h₁ and so on. */
function hermiteSums(scores: Span, weights: Span, terms: number): Float64Array {
  let before = scores.perPoint(0);
  let now = weights.clone();
  const product = scores.blank();
  return new Float64Array(terms).map((_, k) => {
    const sum = kernel.plainSum(now);
    kernel.multiplyEach(product.set(now), scores);
    kernel.affine(before, -Math.sqrt(k / (k + 1)), 0);
    kernel.addEach(before, product, 1 / Math.sqrt(k + 1));
    [before, now] = [now, before];
    return sum;
  });
}

function smoothSeries(marginal: Scalar, standard: Scalar, map: InPlace): SeriesAt {
  return (sd) =>
    scoped(() => {
      const scores = grid();
      const weights = scores.clone();
      const values = scores.clone();
      (normal() as Scalar).evaluateEach(Fn.Pdf, weights);
      kernel.affine(weights, STEP, 0);
      kernel.affine(values, sd, 0);
      matchRanks(standard, marginal, values);
      map(values);
      kernel.multiplyEach(weights, values);
      return hermiteSums(scores, weights, SMOOTH_TERMS);
    });
}

/**
 * The marginal as a staircase through its values on the grid. A step lies halfway from the score at which one value ends to that at
 * which the next begins. For neighbouring atoms these are the same, so the staircase is exact.
 */
function stepSeries(marginal: Scalar, standard: Scalar, map: InPlace): SeriesAt {
  const gaussian = normal() as Scalar;
  const onGrid = applyToCopy(
    scoped(() => grid().toArray()),
    (scores) => matchRanks(gaussian, marginal, scores),
  );
  const values = onGrid.filter((x, i) => x !== onGrid[i - 1] && Number.isFinite(x));
  const levels = applyToCopy(values, map);
  const heights = levels.subarray(1).map((level, i) => level - levels[i]);
  if (heights.length === 0) return () => Float64Array.of(levels[0], 0);
  const places = applyToCopy(values.subarray(0, -1), (ends) => {
    const starts = copyIn(values.subarray(1));
    kernel.stepEach(starts, -1);
    for (const each of [ends, starts]) matchRanks(marginal, standard, each);
    kernel.addEach(ends, starts, 1);
    kernel.affineWithin(ends, 0.5, 0, -1e150, 1e150);
  });
  return (sd) =>
    scoped(() => {
      const scores = copyIn(places);
      kernel.affine(scores, 1 / sd, 0);
      const [weights, chances] = [Fn.Pdf, Fn.Sf].map((fn) => {
        const weighted = scores.clone();
        gaussian.evaluateEach(fn, weighted);
        kernel.multiplyEach(weighted, copyIn(heights));
        return weighted;
      });
      const sums = hermiteSums(scores, weights, STEP_TERMS - 1);
      const mean = levels[0] + kernel.plainSum(chances);
      return new Float64Array(STEP_TERMS).map((_, k) => (k === 0 ? mean : sums[k - 1] / Math.sqrt(k)));
    });
}

/** `standard` is the distribution of the scores. `map` must centre the marginal's values on 0. */
export function seriesOf(marginal: Scalar, standard: Scalar, map: InPlace): SeriesAt {
  return (marginal.hasAtoms ? stepSeries : smoothSeries)(marginal, standard, map);
}

/** The same for a marginal's deviation from its mean. */
export function seriesOfDeviation(marginal: Scalar, standard: Scalar): SeriesAt {
  const { mean } = marginal;
  return seriesOf(marginal, standard, (values) => kernel.affine(values, 1, -mean));
}

/** The terms past the last, where steps coincide. They go like k^(−3/2), so at ρ = ±1 they add √2 + 1 times what the later half does. */
function restOfSteps(rho: number, first: Float64Array, second: Float64Array): number {
  let laterHalf = 0;
  for (let k = STEP_TERMS - 1; k >= STEP_TERMS / 2; k--) laterHalf = laterHalf * Math.sign(rho) + first[k] * second[k];
  const x = -STEP_TERMS * log(Math.abs(rho));
  return (Math.SQRT2 + 1) * laterHalf * (exp(-x) - 2 * Math.sqrt(Math.PI * x) * normal().sf(Math.sqrt(2 * x)));
}

/** The mean product of two functions whose scores have the correlation `given`. */
export function covarianceAt(given: number, first: Float64Array, second: Float64Array): number {
  const rho = Math.min(Math.max(given, -1), 1);
  const needed = Math.ceil(-LOG_NEGLIGIBLE / Math.abs(log(Math.abs(rho)))) + 2;
  const terms = Math.min(first.length, second.length, needed);
  let sum = 0;
  for (let k = terms - 1; k >= 0; k--) sum = sum * rho + first[k] * second[k];
  return terms === STEP_TERMS ? sum + restOfSteps(rho, first, second) : sum;
}

/**
 * A copula's covariance matrix, from the `integrals` that reach tails of `rarest`. It has the marginals' own variances, and NaN beside
 * an infinite one.
 */
export function checkedCovariance(
  call: string,
  marginals: readonly Scalar[],
  integrals: Float64Array,
  rarest: number,
): Float64Array {
  const variances = marginals.map(({ variance }) => variance);
  const leftOut = marginals.map(({ quantile, isf, mean, variance, traits }) => {
    const p = traits.hasRoughTails ? ROUGH_REACH : rarest;
    return Math.max(isf(p) - mean, mean - quantile(p)) * Math.sqrt(p / variance);
  });
  return integrals.map((integral, cell) => {
    const i = Math.floor(cell / marginals.length);
    const j = cell % marginals.length;
    if (i === j) return variances[i];
    if (!Number.isFinite(variances[i] + variances[j])) return NaN;
    if (!(leftOut[i] * leftOut[j] > MOST_LEFT_OUT && leftOut[i] * leftOut[j] < Infinity)) return integral;
    throw new RangeError(
      `${call}: the covariance of marginals[${i}] and marginals[${j}] depends on tails too rare to integrate; truncate them`,
    );
  });
}
