// Data to summarise: an array, or the next draws of a sampler.

import { checkNumber, wrongType } from "../../core/checks/arguments.js";
import { type Numbers, asDoubles, isNumbers } from "../../core/checks/arrays.js";
import { COUNT } from "../../core/checks/rules.js";
import { type Source, blockRows } from "../../core/distributions/base/source.js";
import { type Span, eachPiece } from "../../core/kernel/index.js";
import { type Sampler, StreamSampler } from "../../core/streams/sampler.js";

export type Data = Numbers | Sampler<unknown>;

export interface Feed {
  /** The width of a sampler's rows. An array does not say. */
  readonly width: number | undefined;
  readonly values: Float64Array | undefined;
  /** What a sampler draws from. */
  readonly source?: Source;
  /** Visits whole rows in the kernel's memory, which may be overwritten. `start` counts values. */
  each(width: number, visit: (values: Span, start: number) => void): void;
}

export function feedOf(call: string, data: Data, n: unknown): Feed {
  const source = StreamSampler.streamOf(data)?.source;
  if (source) {
    const draws = checkNumber(call, "n", COUNT, n);
    return {
      width: source.width,
      values: undefined,
      source,
      each: (_, visit) =>
        (data as StreamSampler<unknown>).walk(call, draws, (rows, done) => visit(rows.reshape(), done * rows.width)),
    };
  }
  if (!isNumbers(data)) throw wrongType(call, "data", "an array of numbers or a sampler", data);
  if (n !== undefined) throw new TypeError(`${call}: n is only for a sampler; an array is read whole`);
  const values = asDoubles(call, "data", data);
  return {
    width: undefined,
    values,
    each: (width, visit) => eachPiece(values, blockRows(width) * width, visit),
  };
}

export function checkNumbersOnly(call: string, { width = 1 }: Feed): void {
  if (width > 1)
    throw new TypeError(`${call}: data must be numbers, got a sampler of rows of ${width}; use covariance for rows`);
}
