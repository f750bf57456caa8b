// The outputs of a run of trials, column by column: kept whole while they are few enough, and otherwise sketched.

import { allocate } from "../checks/arguments.js";
import { blockRows } from "../distributions/base/source.js";
import { BLOCK, type Span, copyIn, eachPiece, kernel, reserveRows, scoped } from "../kernel/index.js";
import { NO_MOMENTS, type SampleMoments, spreadOf, withValues } from "../statistics/moments.js";
import { ExactOrder, type Order } from "../statistics/order.js";
import { skewOfMean, spreadHolders } from "../statistics/shape.js";
import { Sketch } from "../statistics/sketch.js";
import type { Dependence } from "../statistics/dependence.js";
import { type Summary, summaryOf } from "../statistics/summary.js";
import { type Outline, fieldsOf } from "./outline.js";

/** The most values, over all columns, that are kept. They take 400 MB. */
export const MOST_KEPT = 5e7;
/** Past that limit, the first trials are still kept, up to this many values, for their correlations. */
const KEPT_OF_MORE = 4e6;
/** The values that wait for one column's sketch, and for those of all columns. */
const SKETCH_BATCH = 16384;
const MOST_WAITING = 2e7;

/** The means of the hypercubes or scramblings, which are independent where their trials are not. */
class Groups {
  #means = NO_MOMENTS;
  #sum = 0;
  #count = 0;

  constructor(readonly size: number) {}

  add(values: Span): void {
    for (let done = 0, taken; done < values.count; done += taken) {
      taken = Math.min(this.size - this.#count, values.count - done);
      this.#sum += kernel.sumOf(values.slice(done, done + taken));
      if ((this.#count += taken) < this.size) continue;
      this.#means = scoped(() => withValues(this.#means, copyIn([this.#sum / this.size])));
      this.#sum = this.#count = 0;
    }
  }

  /** How many of the groups hold the spread of their means. */
  get holders(): number {
    return this.#means.min < this.#means.max ? spreadHolders(this.#means.shape) : 0;
  }

  dependence({ n, min, max }: SampleMoments): Dependence {
    const { n: count, shape } = this.#means,
      spread = count < 2 ? Infinity : spreadOf(this.#means, count);
    // Where no group differs from the rest, one trial may still have gone the other way.
    const standardError = spread > 4 * Number.EPSILON * Math.max(-min, max) ? spread : (max - min) / n;
    return { standardError, df: count - 1, skew: skewOfMean(shape), worth: n };
  }
}

/** A sketch takes a moment to load, so it gets its values in batches. */
class BatchedSketch {
  readonly #sketch: Sketch;
  readonly #waiting: Float64Array;
  #count = 0;
  #limit: number;

  /** Its first batch is a `share` of the others, so that the sketches of many columns are not all due at once. */
  constructor(total: number, size: number, share: number) {
    this.#sketch = new Sketch(total);
    this.#waiting = new Float64Array(size);
    this.#limit = share * size;
  }

  #absorb(values: Float64Array): void {
    this.#sketch.absorb((visit) => {
      for (const batch of [this.#waiting.subarray(0, this.#count), values]) eachPiece(batch, BLOCK, visit);
    });
    this.#count = 0;
    this.#limit = this.#waiting.length;
  }

  add(values: Float64Array): void {
    if (this.#count + values.length >= this.#limit) return this.#absorb(values);
    this.#waiting.set(values, this.#count);
    this.#count += values.length;
  }

  order(): Order {
    this.#absorb(new Float64Array(0));
    return this.#sketch.order();
  }
}

class Output {
  moments = NO_MOMENTS;
  readonly kept: Float64Array;
  readonly #sketch: BatchedSketch | undefined;
  readonly #groups: Groups | undefined;

  constructor(kept: number, group: number, sketch: BatchedSketch | undefined) {
    this.#groups = group > 1 ? new Groups(group) : undefined;
    this.kept = allocate("simulate", kept);
    this.#sketch = sketch;
  }

  add(values: Float64Array): void {
    const { n } = this.moments;
    if (n < this.kept.length) this.kept.set(values.subarray(0, this.kept.length - n), n);
    this.#sketch?.add(values);
    eachPiece(values, BLOCK, (piece) => {
      this.#groups?.add(piece);
      this.moments = withValues(this.moments, piece);
    });
  }

  get groupHolders(): number {
    return this.#groups?.holders ?? Infinity;
  }

  summary(): Summary {
    const { moments } = this;
    const findOrder = (): Order =>
      this.#sketch && moments.n > this.kept.length
        ? this.#sketch.order()
        : new ExactOrder(this.kept.subarray(0, moments.n));
    return summaryOf(moments, findOrder, undefined, this.#groups?.dependence(moments));
  }
}

export class Outputs {
  readonly fields: readonly string[];
  readonly columns: readonly Output[];

  constructor(
    readonly outline: Outline,
    total: number,
    /** The trials in each hypercube or scrambling. */
    group = 1,
    /** How many such outputs share the limits on memory. */
    sharers = 1,
  ) {
    this.fields = fieldsOf(outline);
    const { length } = this.fields,
      fits = total * length * sharers <= MOST_KEPT,
      kept = fits ? total : Math.floor(KEPT_OF_MORE / length / sharers),
      batch = Math.min(SKETCH_BATCH, Math.ceil(MOST_WAITING / length / sharers));
    this.columns = this.fields.map(
      (_, i) => new Output(kept, group, fits ? undefined : new BatchedSketch(total, batch, (i + 1) / length)),
    );
  }

  /** A run that stops early may have kept all its trials, though its budget would not fit. */
  get keepsAll(): boolean {
    return this.n <= this.columns[0].kept.length;
  }

  get n(): number {
    return this.columns[0].moments.n;
  }

  /** Takes trials that lie column after column. */
  add(values: Float64Array): void {
    const rows = values.length / this.columns.length;
    this.columns.forEach((column, i) => column.add(values.subarray(i * rows, (i + 1) * rows)));
  }

  /** Takes trials that lie row after row. */
  addRows(values: Float64Array): void {
    const width = this.columns.length,
      total = values.length / width,
      byColumn = new Float64Array(values.length);
    for (let start = 0, step = blockRows(width); start < total; start += step) {
      scoped(() => {
        const rows = reserveRows(Math.min(step, total - start), width);
        rows.set(values.subarray(start * width, (start + rows.count) * width));
        putByColumn(byColumn, total, start, rows);
      });
    }
    this.add(byColumn);
  }
}

/** Copies rows of draws into an array that holds `total` trials column after column, from trial `start` on. `places` reorders the columns. */
export function putByColumn(
  out: Float64Array,
  total: number,
  start: number,
  rows: Span,
  places?: readonly number[],
): void {
  if (rows.width === 1) return out.set(rows.view(), start);
  scoped(() => {
    const column = rows.perPoint();
    for (let i = 0; i < rows.width; i++)
      out.set(kernel.getColumns(column, rows, i).view(), (places?.[i] ?? i) * total + start);
  });
}
