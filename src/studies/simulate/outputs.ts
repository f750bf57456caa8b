// The outputs of a run of trials, column by column: kept whole while they are few enough, and otherwise sketched.

import { type Source, blockRows } from "../../core/distributions/base/source.js";
import { type Span, kernel, reserveRows, scoped } from "../../core/kernel/index.js";
import { infiniteMeansOf } from "../statistics/infinite-mean.js";
import { SPILL } from "../statistics/sketch.js";
import { type Outline, fieldsOf } from "./outline.js";
import { BatchedSketch, FewValues, Output, type Ranks } from "./output.js";

/** The most values, over all columns, that are kept. They take 400 MB. */
export const MOST_KEPT = 5e7;
/** Past that limit, the first trials are still kept, up to this many values, for their correlations. */
const KEPT_OF_MORE = 4e6;
/** The values that wait for one column's sketch, and for those of all columns. */
const SKETCH_BATCH = 16384;
const MOST_WAITING = 2e7;
/**
 * A column takes about as long to start on some values as to read a hundred. With more than `MANY_FIELDS`, a shard has fewer than
 * `FEW_ROWS`, so its trials wait until there are `GATHERED_ROWS`.
 */
const MANY_FIELDS = 1024;
const FEW_ROWS = 128;
const GATHERED_ROWS = 256;
const GATHERED_ROOM = GATHERED_ROWS + FEW_ROWS;
/** Below this many rows, a loop moves them faster than a call for each column does. */
const LEAST_ROWS_FOR_CALL = 32;

/** Trials of many fields, which wait column after column until they are worth reading. */
class Gathered {
  readonly #values: Float64Array;
  rows = 0;

  constructor(readonly width: number) {
    this.#values = new Float64Array(GATHERED_ROOM * width);
  }

  add(values: Float64Array, rows: number): void {
    const gathered = this.#values;
    for (let column = 0; column < this.width; column++) {
      const start = column * GATHERED_ROOM + this.rows;
      for (let row = 0; row < rows; row++) gathered[start + row] = values[column * rows + row];
    }
    this.rows += rows;
  }

  emptyInto(columns: readonly Output[]): void {
    if (this.rows === 0) return;
    columns.forEach((column, i) => column.add(this.#values.subarray(i * GATHERED_ROOM, i * GATHERED_ROOM + this.rows)));
    this.rows = 0;
  }
}

export class Outputs {
  readonly fields: readonly string[];
  readonly columns: readonly Output[];
  #gathered: Gathered | undefined;

  constructor(
    readonly outline: Outline,
    readonly total: number,
    /** The trials in each hypercube or scrambling. */
    group = 1,
    /** How many such outputs share the limits on memory. */
    sharers = 1,
    /** What the values are draws of, or that they are those of one scenario less another's. */
    of?: Source | "differences",
    /** For each field, the tails that make its mean infinite, if that is known. */
    infiniteMeans = typeof of === "object" ? infiniteMeansOf(of) : [],
  ) {
    this.fields = fieldsOf(outline);
    const { length } = this.fields;
    const fits = total * length * sharers <= MOST_KEPT;
    const kept = fits ? total : Math.floor(KEPT_OF_MORE / length / sharers);
    const batch = Math.min(SKETCH_BATCH, Math.ceil(MOST_WAITING / length / sharers));
    const isDependent = typeof of === "object" && !of.repeatable;
    const ranksAt = (i: number): Ranks =>
      total < SPILL ? new FewValues(total) : new BatchedSketch(total, batch, (i + 1) / length);
    this.columns = this.fields.map((_, i) => {
      const facts = { unbounded: infiniteMeans[i], areDifferences: of === "differences" };
      return new Output(kept, group, fits ? undefined : ranksAt(i), isDependent, facts);
    });
  }

  /** A run that stops early may have kept all its trials, though its budget would not fit. */
  get keepsAll(): boolean {
    return this.n <= this.columns[0].kept.length;
  }

  /** The trials that the columns have read. Until all have come, a few more may be waiting. */
  get n(): number {
    return this.columns[0].moments.n;
  }

  /** Takes trials that lie column after column. */
  add(values: Float64Array): void {
    const { columns } = this;
    const rows = values.length / columns.length;
    if (columns.length > MANY_FIELDS && rows < FEW_ROWS) return this.#gather(values, rows);
    this.#gathered?.emptyInto(columns);
    columns.forEach((column, i) => column.add(values.subarray(i * rows, (i + 1) * rows)));
  }

  /** The first trials wait less, so that a run's progress has some to show. */
  #gather(values: Float64Array, rows: number): void {
    const { columns, n, total } = this;
    this.#gathered ??= new Gathered(columns.length);
    this.#gathered.add(values, rows);
    if (this.#gathered.rows >= Math.min(GATHERED_ROWS, n, total - n)) this.#gathered.emptyInto(columns);
    if (this.n === total) this.#gathered = undefined;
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
  if (rows.count < LEAST_ROWS_FOR_CALL) {
    const { count, width } = rows;
    const values = rows.view();
    for (let i = 0; i < width; i++) {
      const first = (places?.[i] ?? i) * total + start;
      for (let row = 0; row < count; row++) out[first + row] = values[row * width + i];
    }
    return;
  }
  scoped(() => {
    const column = rows.perPoint();
    for (let i = 0; i < rows.width; i++)
      out.set(kernel.getColumns(column, rows, i).view(), (places?.[i] ?? i) * total + start);
  });
}
