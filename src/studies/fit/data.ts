// Observations in the kernel, checked against a family and parted into the exact and the censored.

import { type Rule, obeys } from "../../core/checks/arguments.js";
import { figure } from "../../core/checks/format.js";
import { LOCATION } from "../../core/checks/rules.js";
import { type Span, copyIn, kernel, reserve, scoped } from "../../core/kernel/index.js";
import { type Observations, checkFinite, nameOfValue } from "./observations.js";
import { Sample } from "./sample.js";

export interface Data {
  readonly exact: Sample;
  readonly censored: Sample | undefined;
  /** Both together. */
  readonly all: Sample;
  /** What was taken from every value, to bring those far from 0 near it. */
  readonly origin: number;
}

/** The doubles of room that a fit needs for each value: 5 for the data, 4 for their order or their logarithms, and the rest to work in. */
export const ROOM_PER_VALUE = 12;

/** Reserves the values whose weight is positive, and no more. `reserveWeights` gives one for each value. */
function weighted(values: Span, reserveWeights: () => Span): Sample {
  const count = scoped(() => kernel.countAboveZero(reserveWeights()));
  const [kept, keptWeights] = [reserve(count), reserve(count)];
  scoped(() => {
    const weights = reserveWeights();
    const zeros = values.perPoint(0);
    kernel.keepUnder(kept, count, values, zeros, weights);
    kernel.keepUnder(keptWeights, count, weights, zeros, weights);
  });
  return new Sample(kept, keptWeights);
}

/** Reserves the exact values, or the censored ones. */
function partOf(values: Span, marks: Float64Array, weights: Float64Array | undefined, isCensored: boolean): Sample {
  return weighted(values, () => {
    const own = copyIn(marks);
    if (!isCensored) kernel.affine(own, -1, 1);
    if (weights) scoped(() => kernel.multiplyEach(own, copyIn(weights)));
    return own;
  });
}

/** Reserves the data. With `centres`, values within a factor of 2 of each other are taken from the least, which is exact. */
export function loadData(call: string, observations: Observations, centres: boolean): Data {
  const { weights, censored } = observations;
  const values = copyIn(observations.values);
  let all = weights ? weighted(values, () => copyIn(weights)) : new Sample(values);
  const { min, max, isFinite, count } = all;
  if (!isFinite || count < values.count) checkFinite(call, observations);
  const origin = centres && ((min > 0 && max < 2 * min) || (max < 0 && min > 2 * max)) ? min : 0;
  if (origin !== 0) {
    for (const span of new Set([values, all.values])) kernel.affine(span, 1, -origin);
    all = new Sample(all.values, all.weights);
  }
  if (!censored) return { exact: all, censored: undefined, all, origin };
  const [exact, bounds] = [false, true].map((isCensored) => partOf(values, censored, weights, isCensored));
  return { exact, censored: bounds.count > 0 ? bounds : undefined, all, origin };
}

/** Refuses data that say nothing of so many free parameters. */
export function checkEnough(
  call: string,
  { exact, all, origin }: Data,
  { weights }: Observations,
  free: number,
  discrete: boolean,
): void {
  const least = Math.max(2, free);
  if (all.size < least && weights)
    throw new RangeError(
      `${call}: weights must add up to at least ${least}, got ${figure(all.size)}. Each is how many times its value was seen, so multiply shares by the number of observations`,
    );
  if (all.size < least) throw new RangeError(`${call}: data must have at least ${least} values, got ${all.size}`);
  if (exact.count === 0) throw new RangeError(`${call}: data must have a value that is not censored, and has none`);
  if (all.min === all.max && (!discrete || free > 1))
    throw new RangeError(`${call}: data must not be constant, but every value is ${all.min + origin}`);
  // A density can close in on such a value, and lose nothing by the censored ones.
  if (exact.min === all.max && !discrete && free > 1)
    throw new RangeError(
      `${call}: the likelihood has no maximum, as every value that is not censored is ${all.max + origin}, and no censored one is greater. Fix the shape or the spread, or fit exponential`,
    );
}

/** Refuses a value that no member of the family can take. */
export function checkSupport(
  call: string,
  name: string,
  support: Rule = LOCATION,
  { exact, all, origin }: Data,
  observations: Observations,
): void {
  const fraction = support.whole ? kernel.firstOutside(all.values, -Infinity, Infinity, true) : -1;
  const suspects = [fraction < 0 ? exact.min : all.values.at(fraction), exact.min, all.max, all.min];
  const outside = suspects.find((x) => !obeys(support, x + origin));
  if (outside === undefined) return;
  const x = outside + origin;
  const rule = support.inDomain(x) ? `from ${support.min} to ${support.max}` : support.text;
  throw new RangeError(`${call}: each value must be ${rule} for ${name}, got ${nameOfValue(observations, x)}`);
}
