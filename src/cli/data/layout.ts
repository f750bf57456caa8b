// Finds where a table's data start, what its columns are called, and which of them hold numbers. From the top, a file
// has titles, a header, rows under the header such as units, the data, and notes. Any but the data may be absent.

import {
  DATES,
  type Outline,
  ROW_NUMBERS,
  RULE,
  hasName,
  hasRowNames,
  isHeader,
  isName,
  isSequence,
  lengthOf,
  numbersOf,
} from "./header.js";
import { areNumbers, isGap, isNumber } from "./numbers.js";
import { type Row, type Rows, rowsOf } from "./rows.js";
import { type Column, type Request, type Skipped, type Table, type Visitor, loose, quoted } from "./table.js";

/** A column's width and type, in the second row of the RDB files of river gauges. */
const RDB_FORMATS = /^\d*[sdn](\t\d*[sdn])+\s*$/;

const hasMark = ({ cells }: Row): boolean => cells.some((cell) => cell !== "" && isGap(cell));

function outlineOf(rows: readonly Row[], request: Request): Outline {
  const data = rows.filter(({ cells, isComment }) => !isComment && cells.some(isNumber));
  const lengths = data.map(({ cells }) => cells.length).sort((a, b) => a - b);
  const width = Math.min(lengths[data.length >> 1] ?? 1, Math.max(1, ...data.map(lengthOf)));
  const numeric = [...Array(width).keys()].filter((i) => areNumbers(data.map(({ cells }) => cells[i])));
  return { width, numeric, request };
}

/** The place of the first row with numbers or gaps. */
function findStart(rows: readonly Row[], outline: Outline): number {
  const { width, numeric, request } = outline;
  const hasNumbers = (row: Row): boolean =>
    !row.isComment && numbersOf(row, outline).length > 0 && !RDB_FORMATS.test(row.text);
  const isWords = (row: Row): boolean =>
    !hasNumbers(row) &&
    (row.isComment || hasName(row, outline) || row.cells.length <= numeric[0] || RDB_FORMATS.test(row.text));
  // Titles may hold numbers too, if the header is sure: it has the name that is picked, or follows a blank line and names every column.
  const isPicked = ({ cells }: Row): boolean =>
    isName(request.pick) && cells.length >= width - 1 && cells.map(loose).includes(loose(request.pick ?? ""));
  const namesAll = ({ cells, line }: Row, i: number): boolean =>
    width > 1 && 2 * i <= rows.length && line > rows[i - 1]?.line + 1 && cells.filter(isName).length >= width;
  const header = rows.findIndex((row, i) => isWords(row) && !row.isComment && (isPicked(row) || namesAll(row, i)));
  let start = rows.findIndex((row, i) => i > header && hasNumbers(row) && !hasName(row, outline));
  if (start < 0) start = rows.findIndex((row, i) => i > header && hasNumbers(row));
  if (start < 0) throw new Error("it has no column of numbers; give --separator");
  // A row with a gap or a slip is data too, and must be reported.
  while (
    start > 0 &&
    !isWords(rows[start - 1]) &&
    (rows[start - 1].line + 1 === rows[start].line || hasMark(rows[start - 1]))
  )
    start--;
  return start;
}

/** The rows of names just above the data, from the header down. Comments serve where there are no others, as NumPy writes them. */
function headsOf(above: readonly Row[], { width }: Outline): Row[] {
  const plain = above.filter(({ isComment }) => !isComment);
  const rows = lengthOf(plain.at(-1)) >= Math.max(width - 1, 1) ? plain : above;
  const endsHeads = (row: Row, i: number): boolean =>
    i + 1 < rows.length && (row.line + 1 < rows[i + 1].line || lengthOf(row) < width || width === 1);
  return rows.slice(rows.findLastIndex(endsHeads) + 1);
}

/** A row of data with words in place of its numbers would pass for one under the header. */
function checkSubheader({ cells, line, text }: Row, { numeric, request }: Outline): void {
  const hasLabel = numeric[0] > 0 && isName(cells[0]) && !RULE.test(cells[0]);
  const hasFigure = numeric.some((i) => /(^|\s)\d+(\s|$)/.test(cells[i] ?? ""));
  if (hasLabel && (hasFigure || request.shape !== "sample") && !request.header)
    throw new Error(
      `line ${line}: ${quoted(text.trim())} has words in place of numbers; put numbers there, or give --header if it belongs to the header`,
    );
}

/** Visits the rows of data. In a lone column a blank line is a gap, unless as many follow every value. */
function eachDataRow(
  { each, separator }: Rows,
  data: readonly Row[],
  width: number,
  request: Request,
  visit: Visitor,
  skipped?: Skipped,
): void {
  const step = data[1]?.line - data[0].line;
  const blanksAreGaps =
    width === 1 && !(step > 1 && data.length > 2 && data.every(({ line }, i) => line === data[0].line + i * step));
  let blanks = 0;
  let note: Row | undefined;
  each((row) => {
    const { cells, line } = row;
    if (line < data[0].line) return;
    if (row.isComment) return skipped?.add("comment");
    if (!cells.some(Boolean)) {
      blanks++;
      return;
    }
    if ((note || (blanks > 0 && !hasMark(row))) && !cells.some(isNumber)) {
      note ??= row;
      return skipped?.add("note");
    }
    if (note)
      throw new Error(
        `line ${note.line}: ${quoted(note.text.trim())} is not a number, and more data follow; remove it`,
      );
    if (cells.length > width && cells.slice(width).some(separator === "space" ? Boolean : isNumber))
      throw new Error(
        `line ${line} has ${lengthOf(row)} cells, where the table has ${width}; quote those that hold the separator, or give --separator`,
      );
    if (separator === "space" && cells.length < width && !request.separator && cells.some(isNumber))
      throw new Error(
        `line ${line} has ${cells.length} of ${width} cells, which do not line up with the others; write NA in the blank one, or give --separator space if it is the last, or @FILE#all if all are one list`,
      );
    if (!blanksAreGaps) skipped?.add("blank", blanks);
    else for (; blanks > 0; blanks--) visit([""], line - blanks);
    blanks = 0;
    return visit(cells, line);
  });
}

/** Whether a column of numbers only names the rows. */
function isLabel(
  { index, names: [name] }: Column,
  columns: readonly Column[],
  data: readonly Row[],
  { shape }: Request,
): boolean {
  if (name === undefined) return false;
  if (index === 0 && name === "" && columns.slice(1).every(({ names }) => names[0])) return true;
  const countsRows = index === 0 && ROW_NUMBERS.test(name) && isSequence(data.map(({ cells }) => cells[0]));
  return (shape === "list" || shape === "sample") && (countsRows || DATES.test(name));
}

export function textTable(text: string, request: Request): Table {
  const source = rowsOf(text, request);
  const { separator } = source;
  const rows = source.first.filter((row) => lengthOf(row) > 0);
  const outline = outlineOf(rows, request);
  const isData = (row: Row): boolean => !row.isComment && numbersOf(row, outline).length > 0;
  let start = findStart(rows, outline);
  const [top, ...below] = rows.slice(start).filter(isData);
  const hasNamesAbove = headsOf(rows.slice(0, start), outline).some(
    (row) => !row.isComment && lengthOf(row) >= outline.width,
  );
  if (isHeader(top, below, hasNamesAbove, outline)) start = rows.indexOf(top) + 1;
  const data = rows.slice(start).filter(isData);
  // Where spaces part the cells, more words than columns are prose.
  const isHead = ({ cells }: Row): boolean =>
    request.header !== false && (separator !== "space" || cells.length <= outline.width);
  const heads = headsOf(rows.slice(0, start), outline).filter(isHead);
  const subheaders = heads.slice(1).filter((row) => !row.isComment && row !== top);
  for (const row of subheaders) checkSubheader(row, outline);

  const namesRows = heads.length > 0 ? hasRowNames(heads[0], data, separator === "comma", outline) : request.rowNames;
  const width = Math.max(outline.width, lengthOf(heads[0]));
  const columns = Array.from({ length: width }, (_, index): Column => {
    const names = heads.map(
      (row) => row.cells[namesRows && lengthOf(row) < width && row.cells[0] ? index - 1 : index] ?? "",
    );
    return { index, names: separator === "space" ? [...names, ...names.flatMap((name) => name.split(" "))] : names };
  });
  // On its side, a list's gaps are columns with no numbers.
  const isOneRow = data.length === 1 && source.isWhole;
  const holding = isOneRow
    ? columns.slice(isName(data[0].cells[0]) ? outline.numeric[0] : 0, lengthOf(data[0]))
    : outline.numeric.map((i) => columns[i]);
  const isFlagged = (column: Column): boolean => column.index === 0 && (namesRows || request.rowNames === false);
  const numeric = holding.filter(
    (column) => !(isFlagged(column) ? namesRows : isLabel(column, columns, data, request)),
  );
  const mayHoldCommas = text.includes(separator === "comma" ? '"' : ",");
  return {
    columns,
    numeric: numeric.length > 0 ? numeric : holding,
    placeName: "line",
    isOneRow,
    doubtfulMarks: separator === "semicolon" ? /[.,]/ : mayHoldCommas ? /,/ : undefined,
    eachRow(visit, skipped) {
      skipped?.add("title", start - subheaders.length - Math.min(heads.length, 1));
      skipped?.add("subheader", subheaders.length);
      eachDataRow(source, rows.slice(start), width, request, visit, skipped);
    },
  };
}
