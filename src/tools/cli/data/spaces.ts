// Tables whose cells are parted by spaces. There a blank cell leaves no mark, and a name may be several words, so a
// word belongs to the column that it lines up with.

import { isGap, isNumber } from "./numbers.js";
import type { Request } from "./table.js";

/** A stretch of a line. */
interface Extent {
  start: number;
  end: number;
}

interface Word extends Extent {
  text: string;
}

/** Nobody lines up more columns than this. */
const MOST_ALIGNED = 1000;
const WORD = /"(?:[^"\\]|\\.|"")*"|[^ \t]+/g;
const isValue = (text: string): boolean => isNumber(text) || isGap(text);
const isPadded = (line: string): boolean => /^ |\S {2,}\S/.test(line);
const unquoted = (text: string): string => text.replace(/^"(.*)"$/, "$1");

/** With `joinsLabels`, words that are no values and stand one space apart count as one. */
function wordsOf(line: string, joinsLabels = false): Word[] {
  const isBare = (text: string): boolean => !isValue(text) && !text.startsWith('"');
  const words: Word[] = [];
  for (const { 0: text, index: start } of line.matchAll(WORD)) {
    const last = words.at(-1);
    const end = start + text.length;
    if (joinsLabels && last?.end === start - 1 && isBare(last.text) && isBare(text))
      Object.assign(last, { text: `${last.text} ${text}`, end });
    else words.push({ text, start, end });
  }
  return words;
}

/** The stretches that words cover, parted by the places that are blank in every line. */
function columnsOf(words: readonly Word[]): Extent[] {
  const columns: Extent[] = [];
  for (const { start, end } of words.toSorted((a, b) => a.start - b.start)) {
    const last = columns.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else columns.push({ start, end });
  }
  return columns;
}

/** The cell in each column, or nothing if the words do not line up. A word that is no value may stand beside its column. */
function byPosition(words: readonly Word[], columns: readonly Extent[]): string[] | undefined {
  const cells = columns.map(() => "");
  for (const [i, { text, start, end }] of words.entries()) {
    const distances = columns.map((column) => Math.max(column.start - end, start - column.end, -1));
    const least = Math.min(...distances);
    const at = distances.indexOf(least);
    if (at !== distances.lastIndexOf(least) || (least >= 0 && isValue(text))) return undefined;
    if (cells[at] && (isValue(cells[at]) || start > words[i - 1].end + 1)) return undefined;
    cells[at] = cells[at] ? `${cells[at]} ${text}` : unquoted(text);
  }
  return cells;
}

/** The cells if each single space parts two, as programs write a table whose separator is a space. */
const bySingleSpaces = (line: string): string[] =>
  Array.from(`${line} `.matchAll(/("(?:[^"\\]|\\.|"")*"|[^ ]*) /g), ([, text]) => unquoted(text));

/** How to part a line, given some lines of data. A line whose words cannot be placed gives them in order. */
export function spacedCells(body: readonly string[], header = "", { separator }: Request): (line: string) => string[] {
  const [{ length: width }, ...others] = body.map((line) => wordsOf(line));
  const isEven = others.every(({ length }) => length === width);
  const words = body.map((line) => wordsOf(line, !isEven));
  const columns = columnsOf(words.flat());
  const hasPadding = body.some(isPadded);
  const isAligned =
    !separator &&
    columns.length <= MOST_ALIGNED &&
    (isEven || hasPadding) &&
    !body.join().includes("\t") &&
    words.every((line) => byPosition(line, columns));
  const singles = body.map(bySingleSpaces);
  const [{ length: singleWidth }] = singles;
  const isFull = (cells: string[]): boolean => cells.length === singleWidth && cells.every(Boolean);
  const isSingle =
    singles.every(({ length }) => length === singleWidth) &&
    [...singles, bySingleSpaces(header.replace(/^ /, "_ "))].some(isFull);
  return (written) => {
    const plain = written.trim().split(/[ \t]+/);
    if (isEven && plain.length === (isAligned ? columns.length : width) && plain.every(isNumber)) return plain;
    const line = written.replace(/^(\s*)[#%](?=\s|$)/, "$1 ");
    if (isSingle && line === written && bySingleSpaces(line).length === singleWidth) return bySingleSpaces(line);
    const own = wordsOf(line);
    const isData = own.some(({ text }) => isNumber(unquoted(text)));
    const placed = isAligned && (isPadded(written) || (isData && hasPadding)) ? byPosition(own, columns) : undefined;
    // As many names as columns are in order, unless they line up with all but the rows' names.
    if (placed && (isData || own.length !== columns.length || placed.slice(1).every(Boolean))) return placed;
    return wordsOf(line, isData && !isEven).map(({ text }) => unquoted(text));
  };
}
