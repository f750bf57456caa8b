// Summaries of numbers, in constant memory.

import { INSPECT, checkNames, checkNumber } from "../checks/arguments.js";
import { type Numbers, asDoubles, checkEach, checkPiece } from "../checks/arrays.js";
import { FINITE, LOCATION, PROBABILITY, wholeFrom } from "../checks/rules.js";
import {
  BLOCK,
  type Span,
  addTally,
  copyIn,
  eachPiece,
  kernel,
  reserve,
  scoped,
  tallyColumn,
  tallyLength,
} from "../kernel/index.js";
import { type Data, checkNumbersOnly, feedOf } from "./data.js";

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

export interface Summary {
  readonly n: number;
  readonly mean: number;
  /** The sample variance, over n − 1. */
  readonly variance: number;
  readonly sd: number;
  readonly min: number;
  readonly max: number;
  /** Exact for an array. For a stream, within 0.4% of its distance from the median of the first values. */
  quantile(p: number): number;
  /** Present if it was asked for. */
  readonly histogram: Histogram | undefined;
}

/** A summary that takes its values a batch at a time. */
export interface RunningSummary extends Summary {
  add(values: Numbers): void;
}

interface WithHistogram {
  readonly histogram: Histogram;
}

const BINS = wholeFrom(1, 100000);
/** This many first values are kept as they are. They set the centre and the scale of the sketch. */
const PILOT = BLOCK;

function edgesOf(call: string, options: HistogramOptions): Float64Array {
  const named = checkNames(call, ["min", "max", "bins"], options);
  const min = checkNumber(call, "histogram.min", LOCATION, named.min),
    max = checkNumber(call, "histogram.max", LOCATION, named.max);
  const bins = checkNumber(call, "histogram.bins", BINS, named.bins ?? 50);
  if (min >= max) throw new RangeError(`${call}: histogram.min must be below histogram.max, got ${min} and ${max}`);
  return Float64Array.from({ length: bins + 1 }, (_, i) => (i === bins ? max : min + ((max - min) * i) / bins));
}

/** Interpolates between the order statistics, as NumPy and R do by default. */
export function sortedQuantile(sorted: Float64Array, p: number): number {
  const rank = p * (sorted.length - 1),
    below = Math.floor(rank);
  if (sorted.length === 0) return NaN;
  return rank === below ? sorted[below] : sorted[below] + (rank - below) * (sorted[below + 1] - sorted[below]);
}

class Accumulator implements RunningSummary {
  readonly #call: string;
  readonly #tally = new Float64Array(tallyLength(1));
  readonly #extremes = Float64Array.of(Infinity, -Infinity);
  readonly #edges: Float64Array | undefined;
  readonly #counts: Float64Array;
  /** Every value, if they came as one array, and otherwise the first ones. */
  readonly #kept: Float64Array;
  #sorted: Float64Array | undefined;
  #sketch: Float64Array | undefined;
  #centre = 0;
  #unit = 1;
  readonly #whole: boolean;

  constructor(call: string, histogram: HistogramOptions | undefined, all?: Float64Array, whole = false) {
    this.#call = call;
    this.#edges = histogram === undefined ? undefined : edgesOf(call, histogram);
    this.#counts = new Float64Array(this.#edges ? this.#edges.length + 1 : 0);
    this.#kept = new Float64Array(all?.length ?? PILOT);
    this.#whole = whole;
    // As a method, its computed name would stop bundlers from dropping this class.
    Object.defineProperty(this, INSPECT, { value: () => this.toJSON() });
  }

  #startSketch(cells: Span): void {
    const sorted = this.#kept.toSorted();
    const spreads = [0.25, 0.01, 0].map((p) => sortedQuantile(sorted, 1 - p) - sortedQuantile(sorted, p));
    this.#centre = sorted[sorted.length >> 1];
    this.#unit = spreads.find((spread) => spread > 1e-290 && spread < Infinity) ?? (Math.abs(this.#centre) || 1);
    this.#sketch = new Float64Array(cells.length);
    kernel.addToSketch(cells, this.#centre, this.#unit, copyIn(sorted));
  }

  /** Takes the values that `each` visits. The counts stay in the kernel's memory meanwhile. */
  absorb(each: (visit: (values: Span, start: number) => void) => void): void {
    scoped(() => {
      const cells = this.#sketch ? copyIn(this.#sketch) : reserve(kernel.sketchLength()).fill(0);
      const counts = copyIn(this.#counts),
        edges = copyIn(this.#edges ?? []),
        extremes = copyIn(this.#extremes);
      each((values, start) => {
        checkPiece(this.#call, "data", FINITE, values, start);
        kernel.widenExtremes(extremes, values);
        if (this.#edges) kernel.countBins(counts, edges, this.#edges.length - 1, values);
        const kept = Math.max(0, Math.min(values.count, this.#kept.length - this.n));
        if (kept > 0) this.#kept.set(values.slice(0, kept).view(), this.n);
        if (kept < values.count && !this.#sketch) scoped(() => this.#startSketch(cells));
        kernel.addToSketch(cells, this.#centre, this.#unit, values.slice(kept));
        scoped(() => addTally(this.#tally, tallyColumn(values), 1));
      });
      this.#sketch?.set(cells.view());
      this.#counts.set(counts.view());
      this.#extremes.set(extremes.view());
      this.#sorted = undefined;
    });
  }

  add(values: Numbers): void {
    const doubles = asDoubles("add", "values", values);
    checkEach("add", "values", FINITE, doubles);
    this.absorb((visit) => eachPiece(doubles, BLOCK, visit));
  }

  get n(): number {
    return this.#tally[0];
  }

  get mean(): number {
    return this.n > 0 ? this.#tally[1] : NaN;
  }

  get variance(): number {
    return this.n > 1 ? this.#tally[2] / (this.n - 1) : NaN;
  }

  get sd(): number {
    return Math.sqrt(this.variance);
  }

  get min(): number {
    return this.n > 0 ? this.#extremes[0] : NaN;
  }

  get max(): number {
    return this.n > 0 ? this.#extremes[1] : NaN;
  }

  quantile(p: number): number {
    checkNumber("quantile", "p", PROBABILITY, p);
    const sketch = this.#sketch;
    if (!sketch) return sortedQuantile((this.#sorted ??= this.#kept.slice(0, this.n).sort()), p);
    if (p === 0 || p === 1) return p === 0 ? this.min : this.max;
    const x = this.#centre + this.#unit * scoped(() => kernel.sketchQuantile(copyIn(sketch), p * (this.n - 1) + 0.5));
    return Math.min(Math.max(this.#whole ? Math.round(x) : x, this.min), this.max);
  }

  get histogram(): Histogram | undefined {
    const counts = this.#counts;
    return (
      this.#edges && {
        edges: this.#edges.slice(),
        counts: counts.slice(1, -1),
        below: counts[0],
        above: counts[counts.length - 1],
      }
    );
  }

  toJSON(): Omit<Summary, "quantile"> {
    const { n, mean, variance, sd, min, max, histogram } = this;
    return { n, mean, variance, sd, min, max, histogram };
  }
}

/**
 * Summarises an array, or, in constant memory, the next `n` draws of a sampler.
 * @example summarize(rng.sampler(normal()), { n: 1e7, histogram: { min: -4, max: 4 } });
 */
export function summarize(data: Data, options: { n?: number; histogram: HistogramOptions }): Summary & WithHistogram;
export function summarize(data: Data, options?: { n?: number; histogram?: HistogramOptions }): Summary;
export function summarize(data: Data, options?: { n?: number; histogram?: HistogramOptions }): Summary {
  const call = "summarize";
  const { n, histogram } = checkNames(call, ["n", "histogram"], options);
  const feed = feedOf(call, data, n);
  checkNumbersOnly(call, feed);
  const summary = new Accumulator(call, histogram, feed.values, feed.whole);
  summary.absorb((visit) => feed.each(1, visit));
  // Plain data, which prints, spreads and clones.
  return Object.defineProperty(summary.toJSON(), "quantile", { value: (p: number) => summary.quantile(p) }) as Summary;
}

/**
 * An empty summary, to add batches of values to.
 * @example createSummary().add(batch);
 */
export function createSummary(options: { histogram: HistogramOptions }): RunningSummary & WithHistogram;
export function createSummary(options?: { histogram?: HistogramOptions }): RunningSummary;
export function createSummary(options?: { histogram?: HistogramOptions }): RunningSummary {
  return new Accumulator("createSummary", checkNames("createSummary", ["histogram"], options).histogram);
}
