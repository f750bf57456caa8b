// Finds what parts the cells of a table, from its first lines.

import Papa from "papaparse";
import { isNumber } from "./numbers.js";
import { type Request, SEPARATORS, type Separator, quoted } from "./request.js";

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

/** A tidy row, and how many cells it had. */
export type Row = string[] & { readonly written: number };

export function rowsOf(sample: string, separator: Separator): Row[] {
  const { data } = Papa.parse<string[]>(prepared(sample, separator), optionsFor(separator));
  return data.map((row) => Object.assign(tidy([...row]), { written: row.length }));
}

const count = <T>(items: readonly T[], test: (item: T) => unknown): number => items.filter(test).length;

/** Numbers count for a separator, and other cells with digits against it. */
function scoreOf(rows: readonly string[][]): number {
  return rows.flat().reduce((score, cell) => score + (isNumber(cell) ? 1 : /\d/.test(cell) ? -0.9 : 0), 0);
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
    texts = lines.slice(start).flat();
  if (separator === "comma" && data.every((row) => row.length === 1)) return false;
  if (start < 0 || count(texts, isNumber) < 0.8 * texts.length || data.every((row) => row.length === 1))
    return start >= 0 && count(texts, isNumber) === texts.length;
  const head = rows.slice(0, start).findLast((row) => row.length > 0),
    isEven = data.every((row) => row.length === data[0].length);
  if (data[0][0] === "") return false;
  if (head) return head.length < Math.max(...data.map((row) => row.length)) || (separator === "space" && !isEven);
  if (request.shape === "matrix" || request.shape === "rows" || request.pick !== undefined) return false;
  if (!isEven || request.decimal || texts.some((text) => /[, ]0\d|^-0,/.test(text))) return true;
  const asOne = separator === "comma" ? "--decimal comma or --decimal point" : "--separator none";
  throw new Error(
    `line ${start + 1}: ${quoted(texts[0])} is one number, or ${data[0].length} columns; for one give ${asOne}, and for a column @FILE#1 or @FILE#2`,
  );
}

export function findSeparator(sample: string, request: Request): Separator {
  const lines = sample.split("\n"),
    withDigits = count(lines, (line) => /\d/.test(line));
  for (const separator of ["tab", "semicolon", "bar"] as const) {
    const parted = lines.filter((line) => line.includes(SEPARATORS[separator])).join("\n"),
      withNumbers = count(rowsOf(parted, separator), (row) => row.some(isNumber));
    if (withNumbers > 0 && 2 * withNumbers >= withDigits) return separator;
  }
  const [byComma, bySpace, whole] = (["comma", "space", "none"] as const).map((separator) => rowsOf(sample, separator));
  // Only the lines with numbers decide, as a title's words would count for spaces.
  const isTitle = (i: number): boolean => !/^[\s"]*[-+.\d]|[\d"][\s,]*$/.test(lines[i] ?? "");
  const [commas, spaces] = [byComma, bySpace].map((rows) => scoreOf(rows.filter((_, i) => !isTitle(i))));
  const hasCommas = count(byComma, (row) => row.written > 1 && row.some(isNumber)) > 0;
  const [separator, rows] =
    hasCommas && commas >= spaces - 0.5 ? (["comma", byComma] as const) : (["space", bySpace] as const);
  return areSingleNumbers(whole, rows, separator, request) ? "none" : separator;
}
