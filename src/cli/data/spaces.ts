// Tables whose cells are parted by spaces. There a blank cell leaves no mark, and a name may be several words, so a
// word's column is told by where it stands in its line.

import { COMMENT, MISSING, isNumber } from "./numbers.js";
import { question } from "./readings.js";
import type { Request } from "./request.js";

/** A stretch of a line, in characters. */
interface Extent {
  readonly start: number;
  readonly end: number;
}

interface Word extends Extent {
  readonly text: string;
}

export interface SpacedTable {
  /** The same lines, with one delimiter between cells. */
  readonly text: string;
  readonly separator: "space" | "tab";
  /** For a line of names that lines up with the data: the name above each column. */
  namesAbove(lineIndex: number): string[] | undefined;
}

const WORD = /"(?:[^"\\]|\\.|"")*"|\S+/g;
const isValue = (text: string): boolean => isNumber(text) || MISSING.test(text);
const isComment = (line: string): boolean => COMMENT.test(line);
const isPadded = (line: string): boolean => /^\s|\S\s\s+\S/.test(line);

function wordsOf(line: string): Word[] {
  return Array.from(line.matchAll(WORD), ({ 0: text, index }) => ({ text, start: index, end: index + text.length }));
}

const holdsValue = (line: string): boolean => !isComment(line) && wordsOf(line).some(({ text }) => isValue(text));

/** Joins each word to the one before it where `belongs` says so. */
function joined(words: readonly Word[], belongs: (before: Word, word: Word) => boolean): Word[] {
  const phrases: Word[] = [];
  words.forEach((word, i) => {
    const before = i > 0 && belongs(words[i - 1], word) ? phrases.pop() : undefined;
    phrases.push(before ? { text: `${before.text} ${word.text}`, start: before.start, end: word.end } : word);
  });
  return phrases;
}

const isBare = ({ text }: Word): boolean => !isValue(text) && !text.startsWith('"');
/** The cells of a line in which a label may be several words. */
const phrasesOf = (words: readonly Word[]): Word[] => joined(words, (a, b) => isBare(a) && isBare(b));

/** The numbers of the first line of data and of the one after the last: those around the middle line that has a value. */
function findBody(lines: readonly string[]): [number, number] {
  const withValues = lines.flatMap((line, i) => (holdsValue(line) ? i : [])),
    isBlank = (i: number): boolean => lines[i].trim() === "",
    isText = (i: number): boolean => !isBlank(i) && !isComment(lines[i]) && !holdsValue(lines[i]);
  let first = withValues[withValues.length >> 1] ?? 0,
    end = first + 1;
  // A row of gaps is a label alone, which a header is too long to be.
  const lastStart = wordsOf(lines[first]).at(-1)?.start ?? 0,
    isLabel = (i: number): boolean => isText(i) && lines[i].length < lastStart;
  for (let i = first - 1; i >= 0 && (holdsValue(lines[i]) || isLabel(i)); i--) if (holdsValue(lines[i])) first = i;
  while (end < lines.length && !(isText(end) && isBlank(end - 1))) end++;
  return [first, end];
}

/** The columns that words cover, parted by the places that are blank in every line; or nothing if the lines do not line up. */
function findColumns(lines: readonly (readonly Word[])[]): Extent[] | undefined {
  const columns: Extent[] = [];
  for (const { start, end } of lines.flat().sort((a, b) => a.start - b.start)) {
    const last = columns.at(-1);
    if (last && start <= last.end) columns[columns.length - 1] = { start: last.start, end: Math.max(last.end, end) };
    else columns.push({ start, end });
  }
  const placed = lines.map((words) => byPosition(words, columns));
  if (placed.includes(undefined)) return undefined;
  // The later words of long labels make no column of their own.
  for (let i = columns.length - 1; i > 0; i--) {
    const own = (placed as string[][]).filter((cells) => cells[i] !== "");
    if (own.length < lines.length && own.every((cells) => cells[i - 1] && !isValue(cells[i - 1]) && !isValue(cells[i])))
      columns.splice(i - 1, 2, { start: columns[i - 1].start, end: columns[i].end });
  }
  return columns.length > 1 ? columns : undefined;
}

function columnsUnder({ start, end }: Extent, columns: readonly Extent[]): number[] {
  return columns.flatMap((column, i) => (start < column.end && column.start < end ? i : []));
}

/** The cell in each column, or nothing if a word is not in exactly one, or shares it with another value. */
function byPosition(words: readonly Word[], columns: readonly Extent[]): string[] | undefined {
  const cells = columns.map(() => "");
  for (const word of words) {
    const [index, ...others] = columnsUnder(word, columns);
    if (index === undefined || others.length > 0 || isValue(cells[index])) return undefined;
    cells[index] = cells[index] ? `${cells[index]} ${word.text}` : word.text;
  }
  return cells;
}

/** The names of a padded line that reaches across the table. A word above no column belongs with its neighbour. */
function namesByPosition(line: string, columns: readonly Extent[]): string[] | undefined {
  const bare = line.replace(/^(\s*)[#%]/, "$1 "),
    isLoose = (word: Word): boolean => columnsUnder(word, columns).length === 0,
    words = joined(wordsOf(bare), (a, b) => b.start - a.end === 1 && (isLoose(a) || isLoose(b)));
  const names = byPosition(words, columns);
  return isPadded(line) && names?.slice(columns.length >> 1).some(Boolean) ? names : undefined;
}

/** The cells if each single space parts two, as programs write a table whose separator is a space. */
function bySingleSpaces(line: string): string[] {
  const cells: string[] = [];
  let reached = -1;
  for (const { text, start, end } of [...wordsOf(line), { text: "", start: line.length + 1, end: 0 }]) {
    for (let gap = start - reached; gap > 1; gap--) cells.push("");
    cells.push(text);
    reached = end;
  }
  return cells.slice(0, -1);
}

/** The number of cells, if every line has it by single spaces, and the header or a line of data fills them all. */
function widthBySingleSpaces(body: readonly string[], header = ""): number | undefined {
  const [{ length }, ...others] = body.map(bySingleSpaces),
    isFull = (line: string): boolean => {
      const cells = bySingleSpaces(line);
      return cells.length === length && (line === header ? cells.slice(1) : cells).every(Boolean);
    };
  return others.every((cells) => cells.length === length) && [header, ...body].some(isFull) ? length : undefined;
}

/** Whether the lines of a list of numbers are a table with a blank cell inside it. */
export function hasHole(lines: readonly string[]): boolean {
  const words = lines.map(wordsOf),
    columns = findColumns(words);
  return words.some((line) => columns && byPosition(line, columns)?.slice(0, line.length).includes(""));
}

/** `sample` is the start of `text`. */
export function readSpaces(text: string, sample: string, { separator, pick }: Request): SpacedTable {
  const lines = sample.split("\n"),
    [first, end] = findBody(lines),
    body = lines.slice(first, end).filter(holdsValue),
    words = body.map(wordsOf),
    labels = lines.slice(first, end).filter((line) => line.trim() && !isComment(line) && !holdsValue(line));
  const columns = body.some((line) => line.includes("\t"))
      ? undefined
      : (findColumns([...words, ...labels.map(wordsOf)]) ?? findColumns(words)),
    singleWidth = body.length > 0 ? widthBySingleSpaces(body, lines[first - 1]) : undefined,
    namesAbove = (index: number): string[] | undefined => columns && namesByPosition(lines[index], columns);
  const isEven = words.every(({ length }) => length === (singleWidth ?? columns?.length ?? words[0].length));
  if (
    separator === "space" ||
    body.length === 0 ||
    (isEven && !labels.join("").includes(" ") && !/ {2}|\t|^ /m.test(text))
  )
    return { text: text.replace(/[ \t]{2,}|\t/g, " ").replace(/^ | $/gm, ""), separator: "space", namesAbove };

  const width =
    singleWidth ?? columns?.length ?? Math.max(...words.map((line) => (isEven ? line : phrasesOf(line)).length));
  function cellsOf(line: string, index: number): string[] {
    const own = wordsOf(line),
      inOrder = (some: readonly Word[]): string[] => some.map((word) => word.text);
    if (isEven && own.length === width && !(columns && index >= first && phrasesOf(own).length < width))
      return inOrder(own);
    const single = singleWidth === undefined ? [] : bySingleSpaces(line);
    if (single.length === singleWidth) return single;
    if (!holdsValue(line) && (index < first || isComment(line) || !columns)) return inOrder(own);
    const placed = columns && byPosition(own, columns),
      phrases = phrasesOf(own);
    if (placed) return placed;
    const isOutside = index < first || !holdsValue(line);
    if (isOutside || phrases.length >= width || !isPadded(line) || pick === "all")
      return inOrder(isOutside ? own : phrases);
    throw question(
      `line ${index + 1} has ${phrases.length} of ${width} cells, which do not line up with the others, so any may be the blank one; write NA there, or give --separator space if it is the last`,
    );
  }
  const parted = text.split("\n").map((line, index) => cellsOf(line, index).join("\t"));
  return { text: parted.join("\n"), separator: "tab", namesAbove };
}
