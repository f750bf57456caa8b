// The count, moments, extremes and histogram of values that come a block at a time.

import { checkNames, checkNumber } from "../../core/checks/arguments.js";
import { LOCATION, wholeFrom } from "../../core/checks/rules.js";
import { type Span, copyIn, kernel, scoped, tallyColumn } from "../../core/kernel/index.js";
import {
  FEW_HOLDERS,
  NO_SHAPE,
  type Shape,
  isNarrow,
  measureShape,
  mergeShapes,
  scaleShape,
  spreadHolders,
} from "./shape.js";
import { exponentFor, timesPowerOfTwo } from "./units.js";

export interface HistogramOptions {
  min: number;
  max: number;
  /** 50 by default. */
  bins?: number;
}

export interface Histogram {
  /** One more than the bins. A bin holds its lower edge, and the last its upper edge too. */
  edges: Float64Array;
  counts: Float64Array;
  below: number;
  above: number;
}

const BINS = wholeFrom(1, 100000);

export class Bins {
  readonly #edges: Float64Array;
  /** Those below, each bin, and those above. */
  readonly #counts: Float64Array;

  constructor(call: string, options: HistogramOptions) {
    const named = checkNames(call, ["min", "max", "bins"], options);
    const min = checkNumber(call, "histogram.min", LOCATION, named.min),
      max = checkNumber(call, "histogram.max", LOCATION, named.max);
    const bins = checkNumber(call, "histogram.bins", BINS, named.bins ?? 50);
    if (min >= max) throw new RangeError(`${call}: histogram.min must be below histogram.max, got ${min} and ${max}`);
    this.#edges = Float64Array.from({ length: bins + 1 }, (_, i) =>
      i === bins ? max : min + ((max - min) * i) / bins,
    );
    this.#counts = new Float64Array(bins + 2);
  }

  /** Runs `job` with a function that counts values. The counts stay in the kernel's memory meanwhile. */
  counting(job: (count: (values: Span) => void) => void): void {
    scoped(() => {
      const [counts, edges] = [this.#counts, this.#edges].map(copyIn);
      job((values) => kernel.countBins(counts, edges, edges.count - 1, values));
      this.#counts.set(counts.view());
    });
  }

  get histogram(): Histogram {
    const counts = this.#counts;
    return {
      edges: this.#edges.slice(),
      counts: counts.slice(1, -1),
      below: counts[0],
      above: counts[counts.length - 1],
    };
  }
}

export interface SampleMoments {
  readonly n: number;
  readonly min: number;
  readonly max: number;
  /** It stops at the first infinite value, which settles the mean. */
  readonly shape: Shape;
  /** The shape counts in units of 2 to this power. */
  readonly exponent: number;
}

export const NO_MOMENTS: SampleMoments = { n: 0, min: Infinity, max: -Infinity, shape: NO_SHAPE, exponent: 0 };

export function hasInfinite({ min, max }: Pick<SampleMoments, "min" | "max">): boolean {
  return min === -Infinity || max === Infinity;
}

/** Whether a few values of a heavy tail decide the spread, and so the mean's error. */
export function isHeavy(moments: SampleMoments): boolean {
  return !hasInfinite(moments) && spreadHolders(moments.shape) < FEW_HOLDERS && isNarrow(moments.shape);
}

/** The moments with more values added. `shapeOf` gives their shape once they are multiplied by `factor`. */
function withMore(
  before: SampleMoments,
  count: number,
  [low, high]: readonly number[],
  shapeOf: (factor: number) => Shape,
): SampleMoments {
  const n = before.n + count;
  const min = Math.min(before.min, low);
  const max = Math.max(before.max, high);
  if (hasInfinite({ min, max })) return { ...before, n, min, max };
  const exponent = exponentFor(Math.max(-min, max));
  // The unit shrinks only after values that were all 0.
  const earlier = scaleShape(before.shape, timesPowerOfTwo(1, Math.min(before.exponent - exponent, 0)));
  return { n, min, max, shape: mergeShapes(earlier, shapeOf(timesPowerOfTwo(1, -exponent))), exponent };
}

/** The moments with a block of values added, which it overwrites. */
export function withValues(before: SampleMoments, values: Span): SampleMoments {
  return withMore(before, values.count, kernel.extremesOf(values), (factor) =>
    scoped(() => {
      if (factor !== 1) kernel.affine(values, factor, 0);
      const tally = tallyColumn(values);
      return { ...measureShape(values, tally.at(1)), squares: tally.at(2) };
    }),
  );
}

/** The same for one value. */
export function withValue(before: SampleMoments, value: number): SampleMoments {
  return withMore(before, 1, [value, value], (factor) => ({ ...NO_SHAPE, count: 1, mean: factor * value }));
}

/** The standard deviation of finite values, or the standard error of a mean of so many. */
export function spreadOf({ n, shape, exponent }: SampleMoments, meanOf = 1): number {
  return timesPowerOfTwo(Math.sqrt(shape.squares / (n - 1) / meanOf), exponent);
}
