// A report's content as one page, which fetches nothing and has no script.

import type { Content, Figure, Picture, Section } from "../../studies/results/content.js";
import { type Drawing, draw } from "./draw.js";
import { shortened, shortenedApart, widthOf } from "./labels.js";
import { elementIn, escaped, markupOf } from "./markup.js";
import { STYLE, TABLE_WIDTHS } from "./style.js";

/** A picture of this width reads on a phone, and two fit across a sheet of paper. */
export const PICTURE_WIDTH = 380;
/** Of a name, and of a cell that holds more than a figure. */
const [NAME_LETTERS, CELL_LETTERS] = [60, 120];
/** The bytes that each part may take, so that a page stays under 500 kB. */
const [WARNING_BYTES, SECTION_BYTES, FOOT_BYTES] = [8000, 420000, 60000];
/** Longer text in a cell is no figure, and may take several lines. */
const FIGURE_LETTERS = 36;

/** The items of a list of figures. */
function itemsOf(document: Document, figures: readonly Figure[]): HTMLElement[] {
  const make = elementIn.bind(null, document);
  const names = shortenedApart(
    figures.map(([name]) => name),
    NAME_LETTERS,
  );
  return figures.map(([, text], i) => make("div", "", make("dt", "", names[i]), make("dd", "", text)));
}

/** The width in ems that a table needs, if only its head, its names and its long texts take several lines. */
function widthNeededBy([head, ...rows]: readonly (readonly string[])[]): number {
  const columns = head.map((name, i) => {
    const cells = rows.map((row) => (row[i] ?? "").slice(0, i === 0 ? FIGURE_LETTERS / 2 : FIGURE_LETTERS));
    return Math.max(...[...name.split(" "), ...cells].map(widthOf));
  });
  // Widths are of text of 12 pixels, and an em lies between two columns.
  return columns.reduce((sum, width) => sum + width / 12 + 1, 0);
}

/** Each cell holds its column's name, which is shown where there is no room for the columns. */
function tableOf(document: Document, table: readonly (readonly string[])[]): HTMLElement {
  const make = elementIn.bind(null, document);
  const [head, ...rows] = table;
  const columns = shortenedApart(head, NAME_LETTERS);
  const names = shortenedApart(
    rows.map(([name]) => name),
    NAME_LETTERS,
  );
  function cellOf(text: string, i: number): HTMLElement {
    const cell = make(i === 0 ? "th" : "td", text.length > FIGURE_LETTERS ? "long" : "", shortened(text, CELL_LETTERS));
    if (text && columns[i]) cell.setAttribute("title", columns[i]);
    return cell;
  }
  const needed = widthNeededBy(table);
  const body = rows.map(([, ...cells], i) => make("tr", "", ...[names[i], ...cells].map(cellOf)));
  return make(
    "div",
    "table",
    make(
      "table",
      `needs-${TABLE_WIDTHS.find((width) => width >= needed) ?? TABLE_WIDTHS.at(-1)}`,
      make("thead", "", make("tr", "", ...columns.map((name) => make("th", "", name)))),
      make("tbody", "", ...body),
    ),
  );
}

function warningOf(document: Document, text: string): HTMLElement {
  return elementIn(document, "p", "", elementIn(document, "strong", "", "Warning: "), text);
}

/** A section with one picture or none takes half of a wide page. */
export function sectionElement(
  document: Document,
  { heading, warnings = [], figures = [], table, pictures = [], note }: Section,
  drawOne: (picture: Picture) => Element,
): HTMLElement {
  const make = elementIn.bind(null, document);
  const captions = shortenedApart(
    pictures.map(({ title }) => title),
    CELL_LETTERS,
  );
  const framed = pictures.map((picture, i) =>
    make("figure", "", picture.title !== heading && make("figcaption", "", captions[i]), drawOne(picture)),
  );
  return make(
    "article",
    pictures.length > 1 || table ? "wide" : "",
    heading && make("h2", "", heading),
    figures.length > 0 && make("dl", "", ...itemsOf(document, figures)),
    table && tableOf(document, table),
    warnings.length > 0 && make("div", "warnings", ...warnings.map((text) => warningOf(document, text))),
    framed.length > 0 && make("div", "pictures", ...framed),
    note && make("p", "note", note),
  );
}

/** A note that several sections have is shown in the first. */
export function withNotesOnce(sections: readonly Section[]): Section[] {
  const notes = sections.map(({ note }) => note);
  return sections.map((section, i) => (notes.indexOf(section.note) < i ? { ...section, note: undefined } : section));
}

/** The markup of as many of the items as fit in so many bytes, and then a line for the rest. */
function asManyAsFit<T>(
  items: readonly T[],
  bytes: number,
  write: (item: T) => string,
  rest: (count: number) => string,
): string {
  let text = "";
  for (const [i, item] of items.entries()) {
    const next = write(item);
    bytes -= new Blob([next]).size;
    if (bytes < 0) return text + rest(items.length - i);
    text += `${next}\n`;
  }
  return text;
}

function listingOf([name, text]: Figure): string {
  return `<h2>${escaped(name)}</h2>\n<pre>\n${escaped(text)}</pre>\n`;
}

export function pageOf(document: Document, { title, warnings, sections, foot, listings = [] }: Content): string {
  const make = elementIn.bind(null, document);
  const heading = escaped(shortened(title, 300));
  const more = (what: string) => (count: number) =>
    markupOf(make("p", "note", `${count} more ${what} did not fit on this page.`));
  const drawOne = (picture: Picture): Drawing => draw(picture, { document, width: PICTURE_WIDTH });
  const doubts = asManyAsFit(warnings, WARNING_BYTES, (text) => markupOf(warningOf(document, text)), more("warnings"));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${heading}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${heading}</h1>
${doubts && `<div class="warnings">${doubts}</div>`}
<main>
${asManyAsFit(withNotesOnce(sections), SECTION_BYTES, (section) => markupOf(sectionElement(document, section, drawOne)), more("sections"))}</main>
<footer>
${asManyAsFit(itemsOf(document, foot), FOOT_BYTES, (item) => markupOf(make("dl", "", item)), more("settings"))}${listings.map(listingOf).join("")}<p class="note">Made with variates. Numbers are rounded to what their errors support.</p>
</footer>
</body>
</html>
`;
}
