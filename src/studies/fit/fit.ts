// Maximum likelihood: for one family, and for several, ranked.

import { checkFlag, checkNames, wrongType } from "../../core/checks/arguments.js";
import type { Numbers } from "../../core/checks/arrays.js";
import { type Family, type FamilyInfo, checkFamily, familyOf } from "../../core/distributions/base/family.js";
import type { Distribution } from "../../core/distributions/base/types.js";
import * as families from "../../core/distributions/families/index.js";
import { Estimator, withRoomFor } from "./estimator.js";
import { checkEnough, loadData } from "./data.js";
import { type Observations, type Values, readObservations } from "./observations.js";
import { asFit, asFits } from "./result.js";
import type { Fit, FitOptions, Fits } from "./types.js";

const OPTIONS = ["fixed", "censored", "weights"];

/**
 * A support that is cut off at the data gains likelihood by ruling out whatever has not been seen, and so wins a third of small
 * samples that do have tails. With this lead in AIC it wins hardly any of those, and still nearly every sample of 100 of its own.
 */
const LEAD_WITHOUT_TAIL = 12;

interface Candidate {
  readonly fit: Fit;
  readonly endsAtData: boolean;
}

/** A family may refuse the most likely member, if an extreme scale would take its draws out of range. */
function madeBy(call: string, make: Family<Values>, parameters: Values): Distribution {
  try {
    return make(parameters);
  } catch (cause) {
    throw new RangeError(`${call}: ${(cause as Error).message}. Give the data in another unit`, { cause });
  }
}

function fitWith(call: string, family: unknown, observations: Observations, fixed: unknown): Candidate {
  const estimator = new Estimator(call, family, fixed);
  const { parameters, standardErrors, logLikelihood, warnings, endsAtData } = estimator.maximise(observations);
  const make = family as Family<Values>;
  const distribution = madeBy(call, make, parameters);
  const aic = 2 * estimator.freeCount - 2 * logLikelihood;
  const result = { family: make, distribution, parameters, standardErrors, logLikelihood, aic, warnings };
  return { fit: asFit(result, observations, fixed), endsAtData };
}

function ranked(candidates: readonly Candidate[]): Fit[] {
  const sorted = candidates.toSorted((a, b) => a.fit.aic - b.fit.aic);
  const fits = sorted.map(({ fit }) => fit);
  const place = sorted.findIndex(({ endsAtData }) => !endsAtData);
  if (place <= 0 || fits[place].aic - fits[0].aic >= LEAD_WITHOUT_TAIL) return fits;
  for (const { warnings } of fits.slice(0, place))
    warnings.push(
      `Its support ends at the edge of the data, so it needs a lead of ${LEAD_WITHOUT_TAIL} in AIC to come before ${fits[place].family.info.name}.`,
    );
  return [fits[place], ...fits.toSpliced(place, 1)];
}

/**
 * The member of a family under which the data are most likely.
 * @example fit(weibull, lifetimes, { censored }).distribution.quantile(0.1);
 */
export function fit<P>(family: Family<P, never>, data: Numbers, options?: FitOptions<P>): Fit<P> {
  const named = checkNames("fit", OPTIONS, options);
  return fitWith("fit", family, readObservations("fit", data, named), named.fixed).fit as unknown as Fit<P>;
}

/** Anything with a family's description. */
type AnyFamily = { readonly info: FamilyInfo };

function usualFamilies(discrete: boolean, fixed: Values): AnyFamily[] {
  const f = families;
  if (discrete)
    return [
      ...[f.poisson, f.negativeBinomial, f.geometric, f.logSeries, f.zipf, f.integers, f.bernoulli],
      ...("n" in fixed ? [f.binomial, f.betaBinomial] : []),
    ];
  return [
    ...[f.normal, f.logistic, f.laplace, f.studentT, f.skewNormal, f.gumbel, f.generalizedExtremeValue],
    ...[f.exponential, f.gamma, f.logNormal, f.weibull, f.logLogistic, f.inverseGaussian, f.inverseGamma, f.pareto],
    ...[f.beta, f.uniform, f.triangular],
  ];
}

function checkFamilies(call: string, given: unknown): AnyFamily[] {
  if (!Array.isArray(given) || given.length === 0)
    throw wrongType(call, "families", "an array of families, such as [gamma, weibull]", given);
  for (const family of given) if (!family?.info) checkFamily(call, family);
  const kinds = given.map((family) => familyOf(family)?.traits.values);
  if (kinds.includes("whole") && kinds.includes("continuous"))
    throw new TypeError(
      `${call}: families must be all discrete or all continuous, as a mass cannot be ranked against a density`,
    );
  return given;
}

/**
 * Fits the usual families, or those in `families`, and ranks them. `fixed` holds for each family that has such a parameter.
 * @example const [best] = fitAll(durations);
 */
export function fitAll(
  data: Numbers,
  options?: FitOptions & { families?: readonly AnyFamily[]; discrete?: boolean },
): Fits {
  const call = "fitAll";
  const named = checkNames(call, [...OPTIONS, "families", "discrete"], options);
  const observations = readObservations(call, data, named);
  const discrete = checkFlag(call, "discrete", named.discrete, false);
  const tried =
    named.families === undefined ? usualFamilies(discrete, Object(named.fixed)) : checkFamilies(call, named.families);
  const namesOf = ({ info }: AnyFamily): string[] => info.parameters.map(({ name }) => name);
  const fixed = checkNames(`${call}: fixed`, [...new Set(tried.flatMap(namesOf))], named.fixed);
  withRoomFor(observations, () =>
    checkEnough(call, loadData(call, observations, false), observations, 1, discrete || "families" in named),
  );
  const fits: Candidate[] = [];
  const skipped: Fits["skipped"] = [];
  for (const family of tried) {
    const own = Object.entries(fixed).filter(([name]) => namesOf(family).includes(name));
    try {
      fits.push(fitWith(call, family, observations, Object.fromEntries(own)));
    } catch (error) {
      if (!(error as Error).message.startsWith(`${call}: `)) throw error;
      skipped.push({ name: family.info.name, reason: (error as Error).message.slice(call.length + 2) });
    }
  }
  if (fits.length === 0)
    throw new RangeError(`${call}: no family could be fitted. For ${skipped[0].name}: ${skipped[0].reason}`);
  return asFits(ranked(fits), skipped, observations);
}
