// Reads numbers from text: a bare list, or a table with whatever people put around it.

import Papa from "papaparse";
import { type Layout, findLayout } from "./layout.js";
import { type Decimal, PLAIN, SLIP, decimalOf, isNumber, numberIn } from "./numbers.js";
import {
  type Column,
  type Numbers,
  type Request,
  SEPARATORS,
  type Separator,
  chooseColumns,
  originOf,
  quoted,
  titleOf,
  widthOf,
} from "./request.js";
import { findSeparator, optionsFor, prepared, rowsOf, tidy } from "./separator.js";

/** The layout is found from this many characters. */
const SAMPLE = 1 << 16;
const CHUNK = 1 << 20;
/** Lines of at least so many numbers, of which the last is shorter, are one wrapped list. */
const WRAPPED = 5;
const TOTAL = /^(grand |sub)?(totals?|sum|summe|gesamt|mean|average):?$/i;

class Values {
  #values = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.#values.length) {
      const more = new Float64Array(2 * this.length);
      more.set(this.#values);
      this.#values = more;
    }
    this.#values[this.length++] = value;
  }

  get all(): Float64Array {
    return this.#values.subarray(0, this.length);
  }
}

/** Plain numbers that are one list, whatever their lines: on one line, wrapped, or making a square. It gives nothing for other text. */
function bareList(text: string, { shape, pick, decimal, separator, header }: Request): Float64Array | undefined {
  if (
    /[^-+.\de,\s]|,\s*,|^,/i.test(text) ||
    (/\t *\t/.test(text) && shape !== "sample") ||
    pick !== undefined ||
    separator ||
    header ||
    shape === "rows"
  )
    return undefined;
  const lines = text
      .slice(0, SAMPLE)
      .split("\n")
      .filter((line) => line.trim()),
    counts = lines.map((line) => line.trim().split(/\s*,\s*|\s+/).length),
    pieces = lines[0].trim().split(/,?\s+/);
  if (
    lines.length === 1 &&
    pieces.length > 1 &&
    pieces.every((piece) => /^[-+]?\d+(,\d+)?$/.test(piece)) &&
    /\d,\d/.test(lines[0]) &&
    decimal !== "point"
  ) {
    if (decimal || lines[0].includes("\t")) return undefined;
    throw new Error(
      `line 1: the commas in ${quoted(lines[0])} may be decimal commas, or part numbers; give --decimal comma or --decimal point`,
    );
  }
  const isWrapped =
    (lines.slice(0, -1).every((line) => /,\s*$/.test(line)) && !/,$/.test(text)) ||
    (!/\d,\d|\t/.test(text) && counts[0] >= WRAPPED && counts.some((count) => count !== counts[0])) ||
    (shape === "matrix" && !/\d,\d|\t/.test(text) && counts[0] !== 1 && counts.some((count) => count !== lines.length));
  if (lines.length === 1 ? decimal === "comma" || /\t.*\d \d{3}|\d \d{3}.*\t/.test(lines[0]) : !isWrapped)
    return undefined;
  const values = new Values();
  for (const [field] of text.matchAll(/[^\s,]+/g)) {
    if (!PLAIN.test(field)) return undefined;
    values.push(Number(field));
  }
  return values.all;
}

/** Visits each row, with the number of its line. */
function eachRow(
  text: string,
  separator: Separator,
  visit: (row: string[], line: number, index: number) => void,
): void {
  const parser = new Papa.Parser(optionsFor(separator)),
    hasQuotes = text.includes('"');
  for (let at = 0, line = 1, index = 0, size = CHUNK; at < text.length;) {
    const isLast = at + size >= text.length,
      { data, errors, meta } = parser.parse(text.slice(at, at + size), 0, !isLast) as Papa.ParseResult<string[]>;
    const broken = errors.find(({ code, row = 0 }) => code === "MissingQuotes" || row < data.length);
    data.forEach((row, i) => {
      if (i === broken?.row) throw new Error(`line ${line}: a quote is not closed where its cell ends`);
      const breaks = hasQuotes ? row.join("").split("\n").length : 1;
      visit(tidy(row), line, index++);
      line += breaks;
    });
    at = isLast ? text.length : at + meta.cursor;
    size = data.length > 0 ? CHUNK : 4 * size;
  }
}

/** The decimal mark that the first cell to show one has. A cell such as 1,234 shows none. */
function findDecimal(
  text: string,
  separator: Separator,
  { start, numeric }: Layout,
  wanted: readonly Column[],
): Decimal {
  let open: string | undefined;
  if (separator !== "semicolon" && (!text.includes(",") || (separator === "comma" && !text.includes('"'))))
    return "point";
  try {
    eachRow(text, separator, (row, line, index) => {
      for (const column of index < start ? [] : [...wanted, ...numeric]) {
        const cell = row[column.index] ?? "",
          decimal = /[.,]/.test(cell) ? decimalOf(cell) : undefined;
        if (decimal) throw decimal;
        if (wanted.includes(column) && (separator === "semicolon" ? /[.,]/ : /,/).test(cell) && isNumber(cell))
          open ??= `line ${line}: ${quoted(cell)} may be ${numberIn(cell, "point")} or ${numberIn(cell, "comma")}; give --decimal point or --decimal comma`;
      }
    });
  } catch (found) {
    if (typeof found === "string") return found as Decimal;
    throw found;
  }
  if (open) throw new Error(open);
  return "point";
}

function readColumns(
  text: string,
  separator: Separator,
  layout: Layout,
  wanted: readonly Column[],
  request: Request,
): Float64Array {
  const { start, columns } = layout,
    decimal = request.decimal ?? findDecimal(text, separator, layout, wanted),
    values = new Values();
  let rows = 0,
    last = 0,
    blank = 0,
    spacing: number | undefined,
    pending: string | undefined;
  const gap = (line: number, where = ""): string =>
    `line ${line}${where} is blank, which would shift the values after it; put a number there, such as 0, or remove it`;
  eachRow(text, separator, (row, line, index) => {
    if (index < start || row.length === 0 || /^#(\s|$)/.test(row[0]))
      return void (blank ||= index > start && row.length === 0 ? line : 0);
    // Notes may follow the data, after a blank line.
    if ((blank || pending) && !row.some(isNumber))
      return void (pending ??= `line ${line}: ${quoted(row[0] || row.join(" "))} is not a number`);
    if (pending) throw new Error(pending);
    // In a lone column a blank line is a gap, unless one follows every value.
    if (rows > 0 && columns.length === 1 && request.shape !== "sample") {
      if (blank && rows === 1) [spacing, last] = [line - blank, blank];
      else if ((blank ? line - blank : undefined) !== spacing) throw new Error(gap(spacing ? last : blank));
    }
    if (row.length > columns.length && row.slice(columns.length).some(isNumber))
      throw new Error(
        `line ${line} has ${row.length} cells, where the table has ${columns.length}; quote numbers that hold the separator, or give --separator`,
      );
    if (columns.length > 1 && TOTAL.test(row[0]))
      throw new Error(`line ${line} is a ${quoted(row[0])} row, and not data; remove it`);
    for (const column of wanted) {
      const cell = row[column.index] ?? "",
        value = numberIn(cell, decimal);
      if (value === value) values.push(value);
      else if (cell !== "" || request.shape !== "sample") {
        const where = columns.length > 1 ? `, column ${titleOf(column)},` : "";
        throw new Error(
          cell === ""
            ? gap(line, where)
            : `line ${line}${where} has ${quoted(cell)}, which is not a number${isNumber(cell) ? ` with a decimal ${decimal}; write all alike, or give --decimal` : ""}`,
        );
      }
    }
    rows++;
    blank = 0;
  });
  if (spacing && rows === 2) throw new Error(gap(last));
  return values.all;
}

export function readTable(given: string, request: Request): Numbers {
  const [declaration = "", declared] = /^"?sep=(.)"?\n/i.exec(given) ?? [],
    text = declared ? given.slice(declaration.length - 1) : given;
  const list = text.trim() ? bareList(text.trim(), request) : undefined;
  if (list) return { values: list, width: 0, origin: "" };
  const cut = text.length > SAMPLE ? text.lastIndexOf("\n", SAMPLE) : -1,
    sample = cut > 0 ? text.slice(0, cut) : text;
  const named = (Object.keys(SEPARATORS) as Separator[]).find((name) => SEPARATORS[name] === declared),
    separator = request.separator ?? named ?? findSeparator(sample, request);
  const rows = rowsOf(sample, separator),
    layout = findLayout(rows, request),
    { columns, numeric, start } = layout;
  const isOneRow = sample === text && rows.slice(start).filter((row) => row.some(isNumber)).length === 1;
  // On its side, a list's gaps are columns with no numbers.
  const candidates = isOneRow
    ? columns.slice(SLIP.test(rows[start][0]) ? 0 : numeric[0].index, rows[start].length)
    : numeric;
  const wanted = chooseColumns(
    columns,
    candidates,
    request,
    isOneRow,
    separator === "space" ? "; if spaces part thousands, give --separator none" : "",
  );
  return {
    values: readColumns(prepared(text, separator), separator, layout, wanted, request),
    width: widthOf(request, wanted.length, isOneRow),
    origin: originOf(wanted, columns),
  };
}
