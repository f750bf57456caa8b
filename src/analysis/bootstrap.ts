// The bootstrap, with Efron's (1987) bias-corrected and accelerated interval.

import { checkNames, checkNumber, isRecord, show, wrongType } from "../checks/arguments.js";
import { type Numbers, checkLength, copyNumbers, isNumbers } from "../checks/arrays.js";
import { FINITE, FRACTION, wholeFrom } from "../checks/rules.js";
import { normal } from "../distributions/families/normal.js";
import { BLOCK, eachPiece, stepDouble } from "../kernel/index.js";
import { alignedLines, figure, printedAs } from "../simulations/tables.js";
import { NO_MOMENTS, type SampleMoments, hasInfinite, isHeavy, withValues } from "../statistics/moments.js";
import { countSortedUpTo } from "../statistics/order.js";
import { isNarrow, skewOfMean } from "../statistics/shape.js";
import { summarize, withHidden } from "../statistics/summary.js";
import { type Rng, checkRng, createRng } from "../streams/rng.js";
import { Resampler } from "./resampler.js";

const CALL = "bootstrap";
const RESAMPLES = wholeFrom(2, 1e7);
const MOST_VALUES = 1e7;
/** With fewer values the interval covers clearly less often than it says, and with fewer resamples its ends are rough. */
const [LEAST_VALUES, LEAST_RESAMPLES] = [15, 199];
/** Draws are too few in kind if there are fewer than this, or if one value has this share of them. */
const [LEAST_KINDS, LARGEST_SHARE] = [16, 0.25];

export interface Bootstrap {
  /** The statistic of the data. */
  readonly value: number;
  readonly standardError: number;
  /** The statistic of each resample. */
  readonly draws: Float64Array;
  /** Reasons not to trust the error or the interval. It is empty when all is well. */
  readonly warnings: string[];
  /** The BCa interval, at 0.95 by default. */
  interval(level?: number): [number, number];
}

function readColumns(data: unknown): [names: string[] | undefined, columns: Float64Array[]] {
  if (!isNumbers(data) && !(isRecord(data) && Object.keys(data).length > 0))
    throw wrongType(CALL, "data", "an array of numbers, or an object of such columns", data);
  const entries = isNumbers(data)
      ? [["data", data] as const]
      : Object.entries(data).map(([name, column]) => [`data[${show(name)}]`, column] as const),
    columns = entries.map(([name, column]) => copyNumbers(CALL, name, FINITE, column, MOST_VALUES / entries.length));
  columns.forEach(({ length }, i) =>
    checkLength(CALL, entries[i][0], length, columns[0].length, `like ${entries[0][0]}`),
  );
  if (columns[0].length < 2) throw new RangeError(`${CALL}: data must have at least 2 values, got 1`);
  return [isNumbers(data) ? undefined : Object.keys(data), columns];
}

function momentsOf(values: Float64Array): SampleMoments {
  let moments = NO_MOMENTS;
  eachPiece(values, BLOCK, (piece) => (moments = withValues(moments, piece)));
  return moments;
}

/** Whether some draws take only a few values, as those of a median of few data or of a maximum do. Sums in another order count as one. */
function isLumpy(draws: Float64Array): boolean {
  const sorted = draws.toSorted(),
    rounding = 64 * Number.EPSILON * Math.max(-sorted[0], sorted[sorted.length - 1]);
  let kinds = 0;
  for (let first = 0, end; first < sorted.length; first = end, kinds++) {
    end = countSortedUpTo(sorted, sorted[first] + (rounding < Infinity ? rounding : 0));
    if (end - first > LARGEST_SHARE * sorted.length) return true;
  }
  return kinds < LEAST_KINDS;
}

/** Hosking's (1990) L-skewness. It is a third for an exponential, and a small sample tells it far better than it does the moments. */
function lSkewnessOf(values: Float64Array): number {
  const sorted = values.toSorted(),
    last = sorted.length - 1,
    middle = sorted[last >> 1],
    sumWith = (weightAt: (rank: number) => number): number =>
      sorted.reduce((sum, x, rank) => sum + weightAt(rank) * (x - middle), 0);
  return (
    sumWith((rank) => 1 - (6 * rank * (last - rank)) / (last * (last - 1))) / sumWith((rank) => (2 * rank) / last - 1)
  );
}

/** A sample shows less of a heavy tail than there is. So a skewed one is doubted if it is nearly heavy, or far more skewed than an exponential. */
function isLopsided(values: Float64Array, { shape }: SampleMoments): boolean {
  const skew = Math.abs(skewOfMean(shape));
  return (skew > 0.2 && isNarrow(shape, 1.6)) || (skew > 0.3 && Math.abs(lSkewnessOf(values)) > 0.5);
}

function warningsOf(
  size: number,
  draws: Float64Array,
  failed: number,
  bias: number,
  jackknife: Float64Array,
  moments: SampleMoments,
): string[] {
  return [
    failed > 0 && `The statistic was NaN for ${failed} resamples, which are left out, so the interval may be wrong.`,
    size < LEAST_VALUES && `With only ${size} values the interval is too short more often than it says.`,
    draws.length < LEAST_RESAMPLES &&
      `With only ${draws.length} resamples the ends of the interval are rough. Raise n.`,
    isLumpy(draws) &&
      "The statistic took too few different values for an interval, as an extreme or a quantile of few or tied values does. For a quantile, use summarize(data).quantileInterval.",
    !(Math.abs(bias) < 1) &&
      "Most resamples fall on one side of the statistic, so resampling changes it, and the interval cannot be trusted.",
    (isHeavy(moments) || isLopsided(jackknife, moments) || hasInfinite(momentsOf(draws))) &&
      "A few values decide the statistic, so its error may be far larger than stated.",
  ].filter((text) => text !== false);
}

/**
 * The error of a statistic, from `n` resamples of the data. Columns are resampled together. The statistic is lent its arrays, and may change them.
 * @example bootstrap(times, (values) => summarize(values).sd, { rng }).interval();
 */
export function bootstrap(
  data: Numbers,
  statistic: (values: Float64Array) => number,
  options?: { n?: number; rng?: Rng },
): Bootstrap;
export function bootstrap<Name extends string>(
  data: Record<Name, Numbers>,
  statistic: (columns: Record<Name, Float64Array>) => number,
  options?: { n?: number; rng?: Rng },
): Bootstrap;
export function bootstrap(data: unknown, statistic: unknown, options?: { n?: number; rng?: Rng }): Bootstrap {
  const { n = 9999, rng = createRng() } = checkNames(CALL, ["n", "rng"], options),
    resampler = new Resampler(CALL, statistic, ...readColumns(data));
  checkNumber(CALL, "n", RESAMPLES, n);
  checkRng(CALL, rng);
  const value = resampler.ofData();
  if (!Number.isFinite(value))
    throw new RangeError(`${CALL}: statistic must return a finite number for the data, got ${value}`);
  const id = checkRng(CALL, rng).open(),
    isNumber = (x: number): boolean => x === x,
    draws = resampler.ofResamples(id, n),
    sound = draws.filter(isNumber),
    jackknife = resampler.ofJackknife(id).filter(isNumber),
    moments = momentsOf(jackknife),
    summary = summarize(sound),
    standard = normal();
  const below = (summary.cdf(value) + summary.cdf(stepDouble(value, -1))) / 2,
    bias = sound.length > 0 ? standard.quantile(below) : NaN,
    acceleration = -skewOfMean(moments.shape) / 6;
  function interval(level = 0.95): [number, number] {
    const z = standard.isf((1 - checkNumber("interval", "level", FRACTION, level)) / 2);
    function endAt(score: number): number {
      const stretch = 1 - acceleration * (bias + score);
      if (!Number.isFinite(bias) || stretch <= 0) return Math.sign(score) * Infinity;
      return summary.quantile(standard.cdf(bias + (bias + score) / stretch));
    }
    return [endAt(-z), endAt(z)];
  }
  const warnings = warningsOf(resampler.size, sound, n - sound.length, bias, jackknife, moments),
    result = withHidden({ value, standardError: summary.sd, warnings }, { draws, interval });
  return printedAs(result, () => [
    `${n.toLocaleString("en-US")} resamples`,
    ...alignedLines([
      ["value", "± error", "2.5%", "97.5%"],
      [value, Number(summary.sd.toPrecision(2)), ...interval()].map(figure),
    ]),
  ]);
}
