// Where a block of plain trials puts its results: in rows of numbers while they fit the outline, and from then on in a table.

import { firstDifference } from "../../core/distributions/base/replay.js";
import { type Span, reserveRows, scoped } from "../../core/kernel/index.js";
import { type Outline, ResultError, widthOf, write } from "./outline.js";
import { type Column, type Table, TableWriter, sliceTable } from "./table/index.js";

/** The way out for a call that takes rows. */
export const ONLY_ROWS = "only simulate, compare and sweep take results that are not a fixed row of numbers";

export class BlockResults {
  /** It goes at the first result that does not fit. */
  rows: Span | undefined;
  /** Where a result that is one number may be written directly, if there is such a place. */
  numbers: Float64Array | undefined;
  #values: Float64Array | undefined;
  readonly #width: number;
  readonly #firstRow: number;

  /** Without a table, a result that does not fit is an error. */
  private constructor(
    readonly outline: Outline | undefined,
    readonly count: number,
    rows: Span | undefined,
    readonly table?: TableWriter,
  ) {
    this.rows = rows;
    this.#values = rows?.view();
    this.#width = rows?.width ?? 0;
    this.numbers = outline?.kind === "number" ? this.#values : undefined;
    this.#firstRow = table?.count ?? 0;
  }

  static inRows(outline: Outline, out: Span): BlockResults {
    return new BlockResults(outline, out.count, out);
  }

  /** It reserves rows in the caller's scope. They reach the table when the block is closed. */
  static inTable(table: TableWriter, count: number): BlockResults {
    const rows = table.isFixed ? reserveRows(count, widthOf(table.outline as Outline)) : undefined;
    return new BlockResults(table.outline, count, rows, table);
  }

  /** Room for the same first trials again. */
  blank(count: number): BlockResults {
    if (this.table) return BlockResults.inTable(new TableWriter(this.outline, count), count);
    return BlockResults.inRows(this.outline as Outline, (this.rows as Span).blank(count));
  }

  /** Takes the result of the block's next trial, which has this index. */
  add(result: unknown, index: number): void {
    const values = this.#values;
    if (!values) return this.#addToTable(this.table as TableWriter, result);
    try {
      write(this.outline as Outline, result, values, index * this.#width);
    } catch (misfit) {
      if (!(misfit instanceof ResultError)) throw misfit;
      this.#leaveRows(result, (this.rows as Span).slice(0, index), misfit);
    }
  }

  #addToTable(table: TableWriter, result: unknown): void {
    try {
      table.add(result);
    } catch (refusal) {
      // The promise of an async trial is refused, so its rejection must not end the process.
      if (result instanceof Promise) result.catch(() => undefined);
      throw refusal;
    }
  }

  #leaveRows(result: unknown, earlier: Span, misfit: ResultError): void {
    // A result that no trial may give is the plainer fault, and any table refuses it.
    const table = this.table ?? new TableWriter(this.outline, earlier.count);
    if (this.table) table.addFixed(earlier);
    this.#addToTable(table, result);
    if (!this.table) throw new ResultError(misfit.message, "", TypeError, ONLY_ROWS);
    this.rows = undefined;
    this.#values = undefined;
    this.numbers = undefined;
  }

  /** Whether its results are rows, and are the first ones of another block. */
  hasRowsOf({ rows }: BlockResults): boolean {
    return rows !== undefined && this.rows !== undefined && firstDifference(rows.view(), this.rows.view()) < 0;
  }

  /** The results of its first trials. `isWanted` may spare it some columns. */
  head(count: number, isWanted = (_: Column): boolean => true): Table {
    if (!this.rows) {
      const whole = (this.table as TableWriter).table();
      return sliceTable({ ...whole, columns: whole.columns.filter(isWanted) }, this.#firstRow, this.#firstRow + count);
    }
    const writer = new TableWriter(this.outline, count);
    writer.addFixed(this.rows.slice(0, count));
    return writer.table();
  }

  close(): void {
    if (this.rows) this.table?.addFixed(this.rows);
  }
}

/** One result as a table. It throws a `ResultError` if that is no outcome. */
export function tableOfResult(outline: Outline | undefined, result: unknown): Table {
  return scoped(() => {
    const block = BlockResults.inTable(new TableWriter(outline, 1), 1);
    block.add(result, 0);
    return block.head(1);
  });
}
