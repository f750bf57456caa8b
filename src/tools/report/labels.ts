// Text that fits its place. A picture is drawn with no browser to measure its text, so widths are estimated.

/** Text on one line, without the characters that XML forbids. */
const lettersOf = (text: string): string[] => Array.from(text.replace(/\s+/g, " ").replace(/\p{C}/gu, "\ufffd"));

function cut(letters: readonly string[], most: number): string {
  return letters.length > most ? `${letters.slice(0, Math.max(most - 1, 1)).join("")}…` : letters.join("");
}

/** Text on one line, in at most so many letters. */
export const shortened = (text: string, most: number): string => cut(lettersOf(text.slice(0, 2 * most + 2)), most);

/** Gives names in at most so many letters. It reads them once, as several lengths may be tried. */
function shortenerOf(names: readonly string[]): (most: number) => string[] {
  const sorted = [...new Set(names)].sort();
  const spelt = sorted.map(lettersOf);
  // In sorted order, the name that shares the longest start with one is next to it.
  const partings = spelt.map((letters, i) =>
    Math.max(
      ...[spelt[i - 1], spelt[i + 1]].map((other = []) => letters.findIndex((letter, j) => letter !== other[j])),
    ),
  );
  function labelOf(letters: readonly string[], parting: number, most: number): string {
    if (letters.length <= most || parting < most - 1) return cut(letters, most);
    const head = Math.floor(most / 3);
    const room = most - head - 1;
    const from = Math.min(parting - Math.floor(room / 3), letters.length - room);
    return `${letters.slice(0, head).join("")}…${cut(letters.slice(from, from + room + 1), room)}`;
  }
  return (most) => {
    const byName = new Map(sorted.map((name, i) => [name, labelOf(spelt[i], partings[i], most)]));
    const labels = names.map((name) => byName.get(name) as string);
    return new Set(labels).size === sorted.length
      ? labels
      : labels.map((text, i) => shortened(`${i + 1}. ${text}`, most));
  };
}

/**
 * Names in at most so many letters, which can still be told apart. One that would be cut before it differs from another loses its
 * middle instead. If that is not enough, all are numbered.
 */
export const shortenedApart = (names: readonly string[], most: number): string[] => shortenerOf(names)(most);

/** Pixels at a size of 12, in the widest of the usual fonts. The first row that matches counts. */
const WIDTHS: readonly (readonly [letters: RegExp, pixels: number])[] = [
  [/[ ,.:;()'fijlt-]/, 4.8],
  [/[%@MWmw…]/, 12],
  [/[\da-z]/, 7.7],
  [/\p{Extended_Pictographic}/u, 16],
  [/[\u0020-\u052f]/, 10],
];
const WIDE_LETTER = 12.5;
const NARROWEST = WIDTHS[0][1];

export function widthOf(text: string): number {
  const widths = Array.from(text, (letter) => WIDTHS.find(([letters]) => letters.test(letter))?.[1] ?? WIDE_LETTER);
  return widths.reduce((sum, width) => sum + width, 0);
}

/** The fewest letters that a name is cut to. */
const LEAST_LETTERS = 5;

/** Names that each fit a width, and can be told apart. */
export function fitted(names: readonly string[], width: number): string[] {
  const shorten = shortenerOf(names);
  for (let most = Math.max(Math.floor(width / NARROWEST), LEAST_LETTERS); ; most--) {
    const labels = shorten(most);
    if (most === LEAST_LETTERS || labels.every((label) => widthOf(label) <= width)) return labels;
  }
}

/** A sentence, broken at its spaces into lines that fit a width. */
export function wrapped(sentence: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of sentence.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((line) => fitted([line], width)[0]);
}
