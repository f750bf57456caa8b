// The count, moments, extremes and histogram of values that come a block at a time.

import { checkNames, checkNumber } from "../checks/arguments.js";
import { LOCATION, wholeFrom } from "../checks/rules.js";
import { type Span, copyIn, kernel, scoped, tallyColumn } from "../kernel/index.js";
import { NO_SHAPE, type Shape, measureShape, mergeShapes } from "./shape.js";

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
}

export const NO_MOMENTS: SampleMoments = { n: 0, min: Infinity, max: -Infinity, shape: NO_SHAPE };

export function hasInfinite({ min, max }: Pick<SampleMoments, "min" | "max">): boolean {
  return min === -Infinity || max === Infinity;
}

/** The moments with a block of values added, which it overwrites. */
export function withValues({ n, min, max, shape }: SampleMoments, values: Span): SampleMoments {
  const [low, high] = kernel.extremesOf(values);
  const moments = { n: n + values.count, min: Math.min(min, low), max: Math.max(max, high), shape };
  if (hasInfinite(moments)) return moments;
  return scoped(() => {
    const tally = tallyColumn(values);
    const mean = tally.at(1);
    moments.shape = mergeShapes(shape, { ...measureShape(values, mean), squares: tally.at(2) });
    return moments;
  });
}
