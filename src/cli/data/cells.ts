// Reads the wanted columns of a table whose layout is known.

import Papa from "papaparse";
import type { Layout } from "./layout.js";
import { COMMENT, type Decimal, MISSING, decimalOf, isNumber, numberIn } from "./numbers.js";
import { question } from "./readings.js";
import type { Remarks } from "./remarks.js";
import { type Column, type Request, type Separator, quoted, titleOf } from "./request.js";
import { optionsFor, tidy } from "./separator.js";
import { type Suspect, hintsAtTotal, withoutTotals } from "./totals.js";
import { Values } from "./values.js";

const CHUNK = 1 << 20;

/** Text with one delimiter between cells. `wasSpaced` says that spaces parted them in the file. */
export interface Delimited {
  readonly text: string;
  readonly separator: Separator;
  readonly wasSpaced: boolean;
}

/** Visits each row from number `start` on, with the number of its line, for as long as `visit` does not return "stop". */
function eachRow(
  { text, separator }: Delimited,
  start: number,
  visit: (row: string[], line: number) => "stop" | void,
): void {
  const parser = new Papa.Parser(optionsFor(separator)),
    hasQuotes = text.includes('"');
  for (let at = 0, line = 1, index = 0, size = CHUNK; at < text.length;) {
    const isLast = at + size >= text.length,
      { data, errors, meta } = parser.parse(text.slice(at, at + size), 0, !isLast) as Papa.ParseResult<string[]>;
    const broken = errors.find(({ code, row = 0 }) => code === "MissingQuotes" || row < data.length);
    for (const [i, row] of data.entries()) {
      if (i === broken?.row) throw new Error(`line ${line}: a quote is not closed where its cell ends`);
      const breaks = hasQuotes ? row.join("").split("\n").length : 1;
      if (index++ >= start && visit(tidy(row), line) === "stop") return;
      line += breaks;
    }
    at = isLast ? text.length : at + meta.cursor;
    size = data.length > 0 ? CHUNK : 4 * size;
  }
}

/** The decimal mark that the first cell to show one has. A cell such as 1,234 shows none. */
function findDecimal(table: Delimited, { start, numeric }: Layout, wanted: readonly Column[]): Decimal {
  const { text, separator } = table;
  if (separator !== "semicolon" && (!text.includes(",") || (separator === "comma" && !text.includes('"'))))
    return "point";
  const doubtfulMark = separator === "semicolon" ? /[.,]/ : /,/;
  let found: Decimal | undefined, doubt: string | undefined;
  eachRow(table, start, (row, line) => {
    for (const column of [...wanted, ...numeric]) {
      const cell = row[column.index] ?? "";
      found = /[.,]/.test(cell) ? decimalOf(cell) : undefined;
      if (found) return "stop";
      if (wanted.includes(column) && doubtfulMark.test(cell) && isNumber(cell))
        doubt ??= `line ${line}: ${quoted(cell)} may be ${numberIn(cell, "point")} or ${numberIn(cell, "comma")}; give --decimal point or --decimal comma`;
    }
  });
  if (!found && doubt) throw question(doubt);
  return found ?? "point";
}

function gapError(line: number, where = ""): Error {
  return new Error(
    `line ${line}${where} is blank, which would shift the values after it; put a number there, such as 0, or remove it`,
  );
}

class CellReader {
  readonly #values = new Values();
  readonly #suspects: Suspect[] = [];
  /** The columns that may hold a row's label. */
  readonly #labels: readonly number[];
  readonly #decimal: Decimal;
  readonly #skipsGaps: boolean;
  /** The lines of the last row of data and of the last that gave a value. */
  #lastLine = 0;
  #lastRead = 0;
  /** The blank lines since that row, and those that came before it. */
  #blanks = 0;
  #spacing: { blanks: number; line: number; times: number } | undefined;
  /** What to say if data follow text that was taken for notes. */
  #afterNotes: string | undefined;

  constructor(
    readonly table: Delimited,
    readonly layout: Layout,
    readonly wanted: readonly Column[],
    request: Request,
    readonly remarks: Remarks,
  ) {
    this.#decimal = request.decimal ?? findDecimal(table, layout, wanted);
    this.#skipsGaps = request.shape === "sample";
    const others = layout.columns.slice(0, wanted[0].index).map(({ index }) => index);
    this.#labels = others.slice(0, 2);
  }

  /** A first cell of # alone is a label, if the row has a number in each of its other cells that should. */
  #isComment(row: readonly string[]): boolean {
    if (!COMMENT.test(row[0])) return false;
    const isFull = this.wanted.every(({ index }) => isNumber(row[index]));
    return row[0].length > 1 || this.table.wasSpaced || !isFull;
  }

  /** In a lone column a blank line is a gap, unless as many follow every value. */
  #countBlanks(): void {
    const blanks = this.#blanks,
      isLone = this.layout.columns.length === 1;
    this.#blanks = 0;
    if (this.#lastLine === 0) return;
    this.remarks.skip(isLone && this.#skipsGaps ? "missing" : "blank", blanks);
    if (!isLone || this.#skipsGaps) return;
    const spacing = (this.#spacing ??= { blanks, line: this.#lastLine + 1, times: 0 });
    spacing.times++;
    if (blanks !== spacing.blanks) throw gapError(spacing.blanks > 0 ? spacing.line : this.#lastLine + 1);
  }

  #readCell(cell: string, column: Column, line: number): void {
    const value = numberIn(cell, this.#decimal);
    if (value === value) return this.#values.push(value);
    if (this.#skipsGaps && (cell === "" || MISSING.test(cell))) return this.remarks.skip("missing");
    const where = this.layout.columns.length > 1 ? `, column ${titleOf(column)},` : "",
      advice = isNumber(cell) ? ` with a decimal ${this.#decimal}; write all alike, or give --decimal` : "";
    throw cell === ""
      ? gapError(line, where)
      : new Error(`line ${line}${where} has ${quoted(cell)}, which is not a number${advice}`);
  }

  #readData(row: readonly string[], line: number): void {
    const { wanted } = this,
      { length: width } = this.layout.columns,
      before = this.#values.length;
    if (row.length > width && row.slice(width).some(isNumber))
      throw new Error(
        `line ${line} has ${row.length} cells, where the table has ${width}; quote numbers that hold the separator, or give --separator`,
      );
    for (const column of wanted) this.#readCell(row[column.index] ?? "", column, line);
    this.#lastLine = line;
    if (this.#values.length === before) return;
    this.#lastRead = line;
    const hint = this.#labels.find((index) => hintsAtTotal(row[index] ?? ""));
    if (hint !== undefined) this.#suspects.push({ row: before, line, label: row[hint] });
    else if (this.#labels.length > 0 && this.#labels.every((index) => !row[index]))
      this.#suspects.push({ row: before, line, label: "" });
  }

  #readRow(row: readonly string[], line: number): void {
    if (row.length === 0) return void this.#blanks++;
    if (this.#isComment(row)) return this.remarks.skip("comment");
    const isGap = this.wanted.every(({ index }) => MISSING.test(row[index] ?? "")),
      mayBeNote = (this.#blanks > 0 && this.#lastLine > 0 && !isGap) || this.#afterNotes;
    if (mayBeNote && !row.some(isNumber)) {
      this.#afterNotes ??= `line ${line}: ${quoted(row[0] || row.join(" "))} is not a number`;
      return this.remarks.skip("note");
    }
    if (this.#afterNotes) throw new Error(this.#afterNotes);
    this.#countBlanks();
    this.#readData(row, line);
  }

  read(): Float64Array {
    const { layout, wanted, remarks } = this,
      values = this.#values;
    remarks.skip("title", layout.titles);
    eachRow(this.table, layout.start, (row, line) => this.#readRow(row, line));
    if (this.#spacing?.times === 1 && this.#spacing.blanks > 0) throw gapError(this.#spacing.line);
    if (values.length === 0) throw new Error("it holds no numbers there");
    const width = wanted.length,
      suspects = this.#suspects.map((suspect) => ({ ...suspect, row: suspect.row / width }));
    // Where gaps have left rows of unequal length, values can no longer be told apart by column.
    if (values.length % width === 0 && suspects.every(({ row }) => Number.isInteger(row)))
      return withoutTotals(values.all, width, suspects, this.#lastRead, remarks);
    const labelled = suspects.find(({ label }) => label !== "");
    if (labelled)
      throw new Error(
        `line ${labelled.line}, ${quoted(labelled.label)}, may sum up other rows; remove it, or pick one column`,
      );
    return values.all;
  }
}

export function readCells(
  table: Delimited,
  layout: Layout,
  wanted: readonly Column[],
  request: Request,
  remarks: Remarks,
): Float64Array {
  return new CellReader(table, layout, wanted, request, remarks).read();
}
