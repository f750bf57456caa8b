// Parts text into rows of cells. The first lines show what the separator is.

import Papa from "papaparse";
import { isGap, isNumber } from "./numbers.js";
import { spacedCells } from "./spaces.js";
import { type Request, SEPARATORS, type Separator, loose, quoted } from "./table.js";

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
  /** The row as it was written. */
  readonly text: string;
  readonly isComment: boolean;
}

export interface Rows {
  readonly separator: Separator;
  /** The rows that show the layout. */
  readonly first: readonly Row[];
  readonly isWhole: boolean;
  each(visit: (row: Row) => "stop" | void): void;
}

/** A table's layout is found from this many characters, and from at least so many lines. */
const SAMPLE = 1 << 16;
const LEAST_LINES = 5;
/** The separator is found from this many lines of data. */
const LINES_SEEN = 200;

/** As most programs and as MATLAB start one. In `#,300` the mark is a label. */
const isComment = (line: string): boolean => /^\s*[#%](\s|$)/.test(line) && !/^.\t[\d-]/.test(line);

const optionsFor = (separator: Separator): Papa.ParseConfig<string[]> => ({
  delimiter: SEPARATORS[separator],
  newline: "\n",
  fastMode: false,
});

function split(line: string, separator: Separator): string[] {
  if (separator === "space") return line.trim().split(/[ \t]+/);
  return (Papa.parse(line, optionsFor(separator)).data[0] ?? []).map((cell) => cell.trim());
}

const holdsNumber = (line: string): boolean => !isComment(line) && line.split(/[\s,;|"]+/).some(isNumber);

/** Lines that are surely data, and the line of words above them: those of the paragraph with the most numbers, below any header. */
function bodyOf(lines: readonly string[]): { body: string[]; header?: string } {
  const paragraphs = lines
    .join("\n")
    .split(/\n\s*\n/)
    .map((paragraph) => paragraph.split("\n").filter(holdsNumber));
  const longest = paragraphs.reduce((most, other) => (other.length >= most.length ? other : most));
  const data = longest.length > 1 ? longest : paragraphs.flat();
  const middle = data[data.length >> 1] ?? "";
  const startsWithWord = (line: string): boolean =>
    /^[\s"]*\p{L}/u.test(line) && !isGap(/\p{L}+/u.exec(line)?.[0]) && !isNumber(line.trim());
  const isWords = (line: string): boolean => startsWithWord(line) && !(holdsNumber(line) && startsWithWord(middle));
  const above = lines.slice(0, lines.lastIndexOf(middle));
  // A row of gaps is a label alone, which does not reach the last column.
  const top = above.findLastIndex((line) => isWords(line) && line.length >= middle.search(/\S+\s*$/));
  const below = new Set(lines.slice(top + 1));
  return { body: data.filter((line) => below.has(line)), header: above.findLast(isWords) };
}

/** Lines such as 1,5 or 1 200 are one number each, or two. Gives whether they are two, or throws if nothing tells. */
function areColumns(
  body: readonly string[],
  header: string | undefined,
  separator: "comma" | "space",
  { shape, pick, decimal }: Request,
): boolean {
  const rows = body.map((line) => split(line, separator));
  const isEven = rows.every(({ length }) => length === rows[0].length);
  const names =
    header === undefined || (separator === "comma" && header.includes(", ")) ? undefined : split(header, separator);
  if (rows.every(({ length }) => length === 1) || (separator === "comma" && decimal === "comma")) return false;
  if (pick !== undefined && loose(pick) === loose(header ?? "")) return false;
  if (shape === "matrix" || shape === "rows" || pick === "all" || Number(pick) > 1) return true;
  // In 30 s, the word is a unit, unless the header gives it a column and another is picked by name.
  if (!rows.flat().every(isNumber) && !(names && pick && pick !== "1")) return false;
  if (names) return names.length >= Math.max(...rows.map(({ length }) => length)) && (isEven || separator === "comma");
  if (pick !== undefined) return true;
  if (!isEven || decimal || body.some((line) => /[, ]0\d/.test(line))) return false;
  const asOne = separator === "comma" ? "--decimal comma or --decimal point" : "--separator none";
  throw new Error(
    `it has ${quoted(body[0])}, which is one number or ${rows[0].length} columns; for one give ${asOne}, and for a column @FILE#1 or @FILE#2`,
  );
}

/** The first of these that parts a number from other cells in half of the lines, unless it is inside the numbers. */
function findSeparator(body: readonly string[], header: string | undefined, request: Request): Separator {
  const separator = (["tab", "semicolon", "bar", "comma"] as const).find((each) => {
    const parted = body.map((line) => split(line, each)).filter((cells) => cells.length > 1 && cells.some(isNumber));
    return 2 * parted.length >= body.length;
  });
  const areSingle = body.every((line) => isNumber(split(line, "none")[0]));
  if (separator === "comma") {
    const words = body.flatMap((line) => split(line, "space"));
    if (words.some((word) => word.includes(",") && !(isNumber(word) && /\d,\d/.test(word)))) return "comma";
    if (areSingle && areColumns(body, header, "comma", request)) return "comma";
    if (!areSingle && header?.includes(",")) return "comma";
    if (!areSingle && header === undefined && !words.every((word) => isNumber(word) || isGap(word)))
      throw new Error(
        `it has ${quoted(body[0])}, whose cells commas or spaces may part; give --separator comma or --separator space`,
      );
  } else if (separator) return separator;
  return areSingle && !areColumns(body, header, "space", request) ? "none" : "space";
}

const rowOf = (cells: string[], line: number, text: string): Row => ({ cells, line, text, isComment: isComment(text) });

function eachDelimited(text: string, separator: Separator, visit: (row: Row) => "stop" | void): void {
  let line = 1;
  let start = 0;
  Papa.parse<string[]>(text, {
    ...optionsFor(separator),
    step({ data, errors, meta: { cursor } }, parser) {
      if (errors.length > 0) throw new Error(`line ${line}: a quote is not closed where its cell ends`);
      const cells = data.map((cell) => cell.trim());
      const row = rowOf(cells, line, text.slice(start, cursor));
      line += row.text.includes('"') ? row.text.split("\n").length - 1 : 1;
      start = cursor;
      if (visit(row) === "stop") parser.abort();
    },
  });
}

export function rowsOf(given: string, request: Request): Rows {
  const [declaration = "\n", declared] = /^"?sep=(.)"?\n/i.exec(given) ?? [];
  // A row of separators alone is a blank one, whichever they are. A quote may stand after spaces, and a web page pads with hard ones.
  const text = given
    .slice(declaration.length - 1)
    .replace(/^[,;|][,;| \t]*$/gm, "")
    .replace(/([,;|\t]) +(?=")/g, "$1")
    .replace(/(?<!\d)\u00a0|\u00a0(?!\d{3})/g, " ");
  const lines = text.split("\n", Math.max(LEAST_LINES, text.slice(0, SAMPLE).split("\n").length));
  const { body, header } = bodyOf(lines);
  if (body.length === 0)
    throw new Error(`it holds no numbers${text.trim() && `: it starts with ${quoted(text.trim())}`}`);
  const named = (Object.keys(SEPARATORS) as Separator[]).find((name) => SEPARATORS[name] === declared);
  const separator = request.separator ?? named ?? findSeparator(body.slice(0, LINES_SEEN), header, request);
  const cellsOf = separator === "space" ? spacedCells(body, header, request) : undefined;
  const allLines = cellsOf ? text.split("\n") : [];
  const each: Rows["each"] = (visit) => {
    if (!cellsOf) return eachDelimited(text, separator, visit);
    allLines.some((line, i) => visit(rowOf(cellsOf(line), i + 1, line)) === "stop");
  };
  const first: Row[] = [];
  each((row) => {
    if (row.line > lines.length) return "stop";
    first.push(row);
  });
  return { separator, first, isWhole: text.length <= SAMPLE, each };
}
