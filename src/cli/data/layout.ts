// Finds where a table's data start, what its columns are called, and which of them hold numbers, from its first rows.

import { type Verdict, hasRowNames, isNumericHeader, isSequence } from "./header.js";
import { COMMENT, MISSING, SLIP, isNumber } from "./numbers.js";
import { type Column, type Request, type Separator, quoted } from "./request.js";
import type { Row } from "./separator.js";
import type { SpacedTable } from "./spaces.js";

export interface Layout {
  /** The number of the first row of data, from 0. */
  readonly start: number;
  /** The lines above the data, but for blank ones and the header. */
  readonly titles: number;
  readonly columns: readonly Column[];
  /** Those with numbers that are not only the rows' names. */
  readonly numeric: readonly Column[];
}

/** The likely layouts of a table. Where there are two, `subject` is what is in doubt, and each has its meaning and its flag. */
export interface Layouts {
  readonly subject: string;
  readonly likely: readonly { layout: Layout; meaning: string; flag: string }[];
}

/** The first rows of a table, and how their cells were parted. */
export interface Sample {
  readonly rows: readonly Row[];
  readonly separator: Separator;
  readonly namesAbove?: SpacedTable["namesAbove"];
}

const ROW_NUMBERS = /^(|unnamed: 0|#|id|index|idx|row|n[or]\.?|\.\.\.1)$/i;
const DATES = /^(date|datum|time|timestamp|year|month|day)$/i;
/** In a table parted by spaces, lines further up than this are prose. */
const MOST_HEADER_LINES = 3;

/** Unless spaces part the cells, a mark that has a cell to itself may be a label or a name. */
function isComment([first = ""]: readonly string[], separator: Separator): boolean {
  return COMMENT.test(first) && (first.length > 1 || separator === "space");
}

function numericIn(rows: readonly string[][]): number[] {
  const data = rows.filter((row) => row.some(isNumber)),
    // Titles may have more cells than the table.
    width = data.slice(data.length >> 1).reduce((widest, row) => Math.max(widest, row.length), 0),
    widest = data.reduce(
      (most, row) => (row.every((cell, i) => i === 0 || !cell || isNumber(cell)) ? Math.max(most, row.length) : most),
      width,
    );
  return Array.from({ length: widest }, (_, i) => i).filter((i) => {
    const cells = data.map((row) => row[i]).filter((cell) => cell && !MISSING.test(cell));
    return cells.length > 0 && 2 * cells.filter(isNumber).length >= cells.length;
  });
}

/** The first row that has numbers, or gaps in their place. */
function findStart({ rows, separator }: Sample, numeric: readonly number[]): number {
  const cellsOf = (row: string[]): string[] => numeric.map((i) => row[i] ?? ""),
    before = (at: number): number => rows.findLastIndex((row, i) => i < at && row.length > 0),
    isRemark = (row: Row): boolean => isComment(row, separator);
  // A row with a gap or a slip is data too, and must be reported, not taken for a header.
  function isData(at: number): boolean {
    const row = rows[at],
      above = rows[before(at)],
      isUnderHeader =
        above?.length > 1 && above.length >= row.length && cellsOf(above).every((cell) => /^\D+$/.test(cell));
    const isFlawed = (cell: string): boolean =>
      cell === ""
        ? row.written > numeric[0] && rows[at + 1]?.length > 0
        : MISSING.test(cell) || SLIP.test(cell) || (isUnderHeader && /\p{Nd}/u.test(cell));
    return row.length > 0 && !isRemark(row) && (cellsOf(row).some(isNumber) || cellsOf(row).every(isFlawed));
  }
  let start = rows.findIndex((row) => !isRemark(row) && cellsOf(row).every(isNumber));
  if (start < 0) start = rows.findIndex((_, at) => isData(at));
  while (before(start) >= 0 && isData(before(start))) start = before(start);
  return start;
}

/** A table whose data start at a given row. */
class Table {
  /** The numbers of the rows above the data, nearest first. A row of data that is commented out is none of them. */
  readonly heads: readonly number[];
  readonly data: readonly Row[];
  readonly width: number;

  constructor(
    readonly sample: Sample,
    readonly numeric: readonly number[],
    readonly start: number,
    readonly request: Request,
  ) {
    const { rows, separator } = sample,
      isStruckOut = (row: Row): boolean => isComment(row, separator) && numeric.every((i) => isNumber(row[i]));
    this.heads = rows.flatMap((row, i) => (i < start && row.length > 0 && !isStruckOut(row) ? i : [])).reverse();
    this.data = rows.slice(start).filter((row) => row.some(isNumber));
    const longest = Math.max(1, ...this.data.map((row) => row.length)),
      usual = this.data.map((row) => Math.min(row.written, longest)).sort((a, b) => a - b)[this.data.length >> 1] ?? 1;
    const named = this.header?.length ?? 0;
    this.width = Math.max(usual, separator === "space" ? Math.min(named, longest) : named, numeric[0] + 1);
  }

  #wordsOf(index: number): Row {
    const row = this.sample.rows[index];
    if (this.sample.separator !== "space" || !isComment(row, "space")) return row;
    return Object.assign(row.slice(1), { written: row.written - 1, quoted: row.quoted.slice(1) });
  }

  get header(): Row | undefined {
    return this.heads.length > 0 ? this.#wordsOf(this.heads[0]) : undefined;
  }

  hasRowNames(): Verdict {
    const { header, request, sample } = this;
    if (!header || request.header === false || header.length !== this.width - 1 || header[0] === "")
      return request.rowNames ? "yes" : "no";
    if (request.rowNames === undefined && sample.namesAbove?.(this.heads[0])) return "no";
    return hasRowNames(header, this.data, sample.separator === "space" || sample.separator === "tab", request);
  }

  /** Each likely way to set a line's names over the columns. */
  #placingsOf(index: number, isShifted: boolean): string[][] {
    const { sample, width, numeric } = this,
      words = this.#wordsOf(index),
      isNearest = index === this.heads[0],
      inOrder = isNearest && isShifted && words.length < width ? ["", ...words] : words;
    if (sample.separator !== "space") return inOrder.length > 1 || numeric.length + numeric[0] === 1 ? [inOrder] : [];
    if (this.heads[0] - index >= MOST_HEADER_LINES) return [];
    const placed = sample.namesAbove?.(index),
      likely = [...(placed ? [placed] : []), ...(inOrder.length === width ? [inOrder] : [])];
    if (likely.length > 0 || !isNearest) return likely;
    if (words.length === width - 1) return [inOrder];
    // Some names are several words, or some columns have none, so a word may lie over any of a few columns.
    const spare = width - words.length;
    return Array.from({ length: Math.abs(spare) + 1 }, (_, shift) =>
      spare > 0 ? [...Array<string>(shift).fill(""), ...words] : words.slice(shift),
    );
  }

  layout(hasRowNames: boolean): Layout {
    const { request, sample, numeric, data, start } = this,
      placings = request.header === false ? [] : this.heads.map((index) => this.#placingsOf(index, hasRowNames));
    const columns = Array.from({ length: this.width }, (_, index) => {
      const names = placings.flat().map((names) => (names[index] ?? "").replace(/^[#%] +/, ""));
      return {
        index,
        names: sample.separator === "space" ? [...names, ...names.flatMap((name) => name.split(" "))] : names,
      };
    });
    const isList = request.shape === "list" || request.shape === "sample",
      areNamesSure = placings[0]?.every((names) => names.join() === placings[0][0].join());
    function isLabel({ index, names: [name] }: Column): boolean {
      if (index === 0 && (hasRowNames || request.rowNames === false)) return hasRowNames;
      if (name === undefined || !areNamesSure) return false;
      if (isList && DATES.test(name)) return true;
      const isBlankCorner = name === "" && columns.slice(1).every(({ names }) => names[0]),
        isNumbering = (isList ? ROW_NUMBERS.test(name) : name === "") && isSequence(data.map((row) => row[0]));
      return index === 0 && (isBlankCorner || isNumbering);
    }
    const holding = numeric.flatMap((i) => columns[i] ?? []),
      own = holding.filter((column) => !isLabel(column)),
      above = sample.rows.slice(0, start).filter((row) => row.length > 0).length;
    return { start, titles: above - Number(placings[0]?.length > 0), columns, numeric: own.length > 0 ? own : holding };
  }
}

/** The answers to a question that a verdict leaves open. */
const answersTo = (verdict: Verdict): boolean[] => (verdict === "maybe" ? [true, false] : [verdict === "yes"]);

export function findLayouts(sample: Sample, request: Request): Layouts {
  const { rows } = sample,
    numeric = numericIn(rows.filter((row) => !isComment(row, sample.separator)));
  if (numeric.length === 0)
    throw new Error(`it holds no numbers${rows.flat().length > 0 ? `: it starts with ${quoted(rows.flat()[0])}` : ""}`);
  const start = findStart(sample, numeric),
    asData = new Table(sample, numeric, start, request),
    [first, ...others] = rows.slice(start).filter((row) => row.length > 0);
  const { header = [] } = asData,
    isShort =
      header.length === first.length - 1 && (header.length > 1 || rows[start - 1]?.length > 0) && first[0] !== "",
    hasTextHeader =
      (sample.separator === "space" ? header.length === first.length : header.length >= first.length) ||
      (isShort && asData.hasRowNames() === "yes" && !/^(1[89]|2[01])\d\d$/.test(first[1]));
  const isTitle = first.length === 1 && request.header === true && header[0]?.length >= 20,
    isHeader = isNumericHeader(first, others, numeric, hasTextHeader && !isTitle, request);

  const tables = answersTo(isHeader).map((yes) => (yes ? new Table(sample, numeric, start + 1, request) : asData));
  if (tables.length > 1)
    return {
      subject: `line ${start + 1}: ${quoted(first.join(", "))}`,
      likely: tables.flatMap((table) =>
        answersTo(table.hasRowNames()).map((hasNames) => ({
          layout: table.layout(hasNames),
          ...(table === asData ? { meaning: "data", flag: "--no-header" } : { meaning: "a header", flag: "--header" }),
        })),
      ),
    };
  const [table] = tables;
  return {
    subject: `line ${table.heads[0] + 1} has one name too few, so the first column`,
    likely: answersTo(table.hasRowNames()).map((yes) => ({
      layout: table.layout(yes),
      ...(yes ? { meaning: "row names", flag: "--row-names" } : { meaning: "data", flag: "--no-row-names" }),
    })),
  };
}
