// Tables and names, for a terminal.

import widthOf from "fast-string-width";

/** A name without the characters that a terminal would obey. */
export function printable(name: string): string {
  return name.replace(/\p{C}/gu, "\ufffd");
}

const MOST_NAMED = 3;

/** The first few of some fields, for a message. */
export function named(fields: readonly string[]): string {
  const shown = fields.slice(0, MOST_NAMED).map((field) => printable(field) || "the result");
  return shown.join(", ") + (fields.length > MOST_NAMED ? ` and ${fields.length - MOST_NAMED} more` : "");
}

/** Rows of cells in columns: the first to the left, and the others to the right. */
export function alignedLines(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, i) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[i])), 0));
  function padded(cell: string, i: number): string {
    const room = " ".repeat(widths[i] - widthOf(cell));
    return i === 0 ? cell + room : room + cell;
  }
  return rows.map((row) => row.map(padded).join("  "));
}
