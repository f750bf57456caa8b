// A report's content as one page, which fetches nothing and has no script.

import type { Content, Figure, Picture, Section } from "../../studies/results/content.js";
import { type Drawing, draw, shortened } from "./draw.js";
import { type Child, elementIn, escaped, markupOf } from "./markup.js";
import { STYLE } from "./style.js";

/** A picture of this width reads on a phone, and two fit across a sheet of paper. */
export const PICTURE_WIDTH = 380;
/** Of a name, and of a cell that holds more than a figure. */
const [NAME_LETTERS, CELL_LETTERS] = [60, 120];
/** The bytes that each part may take, so that a page stays under 500 kB. */
const [WARNING_BYTES, SECTION_BYTES, FOOT_BYTES] = [8000, 420000, 60000];

function listOf(document: Document, figures: readonly Figure[]): HTMLElement {
  const make = elementIn.bind(null, document);
  return make(
    "dl",
    "",
    ...figures.map(([name, text]) =>
      make("div", "", make("dt", "", shortened(name, NAME_LETTERS)), make("dd", "", text)),
    ),
  );
}

function tableOf(document: Document, [head, ...rows]: readonly (readonly string[])[]): HTMLElement {
  const make = elementIn.bind(null, document),
    rowOf = (cells: readonly string[], tag: string): Child =>
      make(
        "tr",
        "",
        ...cells.map((cell, i) =>
          i === 0 ? make("th", "", shortened(cell, NAME_LETTERS)) : make(tag, "", shortened(cell, CELL_LETTERS)),
        ),
      );
  return make(
    "div",
    "table",
    make("table", "", make("thead", "", rowOf(head, "th")), make("tbody", "", ...rows.map((row) => rowOf(row, "td")))),
  );
}

/** A section with one picture or none takes half of a wide page. */
export function sectionElement(
  document: Document,
  { heading, figures, table, pictures = [], note }: Section,
  drawOne: (picture: Picture) => Element,
): HTMLElement {
  const make = elementIn.bind(null, document),
    framed = pictures.map((picture) =>
      make(
        "figure",
        "",
        picture.title !== heading && make("figcaption", "", shortened(picture.title, CELL_LETTERS)),
        drawOne(picture),
      ),
    );
  return make(
    "article",
    pictures.length > 1 || table ? "wide" : "",
    make("h2", "", shortened(heading, CELL_LETTERS)),
    figures && listOf(document, figures),
    table && tableOf(document, table),
    framed.length > 0 && make("div", "pictures", ...framed),
    note && make("p", "note", note),
  );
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
    if ((bytes -= new Blob([next]).size) < 0) return text + rest(items.length - i);
    text += `${next}\n`;
  }
  return text;
}

export function pageOf(document: Document, { title, warnings, sections, foot }: Content): string {
  const make = elementIn.bind(null, document),
    heading = escaped(shortened(title, 300)),
    more = (what: string) => (count: number) =>
      markupOf(make("p", "note", `${count} more ${what} did not fit on this page.`)),
    drawOne = (picture: Picture): Drawing => draw(picture, { document, width: PICTURE_WIDTH });
  const doubts = asManyAsFit(
    warnings,
    WARNING_BYTES,
    (text) => markupOf(make("p", "", make("strong", "", "Warning: "), text)),
    more("warnings"),
  );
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
${asManyAsFit(sections, SECTION_BYTES, (section) => markupOf(sectionElement(document, section, drawOne)), more("sections"))}</main>
<footer>
${asManyAsFit(foot, FOOT_BYTES, (figure) => markupOf(listOf(document, [figure])), more("settings"))}<p class="note">Made with variates. A ± is one standard error, and numbers are rounded to what their errors support.</p>
</footer>
</body>
</html>
`;
}
