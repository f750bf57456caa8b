// Finds what parts the cells of a table, from its first lines.

import Papa from "papaparse";
import { COMMENT, MISSING, isNumber } from "./numbers.js";
import { question } from "./readings.js";
import { type Request, SEPARATORS, type Separator, quoted } from "./request.js";

/** A table's layout is found from this many characters. */
export const SAMPLE = 1 << 16;

/** The whole lines within that many. */
export function startOf(text: string): string {
  const cut = text.length > SAMPLE ? text.lastIndexOf("\n", SAMPLE) : -1;
  return cut > 0 ? text.slice(0, cut) : text;
}

/** Runs of blanks count as one, and those at the ends of a line as none. */
export function prepared(text: string, separator: Separator): string {
  if (separator !== "space") return text.includes(' "') ? text.replace(/(^|[,;|\t]) +(?=")/gm, "$1") : text;
  return text.replace(/[ \t]{2,}|\t/g, " ").replace(/^ | $/gm, "");
}

export function optionsFor(separator: Separator): { delimiter: string; newline: "\n" } {
  return { delimiter: SEPARATORS[separator], newline: "\n" };
}

/** A row's cells without their padding, and without the empty ones at its end. */
export function tidy(row: string[]): string[] {
  for (let i = 0; i < row.length; i++) row[i] = row[i].trim();
  while (row[row.length - 1] === "") row.pop();
  return row;
}

/** A tidy row, how many cells it had, and which of them were in quotes. */
export type Row = string[] & { readonly written: number; readonly quoted: readonly boolean[] };

/** Put after an opening quote, it outlasts the parser. A file holds none. */
const QUOTE_MARK = "\0";

export function rowsOf(sample: string, separator: Separator): Row[] {
  const marked = prepared(sample, separator).replace(/"((?:[^"]|"")*)"/g, `"${QUOTE_MARK}$1"`);
  return Papa.parse<string[]>(marked, optionsFor(separator)).data.map((row) =>
    Object.assign(tidy(row.map((cell) => cell.replaceAll(QUOTE_MARK, ""))), {
      written: row.length,
      quoted: row.map((cell) => cell.startsWith(QUOTE_MARK)),
    }),
  );
}

const count = <T>(items: readonly T[], test: (item: T) => unknown): number => items.filter(test).length;

/** Numbers count for a separator, and other cells with digits against it. */
function scoreOf(rows: readonly string[][]): number {
  return rows
    .flat()
    .reduce((score, cell) => score + (isNumber(cell) || /^(NA|NaN)$/.test(cell) ? 1 : /\d/.test(cell) ? -0.9 : 0), 0);
}

/** Lines such as 1,5 or 1 200 are one number each, or two. Gives whether they are one, or throws if nothing tells. */
function areSingleNumbers(
  lines: readonly string[][],
  rows: readonly string[][],
  separator: "comma" | "space",
  request: Request,
): boolean {
  const start = lines.findIndex(([cell]) => isNumber(cell)),
    data = rows.slice(start).filter((row) => row.length > 0),
    texts = lines
      .slice(start)
      .flat()
      .filter((text) => !MISSING.test(text));
  // Lines of several numbers come first, and these are rows with gaps.
  if (start > 0 && count(rows[start - 1], isNumber) > 1 && rows[start - 1].slice(1).every(isNumber)) return false;
  if (separator === "comma" && data.every((row) => row.length === 1)) return false;
  if (start < 0 || count(texts, isNumber) < 0.8 * texts.length || data.every((row) => row.length === 1))
    return start >= 0 && count(texts, isNumber) === texts.length;
  const head = rows.slice(0, start).findLast((row) => row.length > 0),
    isEven = data.every((row) => row.length === data[0].length);
  if (data[0][0] === "") return false;
  if (head) return head.length < Math.max(...data.map((row) => row.length)) || (separator === "space" && !isEven);
  const picks = ["all", "1", "2", ...(data[0].length > 1 ? data[0] : [])];
  if (request.shape === "matrix" || request.shape === "rows" || picks.includes(request.pick as string)) return false;
  if (!isEven || request.decimal || texts.some((text) => /[, ]0\d|^-0,/.test(text))) return true;
  const asOne = separator === "comma" ? "--decimal comma or --decimal point" : "--separator none";
  throw question(
    `line ${start + 1}: ${quoted(texts[0])} is one number, or ${data[0].length} columns; for one give ${asOne}, and for a column @FILE#1 or @FILE#2`,
  );
}

export function findSeparator(sample: string, request: Request): Separator {
  const lines = sample.split("\n"),
    withDigits = count(lines, (line) => /\d/.test(line));
  for (const separator of ["tab", "semicolon", "bar"] as const) {
    const parted = lines.filter((line) => line.includes(SEPARATORS[separator])).join("\n"),
      rows = rowsOf(parted, separator),
      withValues = count(rows, (row) => row.some((cell) => isNumber(cell) || MISSING.test(cell)));
    if (rows.flat().some(isNumber) && 2 * withValues >= withDigits) return separator;
  }
  const [byComma, bySpace, whole] = (["comma", "space", "none"] as const).map((separator) => rowsOf(sample, separator));
  // Only the lines with numbers decide, as a title's words would count for spaces.
  const isTitle = (i: number): boolean =>
    COMMENT.test(lines[i] ?? "") || !/^[\s"]*[-+.\d]|([\d"]|NA|NaN)[\s,]*$/.test(lines[i] ?? "");
  const [commas, spaces] = [byComma, bySpace].map((rows) => scoreOf(rows.filter((_, i) => !isTitle(i))));
  const hasCommas = count(byComma, (row) => row.written > 1 && row.some(isNumber)) > 0;
  const [separator, rows] =
    hasCommas && commas >= spaces - 0.5 ? (["comma", byComma] as const) : (["space", bySpace] as const);
  return areSingleNumbers(whole, rows, separator, request) ? "none" : separator;
}
