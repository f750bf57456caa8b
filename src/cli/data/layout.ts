// Finds where a table's data start, what its columns are called, and which of them hold numbers, from its first rows.

import { MISSING, SLIP, isNumber } from "./numbers.js";
import { type Column, type Request, quoted } from "./request.js";
import type { Row } from "./separator.js";

export interface Layout {
  /** The number of the first row of data, from 0. */
  readonly start: number;
  readonly columns: readonly Column[];
  /** Those with numbers that are not only the rows' names. */
  readonly numeric: readonly Column[];
}

const ROW_NUMBERS = /^(|unnamed: 0|#|id|index|idx|row|n[or]\.?|\.\.\.1)$/i;
const DATES = /^(date|datum|time|timestamp|year|month|day)$/i;

function numericIn(rows: readonly string[][]): number[] {
  const data = rows.filter((row) => row.some(isNumber)),
    // Titles may have more cells than the table.
    width = data.slice(data.length >> 1).reduce((widest, row) => Math.max(widest, row.length), 0);
  return Array.from({ length: width }, (_, i) => i).filter((i) => {
    const cells = data.map((row) => row[i]).filter((cell) => cell && !MISSING.test(cell));
    return cells.length > 0 && 2 * cells.filter(isNumber).length >= cells.length;
  });
}

/** Whether cells count up by one. */
function isSequence(cells: readonly string[]): boolean {
  return cells.length > 1 && cells.every((cell, i) => /^\d+$/.test(cell) && Number(cell) === Number(cells[0]) + i);
}

/** Whether a row of numbers is a header after all. It throws if that is likely and not certain. */
function isNumericHeader(
  row: string[],
  below: readonly string[][],
  numeric: readonly number[],
  line: number,
  { header, pick }: Request,
): boolean {
  if (header !== undefined || below.length === 0) return header === true;
  const hasBlankCorner =
    row[0] === "" &&
    below.every((other) => other[0]) &&
    (!numeric.includes(0) || isSequence(below.map(([first]) => first)));
  if (hasBlankCorner || (pick !== undefined && Number(pick) > row.length && row.includes(pick))) return true;
  const [own, next] = [row, below[0]].map((cells) => numeric.map((i) => cells[i] ?? ""));
  if (!isSequence(own) || isSequence(next) || !(Number(own[0]) > 1800 && Number(own[0]) < 2200)) return false;
  throw new Error(`line ${line}: ${quoted(row.join(", "))} may be a header or data; give --header or --no-header`);
}

export function findLayout(rows: readonly Row[], request: Request): Layout {
  const numeric = numericIn(rows),
    cellsOf = (row: string[]): string[] => numeric.map((i) => row[i] ?? "");
  if (numeric.length === 0)
    throw new Error(`it holds no numbers${rows.flat().length > 0 ? `: it starts with ${quoted(rows.flat()[0])}` : ""}`);
  const before = (at: number): number => rows.findLastIndex((row, i) => i < at && row.length > 0);
  // A row with a gap or a slip is data too, and must be reported, not taken for a header.
  function isData(row: Row): boolean {
    const at = rows.indexOf(row),
      above = rows[before(at)],
      isUnderHeader =
        above?.length > 1 && above.length >= row.length && cellsOf(above).every((cell) => /^\D+$/.test(cell));
    const isFlawed = (cell: string): boolean =>
      cell === ""
        ? row.written > numeric[0] && rows[at + 1]?.length > 0
        : MISSING.test(cell) || SLIP.test(cell) || (isUnderHeader && /\p{Nd}/u.test(cell));
    return row.length > 0 && !/^#\s/.test(row[0]) && (cellsOf(row).some(isNumber) || cellsOf(row).every(isFlawed));
  }
  let start = rows.findIndex((row) => cellsOf(row).every(isNumber));
  if (start < 0) start = rows.findIndex(isData);
  while (before(start) >= 0 && isData(rows[before(start)])) start = before(start);
  const [first, ...others] = rows.slice(start).filter((row) => row.length > 0),
    heads = rows
      .slice(0, start)
      .filter((row) => row.length > 0)
      .reverse();
  const hasTextHeader =
    heads.length > 0 &&
    heads[0].length >= first.length - 1 &&
    (first.length > 1 || !request.header || heads[0][0].length < 20);
  if (!hasTextHeader && isNumericHeader(first, others, numeric, start + 1, request)) {
    heads.unshift(first);
    start++;
  }
  const data = rows.slice(start).filter((row) => row.some(isNumber)),
    usual = data.map((row) => row.length).sort((a, b) => a - b)[data.length >> 1] ?? 1,
    width = Math.max(usual, heads[0]?.length ?? 0, numeric[0] + 1);
  // R leaves the corner above the rows' names out.
  const isShort = heads[0]?.length === width - 1 && (!numeric.includes(0) || isSequence(data.map(([name]) => name))),
    headers =
      request.header === false
        ? []
        : heads
            .map((row, i) => (i === 0 && isShort ? ["", ...row] : row))
            .filter((row) => row.length > 1 || numeric.length + numeric[0] === 1);
  const columns = Array.from({ length: width }, (_, index) => ({
    index,
    names: headers.map((row) => (row[index] ?? "").replace(/^# +/, "")),
  }));
  const isList = request.shape === "list" || request.shape === "sample";
  const isLabel = ({ index, names: [name] }: Column): boolean =>
    name !== undefined &&
    ((index === 0 && (isList ? ROW_NUMBERS.test(name) : name === "") && isSequence(data.map((row) => row[0]))) ||
      (isList && DATES.test(name)));
  const holding = numeric.flatMap((i) => columns[i] ?? []),
    own = holding.filter((column) => !isLabel(column));
  return { start, columns, numeric: own.length > 0 ? own : holding };
}
