// The errors of one long run whose values resemble their neighbours. It is cut into batches, and the autocorrelations of their sums
// are added up for as long as they are positive and falling (Geyer, 1992).

import { BLOCK, Relation, type Span, eachPiece, kernel, reserve, scoped, tallyColumn } from "../kernel/index.js";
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
/** The skewness of the mean is read from batches that are this many times as long as the memory. */
const MEMORIES_PER_BATCH = 4;
/** A run that is worth fewer independent values has not shown how long its memory is. */
const LEAST_WORTH = 100;

interface Spread {
  /** The variance of the mean. */
  readonly variance: number;
  readonly df: number;
  readonly skew: number;
}

function sumsOfBatches(values: Span, size: number): Span {
  const sums = reserve(Math.ceil(values.count / size)).fill(0);
  kernel.addToBatches(sums, values, 0, size);
  return sums.slice(0, Math.floor(values.count / size));
}

/** `step` changes each piece of the series first. */
function spreadOfMean(series: Float64Array, step: (piece: Span) => void): Spread {
  const size = Math.ceil(series.length / MOST_BATCHES),
    count = Math.floor(series.length / size);
  return scoped(() => {
    const all = reserve(count + 1).fill(0);
    eachPiece(series, BLOCK, (piece, start) => {
      step(piece);
      kernel.addToBatches(all, piece, start, size);
    });
    const sums = all.slice(0, count),
      squares = tallyColumn(sums).at(2),
      correlationAt = (lag: number): number => kernel.dot(sums.slice(lag), sums.slice(0, count - lag)) / squares;
    let [memory, lags] = [-1, 0];
    for (let least = Infinity; lags + 1 < count / 2; lags += 2) {
      const pair = correlationAt(lags) + correlationAt(lags + 1);
      if (!(pair > 0)) break;
      memory += 2 * (least = Math.min(least, pair));
    }
    // Deviations from the run's own mean understate each correlation in the window.
    const window = Math.max(2 * lags - 1, 1),
      variance = (squares * Math.max(memory, 0.1)) / (size * (count - window) * series.length),
      long = sumsOfBatches(sums, Math.min(Math.ceil(MEMORIES_PER_BATCH * Math.max(memory, 1)), count));
    return { variance, df: Math.max(count / window - 1, 1), skew: skewOfMean(withValues(NO_MOMENTS, long).shape) };
  });
}

export function dependenceOf(series: Float64Array, moments: SampleMoments): Dependence & { warnings: string[] } {
  const { n, min, max, exponent, shape } = moments;
  function worthAt(x: number): number {
    let share = 0;
    const { variance, df } = spreadOfMean(series, (piece) => {
      const values = piece.clone();
      share += kernel.replaceWhere(piece.fill(0), piece.perPoint(1), values, Relation.AtMost, piece.perPoint(x)) / n;
    });
    // An error that is itself uncertain counts as fewer values, as Student's t would have it.
    return variance > 0 ? Math.max((share * (1 - share)) / variance / (1 + 3 / df), 1) : n;
  }
  if (n < 2 || min === max || hasInfinite(moments)) {
    const warning = `The values are ${n < 2 ? "too few" : min === max ? "all the same" : "not all finite"}, so they say nothing of the mean's error.`;
    return {
      standardError: spreadOf(moments, n),
      df: n - 1,
      skew: 0,
      worth: n,
      ...(n > 1 && { worthAt }),
      warnings: [warning],
    };
  }
  const unit = timesPowerOfTwo(1, -exponent),
    { variance, df, skew } = spreadOfMean(series, (piece) => kernel.affine(piece, unit, -shape.mean)),
    worth = shape.squares / (n - 1) / variance;
  const warnings = [
    !(Math.min(worth, n) >= LEAST_WORTH && df >= 8) &&
      `The ${n} values are worth only about ${Math.round(Math.min(worth, n))} independent ones, so the error may be far larger than stated. Run for longer, or leave out a start that has not settled.`,
    isHeavy(moments) &&
      "A few values decide the mean, so its error may be far larger than stated. Run for longer, or read the quantiles.",
  ].filter((text) => text !== false);
  return { standardError: timesPowerOfTwo(Math.sqrt(variance), exponent), df, skew, worth, worthAt, warnings };
}
