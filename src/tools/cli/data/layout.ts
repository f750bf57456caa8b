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
import { PLAIN, areNumbers, isGap, isNumber, quantityIn } from "./numbers.js";
import { type Row, type Rows, rowsOf } from "./rows.js";
import { type Column, type Request, type Skipped, type Table, type Visitor, loose, quoted } from "./table.js";
import { totalLabelIn } from "./totals.js";

/** A column's width and type, in the second row of the RDB files of river gauges. */
const RDB_FORMATS = /^\d*[sdn](\t\d*[sdn])+\s*$/;

/** The first cell of a note that may hold a number, as in `Rows:,120` or `Source: ONS, 2024`. */
const REMARK = /\p{L} ?:$|^(source|note|quelle|fuente)s? ?:/iu;

const hasMark = ({ cells }: Row): boolean => cells.some((cell) => cell !== "" && isGap(cell));

const hasPick = (cells: readonly string[], { pick = "" }: Request): boolean =>
  isName(pick) && cells.map(loose).includes(loose(pick));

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
  const isPicked = ({ cells }: Row): boolean => cells.length >= width - 1 && hasPick(cells, request);
  const isNames = ({ cells }: Row): boolean => cells.filter(isName).length >= width;
  const isOtherTable = (row: Row): boolean =>
    (width > 1 && isNames(row)) || row.cells.every((cell) => PLAIN.test(cell));
  const namesAll = (row: Row, i: number): boolean =>
    2 * i <= rows.length && row.line > rows[i - 1]?.line + 1 && isNames(row) && !rows.slice(0, i).some(isOtherTable);
  const header = rows.findIndex((row, i) => isWords(row) && !row.isComment && (isPicked(row) || namesAll(row, i)));
  let start = rows.findIndex((row, i) => i > header && hasNumbers(row) && !hasName(row, outline));
  if (start < 0) start = rows.findIndex((row, i) => i > header && hasNumbers(row));
  if (start < 0) throw new Error("it has no column of numbers; give --separator");
  // A row with a gap or a mistyped number is data too, and must be reported.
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
    i + 1 < rows.length &&
    (row.line + 1 < rows[i + 1].line ||
      lengthOf(row) < width ||
      width === 1 ||
      row.cells.every((cell, j) => j === 0 || isNumber(cell)));
  return rows.slice(rows.findLastIndex(endsHeads) + 1);
}

/** A row of data with words in place of its numbers would pass for one under the header, if its label is like the data's. */
function checkSubheader({ cells, line, text }: Row, first: Row, { numeric, request }: Outline): void {
  const label = cells.findIndex((cell, i) => cell && !numeric.includes(i) && !RULE.test(cell));
  const isUnlike = !/\d/.test(cells[label]) && /\d/.test(first.cells[label]);
  if (label >= 0 && !isUnlike && !RDB_FORMATS.test(text) && !request.header && !hasPick(cells, request))
    throw new Error(
      `line ${line}: ${quoted(text.trim())} has words in place of numbers; give --missing MARK if they mark a gap, or --header if the row belongs to the header`,
    );
}

/** In a lone column, a blank or a word under the header may stand for the first value. Only a sample loses nothing by that. */
function checkFirstValue(rows: readonly Row[], start: number, request: Request): void {
  const [above, header, first, second] = [-2, -1, 0, 1].map((offset): Row | undefined => rows[start + offset]);
  if (request.shape === "sample" || !header || header.isComment || !first) return;
  if (header.line + 1 < first.line && second?.line === first.line + 1)
    throw new Error(
      `line ${header.line + 1} is blank, and may be the first value; put a number there or remove it, or give --no-header if a title is above it`,
    );
  const isSure = request.header || hasPick(header.cells, request) || RULE.test(header.cells[0]);
  if (above?.line === header.line - 1 && !above.isComment && !isSure)
    throw new Error(
      `line ${header.line}: ${quoted(header.text.trim())} may be a header, or stand for the first value; give --header, or put a number there`,
    );
}

/** Whether the points of a column may part thousands: it has 1.200 beside 950, or a sum of money such as 1.200 €. */
function mayGroupByPoints(cells: readonly string[]): boolean {
  const grouped = cells.filter((cell) => /\.\d{3}(?!\d)/.test(cell));
  const isWhole = (cell: string): boolean => !cell.includes(".") && Boolean(quantityIn(cell, "point")?.value);
  return grouped.length > 0 && (cells.some(isWhole) || grouped.some((cell) => quantityIn(cell, "comma")?.currency));
}

/** Visits the rows of data. In a lone column a blank line is a gap, unless as many follow every value. */
function eachDataRow(
  { each, separator }: Rows,
  data: readonly Row[],
  { width, numeric, request }: Outline,
  visit: Visitor,
  skipped?: Skipped,
): void {
  const step = data[1]?.line - data[0].line;
  const blanksAreGaps =
    width === 1 && !(step > 1 && data.length > 2 && data.every(({ line }, i) => line === data[0].line + i * step));
  // An unquoted separator pushes a cell past the table, or a number into a column of text.
  const shortest = Math.max(width, Math.min(...data.map(({ cells }) => cells.length)));
  const isPushedOut = (cell: string, i: number, { cells }: Row): boolean =>
    i >= width
      ? cell !== "" && (separator === "space" || isNumber(cell))
      : cells.length > shortest && i > numeric[0] && !numeric.includes(i) && isNumber(cell);
  const marksRemarks = 2 * data.filter(({ cells }) => REMARK.test(cells[0])).length <= data.length;
  const isRemark = (label = ""): boolean =>
    marksRemarks && label.includes(":") && REMARK.test(label) && !totalLabelIn(label);
  let blanks = 0;
  let note: Row | undefined;
  each((row) => {
    const { cells, line } = row;
    if (line < data[0].line) return;
    if (row.isComment) return skipped?.add("comment");
    // A lone cell that is blank may be written as two quotes.
    if (!cells.some(Boolean) && !(width === 1 && row.text.includes('"'))) {
      blanks++;
      return;
    }
    if ((note || (blanks > 0 && !hasMark(row))) && (!cells.some(isNumber) || isRemark(cells[0]))) {
      note ??= row;
      return skipped?.add("line below the table");
    }
    if (note)
      throw new Error(
        `line ${note.line}: ${quoted(note.text.trim())} is not a number, and more data follow; remove it`,
      );
    const isStub = blanks > 0 && cells.length <= numeric[numeric.length - 1] && isName(cells[0]);
    if ((isStub || isRemark(cells[0])) && cells.some(isNumber))
      throw new Error(
        `line ${line}: ${quoted(row.text.trim())} may be a note, or data; put "# " before a note, or write it like the other rows`,
      );
    if (cells.length > width && cells.some((cell, i) => isPushedOut(cell, i, row)))
      throw new Error(
        `line ${line} has ${lengthOf(row)} cells, where the table has ${width}; quote those that hold the separator, or give --separator`,
      );
    if (separator === "space" && cells.length < width && !request.separator && cells.some(isNumber))
      throw new Error(
        `line ${line} has ${cells.length} of ${width} cells, which do not line up with the others; write NA in the blank one, or give --separator space if it is the last, or @FILE#all if all are one list`,
      );
    if (!blanksAreGaps) skipped?.add("blank row", blanks);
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
  const rows = source.first.filter((row) => lengthOf(row) > 0 || row.text.trim() === '""');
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
  for (const row of subheaders) checkSubheader(row, data[0], outline);

  if (outline.width === 1 && heads.length > 0) checkFirstValue(rows, start, request);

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
  const [corner] = data[0].cells;
  const startsWithLabel = isName(corner) || /\d[-/:.]\d+[-/:.]\d/.test(corner);
  const holding = isOneRow
    ? columns.slice(startsWithLabel ? outline.numeric[0] : 0, lengthOf(data[0]))
    : outline.numeric.map((i) => columns[i]);
  const isFlagged = (column: Column): boolean => column.index === 0 && (namesRows || request.rowNames === false);
  const numeric = holding.filter(
    (column) => !(isFlagged(column) ? namesRows : isLabel(column, columns, data, request)),
  );
  const mayHoldCommas = text.includes(separator === "comma" ? '"' : ",");
  const doubtsPoints =
    separator === "semicolon" ||
    (separator !== "comma" &&
      holding.some(({ index }) => mayGroupByPoints(data.map(({ cells }) => cells[index] ?? ""))));
  return {
    columns,
    numeric: numeric.length > 0 ? numeric : holding,
    placeName: "line",
    isOneRow,
    doubtfulMarks: doubtsPoints ? /[.,]/ : mayHoldCommas ? /,/ : undefined,
    eachRow(visit, skipped) {
      skipped?.add("line above the table", start - subheaders.length - Math.min(heads.length, 1));
      skipped?.add("row under the header", subheaders.length);
      eachDataRow(source, rows.slice(start), { ...outline, width }, visit, skipped);
    },
  };
}
