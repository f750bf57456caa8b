// The errors of one long run whose values resemble their neighbours. It is cut into batches, and the autocorrelations of their sums
// are added up for as long as they are positive and falling (Geyer, 1992).
//
// A cycle ends that sum after a quarter of a turn. The sum then misses any slower memory, and counts swings that cancel. Both show
// in longer batches, where the cycle averages out, so their sum is taken where it differs by more than chance allows.

import { counted } from "../../core/checks/format.js";
import {
  BLOCK,
  Relation,
  type Span,
  copyIn,
  eachPiece,
  kernel,
  reserve,
  scoped,
  tallyColumn,
} from "../../core/kernel/index.js";
import { NO_MOMENTS, type SampleMoments, hasInfinite, isHeavy, spreadOf, withValues } from "./moments.js";
import { skewOfMean } from "./shape.js";
import { timesPowerOfTwo } from "./units.js";

/** What is known of the errors, where the values are not independent. */
export interface Dependence {
  readonly standardError: number;
  readonly df: number;
  readonly skew: number;
  /** How many independent values would pin a quantile down as well: any quantile, and the one at x. */
  readonly worth: number;
  worthAt?(x: number): number;
}

const MOST_BATCHES = 4096;
/** The counts of the longer batches that are looked at. */
const FEWER_BATCHES = [512, 256, 128, 64, 32];
/** Longer batches show a slower memory if they raise the variance by this factor, and are correlated by so many standard deviations. */
const HIDDEN_FACTOR = 1.5;
const HIDDEN_SCORE = 3.2;
/** The longest show swings that cancel if they leave this share of the variance. Chance does that once in 1e5 runs. */
const CANCELLED_SHARE = 0.25;
/** Values that alternate have a memory under 1, which their correlations give too roughly to be trusted below this. */
const LEAST_MEMORY = 0.1;
/** The skewness of the mean is read from batches that are this many times as long as the memory. */
const MEMORIES_PER_BATCH = 4;
/** A run that is worth fewer independent values, or whose error has fewer degrees of freedom, has not shown how long its memory is. */
const LEAST_WORTH = 100;
const LEAST_DF = 8;

interface Spread {
  /** The variance of the mean. */
  readonly variance: number;
  readonly df: number;
  readonly skew: number;
  /** The correlation at the first two lags, in the standard deviations that it has for independent batches. */
  readonly score: number;
}

function sumsOfBatches(values: Span, size: number): Span {
  const sums = reserve(Math.ceil(values.count / size)).fill(0);
  kernel.addToBatches(sums, values, 0, size);
  return sums.slice(0, Math.floor(values.count / size));
}

/** Geyer's sum for `n` values, from the sums of batches of `size`. It takes their mean from those. */
function initialSequence(sums: Span, size: number, n: number, leastMemory: number): Spread {
  const { count } = sums;
  const squares = tallyColumn(sums).at(2);
  const correlationAt = (lag: number): number => kernel.dot(sums.slice(lag), sums.slice(0, count - lag)) / squares;
  let memory = -1;
  let lags = 0;
  for (let least = Infinity; lags + 1 < count / 2; lags += 2) {
    const pair = correlationAt(lags) + correlationAt(lags + 1);
    if (!(pair > 0)) break;
    least = Math.min(least, pair);
    memory += 2 * least;
  }
  // Deviations from the run's own mean understate each correlation in the window.
  const window = Math.max(2 * lags - 1, 1);
  const long = sumsOfBatches(sums, Math.min(Math.ceil(MEMORIES_PER_BATCH * Math.max(memory, 1)), count));
  return {
    variance: (squares * Math.max(memory, leastMemory)) / (size * (count - window) * n),
    df: Math.max(count / window - 1, 1),
    skew: skewOfMean(withValues(NO_MOMENTS, long).shape),
    score: count > 2 ? (correlationAt(1) + correlationAt(2)) * Math.sqrt(count / 2) : 0,
  };
}

function spreadOfSums(sums: Span, size: number, n: number): Spread {
  const short = initialSequence(sums, size, n, LEAST_MEMORY);
  const longer = FEWER_BATCHES.map((count) => Math.floor(sums.count / count))
    .filter((factor) => factor > 1)
    .map((factor) => initialSequence(sumsOfBatches(sums, factor), factor * size, n, 1));
  const longest = longer.at(-1) ?? short;
  const shown = longer.find(({ variance, score }) => variance > HIDDEN_FACTOR * short.variance && score > HIDDEN_SCORE);
  if (shown) return shown.variance > longest.variance ? shown : longest;
  // A cycle that fits the batches exactly leaves them no spread at all, though the run may end in mid-turn.
  const cancels = longest.variance > 0 && longest.variance < CANCELLED_SHARE * short.variance;
  return cancels ? longest : short;
}

/** `step` changes each piece of the series first. */
function spreadOfSeries(series: Float64Array, step: (piece: Span) => void): Spread {
  const size = Math.ceil(series.length / MOST_BATCHES);
  const count = Math.floor(series.length / size);
  return scoped(() => {
    const sums = reserve(count + 1).fill(0);
    eachPiece(series, BLOCK, (piece, start) => {
      step(piece);
      kernel.addToBatches(sums, piece, start, size);
    });
    return spreadOfSums(sums.slice(0, count), size, series.length);
  });
}

/** How many independent values would pin down the share of a series that is at most x. */
export function worthAt(series: Float64Array, x: number): number {
  const n = series.length;
  let share = 0;
  const { variance, df } = spreadOfSeries(series, (piece) => {
    const values = piece.clone();
    share += kernel.replaceWhere(piece.fill(0), piece.perPoint(1), values, Relation.AtMost, piece.perPoint(x)) / n;
  });
  // An error that is itself uncertain counts as fewer values, as Student's t would have it.
  return variance > 0 ? Math.max((share * (1 - share)) / variance / (1 + 3 / df), 1) : n;
}

const hasSpread = (moments: SampleMoments): boolean => moments.min < moments.max && !hasInfinite(moments);

/** `findSpread` counts in the unit of the moments. */
function dependenceFrom(moments: SampleMoments, findSpread: () => Spread): Dependence {
  const { n, exponent, shape } = moments;
  if (!hasSpread(moments)) return { standardError: spreadOf(moments, n), df: n - 1, skew: 0, worth: n };
  const { variance, df, skew } = findSpread();
  const worth = shape.squares / (n - 1) / variance;
  return { standardError: timesPowerOfTwo(Math.sqrt(variance), exponent), df, skew, worth };
}

export function dependenceOf(series: Float64Array, moments: SampleMoments): Dependence {
  const unit = timesPowerOfTwo(1, -moments.exponent);
  const centre = (piece: Span): void => kernel.affine(piece, unit, -moments.shape.mean);
  return {
    ...dependenceFrom(moments, () => spreadOfSeries(series, centre)),
    ...(moments.n > 1 && { worthAt: (x: number) => worthAt(series, x) }),
  };
}

/** A run in constant memory: the sums of its batches, which double in size whenever there are too many. */
export class Batches {
  readonly #sums = new Float64Array(MOST_BATCHES / 2);
  #size = 1;
  #n = 0;
  /** Values count from the first one, so that an offset takes no digits from the sums. */
  #origin: number | undefined;

  #double(): void {
    const halved = sumsOfBatches(copyIn(this.#sums), 2);
    this.#sums.fill(0).set(halved.view());
    this.#size *= 2;
  }

  add(values: Span): void {
    scoped(() => {
      while (this.#n + values.count > this.#size * this.#sums.length) this.#double();
      const deviations = values.clone();
      this.#origin ??= values.at(0);
      kernel.affine(deviations, 1, -this.#origin);
      const first = Math.floor(this.#n / this.#size);
      const sums = copyIn(this.#sums.subarray(first, Math.ceil((this.#n + values.count) / this.#size)));
      kernel.addToBatches(sums, deviations, this.#n % this.#size, this.#size);
      this.#sums.set(sums.view(), first);
      this.#n += values.count;
    });
  }

  /** `moments` are those of the same values. */
  dependence(moments: SampleMoments): Dependence {
    return dependenceFrom(moments, () =>
      scoped(() => {
        const sums = copyIn(this.#sums.subarray(0, Math.floor(this.#n / this.#size)));
        kernel.affine(sums, timesPowerOfTwo(1, -moments.exponent), 0);
        return spreadOfSums(sums, this.#size, this.#n);
      }),
    );
  }
}

/** Whether a run is too short to have shown how long its memory is. One that is worth most of its values has hardly any. */
export function isTooShort(moments: SampleMoments, { worth, df }: Dependence): boolean {
  const { n } = moments;
  return hasSpread(moments) && (Math.min(worth, n) < LEAST_WORTH || (df < LEAST_DF && worth < n / 2));
}

/** The warning for such a run of a simulation's trials. */
export function tooFewTrials(subject: string): string {
  return `The trials are too few to show for how long each affects the next ones, so the error of ${subject} may be far larger than stated. Raise n, and see that the trial's state does not drift.`;
}

/** Reasons not to trust the error of a run's mean. */
export function dependenceWarnings(moments: SampleMoments, dependence: Dependence): string[] {
  const { n, min, max } = moments;
  if (!hasSpread(moments)) {
    const fault = n < 2 ? "too few" : min === max ? "all the same" : "not all finite";
    return [`The values are ${fault}, so they say nothing of the mean's error.`];
  }
  const fault =
    dependence.worth < Math.min(LEAST_WORTH, n / 2)
      ? `worth only about ${counted(Math.max(Math.round(dependence.worth), 1), "independent one")}`
      : "too few to show how long the run's memory is";
  return [
    isTooShort(moments, dependence) &&
      `The ${n} values are ${fault}, so the error may be far larger than stated. Run for longer, or leave out a start that has not settled.`,
    isHeavy(moments) &&
      "A few values decide the mean, so its error may be far larger than stated. Run for longer, or read the quantiles.",
  ].filter((text) => text !== false);
}
