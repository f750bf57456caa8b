// Efron's (1987) bias-corrected and accelerated interval, with an end left open wherever resampling cannot find it.

import { normal } from "../../core/distributions/families/normal.js";
import { studentT } from "../../core/distributions/families/student-t.js";
import { BLOCK, eachPiece, pow, stepDouble } from "../../core/kernel/index.js";
import { NO_MOMENTS, type SampleMoments, withValues } from "../statistics/moments.js";
import { between, countSortedUpTo } from "../statistics/order.js";
import { skewOfMean } from "../statistics/shape.js";
import { summarize } from "../statistics/summary.js";

/** With fewer values than this, the interval allows for the doubt about their spread, as Student's does (Hesterberg, 2015). */
export const FEW_VALUES = 15;
/** A bias of this many standard errors sends an end past all but one resample in 25,000. */
export const LARGE_BIAS = 1;
/** Resamples vary if they take so many values. A median of counts may take three: two neighbours, and their mean. */
const VARIED = 4;
/** Rounding is taken to be between these shares of a usual resample's distance from the statistic. */
const [LEAST_ROUNDING, MOST_ROUNDING] = [1e-6, 3e-3];

/** What resampling found. Values that were NaN are left out. */
export interface Resampled {
  readonly columns: readonly Float64Array[];
  /** The statistic of the data. */
  readonly value: number;
  /** That of each resample, in rising order. */
  readonly sorted: Float64Array;
  readonly jackknife: Float64Array;
  /** Values of the statistic that are this close are equal, but for the order of its sums. */
  readonly rounding: number;
}

export function momentsOf(values: Float64Array): SampleMoments {
  let moments = NO_MOMENTS;
  eachPiece(values, BLOCK, (piece) => {
    moments = withValues(moments, piece);
  });
  return moments;
}

/** A sum loses up to one last bit for each term, of the size of the data or of the result. */
export function roundingOf(columns: readonly Float64Array[], value: number, draws: Float64Array): number {
  const usual = summarize(draws.map((x) => Math.abs(x - value))).quantile(0.5);
  const largest = Math.max(Math.abs(value), ...columns.map(momentsOf).flatMap(({ min, max }) => [-min, max]));
  const ofSums = columns[0].length * Number.EPSILON * largest;
  const ofSpread = usual < Infinity ? Math.min(Math.max(ofSums, LEAST_ROUNDING * usual), MOST_ROUNDING * usual) : 0;
  return Math.max(ofSpread, 64 * Number.EPSILON * Math.abs(value));
}

/** How many sorted values lie below x, and how many above. Those within `rounding` of it are neither. */
function countAround(sorted: Float64Array, x: number, rounding: number): [below: number, above: number] {
  return [countSortedUpTo(sorted, stepDouble(x - rounding, -1)), sorted.length - countSortedUpTo(sorted, x + rounding)];
}

export function shareAt(sorted: Float64Array, x: number, rounding: number): number {
  const [below, above] = countAround(sorted, x, rounding);
  return 1 - (below + above) / sorted.length;
}

/** The normal score of the statistic among its resamples. Half of those that tie with it count as below. */
export function biasOf({ value, sorted, rounding }: Resampled): number {
  const [below, above] = countAround(sorted, value, rounding);
  return normal().quantile((below / sorted.length + (sorted.length - above) / sorted.length) / 2);
}

function hasKinds(sorted: Float64Array, rounding: number, least: number): boolean {
  let next = 0;
  for (let kinds = 1; kinds < least && next < sorted.length; kinds++)
    next = countSortedUpTo(sorted, sorted[next] + rounding);
  return next < sorted.length;
}

/**
 * Whether the statistic is held back on one side, −1 or 1, only because no resample has a value that the data lack. The truth may then
 * lie anywhere beyond. Either no resample passes the statistic although they vary, or more than a `tail` are the data's own extreme.
 */
function isCutOff({ columns, value, sorted, rounding }: Resampled, side: number, tail: number): boolean {
  const outermost = side < 0 ? sorted[0] : sorted[sorted.length - 1];
  if (shareAt(sorted, outermost, rounding) <= tail) return false;
  const isLoneExtreme = (column: Float64Array): boolean =>
    column.includes(outermost) && column.filter((x) => side * x >= side * outermost).length === 1;
  return (side * (outermost - value) <= rounding && hasKinds(sorted, rounding, VARIED)) || columns.some(isLoneExtreme);
}

/** The interval that leaves out a `tail` on each side. */
export function intervalOf(resampled: Resampled, tail: number): [number, number] {
  const { columns, sorted, jackknife, rounding } = resampled;
  const size = columns[0].length;
  // The ends lie within the range of the resamples, and that within the range of the data. Each misses the middle so often.
  if (tail < 1 / (sorted.length + 1) || tail < pow(0.5, size)) return [-Infinity, Infinity];
  const standard = normal();
  const z =
    size < FEW_VALUES ? Math.sqrt(size / (size - 1)) * studentT({ df: size - 1 }).isf(tail) : standard.isf(tail);
  const bias = biasOf(resampled);
  const { min, max, shape } = momentsOf(jackknife);
  const acceleration = max - min > rounding ? -skewOfMean(shape) / 6 : 0;
  function endAt(side: number): number {
    const score = bias + side * z;
    const stretch = 1 - acceleration * score;
    const isOpen =
      !Number.isFinite(bias) || side * bias >= LARGE_BIAS || stretch <= 0 || isCutOff(resampled, side, tail);
    if (isOpen) return side * Infinity;
    const rank = standard.cdf(bias + score / stretch) * (sorted.length - 1);
    return between(sorted[Math.floor(rank)], sorted[Math.ceil(rank)], rank - Math.floor(rank));
  }
  return [endAt(-1), endAt(1)];
}
