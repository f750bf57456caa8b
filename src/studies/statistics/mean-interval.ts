// The confidence interval of a sample's mean: Student's, unless the values count an event or their distribution has no mean.

import { beta } from "../../core/distributions/families/beta.js";
import { studentT } from "../../core/distributions/families/student-t.js";
import type { Dependence } from "./dependence.js";
import type { Unbounded } from "./infinite-mean.js";
import type { SampleMoments } from "./moments.js";
import { allowForSkew, skewOfMean } from "./shape.js";
import { timesPowerOfTwo } from "./units.js";

export type Interval = [number, number];

/** With fewer hits or misses than this, a normal approximation understates the uncertainty. */
export const FEW_HITS = 50;
/** With fewer than this, even the share and its standard error are rough. */
export const VERY_FEW_HITS = 10;
/** Two values other than 0 and 1 count as an event if one is at most this share of at least so many. Any two numbers are two values. */
const RARE_SHARE = 0.1;
const LEAST_FOR_RARE = 100;
/** The rounding that moments may have gathered, as a share of their own size and of the values' range. */
const RELATIVE_ROUNDING = 1e-9;
const ABSOLUTE_ROUNDING = 1e-13;

/** What is known of a sample, besides its values. */
export interface Facts {
  /** Given if the mean of its distribution is not finite. */
  readonly unbounded?: Unbounded;
  /** Whether the values are differences, in which a constant is no event. */
  readonly areDifferences?: boolean;
}

/** Clopper and Pearson's interval, which never covers less often than it claims. */
export function binomialInterval(hits: number, n: number, tail: number): Interval {
  return [
    hits === 0 ? 0 : beta({ alpha: hits, beta: n - hits + 1 }).quantile(tail),
    hits === n ? 1 : beta({ alpha: hits + 1, beta: n - hits }).isf(tail),
  ];
}

/** A sample in which `hits` values are `high`, and the others `low`. */
interface Event {
  readonly low: number;
  readonly high: number;
  readonly hits: number;
}

/** The variance reaches (mean − min)(max − mean) only if every value is at an end (Bhatia and Davis, 2000). */
function eventOf({ n, min, max, shape, exponent }: SampleMoments, { areDifferences }: Facts): Event | undefined {
  if (min === max) return (min === 0 || min === 1) && !areDifferences ? { low: 0, high: 1, hits: min * n } : undefined;
  const least = timesPowerOfTwo(min, -exponent);
  const range = timesPowerOfTwo(max, -exponent) - least;
  const share = (shape.mean - least) / range;
  const bound = share * (1 - share);
  const shortfall = bound - shape.squares / n / range / range;
  if (!(Math.abs(shortfall) <= RELATIVE_ROUNDING * bound + ABSOLUTE_ROUNDING)) return undefined;
  const hits = Math.round(share * n);
  const isRare = n >= LEAST_FOR_RARE && Math.min(hits, n - hits) < Math.min(FEW_HITS, RARE_SHARE * n);
  return (min === 0 && max === 1) || isRare ? { low: min, high: max, hits } : undefined;
}

/** The hits or the misses, whichever are fewer, if the values are all 0 or 1. */
export function rarerCountOf(moments: SampleMoments, facts: Facts): number | undefined {
  const event = eventOf(moments, facts);
  return event?.low === 0 && event.high === 1 ? Math.min(event.hits, moments.n - event.hits) : undefined;
}

/** The interval that leaves `tail` out on each side of a finite mean. */
export function meanInterval(
  moments: SampleMoments,
  { mean, standardError }: { readonly mean: number; readonly standardError: number },
  tail: number,
  dependence: Dependence | undefined,
  facts: Facts,
): Interval {
  const { n, min, max, shape } = moments;
  const { df, skew, worth } = dependence ?? { df: n - 1, skew: skewOfMean(shape), worth: n };
  const reach = df >= 1 ? standardError * allowForSkew(studentT({ df }).isf(tail), skew) : Infinity;
  const student: Interval = [mean - reach, mean + reach];
  const { unbounded } = facts;
  if (unbounded)
    return [
      unbounded.below ? -Infinity : Math.max(student[0], min),
      unbounded.above ? Infinity : Math.min(student[1], max),
    ];
  const event = eventOf(moments, facts);
  if (!event) return student;
  const { low, high, hits } = event;
  // Values that resemble each other count as fewer.
  const weight = worth < n ? Math.max(worth, 1) / n : 1;
  const shares = binomialInterval(weight * hits, weight * n, tail);
  const exact = shares.map((share) => (1 - share) * low + share * high) as Interval;
  if (!dependence) return exact;
  const isFew = weight * Math.min(hits, n - hits) < FEW_HITS;
  const [from, to] = isFew ? [Math.min(student[0], exact[0]), Math.max(student[1], exact[1])] : student;
  return [Math.max(from, low), Math.min(to, high)];
}
