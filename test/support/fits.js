// The seeded sweep of data sets that fits are held to. scripts/fits.py records what SciPy reaches on the same ones.

/** True parameters. Those under `fixed` are given to the fit. */
// prettier-ignore
export const TRUTHS = {
  uniform: [{ min: -1, max: 3 }],
  normal: [{ mean: 1, sd: 2 }],
  halfNormal: [{ scale: 2 }],
  logNormal: [{ mu: 1, sigma: 0.5 }, { mu: 0, sigma: 6 }, { mu: 0, sigma: 1e-8 }],
  exponential: [{ rate: 2 }],
  gamma: [{ shape: 3, rate: 2 }, { shape: 0.05, rate: 1 }, { shape: 1e12, rate: 1e6 }],
  beta: [{ alpha: 2, beta: 4 }, { alpha: 0.3, beta: 0.6 }, { alpha: 3, beta: 1e9 }, { alpha: 1e7, beta: 1e7 }],
  chiSquared: [{ df: 0.5 }, { df: 5 }, { df: 1e9 }],
  fisherF: [{ df1: 5, df2: 10 }, { df1: 1, df2: 2 }, { df1: 8, df2: 500 }],
  studentT: [{ df: 4, location: 1, scale: 2 }, { df: 0.7, location: 0, scale: 1 }, { df: 200, location: 0, scale: 1 }],
  laplace: [{ location: 1, scale: 2 }],
  logistic: [{ location: 1, scale: 2 }],
  cauchy: [{ location: 1, scale: 2 }],
  gumbel: [{ location: 1, scale: 2 }],
  weibull: [{ shape: 1.5, scale: 2 }, { shape: 0.1, scale: 1 }, { shape: 1e7, scale: 1 }],
  pareto: [{ shape: 3, scale: 2 }, { shape: 0.2, scale: 1 }, { shape: 1e7, scale: 1 }],
  inverseGamma: [{ shape: 3, scale: 2 }, { shape: 0.2, scale: 1 }, { shape: 1e10, scale: 1e10 }],
  rayleigh: [{ scale: 2 }],
  semicircle: [{ radius: 2 }],
  triangular: [{ min: 0, mode: 1, max: 4 }, { min: 0, mode: 0, max: 1 }, { min: 0, mode: 0.97, max: 1 }],
  pert: [{ min: 0, mode: 1.5, max: 4 }, { min: 0, mode: 0, max: 1 }, { min: 0, mode: 0.9, max: 1 }],
  inverseGaussian: [{ mean: 1, shape: 3 }, { mean: 1, shape: 0.01 }, { mean: 1, shape: 1e12 }],
  vonMises: [{ mean: 1, kappa: 4 }, { mean: 3, kappa: 0.5 }, { mean: -2, kappa: 1e9 }],
  noncentralChiSquared: [{ df: 3, lambda: 6 }, { df: 4, lambda: 0 }, { df: 0.5, lambda: 100 }],
  noncentralF: [{ df1: 5, df2: 10, lambda: 8 }],
  generalizedExtremeValue: [-0.8, -0.3, 0, 0.2, 1.5].map((shape) => ({ shape, location: 1, scale: 2 })),
  generalizedPareto: [-0.8, -0.3, 0, 0.2, 2].map((shape) => ({ shape, location: 1, scale: 2 })),
  logLogistic: [{ shape: 3, scale: 2 }, { shape: 0.2, scale: 1 }, { shape: 1e7, scale: 1 }],
  logUniform: [{ min: 0.1, max: 30 }],
  skewNormal: [4, -2, 0, 50].map((shape) => ({ shape, location: 1, scale: 2 })),
  integers: [{ min: -3, max: 20 }],
  bernoulli: [{ p: 0.3 }],
  binomial: [{ n: 20, p: 0.3, fixed: ["n"] }],
  betaBinomial: [[2, 6], [0.3, 0.5], [1e4, 1e4]].map(([alpha, beta]) => ({ n: 30, alpha, beta, fixed: ["n"] })),
  poisson: [{ lambda: 4 }, { lambda: 1e12 }],
  geometric: [{ p: 0.2 }, { p: 1e-9 }],
  negativeBinomial: [{ r: 5, p: 0.4 }, { r: 0.2, p: 1e-6 }, { r: 1e4, p: 0.999 }],
  zipf: [{ exponent: 1.7, n: Infinity, fixed: ["n"] }, { exponent: 0.7, n: 50 }],
  logSeries: [{ p: 0.8 }, { p: 0.999999 }],
};

/** The parameters for data that are multiplied by `scale`, and then moved by `offset`. */
const MOVES = {
  location: (x, scale, offset) => x * scale + offset,
  scale: (x, scale) => x * scale,
  rate: (x, scale) => x / scale,
  mu: (x, scale) => x + Math.round(Math.log(scale)),
};
const PLACED = /^(uniform|normal|studentT|laplace|logistic|cauchy|gumbel|triangular|pert|generalized.*|skewNormal)$/;
const SCALED =
  /^(halfNormal|log(Normal|Logistic|Uniform)|exponential|gamma|weibull|pareto|inverse.*|rayleigh|semicircle)$/;

function moved(family, params, scale, offset) {
  const kindOf = (name) =>
    /^(mean|min|mode|max)$/.test(name)
      ? "location"
      : /^(sd|radius)$/.test(name) || (family === "inverseGaussian" && name === "shape")
        ? "scale"
        : name;
  return Object.fromEntries(
    Object.entries(params).map(([name, x]) => [name, MOVES[kindOf(name)]?.(x, scale, offset) ?? x]),
  );
}

/** Each truth at each size, and with its data of the size 1e-9 and 1e12 and far from 0, where the family has such members. */
export function fitCases(sizes = [12, 200, 2000]) {
  return Object.entries(TRUTHS).flatMap(([family, truths]) => {
    const scales =
        PLACED.test(family) || SCALED.test(family)
          ? [
              [1e-9, 0],
              [1e12, 0],
            ]
          : [],
      moves = [[1, 0], ...scales, ...(PLACED.test(family) ? [[1, 1e9]] : [])];
    return truths.flatMap(({ fixed = [], ...params }) =>
      moves.flatMap(([scale, offset]) =>
        sizes.map((n) => {
          const truth = moved(family, params, scale, offset),
            title = `${n} of ${family}(${Object.values(truth).join(", ")})`;
          return { title, family, truth, n, fixed: Object.fromEntries(fixed.map((name) => [name, truth[name]])) };
        }),
      ),
    );
  });
}

export const dataOf = (v, { title, family, truth, n }, seed = "") =>
  v.createRng(title + seed).sample(v[family](truth), n);

export const sumOf = (values) => values.reduce((sum, x) => sum + x, 0);
