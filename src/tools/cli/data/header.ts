// The two doubts that a table's first rows may leave. Each is settled by a flag or by a program's known habit, or is refused.

import { THOUSANDS, isGap, isNumber } from "./numbers.js";
import type { Row } from "./rows.js";
import { type Request, loose, quoted } from "./table.js";

/** What the first rows show of a table. */
export interface Outline {
  /** The usual number of cells in a row of data. */
  readonly width: number;
  /** The places of the columns that hold numbers. */
  readonly numeric: readonly number[];
  readonly request: Request;
}

/** The names of columns that label the rows, though they hold numbers. */
export const DATES = /^(date|datum|timestamp|year|month|day)$/i;
export const ROW_NUMBERS = /^(|unnamed: 0|#|id|index|idx|row|n[or]\.?|\.\.\.1)$/i;
/** A number with something wrong, as against a name with digits in it. */
const MISTYPED_NUMBER = /^\P{L}?\p{Nd}[\p{Nd}.,]*\S?$|^(\S+ )?\p{Nd}+[.,]\p{Nd}+( \S+)?$/u;
/** A cell of the line that is ruled under a header. */
export const RULE = /^:?[-=_+]{3,}:?$/;

export const lengthOf = (row?: Row): number => (row?.cells.findLastIndex(Boolean) ?? -1) + 1;
export const isName = (cell = ""): boolean =>
  RULE.test(cell) ||
  THOUSANDS.test(cell) ||
  (/\p{L}|^\P{Nd}+$/u.test(cell) && !isGap(cell) && !isNumber(cell) && !MISTYPED_NUMBER.test(cell));
export const isSequence = (cells: readonly string[]): boolean =>
  cells.length > 1 && cells.every((cell, i) => /^\d+$/.test(cell) && Number(cell) === Number(cells[0]) + i);
export const numbersOf = ({ cells }: Row, { numeric }: Outline): string[] =>
  numeric.map((i) => cells[i]).filter(isNumber);
/** Whether a row has a name where the data have numbers. */
export const hasName = ({ cells }: Row, { numeric, request }: Outline): boolean =>
  numeric.some((i) => isName(cells[i]) && !request.missing?.includes(cells[i]));

const isYear = (cell: string): boolean => /^(1[89]|2[01])\d\d$/.test(cell);
const isQuoted = (cell: string, { text }: Row): boolean => text.includes(`"${cell}"`);

/** Whether the first row with numbers is the header, such as one of years. */
export function isHeader(row: Row, below: readonly Row[], hasNamesAbove: boolean, outline: Outline): boolean {
  const { header, pick } = outline.request;
  const own = numbersOf(row, outline);
  const under = below.flatMap((other) => numbersOf(other, outline));
  if (header === false || under.length === 0) return false;
  const likeYears = under.filter(outline.width === 1 ? (cell) => /^[1-4]\d{3}$/.test(cell) : isYear);
  const areYears = own.every(isYear) && 2 * likeYears.length < under.length;
  if (hasNamesAbove && !(areYears && (header || (own.length > 1 && likeYears.length === 0)))) return false;
  if (header || (pick !== undefined && Number(pick) > outline.width && row.cells.includes(pick))) return true;
  // pandas numbers its columns from 0, and leaves the corner above the rows' names blank. R quotes names, and no numbers.
  const areIndices = own.every((cell, i) => cell === String(i));
  const labels = below.map(({ cells }) => cells[0]);
  const areLabels = labels.every(Boolean) && (outline.numeric[0] > 0 || isSequence(labels) || areYears || areIndices);
  if (row.cells[0] === "" && areLabels) return true;
  const quotesNumbers = (other: Row): boolean => isQuoted(numbersOf(other, outline).at(-1) ?? "", other);
  if (own.every((cell) => /^\d+$/.test(cell) && isQuoted(cell, row)) && !below.every(quotesNumbers)) return true;
  if (hasName(row, outline) && own.every(isYear)) return true;
  const areFloats =
    under.every((cell) => /[.e]/.test(cell)) && (under.length >= 8 || under.some((cell) => cell.endsWith(".0")));
  const countsUp =
    (own.length > 2 || own.every(isYear)) && isSequence(own) && !isSequence(numbersOf(below[0], outline));
  if (!areYears && !countsUp && !(areIndices && areFloats) && !hasName(row, outline)) return false;
  throw new Error(
    `line ${row.line}: ${quoted(row.text.trim())} may be a header, or data; give --header or --no-header`,
  );
}

/** Whether two cells side by side are one number with a comma in it. */
const hasSplitNumber = ({ cells }: Row): boolean =>
  cells.some((cell, i) => /\d$/.test(cell) && /^\d/.test(cells[i + 1] ?? "") && isNumber(`${cell},${cells[i + 1]}`));

/** Whether a header with one name too few leaves out the column of the rows' names, as R does. Unquoted decimal commas look the same. */
export function hasRowNames(
  header: Row,
  data: readonly Row[],
  hasCommas: boolean,
  { width, numeric, request }: Outline,
): boolean {
  const { rowNames, pick } = request;
  const [firstName] = header.cells;
  const labels = data.map(({ cells }) => cells[0]);
  if (rowNames !== undefined) return rowNames;
  const longer = data.filter((row) => lengthOf(row) > header.cells.length);
  const maySplitNumbers = hasCommas && lengthOf(header) > 1 && longer.length > 0 && longer.every(hasSplitNumber);
  if (maySplitNumbers && data.some((row) => lengthOf(row) !== header.cells.length + 1))
    throw new Error(
      `line ${longer[0].line} has ${lengthOf(longer[0])} cells, where the header has ${header.cells.length}; quote the numbers that hold a comma, or give --no-row-names if none does`,
    );
  if (lengthOf(header) !== width - 1 || firstName === "" || new Set(labels).size < labels.length) return false;
  // Words at the end of a row may be the extra cell, as in 30 s.
  const areText = numeric[0] > 0 && numeric.includes(width - 1);
  const areQuoted = data.every((row) => isQuoted(row.cells[0], row) && !isQuoted(row.cells[width - 1], row));
  const areRowNames =
    areQuoted ||
    isSequence(labels) ||
    (areText && (!hasCommas || width === 2 || loose(pick ?? "") === loose(firstName)));
  if (labels.every((label, i) => label === header.cells[i])) return true;
  if (areRowNames && !DATES.test(firstName) && !ROW_NUMBERS.test(firstName)) return true;
  // The same column is read either way.
  if (!maySplitNumbers && (pick === undefined ? areText : Number(pick) <= width)) return false;
  throw new Error(
    `line ${header.line} has one name too few, so the first column may be row names, or data; give --row-names or --no-row-names${maySplitNumbers ? ", or quote the numbers that hold a comma" : ""}`,
  );
}
