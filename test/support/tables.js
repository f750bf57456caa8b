// Random tables, and the text that R, pandas, a spreadsheet and a program of fixed width make of them.

import fc from "fast-check";

const NAMES = ["loss", "rate", "size", "count", "depth", "mass"];
const PLACES = ["Rome", "New York", "Oslo", "San Luis Obispo", "Lima", "Accra", "Site 7", "Hanoi", "Perth", "Quito"];

/** A table has names, labels for its rows or none, and rows of numbers with null for a gap. The first row has no gap. */
export const tables = fc
  .record({
    width: fc.integer({ min: 1, max: 6 }),
    height: fc.integer({ min: 3, max: 10 }),
    digits: fc.constantFrom(0, 1, 2, 4),
    cells: fc.array(fc.noBias(fc.integer({ min: -2e4, max: 9e4 })), { minLength: 60, maxLength: 60 }),
    sizes: fc.array(fc.constantFrom(1, 30, 1000), { minLength: 7, maxLength: 7 }),
    gaps: fc.array(fc.nat(59), { maxLength: 4 }),
    names: fc.constantFrom("words", "words", "years"),
    labels: fc.constantFrom("none", "counted", "subset", "places", "dates"),
    total: fc.constantFrom(undefined, undefined, "Total", "Total claims", "Sum", "Grand Total", "All"),
  })
  .map(({ width, height, digits, cells, sizes, gaps, names, labels, total }) => {
    const valueAt = (i) => Math.round(cells[i] / sizes[i % 7]) / 10 ** digits + 0;
    const label = {
      counted: (i) => `${i + 1}`,
      subset: (i) => `${3 * i * i + 2}`,
      places: (i) => PLACES[i],
      dates: (i) => `2024-03-1${i}`,
    }[labels];
    return {
      digits,
      names: Array.from({ length: width }, (_, j) => (names === "years" ? `${2015 + j}` : NAMES[j])),
      labels: label && Array.from({ length: height }, (_, i) => label(i)),
      corner: { places: "city", dates: "date" }[labels] ?? "id",
      rows: Array.from({ length: height }, (_, i) =>
        Array.from({ length: width }, (_, j) => (i > 0 && gaps.includes(6 * i + j) ? null : valueAt(6 * i + j))),
      ),
      total: labels === "places" || labels === "dates" ? total : undefined,
    };
  });

const inQuotes = (text) => `"${text}"`;
const asIs = (text) => text;

/** The cells of a table as text. With no `corner`, the header is one name short. */
function grid({ names, labels, rows, total, digits }, { number = String, gap = "", quote = asIs, corner, totals }) {
  const sums = names.map((_, j) => Number(rows.reduce((sum, row) => sum + row[j], 0).toFixed(digits)) + 0),
    line = (label, row) => [...(labels ? [quote(label)] : []), ...row.map((x) => (x === null ? gap : number(x)))];
  return [
    [...(labels && corner !== undefined ? [corner] : []), ...names].map(quote),
    ...rows.map((row, i) => line(labels?.[i], row)),
    ...(totals && total ? [line(total, sums)] : []),
  ];
}

const delimited = (cells, separator) => cells.map((row) => `${row.join(separator)}\n`).join("");

/** Labels stand on the left of their column, and numbers on the `side` of theirs. */
function aligned(cells, { labels }, between, side = "padStart") {
  const widths = cells[0].map((_, j) => Math.max(...cells.map((row) => row[j].length)));
  const padded = cells.map((row) => row.map((cell, j) => cell[labels && j === 0 ? "padEnd" : side](widths[j])));
  return padded.map((row) => `${row.join(" ".repeat(between)).trimEnd()}\n`).join("");
}

const withComma = (x) => String(x).replace(".", ",");
const asFloat = (x) => (Number.isInteger(x) ? x.toFixed(1) : String(x));
const fixed = (table) => (x) => x.toFixed(table.digits);

/** What each program saves when it is told nothing more. */
export const DEFAULT_WRITERS = {
  "R's write.csv": (table) => delimited(grid(table, { gap: "NA", quote: inQuotes, corner: "" }), ","),
  "R's write.csv2": (table) =>
    delimited(grid(table, { gap: "NA", quote: inQuotes, corner: "", number: withComma }), ";"),
  "R's write.table": (table) => delimited(grid(table, { gap: "NA", quote: inQuotes }), " "),
  "pandas' to_csv": (table) => delimited(grid(table, { corner: "", number: asFloat }), ","),
  "a spreadsheet's CSV": (table) => delimited(grid(table, { corner: table.corner, totals: true }), ","),
  "a spreadsheet's text": (table) => delimited(grid(table, { corner: table.corner, totals: true }), "\t"),
};

export const OTHER_WRITERS = {
  "R with tabs and no quotes": (table) => delimited(grid(table, { gap: "NA" }), "\t"),
  "R with commas and no quotes": (table) => delimited(grid(table, { gap: "NA" }), ","),
  "R's print": (table) => aligned(grid(table, { gap: "NA", corner: "", number: fixed(table) }), table, 1),
  "pandas with spaces": (table) =>
    delimited(
      grid(table, { corner: "", number: asFloat, quote: (text) => (/ /.test(text) ? inQuotes(text) : text) }),
      " ",
    ),
  "pandas' to_string": (table) => aligned(grid(table, { gap: "NaN", corner: "", number: fixed(table) }), table, 2),
  "a German spreadsheet": (table) =>
    delimited(grid(table, { corner: table.corner, totals: true, number: withComma }), ";"),
  "fixed width, on the right": (table) =>
    aligned(grid(table, { corner: table.corner, totals: true, number: fixed(table) }), table, 2),
  "fixed width, on the left": (table) =>
    aligned(grid(table, { corner: table.corner, totals: true }), table, 3, "padEnd"),
};
