import { checkNames, checkNumber } from "../../core/checks/arguments.js";
import { checkPiece } from "../../core/checks/arrays.js";
import { FINITE, wholeFrom } from "../../core/checks/rules.js";
import { Columns, addTally, kernel, scoped, tallyLength } from "../../core/kernel/index.js";
import { type Data, type Feed, feedOf } from "./data.js";

const WIDTH = wholeFrom(1, 1000);

export interface Covariance {
  n: number;
  mean: Float64Array;
  /** Flat and row-major, over n − 1. */
  covariance: Float64Array;
}

/** Tallies the first `width` columns of rows that are `dimension` wide. */
export function addRows(call: string, tally: Float64Array, feed: Feed, dimension: number, width: number): void {
  feed.each(dimension, (piece, start) => {
    checkPiece(call, "data", FINITE, piece, start);
    const rows = piece.reshape(dimension);
    scoped(() => {
      const columns = new Columns(width, rows.count);
      for (let i = 0; i < width; i++) kernel.getColumns(columns.at(i), rows, i);
      addTally(tally, columns.tally(), width);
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
