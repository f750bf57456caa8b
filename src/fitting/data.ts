// Observations in the kernel, checked against a family and parted into the exact and the censored.

import { type Rule, obeys } from "../checks/arguments.js";
import { figure } from "../checks/format.js";
import { LOCATION } from "../checks/rules.js";
import { type Span, copyIn, kernel, reserve } from "../kernel/index.js";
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

/** The doubles of room that a fit needs for each value. */
export const ROOM_PER_VALUE = 12;

/** Reserves the entries whose weight is positive. */
function weighty(entries: Span, weights: Span): Span {
  const kept = reserve(entries.count),
    count = kernel.keepUnder(kept, entries.count, entries, entries.perPoint(0), weights);
  return kept.slice(0, count);
}

function sampleOf(values: Span, weights: Span | undefined): Sample {
  if (!weights || kernel.countAboveZero(weights) === values.count) return new Sample(values, weights);
  return new Sample(weighty(values, weights), weighty(weights, weights));
}

function split(values: Span, { weights, censored }: Observations, origin: number): Data {
  const own = weights && copyIn(weights),
    all = sampleOf(values, own);
  if (!censored) return { exact: all, censored: undefined, all, origin };
  const ofCensored = copyIn(censored),
    ofExact = own?.clone() ?? values.perPoint(1);
  kernel.multiplyEach(ofCensored, ofExact);
  kernel.addEach(ofExact, ofCensored, -1);
  const bounds = sampleOf(values, ofCensored);
  return { exact: sampleOf(values, ofExact), censored: bounds.count > 0 ? bounds : undefined, all, origin };
}

/** Reserves the data. With `centres`, values within a factor of 2 of each other are taken from the least, which is exact. */
export function loadData(call: string, observations: Observations, centres: boolean): Data {
  const values = copyIn(observations.values);
  const data = split(values, observations, 0),
    { min, max, isFinite, count } = data.all;
  if (!isFinite || count < values.count) checkFinite(call, observations);
  const origin = centres && ((min > 0 && max < 2 * min) || (max < 0 && min > 2 * max)) ? min : 0;
  if (origin === 0) return data;
  kernel.affine(values, 1, -origin);
  return split(values, observations, origin);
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
  const fraction = support.whole ? kernel.firstOutside(all.values, -Infinity, Infinity, true) : -1,
    suspects = [fraction < 0 ? exact.min : all.values.at(fraction), exact.min, all.max, all.min];
  const outside = suspects.find((x) => !obeys(support, x + origin));
  if (outside === undefined) return;
  const x = outside + origin,
    rule = support.inDomain(x) ? `from ${support.min} to ${support.max}` : support.text;
  throw new RangeError(`${call}: each value must be ${rule} for ${name}, got ${nameOfValue(observations, x)}`);
}
