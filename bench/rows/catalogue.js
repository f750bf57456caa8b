// One row for each family, and what the peers call it.

import * as d3 from "d3-random";
import { loop } from "../loop.js";

/** Family, parameters, Python, then the name and arguments in d3-random, stdlib and numpy-ts. */
// prettier-ignore
export const CATALOGUE = [
  ["uniform", {}, "g.random(out=out)", ["Uniform"], ["uniform", 0, 1], ["random"]],
  ["normal", {}, "g.standard_normal(out=out)", ["Normal"], ["normal", 0, 1], ["standard_normal"]],
  ["exponential", {}, "g.standard_exponential(out=out)", ["Exponential", 1], ["exponential", 1], ["standard_exponential"]],
  ["gamma", { shape: 2.5 }, "g.standard_gamma(2.5, out=out)", ["Gamma", 2.5], ["gamma", 2.5, 1], ["standard_gamma", 2.5]],
  ["gamma", { shape: 0.5 }, "g.standard_gamma(0.5, out=out)", ["Gamma", 0.5], ["gamma", 0.5, 1], ["standard_gamma", 0.5]],
  ["halfNormal", {}, "np.abs(g.standard_normal(out=out), out=out)"],
  ["logNormal", {}, "g.lognormal(0, 1, N)", ["LogNormal"], ["lognormal", 0, 1], ["lognormal", 0, 1]],
  ["beta", { alpha: 2, beta: 4 }, "g.beta(2, 4, N)", ["Beta", 2, 4], ["beta", 2, 4], ["beta", 2, 4]],
  ["beta", { alpha: 0.5, beta: 0.5 }, "g.beta(0.5, 0.5, N)", ["Beta", 0.5, 0.5], ["beta", 0.5, 0.5], ["beta", 0.5, 0.5]],
  ["chiSquared", { df: 3 }, "g.chisquare(3, N)", ["Gamma", 1.5, 2], ["chisquare", 3], ["chisquare", 3]],
  ["fisherF", { df1: 5, df2: 10 }, "g.f(5, 10, N)", null, ["f", 5, 10], ["f", 5, 10]],
  ["studentT", { df: 5 }, "g.standard_t(5, N)", null, ["t", 5], ["standard_t", 5]],
  ["laplace", {}, "g.laplace(0, 1, N)", null, ["laplace", 0, 1], ["laplace", 0, 1]],
  ["logistic", {}, "g.logistic(0, 1, N)", ["Logistic"], ["logistic", 0, 1], ["logistic", 0, 1]],
  ["cauchy", {}, "g.standard_cauchy(N)", ["Cauchy"], ["cauchy", 0, 1], ["standard_cauchy"]],
  ["gumbel", {}, "g.gumbel(0, 1, N)", ["Weibull", 0], ["gumbel", 0, 1], ["gumbel", 0, 1]],
  ["weibull", { shape: 1.5 }, "g.weibull(1.5, N)", ["Weibull", 1.5], ["weibull", 1.5, 1], ["weibull", 1.5]],
  ["pareto", { shape: 3 }, "g.pareto(3, N)", ["Pareto", 3], ["pareto-type1", 3, 1], ["pareto", 3]],
  ["inverseGamma", { shape: 3 }, "np.reciprocal(g.standard_gamma(3, out=out), out=out)", null, ["invgamma", 3, 1]],
  ["rayleigh", {}, "g.rayleigh(1, N)", null, ["rayleigh", 1], ["rayleigh", 1]],
  ["semicircle", {}, "stats.semicircular.rvs(size=N, random_state=g)"],
  ["triangular", { min: 0, mode: 1, max: 4 }, "g.triangular(0, 1, 4, N)", null, ["triangular", 0, 4, 1], ["triangular", 0, 1, 4]],
  ["pert", { min: 0, mode: 1, max: 4 }, "np.multiply(g.beta(2, 4, N), 4, out=out)"],
  ["inverseGaussian", { mean: 1, shape: 3 }, "g.wald(1, 3, N)", null, null, ["wald", 1, 3]],
  ["vonMises", { kappa: 4 }, "g.vonmises(0, 4, N)", null, null, ["vonmises", 0, 4]],
  ["noncentralChiSquared", { df: 3, lambda: 2 }, "g.noncentral_chisquare(3, 2, N)", null, null, ["noncentral_chisquare", 3, 2]],
  ["noncentralF", { df1: 5, df2: 10, lambda: 2 }, "g.noncentral_f(5, 10, 2, N)", null, null, ["noncentral_f", 5, 10, 2]],
  ["generalizedExtremeValue", { shape: 0.2 }, "stats.genextreme.rvs(-0.2, size=N, random_state=g)"],
  ["generalizedPareto", { shape: 0.2 }, "stats.genpareto.rvs(0.2, size=N, random_state=g)"],
  ["logLogistic", { shape: 3 }, "np.exp(g.logistic(0, 1 / 3, N), out=out)"],
  ["logUniform", { min: 0.1, max: 10 }, "np.exp(g.uniform(math.log(0.1), math.log(10), N), out=out)"],
  ["skewNormal", { shape: 4 }, "stats.skewnorm.rvs(4, size=N, random_state=g)"],
  ["betaBinomial", { n: 40, alpha: 2, beta: 6 }, "stats.betabinom.rvs(40, 2, 6, size=N, random_state=g)"],
  ["integers", { min: 1, max: 6 }, "g.integers(1, 7, N)", ["Int", 1, 7], ["discrete-uniform", 1, 6], ["randint", 1, 7]],
  ["bernoulli", { p: 0.3 }, "np.less(g.random(out=out), 0.3)", ["Bernoulli", 0.3], ["bernoulli", 0.3]],
  ["binomial", { n: 100, p: 0.3 }, "g.binomial(100, 0.3, N)", ["Binomial", 100, 0.3], ["binomial", 100, 0.3], ["binomial", 100, 0.3]],
  ["poisson", { lambda: 4 }, "g.poisson(4, N)", ["Poisson", 4], ["poisson", 4], ["poisson", 4]],
  ["poisson", { lambda: 1000 }, "g.poisson(1000, N)", ["Poisson", 1000], ["poisson", 1000], ["poisson", 1000]],
  ["geometric", { p: 0.2 }, "g.geometric(0.2, N)", ["Geometric", 0.2], ["geometric", 0.2], ["geometric", 0.2]],
  ["negativeBinomial", { r: 5, p: 0.4 }, "g.negative_binomial(5, 0.4, N)", null, ["negative-binomial", 5, 0.4], ["negative_binomial", 5, 0.4]],
  ["hypergeometric", { population: 1000, successes: 400, draws: 100 }, "g.hypergeometric(400, 600, 100, N)", null, ["hypergeometric", 1000, 400, 100], ["hypergeometric", 400, 600, 100]],
  ["zipf", { exponent: 2 }, "g.zipf(2, N)", null, null, ["zipf", 2]],
  ["logSeries", { p: 0.9 }, "g.logseries(0.9, N)", null, null, ["logseries", 0.9]],
];

export function titleOf(family, params) {
  return Object.keys(params).length > 0 ? `${family}(${Object.values(params).join(", ")})` : family;
}

export function d3Loops([name, ...args]) {
  const maker = d3[`random${name}`];
  return { "d3-random": loop(maker(...args)), "d3-random on its LCG": loop(maker.source(d3.randomLcg(1))(...args)) };
}
