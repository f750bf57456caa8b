// Fits and their tests, beside SciPy. A time is for one value of the data, or for one sample of a test.

import * as v from "variates";
import { TRUTHS } from "../../test/support/fits.js";

const [FROM_ZERO, STANDARD] = [", floc=0", ", floc=0, fscale=1"];

/** Each family as SciPy has it, with the parameters of its first truth, and what SciPy must hold to fit the same ones. */
const CONTINUOUS = {
  uniform: ["uniform", "-1, 4"],
  normal: ["norm", "1, 2"],
  halfNormal: ["halfnorm", "0, 2", FROM_ZERO],
  logNormal: ["lognorm", "0.5, 0, math.e", FROM_ZERO],
  exponential: ["expon", "0, 0.5", FROM_ZERO],
  gamma: ["gamma", "3, 0, 0.5", FROM_ZERO],
  beta: ["beta", "2, 4", STANDARD],
  chiSquared: ["chi2", "0.5", STANDARD],
  fisherF: ["f", "5, 10", STANDARD],
  studentT: ["t", "4, 1, 2"],
  laplace: ["laplace", "1, 2"],
  logistic: ["logistic", "1, 2"],
  cauchy: ["cauchy", "1, 2"],
  gumbel: ["gumbel_r", "1, 2"],
  weibull: ["weibull_min", "1.5, 0, 2", FROM_ZERO],
  pareto: ["pareto", "3, 0, 2", FROM_ZERO],
  inverseGamma: ["invgamma", "3, 0, 2", FROM_ZERO],
  rayleigh: ["rayleigh", "0, 2", FROM_ZERO],
  semicircle: ["semicircular", "0, 2", FROM_ZERO],
  triangular: ["triang", "0.25, 0, 4"],
  inverseGaussian: ["invgauss", "1 / 3, 0, 3", FROM_ZERO],
  vonMises: ["vonmises", "4, 1", ", fscale=1"],
  noncentralChiSquared: ["ncx2", "3, 6", STANDARD],
  noncentralF: ["ncf", "5, 10, 8", STANDARD],
  generalizedExtremeValue: ["genextreme", "0.8, 1, 2"],
  generalizedPareto: ["genpareto", "-0.8, 1, 2"],
  logLogistic: ["fisk", "3, 0, 2", FROM_ZERO],
  logUniform: ["loguniform", "0.1, 30", STANDARD],
  skewNormal: ["skewnorm", "4, 1, 2"],
};
const DISCRETE = {
  binomial: ["binom", "20, 0.3", "[(20, 20), (0, 1)]"],
  betaBinomial: ["betabinom", "30, 2, 6", "[(30, 30), (0.1, 100), (0.1, 100)]"],
  poisson: ["poisson", "4", "[(0, 100)]"],
  geometric: ["geom", "0.2", "[(0.001, 1)]"],
  negativeBinomial: ["nbinom", "5, 0.4", "[(1, 100), (0.001, 1)]"],
};

function fitRow(family, size, name, args, call) {
  const { fixed: held = [], ...truth } = TRUTHS[family][0],
    fixed = Object.fromEntries(held.map((each) => [each, truth[each]]));
  return {
    name: `fit ${family} to ${size.toLocaleString("en-US")}`,
    per: size,
    ours() {
      const data = v.createRng(1).sample(v[family](truth), size);
      return () => v.fit(v[family], data, { fixed });
    },
    python: `x = stats.${name}.rvs(${args}, size=${size}, random_state=g)\n${call}`,
    targets: [0, family === "weibull" && size === 1e5 ? 20 : 1],
  };
}

/** These are quick enough in SciPy to time on many values too. */
const ALSO_LARGE = /^(uniform|normal|logNormal|exponential|gamma|beta|laplace|logistic|gumbel|weibull)$/;

export default [
  ...Object.entries(CONTINUOUS).flatMap(([family, [name, args, held = ""]]) =>
    (ALSO_LARGE.test(family) ? [1000, 1e5] : [1000]).map((size) =>
      fitRow(family, size, name, args, `stats.${name}.fit(x${held})`),
    ),
  ),
  ...Object.entries(DISCRETE).map(([family, [name, args, bounds]]) =>
    fitRow(family, 1000, name, args, `stats.fit(stats.${name}, x, ${bounds})`),
  ),
  {
    name: "goodnessOfFit of weibull, 200 values",
    per: 999,
    ours() {
      const rng = v.createRng(1),
        data = rng.sample(v.weibull({ shape: 1.5, scale: 2 }), 200);
      return () => v.goodnessOfFit(v.weibull, data, { rng });
    },
    python: `x = stats.weibull_min.rvs(1.5, 0, 2, size=200, random_state=g)
stats.goodness_of_fit(stats.weibull_min, x, known_params={"loc": 0}, n_mc_samples=999, rng=g)`,
    targets: [0, 50],
  },
];
