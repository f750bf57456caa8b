// The outputs of a run of trials, column by column: kept whole while they are few enough, and otherwise sketched.

import { allocate } from "../checks/arguments.js";
import { blockRows } from "../distributions/base/source.js";
import { BLOCK, type Span, copyIn, eachPiece, kernel, reserveRows, scoped } from "../kernel/index.js";
import { NO_MOMENTS, type SampleMoments, spreadOf, withValues } from "../statistics/moments.js";
import { ExactOrder, type Order } from "../statistics/order.js";
import { skewOfMean } from "../statistics/shape.js";
import { Sketch } from "../statistics/sketch.js";
import { type Dependence, type Summary, summaryOf } from "../statistics/summary.js";
import { type Outline, fieldsOf } from "./outline.js";

/** The most values, over all columns, that are kept. They take 400 MB. */
export const MOST_KEPT = 5e7;
/** Past that limit, the first trials are still kept, up to this many values, for their correlations. */
const KEPT_OF_MORE = 4e6;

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

  dependence({ n, min, max }: SampleMoments): Dependence {
    const { n: count, shape } = this.#means,
      spread = count < 2 ? Infinity : spreadOf(this.#means, count);
    // Where no group differs from the rest, one trial may still have gone the other way.
    const standardError = spread > 4 * Number.EPSILON * Math.max(-min, max) ? spread : (max - min) / n;
    return { standardError, df: count - 1, skew: skewOfMean(shape), worth: n };
  }
}

class Output {
  moments = NO_MOMENTS;
  readonly kept: Float64Array;
  readonly #sketch: Sketch | undefined;
  readonly #groups: Groups | undefined;

  constructor(kept: number, total: number, group: number) {
    this.#groups = group > 1 ? new Groups(group) : undefined;
    this.kept = allocate("simulate", kept);
    this.#sketch = kept < total ? new Sketch() : undefined;
  }

  add(values: Float64Array): void {
    const { n } = this.moments;
    if (n < this.kept.length) this.kept.set(values.subarray(0, this.kept.length - n), n);
    const read = (sketch?: (piece: Span) => void): void =>
      eachPiece(values, BLOCK, (piece) => {
        sketch?.(piece);
        this.#groups?.add(piece);
        this.moments = withValues(this.moments, piece);
      });
    if (this.#sketch) this.#sketch.absorb(read);
    else read();
  }

  summary(): Summary {
    const { moments } = this;
    const findOrder = (): Order => this.#sketch?.order() ?? new ExactOrder(this.kept.subarray(0, moments.n));
    return summaryOf(moments, findOrder, undefined, this.#groups?.dependence(moments));
  }
}

export class Outputs {
  readonly fields: readonly string[];
  readonly columns: readonly Output[];
  readonly keepsAll: boolean;

  constructor(
    readonly outline: Outline,
    total: number,
    /** The trials in each hypercube or scrambling. */
    group = 1,
  ) {
    this.fields = fieldsOf(outline);
    this.keepsAll = total * this.fields.length <= MOST_KEPT;
    const kept = this.keepsAll ? total : Math.floor(KEPT_OF_MORE / this.fields.length);
    this.columns = this.fields.map(() => new Output(kept, total, group));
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

/** Copies rows of draws into an array that holds `total` trials column after column, from trial `start` on. */
export function putByColumn(out: Float64Array, total: number, start: number, rows: Span): void {
  if (rows.width === 1) return out.set(rows.view(), start);
  scoped(() => {
    const column = rows.perPoint();
    for (let i = 0; i < rows.width; i++) out.set(kernel.getColumns(column, rows, i).view(), i * total + start);
  });
}
