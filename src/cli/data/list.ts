// Text that is only numbers, and no table.

import { PLAIN } from "./numbers.js";
import { question } from "./readings.js";
import { type Request, quoted } from "./request.js";
import { SAMPLE } from "./separator.js";
import { hasHole } from "./spaces.js";
import { Values } from "./values.js";

/** Lines of at least so many numbers, of which the last is shorter, are one wrapped list. */
const WRAPPED = 5;

/** Plain numbers that are one list, whatever their lines: on one line, wrapped, or making a square. It gives nothing for other text. */
export function bareList(
  given: string,
  { shape, pick, decimal, separator, header }: Request,
): Float64Array | undefined {
  const text = given.trim();
  if (
    text === "" ||
    /[^-+.\de,\s]|,\s*,|^,/i.test(text) ||
    (/\t *\t/.test(text) && shape !== "sample") ||
    pick !== undefined ||
    separator ||
    header ||
    shape === "rows"
  )
    return undefined;
  const lines = given
      .slice(0, SAMPLE)
      .split("\n")
      .filter((line) => line.trim()),
    counts = lines.map((line) => line.trim().split(/\s*,\s*|\s+/).length),
    pieces = lines[0].trim().split(/,?\s+/);
  if (
    lines.length === 1 &&
    pieces.length > 1 &&
    pieces.every((piece) => /^[-+]?\d+(,\d+)?$/.test(piece)) &&
    /\d,\d/.test(lines[0]) &&
    decimal !== "point"
  ) {
    if (decimal || lines[0].includes("\t")) return undefined;
    throw question(
      `line 1: the commas in ${quoted(lines[0])} may be decimal commas, or part numbers; give --decimal comma or --decimal point`,
    );
  }
  const isWrapped =
    (lines.slice(0, -1).every((line) => /,\s*$/.test(line)) && !/,$/.test(text)) ||
    (!/\d,\d|\t/.test(text) &&
      counts[0] >= WRAPPED &&
      counts.some((count) => count !== counts[0]) &&
      !hasHole(lines)) ||
    (shape === "matrix" && !/\d,\d|\t/.test(text) && counts[0] !== 1 && counts.some((count) => count !== lines.length));
  if (lines.length === 1 ? decimal === "comma" || /\t.*\d \d{3}|\d \d{3}.*\t/.test(lines[0]) : !isWrapped)
    return undefined;
  const values = new Values();
  for (const [field] of text.matchAll(/[^\s,]+/g)) {
    if (!PLAIN.test(field)) return undefined;
    values.push(Number(field));
  }
  return values.all;
}
