// Posteriors, as ordinary distributions.

import { checkNames, checkNumber } from "../../core/checks/arguments.js";
import { type Numbers, checkLength, copyNumbers, isNumbers } from "../../core/checks/arrays.js";
import { COUNT, FINITE, FRACTION, INTEGER, LOCATION, SHAPE } from "../../core/checks/rules.js";
import { madeBy } from "../../core/distributions/base/call.js";
import { Callback } from "../../core/distributions/base/callback.js";
import { Finite } from "../../core/distributions/base/finite.js";
import { type Scalar, checkHasFunctions } from "../../core/distributions/base/scalar.js";
import type { Spec } from "../../core/distributions/base/source.js";
import type { Distribution } from "../../core/distributions/base/types.js";
import { beta } from "../../core/distributions/families/beta.js";
import { normal } from "../../core/distributions/families/normal.js";
import type { Density } from "../../core/distributions/inversion/density.js";
import { type DomainOptions, FARTHEST, checkDomain } from "../../core/distributions/inversion/domain.js";
import { densityRule, invertOrRefuse, noMassError } from "../../core/distributions/inversion/from-pdf.js";
import { tabulate } from "../../core/distributions/inversion/from-pmf.js";
import { type DirichletDistribution, dirichlet } from "../../core/distributions/vectors/dirichlet.js";
import { Fn, exp } from "../../core/kernel/index.js";
import { ExactOrder, quantileOf } from "./order.js";
import { summarize } from "./summary.js";

/**
 * The posterior of a success probability, from a beta prior that is flat by default.
 * @example betaPosterior({ successes: 3, trials: 10 }); // Beta(4, 8)
 */
export function betaPosterior(params: {
  successes: number;
  trials: number;
  alpha?: number;
  beta?: number;
}): Distribution {
  const call = "betaPosterior";
  const named = checkNames(call, ["successes", "trials", "alpha", "beta"], params);
  const successes = checkNumber(call, "successes", COUNT, named.successes),
    trials = checkNumber(call, "trials", COUNT, named.trials);
  if (successes > trials)
    throw new RangeError(`${call}: successes must be at most the ${trials} trials, got ${successes}`);
  return beta({
    alpha: checkNumber(call, "alpha", SHAPE, named.alpha ?? 1) + successes,
    beta: checkNumber(call, "beta", SHAPE, named.beta ?? 1) + (trials - successes),
  });
}

/**
 * The posterior of category probabilities, from a Dirichlet prior that is flat by default.
 * @example dirichletPosterior({ counts: [12, 3, 5] }).marginal(0);
 */
export function dirichletPosterior(params: { counts: Numbers; alpha?: Numbers }): DirichletDistribution {
  const call = "dirichletPosterior";
  const named = checkNames(call, ["counts", "alpha"], params);
  const counts = copyNumbers(call, "counts", COUNT, named.counts);
  const alpha = copyNumbers(call, "alpha", SHAPE, named.alpha ?? counts.map(() => 1));
  checkLength(call, "alpha", alpha.length, counts.length, "one for each count");
  return dirichlet({ alpha: alpha.map((value, i) => value + counts[i]) });
}

/**
 * The posterior of the mean of normal data with a known `sd`. The prior is normal, or flat if left out.
 * @example normalPosterior({ data: [9.8, 10.4], sd: 0.5, prior: { mean: 10, sd: 2 } });
 */
export function normalPosterior(params: {
  data: Numbers;
  sd: number;
  prior?: { mean: number; sd: number };
}): Distribution {
  const call = "normalPosterior";
  const named = checkNames(call, ["data", "sd", "prior"], params);
  const { n, mean } = summarize(copyNumbers(call, "data", LOCATION, named.data, Infinity));
  const sd = checkNumber(call, "sd", SHAPE, named.sd) / Math.sqrt(n);
  if (named.prior === undefined) return normal({ mean, sd });
  const prior = checkNames(call, ["mean", "sd"], named.prior);
  const priorMean = checkNumber(call, "prior.mean", LOCATION, prior.mean),
    priorSd = checkNumber(call, "prior.sd", SHAPE, prior.sd);
  const both = sd * sd + priorSd * priorSd;
  return normal({
    mean: mean * ((priorSd * priorSd) / both) + priorMean * ((sd * sd) / both),
    sd: (sd * priorSd) / Math.sqrt(both),
  });
}

/** A sum of many log densities is rounded by far more than the tolerance, which is no reason to refuse it. */
const LIKELIHOOD_NOISE = 1e-6;

function reweighted(spec: Spec, prior: Finite, density: Density): Finite | undefined {
  const [values, weights] = prior.sorted();
  const atoms = Float64Array.from(new Set(values ?? weights.keys()));
  const levels = atoms.map(density.logAt);
  const invalid = levels.findIndex((level) => !(level < Infinity));
  if (invalid >= 0) throw density.errorAt(atoms[invalid]);
  const top = levels.reduce((largest, level) => Math.max(largest, level));
  return top === -Infinity
    ? undefined
    : new Finite(
        spec,
        levels.map((level) => exp(level - top)),
        atoms,
        false,
      );
}

/** A prior's median; or the point of its support nearest to 0, for one so vague that its median is past what can be searched. */
function centerOf(prior: Scalar): number {
  const { min, max } = prior.support,
    median = prior.quantile(0.5);
  return Math.abs(median) < (prior.discrete ? INTEGER.max : FARTHEST) ? median : Math.min(Math.max(0, min), max);
}

/**
 * The posterior of one parameter, for any prior and log-likelihood.
 * @example posterior({ prior: uniform(), logLikelihood: (p) => 3 * Math.log(p) + 7 * Math.log1p(-p) });
 */
export function posterior(
  params: { prior: Distribution; logLikelihood: (parameter: number) => number } & Omit<DomainOptions, "min" | "max">,
): Distribution {
  const call = "posterior";
  const {
    prior: given,
    logLikelihood,
    ...options
  } = checkNames(call, ["prior", "logLikelihood", "center", "breakpoints", "tolerance"], params);
  const prior = checkHasFunctions(call, "prior", given);
  const likelihood = new Callback(call, "logLikelihood", logLikelihood);
  const { min, max } = prior.support;
  const density: Density = {
    logAt(x) {
      const logPrior = prior.evaluate(Fn.LogPdf, x);
      return logPrior === -Infinity ? logPrior : logPrior + likelihood.orNaN(x);
    },
    errorAt: (x) => likelihood.returned(x, likelihood.at(x), densityRule(true)),
  };
  if (min === max) return prior;
  const center = options.center ?? centerOf(prior),
    domain = checkDomain(call, { ...options, min, max, center });
  if (!prior.discrete)
    return madeBy(call, [params], invertOrRefuse(density, { ...domain, mostNoise: LIKELIHOOD_NOISE }));
  if (!prior.whole && !(prior instanceof Finite))
    throw new TypeError(`${call}: a discrete prior must be a categorical, or take whole numbers`);
  const spec = { distribution: call, params: { prior, logLikelihood } };
  const start = Math.round(center);
  const result =
    prior instanceof Finite ? reweighted(spec, prior, density) : tabulate(spec, density, { ...domain, start });
  if (!result) throw noMassError(domain);
  return madeBy(call, [params], result);
}

/**
 * The interval with equal tails outside it, from a distribution or from draws.
 * @example credibleInterval(betaPosterior({ successes: 3, trials: 10 }), 0.95);
 */
export function credibleInterval(from: Distribution | Numbers, level = 0.95): [number, number] {
  const call = "credibleInterval";
  const tail = (1 - checkNumber(call, "level", FRACTION, level)) / 2;
  if (isNumbers(from)) {
    const draws = copyNumbers(call, "draws", FINITE, from, Infinity);
    const order = new ExactOrder(draws);
    return [quantileOf(order, draws.length, tail), quantileOf(order, draws.length, 1 - tail)];
  }
  const distribution = checkHasFunctions(call, "from", from);
  return [distribution.quantile(tail), distribution.isf(tail)];
}
