// Where each distribution's parameters start, and how far their sliders go.

import type { Range } from "../page/form.js";

/** A number and its slider, or a list of numbers as text. */
export type Start = readonly [value: number, range: Range] | string;

const real = (value: number): Start => [value, [-5, 5, 0.1]];
const positive = (value: number, max = 10): Start => [value, [max / 100, max, max / 100]];
const whole = (value: number, max: number): Start => [value, [1, max, 1]];
const share = (value: number): Start => [value, [0.01, 0.99, 0.01]];

const placed = { location: real(0), scale: positive(1) };
const peaked = { min: real(0), mode: real(1), max: real(4) };

export const STARTS: Record<string, Record<string, Start>> = {
  uniform: { min: real(0), max: real(1) },
  normal: { mean: real(0), sd: positive(1) },
  halfNormal: { scale: positive(1) },
  logNormal: { mu: real(0), sigma: positive(0.5, 2) },
  exponential: { rate: positive(1) },
  gamma: { shape: positive(2.5), rate: positive(1) },
  beta: { alpha: positive(2), beta: positive(4) },
  chiSquared: { df: whole(4, 30) },
  fisherF: { df1: whole(5, 50), df2: whole(10, 50) },
  studentT: { df: positive(5), ...placed },
  laplace: placed,
  logistic: placed,
  cauchy: placed,
  gumbel: placed,
  weibull: { shape: positive(1.5), scale: positive(1) },
  pareto: { shape: positive(3), scale: positive(1) },
  inverseGamma: { shape: positive(3), scale: positive(1) },
  rayleigh: { scale: positive(1) },
  semicircle: { radius: positive(1) },
  triangular: peaked,
  pert: peaked,
  inverseGaussian: { mean: positive(1), shape: positive(3) },
  vonMises: { mean: real(0), kappa: positive(2) },
  noncentralChiSquared: { df: whole(3, 30), lambda: positive(4, 20) },
  noncentralF: { df1: whole(5, 50), df2: whole(10, 50), lambda: positive(4, 20) },
  generalizedExtremeValue: { shape: [0.1, [-1, 1, 0.02]], ...placed },
  generalizedPareto: { shape: [0.1, [-1, 1, 0.02]], ...placed },
  logLogistic: { shape: positive(4), scale: positive(1) },
  logUniform: { min: positive(0.5, 1), max: positive(10, 100) },
  skewNormal: { shape: real(4), ...placed },
  betaBinomial: { n: whole(40, 200), alpha: positive(2), beta: positive(6) },
  piecewiseLinear: { x: "0, 1, 3, 4", cdf: "0, 0.5, 0.7, 1" },
  integers: { min: whole(1, 20), max: whole(6, 20) },
  bernoulli: { p: share(0.3) },
  binomial: { n: whole(40, 200), p: share(0.3) },
  poisson: { lambda: positive(4, 50) },
  geometric: { p: share(0.2) },
  negativeBinomial: { r: positive(5, 20), p: share(0.4) },
  hypergeometric: { population: whole(200, 500), successes: whole(80, 200), draws: whole(40, 200) },
  zipf: { exponent: positive(1.2, 4), n: whole(30, 100) },
  logSeries: { p: share(0.9) },
  categorical: { weights: "41, 27, 7, 14, 11" },
  empirical: { data: "3, 1, 4, 1, 5, 9, 2, 6, 5" },
};
