// Systematic resampling, for particle filters.

import { checkFlag, checkNames, checkNumber } from "../checks/arguments.js";
import { MOST_ENTRIES, type Numbers, copyNumbers, lengthOf } from "../checks/arrays.js";
import { LOG_DENSITY, NON_NEGATIVE, wholeFrom } from "../checks/rules.js";
import { type StreamId, copyIn, kernel, reserve, seedBlock, withRoom } from "../kernel/index.js";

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

const PICKS = wholeFrom(0, 2e8);

export function resample(given: Numbers, options: ResampleOptions | undefined, open: () => StreamId): Resampled {
  const call = "resample";
  const { log, n } = checkNames(call, ["log", "n"], options);
  const inLogs = checkFlag(call, "log", log, false);
  const count = checkNumber(call, "n", PICKS, n ?? lengthOf(call, "weights", given, MOST_ENTRIES));
  const weights = copyNumbers(call, "weights", inLogs ? LOG_DENSITY : NON_NEGATIVE, given);
  return withRoom(weights.length + count / 2, () => {
    const shares = copyIn(weights),
      indices = reserve(Math.ceil(count / 2)),
      top = kernel.toSharesOfLargest(shares, inLogs);
    if (top === -Infinity) throw new RangeError(`${call}: weights must not all be ${inLogs ? "-Infinity" : 0}`);
    const total = kernel.sumOf(shares);
    seedBlock(open(), 0);
    kernel.pickEvenly(indices, count, shares, shares.count, total);
    kernel.multiplyEach(shares, shares);
    return {
      indices: indices.viewAs(Uint32Array, count).slice(),
      logMeanWeight: top + kernel.log(total / shares.count),
      effectiveSampleSize: (total * total) / kernel.sumOf(shares),
    };
  });
}
