// The bootstrap: the error of a statistic, from resamples of its data.

import { checkNames, checkNumber, isRecord, show, wrongType } from "../../core/checks/arguments.js";
import { type Numbers, checkLength, copyNumbers, isNumbers } from "../../core/checks/arrays.js";
import { counted } from "../../core/checks/format.js";
import { FINITE, wholeFrom } from "../../core/checks/rules.js";
import { asEstimate } from "../results/estimate.js";
import { footOf } from "../results/foot.js";
import { withOrigin } from "../results/origin.js";
import { Spread } from "../results/spread.js";
import { summarize, withHidden } from "../statistics/summary.js";
import { type Rng, checkRng, createRng } from "../../core/streams/rng.js";
import { intervalOf, roundingOf } from "./interval.js";
import { warningsOf } from "./warnings.js";
import { Resampler } from "./resampler.js";

const CALL = "bootstrap";
const RESAMPLES = wholeFrom(2, 1e7);
const MOST_VALUES = 1e7;
const ERROR_OF_DATA =
  "The ± is one standard error of the statistic: about how far other data of this size would move it. More resamples would not shrink it.";

export interface Bootstrap {
  /** The statistic of the data. */
  readonly value: number;
  readonly standardError: number;
  /** The statistic of each resample. */
  readonly draws: Float64Array;
  /** Reasons not to trust the error or the interval. It is empty when all is well. */
  readonly warnings: string[];
  /** The BCa interval, at 0.95 by default. An end that resampling cannot find is infinite. */
  interval(level?: number): [number, number];
}

function readColumns(data: unknown): [names: string[] | undefined, columns: Float64Array[]] {
  if (!isNumbers(data) && !(isRecord(data) && Object.keys(data).length > 0))
    throw wrongType(CALL, "data", "an array of numbers, or an object of such columns", data);
  const entries = isNumbers(data)
    ? [["data", data] as const]
    : Object.entries(data).map(([name, column]) => [`data[${show(name)}]`, column] as const);
  const columns = entries.map(([name, column]) =>
    copyNumbers(CALL, name, FINITE, column, MOST_VALUES / entries.length),
  );
  columns.forEach(({ length }, i) =>
    checkLength(CALL, entries[i][0], length, columns[0].length, `like ${entries[0][0]}`),
  );
  if (columns[0].length < 2) throw new RangeError(`${CALL}: data must have at least 2 values, got 1`);
  return [isNumbers(data) ? undefined : Object.keys(data), columns];
}

/**
 * The error of a statistic, from `n` resamples of the data. Columns are resampled together. The statistic may change its arrays, which are used again.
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
  const { n = 9999, rng = createRng() } = checkNames(CALL, ["n", "rng"], options);
  const resampler = new Resampler(CALL, statistic, ...readColumns(data));
  checkNumber(CALL, "n", RESAMPLES, n);
  checkRng(CALL, rng);
  const value = resampler.ofData();
  if (!Number.isFinite(value))
    throw new RangeError(`${CALL}: statistic must return a finite number for the data, got ${value}`);
  resampler.checkRepeats(value);
  const id = checkRng(CALL, rng).open();
  const draws = resampler.ofResamples(id, n);
  const isNumber = (x: number): boolean => !Number.isNaN(x);
  const jackknife = resampler.ofJackknife(id).filter(isNumber);
  resampler.checkRepeats(value);
  const sound = draws.filter(isNumber);
  const failed = n - sound.length;
  if (failed > n / 2)
    throw new RangeError(
      `${CALL}: statistic must return a number for most resamples, got NaN for ${counted(failed)} of ${counted(n)}. A resample repeats some values and lacks others`,
    );
  const { columns } = resampler;
  const resampled = {
    columns,
    value,
    sorted: sound.toSorted(),
    jackknife,
    rounding: roundingOf(columns, value, sound),
  };
  const standardError = summarize(sound).sd;
  const result = asEstimate(withHidden({ value, standardError, warnings: warningsOf(resampled, failed) }, { draws }), {
    interval: (tail) => intervalOf(resampled, tail),
    wording: () => ({ name: "statistic", basis: counted(n, "resample"), note: ERROR_OF_DATA }),
    pictures() {
      const spread = Spread.of([summarize(resampled.sorted)]);
      return spread ? [spread.histogram("The statistic of each resample")] : [];
    },
    foot: (origin) => [...footOf(origin, "Resamples", n), ["Values", counted(columns[0].length)]],
  });
  return withOrigin(result, { args: [], seed: rng.seed, stream: id.index });
}
