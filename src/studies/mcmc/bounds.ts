// What the map from a walker's position to a bounded parameter has done to its draws. Doubles cannot follow that map all the way
// to a bound, and its steps are coarse far from one.

import { log, pow } from "../../core/kernel/index.js";
import type { Summary } from "../statistics/summary.js";
import { TUNING } from "./tuning.js";

/** assembly/chains/bounds.ts keeps walkers this far from a bound of 0. */
const NEAREST = 1e-200;

export const ranOffText = (names: string): string =>
  `the draws of ${names} run off as far as numbers go, so the density is improper, or has too steep a pole; give it a proper prior, or bounds`;

export interface BoundsCheck {
  /** Whether the draws went as far as doubles allow, and did not thin out on the way. */
  readonly ranOff: boolean;
  /** A bound so crowded that the mass within rounding of it, which no draw can stand for, biases the mean. */
  readonly crowded: number | undefined;
  /** The step between the values that the bounds leave, if it is larger than the error. */
  readonly coarseStep: number | undefined;
}

/** The draws in the last stretch before a bound, and their ratio to those in the stretch before. */
function crowdAt(summary: Summary, end: number, inward: number): { last: number; fall: number } {
  const nearest = Math.max(Math.abs(end) * Number.EPSILON, NEAREST);
  const factor = pow((Math.abs(end) || 1) / nearest, 1 / TUNING.stretches);
  const within = (distance: number): number =>
    summary.n * (inward > 0 ? summary.cdf(end + distance) : summary.sf(end - distance));
  if (!(Math.abs((inward > 0 ? summary.min : summary.max) - end) < nearest * factor)) return { last: 0, fall: 0 };
  const last = within(nearest * factor);
  return { last, fall: last / (within(nearest * factor * factor) - last) || 0 };
}

/** A parameter is its bound plus an exponential, so it is rounded as those are. */
function coarseStepOf(summary: Summary, ends: readonly number[], size: number): number | undefined {
  const [low, median, high] = summary.quantile([0.25, 0.5, 0.75]);
  const [distance, other = 1] = ends.map((end) => Math.abs(median - end)).sort((a, b) => a - b);
  const step = Number.EPSILON * distance * Math.max(Math.abs(log(distance / other)), 1);
  return step > 4 * Number.EPSILON * Math.abs(median) && step > (high - low) / Math.sqrt(size) ? step : undefined;
}

/** `size` is how many independent draws the summary is worth. */
export function checkBounds(summary: Summary, bounds: readonly number[], size: number): BoundsCheck {
  const ends = bounds.filter(Number.isFinite);
  const crowds = bounds.flatMap((end, i) => (Number.isFinite(end) ? { end, ...crowdAt(summary, end, 1 - 2 * i) } : []));
  const biases = ({ end, last, fall }: (typeof crowds)[number]): boolean => {
    const ratio = Math.min(fall, TUNING.slowestFall);
    const missing = (last * ratio) / (1 - ratio) / summary.n;
    return missing * Math.abs(end - summary.mean) > summary.standardError / 2;
  };
  return {
    ranOff:
      Math.max(-summary.min, summary.max) > TUNING.farthest ||
      crowds.some(({ last, fall }) => last >= TUNING.fewDraws && fall > TUNING.slowestFall),
    crowded: crowds.find(biases)?.end,
    coarseStep: ends.length > 0 ? coarseStepOf(summary, ends, size) : undefined,
  };
}
