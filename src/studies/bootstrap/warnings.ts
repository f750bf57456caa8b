// What resampling cannot settle.

import { counted } from "../../core/checks/format.js";
import { hasInfinite, isHeavy } from "../statistics/moments.js";
import { type Shape, isNarrow, skewOfMean, spreadHolders } from "../statistics/shape.js";
import { summarize } from "../statistics/summary.js";
import { FEW_VALUES, LARGE_BIAS, type Resampled, biasOf, momentsOf, shareAt } from "./interval.js";

/** The range of fewer values misses their own median over 5% of the time. */
const LEAST_VALUES = 6;
/** With fewer resamples the ends of the interval are rough. */
const LEAST_RESAMPLES = 199;
/** Resamples are too few in kind if one value has more than this share of them. */
const LARGEST_SHARE = 0.25;
/** An extreme that so many values share is a bound, and not the start of a tail. */
const SHARED_BY = 3;
/** A column looks normal if its skewness and kurtosis are within so many standard errors of a normal's. */
const NORMAL_WITHIN = 2.3;
/** A statistic rests on about as many values as a variance does, if it has this share of them. */
const LIKE_A_VARIANCE = 0.7;

/** Whether the resamples take only a few values, as those of a maximum or of a median of counts do. */
function isLumpy({ sorted, rounding }: Resampled): boolean {
  // So large a share must take in a quartile.
  return [0.25, 0.5, 0.75].some(
    (p) => shareAt(sorted, sorted[Math.floor(p * sorted.length)], rounding) > LARGEST_SHARE,
  );
}

/** Hosking's (1990) L-skewness. It is a third for an exponential, and a small sample tells it far better than it does the moments. */
function lSkewnessOf(values: Float64Array): number {
  const sorted = values.toSorted();
  const last = sorted.length - 1;
  const middle = sorted[last >> 1];
  const sumWith = (weightAt: (rank: number) => number): number =>
    sorted.reduce((sum, x, rank) => sum + weightAt(rank) * (x - middle), 0);
  return (
    sumWith((rank) => 1 - (6 * rank * (last - rank)) / (last * (last - 1))) / sumWith((rank) => (2 * rank) / last - 1)
  );
}

/** A sample shows less of a heavy tail than there is. So a skewed one is doubted if it is nearly heavy, or far more skewed than an exponential. */
function isLopsided(values: Float64Array, shape: Shape): boolean {
  const skew = Math.abs(skewOfMean(shape));
  return (skew > 0.2 && isNarrow(shape, 1.6)) || (skew > 0.3 && Math.abs(lSkewnessOf(values)) > 0.5);
}

/** Whether several values share each extreme, as the hits and misses of a share do. */
function isBounded(values: Float64Array, rounding: number): boolean {
  const { min, max } = momentsOf(values);
  return [min, max].every((end) => values.filter((x) => Math.abs(x - end) <= rounding).length >= SHARED_BY);
}

function looksNormal(column: Float64Array): boolean {
  const { n, shape } = momentsOf(column);
  const skewness = Math.sqrt(n) * skewOfMean(shape);
  const excess = n / spreadHolders(shape) - 3;
  return Math.abs(skewness) < NORMAL_WITHIN * Math.sqrt(6 / n) && excess < NORMAL_WITHIN * Math.sqrt(24 / n);
}

/** The squares of normal values are as skewed as a heavy tail, but have none. So is the jackknife of their sd or their correlation. */
function isLikeNormalSquares(columns: readonly Float64Array[], shape: Shape): boolean {
  function holdersOfSquares(column: Float64Array): number {
    const { mean, sd } = summarize(column);
    return spreadHolders(momentsOf(column.map((x) => ((x - mean) / sd) * ((x - mean) / sd))).shape);
  }
  return (
    columns.every(looksNormal) && spreadHolders(shape) > LIKE_A_VARIANCE * Math.min(...columns.map(holdersOfSquares))
  );
}

/** The jackknife shows what each value does to the statistic. */
function hasHeavyTail({ columns, sorted, jackknife, rounding }: Resampled): boolean {
  if (hasInfinite({ min: sorted[0], max: sorted[sorted.length - 1] })) return true;
  const moments = momentsOf(jackknife);
  if (moments.max - moments.min <= rounding || !(isHeavy(moments) || isLopsided(jackknife, moments.shape)))
    return false;
  const isCapped = isBounded(jackknife, rounding) || columns.every((column) => isBounded(column, 0));
  return !isCapped && !isLikeNormalSquares(columns, moments.shape);
}

/** `failed` resamples gave NaN. */
export function warningsOf(resampled: Resampled, failed: number): string[] {
  const size = resampled.columns[0].length;
  const { length } = resampled.sorted;
  return [
    failed > 0 &&
      `The statistic was NaN for ${counted(failed, "resample")}. The error and the interval are those of samples for which it is a number.`,
    size < LEAST_VALUES &&
      `With only ${size} values a 95% interval has no ends. For a mean, use summarize(data).interval.`,
    size >= LEAST_VALUES &&
      size < FEW_VALUES &&
      `With only ${size} values a long tail may have gone unseen, and the interval is then too short.`,
    length < LEAST_RESAMPLES && `With only ${length} resamples the ends of the interval are rough. Raise n.`,
    isLumpy(resampled) &&
      "The statistic took too few different values to show its spread, as an extreme, a rare event or a quantile of tied values does. For a quantile, use summarize(data).quantileInterval.",
    !(Math.abs(biasOf(resampled)) < LARGE_BIAS) &&
      "Most resamples fall on one side of the statistic, so resampling changes it, and cannot bound it on the other.",
    hasHeavyTail(resampled) && "A few values decide the statistic, so its error may be far larger than stated.",
  ].filter((text) => text !== false);
}
