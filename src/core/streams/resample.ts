// Systematic resampling, for particle filters.

import { checkFlag, checkNames, checkNumber } from "../checks/arguments.js";
import { MOST_ENTRIES, type Numbers, lengthOf, reserveNumbers } from "../checks/arrays.js";
import { LOG_DENSITY, NON_NEGATIVE, wholeFrom } from "../checks/rules.js";
import { type StreamId, kernel, reserve, seedBlock, withRoom } from "../kernel/index.js";

export interface ResampleOptions {
  /** Whether the weights are logarithms. */
  log?: boolean;
  /** How many to pick. By default it is the number of weights. */
  n?: number;
}

export interface Resampled {
  /** In rising order. Each comes up its expected number of times, rounded up or down. */
  readonly indices: Uint32Array;
  /** The log of the mean weight. In a filter, these add up to the log-likelihood. */
  readonly logMeanWeight: number;
  /** How many equal weights these are worth. */
  readonly effectiveSampleSize: number;
}

const CALL = "resample";
const OPTIONS = ["log", "n"];
const PICKS = wholeFrom(0, 2e8);

export function resample(given: Numbers, options: ResampleOptions | undefined, open: () => StreamId): Resampled {
  const { log, n } = checkNames(CALL, OPTIONS, options);
  const inLogs = checkFlag(CALL, "log", log, false);
  checkNumber(CALL, "n", PICKS, n ?? 0);
  const size = lengthOf(CALL, "weights", given, MOST_ENTRIES);
  const count = n ?? size;
  return withRoom(size + count / 2, () => {
    const shares = reserveNumbers(CALL, "weights", inLogs ? LOG_DENSITY : NON_NEGATIVE, given);
    const indices = reserve(Math.ceil(count / 2));
    const top = kernel.toSharesOfLargest(shares, inLogs);
    if (top === -Infinity) throw new RangeError(`${CALL}: weights must not all be ${inLogs ? "-Infinity" : 0}`);
    const totals = reserve(2);
    seedBlock(open(), 0);
    kernel.pickEvenly(indices, count, shares, size, totals);
    const total = totals.at(0);
    return {
      indices: indices.toIndices(count),
      logMeanWeight: top + kernel.log(total / size),
      effectiveSampleSize: (total * total) / totals.at(1),
    };
  });
}
