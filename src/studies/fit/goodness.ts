// A test of a family whose parameters come from the same data, by a parametric bootstrap (Stute and others, 1993).

import { checkNames, checkNumber } from "../../core/checks/arguments.js";
import { type Numbers, allWhole } from "../../core/checks/arrays.js";
import { wholeFrom } from "../../core/checks/rules.js";
import type { Family } from "../../core/distributions/base/family.js";
import type { LawDistribution } from "../../core/distributions/base/law.js";
import { uniform } from "../../core/distributions/families/uniform.js";
import { Fn, type Span, kernel } from "../../core/kernel/index.js";
import type { FitResult } from "../statistics/fit.js";
import { type Rng, checkRng, createRng } from "../../core/streams/rng.js";
import { Estimator, withRoomFor } from "./estimator.js";
import { MOST_VALUES, type Observations, readObservations } from "./observations.js";
import { DROP_95 } from "./profile.js";
import { wrapAbout } from "./recipes/angles.js";
import { likelihoodOfCells, roundingsOf, spreadOver } from "./rounding.js";
import type { Sample } from "./sample.js";

const CALL = "goodnessOfFit";
const SAMPLES = wholeFrom(1, 1e7);
/** Statistics this close are tied, as those of equal counts are but for rounding. */
const TIED = 1e-9;
/** A tail this small beyond an extreme value shows that the fit has put an end of the support there. */
const AT_AN_END = 1e-11;

function tailsOf(member: LawDistribution, values: Span): [lower: Span, upper: Span] {
  const [lower, upper] = [values.clone(), values.clone()];
  member.evaluateEach(Fn.Cdf, lower);
  member.evaluateEach(Fn.Sf, upper);
  return [lower, upper];
}

/** A value at an end of a continuous support would make the statistic infinite, and is left out. The rest are still a sample. */
function statisticOf(member: LawDistribution, { sorted }: Sample): number {
  const { min, max } = member.support;
  const isAt = (end: number, x: number): boolean =>
    !member.discrete && Math.abs(x - end) <= AT_AN_END * (sorted.max - sorted.min) && member.evaluate(Fn.Pdf, x) > 0;
  const from = Number(isAt(min, sorted.min));
  const to = sorted.count - Number(isAt(max, sorted.max));
  const [values, weights] = [sorted.values, sorted.weights].map((span) => span.slice(from, to).clone());
  const at = tailsOf(member, values);
  if (member.discrete) kernel.affine(values, 1, -1);
  const before = member.discrete ? tailsOf(member, values) : at;
  return kernel.andersonDarling(weights, kernel.sumOf(weights), ...before, ...at);
}

function fitAndMeasure(
  estimator: Estimator,
  observations: Observations,
): { member: LawDistribution; origin: number; statistic: number } {
  return withRoomFor(observations, () => {
    const data = estimator.load(observations);
    const member = estimator.memberFor(data, observations);
    const isAngle = estimator.handle.name === "vonMises";
    const sample = isAngle ? data.all.map((angles) => wrapAbout(angles, member.mean)) : data.all;
    return { member, origin: data.origin, statistic: statisticOf(member, sample) };
  });
}

/** The data, with each drawn again within its cell if they were rounded. */
function unrounded(estimator: Estimator, observations: Observations, rng: Rng): Observations {
  const { call, handle, freeCount } = estimator;
  if (handle.law.discrete) return observations;
  const { values, counts, size } = withRoomFor(observations, () => {
    const { all, origin } = estimator.load(observations);
    const { values, weights, size } = all.sorted;
    return { values: values.toArray().map((x) => x + origin), counts: weights.toArray(), size };
  });
  const roundings = size <= MOST_VALUES && allWhole(counts) && roundingsOf(values, counts, size);
  if (!roundings) return observations;
  const distinct = roundings[0].length;
  if (distinct <= freeCount)
    throw new RangeError(
      `${call}: data must have more different values than the ${freeCount} parameters of ${handle.name} for a test, got ${distinct}`,
    );
  const fits = roundings.map((cells, way) => {
    const member = estimator.memberBy(observations, (each) => likelihoodOfCells(each, cells));
    // Rounding is to the nearest unless another way is clearly likelier.
    return { cells, member, height: likelihoodOfCells(member, cells) + (way === 0 ? DROP_95 : 0) };
  });
  const { cells, member } = fits.reduce((best, fit) => (fit.height > best.height ? fit : best));
  return { values: spreadOver(cells, rng.sample(uniform(), size), member) };
}

/** `size` is that of each sample. The statistic's distribution hardly changes past a few hundred values. */
export function testFit(estimator: Estimator, data: Observations, samples: number, rng: Rng, size: number): FitResult {
  const { member, origin, statistic } = fitAndMeasure(estimator, unrounded(estimator, data, rng));
  const sampler = rng.sampler(member);
  const sample = { values: new Float64Array(size) };
  const refitter = estimator.movedBy(-origin);
  let asLarge = 0;
  // The data could be fitted, so they are compared with samples that can.
  for (let done = 0, failed = 0; done < samples;) {
    sampler.fill(sample.values);
    try {
      if (fitAndMeasure(refitter, sample).statistic >= statistic - TIED * (1 + statistic)) asLarge++;
      done++;
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      if (++failed > 20 + done)
        throw new RangeError(
          `${estimator.call}: most samples from ${member} cannot be fitted again, so there is no test`,
          { cause },
        );
    }
  }
  return { statistic, pValue: (asLarge + 1) / (samples + 1) };
}

/**
 * Whether the data could be from some member of a family: Anderson and Darling's statistic, with a p-value from `n` samples
 * that are drawn from the fit and fitted again. It allows for values that were rounded.
 * @example goodnessOfFit(weibull, lifetimes, { rng }).pValue;
 */
export function goodnessOfFit<P>(
  family: Family<P, never>,
  data: Numbers,
  options?: { n?: number; rng?: Rng; fixed?: Partial<P> },
): FitResult {
  const { n = 999, rng = createRng(), fixed } = checkNames(CALL, ["n", "rng", "fixed"], options);
  const observations = readObservations(CALL, data, {});
  checkNumber(CALL, "n", SAMPLES, n);
  return testFit(new Estimator(CALL, family, fixed), observations, n, checkRng(CALL, rng), observations.values.length);
}
