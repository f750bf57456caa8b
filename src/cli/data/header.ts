// Whether a table's first row of numbers is its header, and whether a header that is one name short stands over row names.

import { MISSING, SLIP, isNumber } from "./numbers.js";
import type { Request } from "./request.js";
import type { Row } from "./separator.js";

export type Verdict = "yes" | "no" | "maybe";

/** Names that are given to a column of labels. */
const LABELS =
  /^(date|datum|time|timestamp|year|month|day|period|id|index|key|name|label|item|country|region|state|city|site|product|category|group|type)( name)?$/i;

/** Whether cells count up by one. */
export function isSequence(cells: readonly string[]): boolean {
  return cells.length > 1 && cells.every((cell, i) => /^\d+$/.test(cell) && Number(cell) === Number(cells[0]) + i);
}

const isYear = (cell: string): boolean => /^(1[89]|2[01])\d\d$/.test(cell);
/** Whether a cell could be of one kind with a number such as 2020. */
const isLikeYear = (cell: string): boolean => /^[1-4]\d{3}$/.test(cell);
const isName = (cell: string): boolean =>
  /\p{L}/u.test(cell) && !isNumber(cell) && !MISSING.test(cell) && !SLIP.test(cell);

/** Whether the cells are the 0, 1, 2 that pandas names columns by, over fractions. It writes a whole one as 3.0. */
function areDefaultNames(cells: readonly string[], below: readonly string[]): boolean {
  if (!cells.every((cell, i) => cell === String(i))) return false;
  const areFractions = below.length > 0 && below.every((cell) => /[.e]/.test(cell));
  return areFractions && (cells.length > 2 || below.length >= 8 || below.some((cell) => cell.endsWith(".0")));
}

/** Whether `row` is a header, though it has numbers. `hasTextHeader` says that a row of names as wide stands above it. */
export function isNumericHeader(
  row: Row,
  below: readonly Row[],
  numeric: readonly number[],
  hasTextHeader: boolean,
  { header, pick, shape }: Request,
): Verdict {
  if (header === false || below.length === 0) return header === true && !hasTextHeader ? "yes" : "no";
  const columns = numeric.filter((i) => isNumber(row[i])),
    own = columns.map((i) => row[i]),
    under = below.flatMap((other) => columns.map((i) => other[i]).filter(isNumber));
  const areYears = own.length > 0 && own.every(isYear),
    areRisingYears = areYears && own.length > 1 && own.every((cell, i) => i === 0 || cell > own[i - 1]),
    standOut = 2 * under.filter(isLikeYear).length < under.length;
  if (hasTextHeader) return areRisingYears && !under.some(isLikeYear) ? (header ? "yes" : "maybe") : "no";
  if (header || (pick !== undefined && Number(pick) > row.length && row.includes(pick))) return "yes";

  const labels = below.map(([first]) => first),
    areDistinct = labels.every(Boolean) && new Set(labels).size === labels.length,
    areDefault = own.every((cell, i) => cell === String(i));
  if (row[0] === "" && labels.every(Boolean) && (!numeric.includes(0) || isSequence(labels))) return "yes";
  if (row[0] === "" && areDistinct && labels.every((label) => /^\d+$/.test(label)) && (areYears || areDefault))
    return "yes";
  // R quotes names, and not numbers.
  const quotesNamesOnly = below.every((other) => columns.every((i) => !other.quoted[i] || !other[i]));
  if (
    own.length > 0 &&
    columns.every((i) => row.quoted[i]) &&
    quotesNamesOnly &&
    own.every((cell) => /^\d+$/.test(cell))
  )
    return "yes";
  if (numeric.some((i) => isName(row[i] ?? ""))) return areYears || isSequence(own) ? "yes" : "maybe";
  if (shape === "matrix" && areDefault) return below.length === own.length ? "yes" : "no";
  const isUnlikeNext = isSequence(own) && !isSequence(columns.map((i) => below[0][i] ?? ""));
  if (areYears && (standOut || isUnlikeNext || LABELS.test(row[0]))) return "maybe";
  return areDefaultNames(own, under) || (LABELS.test(row[0]) && isSequence(own)) ? "maybe" : "no";
}

/** Whether the first column holds row names, as in R, given a header with one name fewer than the data have cells. */
export function hasRowNames(
  header: Row,
  data: readonly Row[],
  isPartedByBlanks: boolean,
  { rowNames }: Request,
): Verdict {
  if (rowNames !== undefined) return rowNames ? "yes" : "no";
  const labels = data.map(([first]) => first);
  if (new Set(labels).size < labels.length) return "no";
  const areQuoted = header.quoted[0] && data.every(({ quoted }) => quoted[0] && quoted.includes(false));
  if (areQuoted && (isPartedByBlanks || labels.every(isNumber))) return "yes";
  if (LABELS.test(header[0])) return "maybe";
  return areQuoted || isSequence(labels) || (isPartedByBlanks && !labels.some(isNumber)) ? "yes" : "maybe";
}
