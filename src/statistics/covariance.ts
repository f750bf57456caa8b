import { ruleError, checkNames, checkNumber } from "../checks/arguments.js";
import { FINITE, wholeFrom } from "../checks/rules.js";
import { machine } from "../kernel/machine.js";
import { type Data, type Feed, feedOf } from "./data.js";
import { addColumns, tallyLength } from "./tally.js";

const WIDTH = wholeFrom(1, 1000);

export interface Covariance {
  n: number;
  mean: Float64Array;
  /** Flat and row-major, over n − 1. */
  covariance: Float64Array;
}

/** Tallies the first `width` columns of rows that are `dimension` wide. */
export function addRows(call: string, tally: Float64Array, feed: Feed, dimension: number, width: number): void {
  const m = machine();
  feed.each(dimension, (address, count, start) => {
    const index = m.kernel.firstOutside(address, count, FINITE.min, FINITE.max, false);
    if (index >= 0) throw ruleError(call, `data[${start + index}]`, FINITE, m.at(address, index));
    const rows = count / dimension,
      stride = rows + 2;
    m.scoped(() => {
      const columns = m.reserve(stride * width);
      for (let i = 0; i < width; i++)
        m.kernel.copyRows(columns + 8 * i * stride, 1, address + 8 * i, dimension, 1, rows);
      addColumns(tally, width, columns, stride, rows);
    });
  });
}

export function covarianceOf(tally: Float64Array, width: number): Covariance {
  const [n] = tally;
  return {
    n,
    mean: tally.slice(1, 1 + width).map((mean) => (n > 0 ? mean : NaN)),
    covariance: tally.slice(1 + width).map((sum) => (n > 1 ? sum / (n - 1) : NaN)),
  };
}

/**
 * The mean and the sample covariance of flat rows, or of the next `n` rows of a sampler.
 * @example covariance(rows, { dimension: 3 }).covariance;
 */
export function covariance(data: Data, options: { dimension?: number; n?: number }): Covariance {
  const call = "covariance";
  const named = checkNames(call, ["dimension", "n"], options);
  const feed = feedOf(call, data, named.n);
  const width = checkNumber(call, "dimension", WIDTH, named.dimension ?? feed.width);
  if ((feed.width ?? width) !== width)
    throw new RangeError(`${call}: dimension must be the sampler's ${feed.width}, got ${width}`);
  if ((feed.values?.length ?? 0) % width !== 0) {
    throw new RangeError(
      `${call}: the length of data must be a multiple of the dimension ${width}, got ${feed.values?.length}`,
    );
  }
  const tally = new Float64Array(tallyLength(width));
  addRows(call, tally, feed, width, width);
  return covarianceOf(tally, width);
}
