// Pages and pictures as text, drawn on linkedom, which needs no browser.

import { parseHTML } from "linkedom";
import type { Content, Picture } from "../../studies/results/content.js";
import { draw } from "./draw.js";
import { markupOf } from "./markup.js";
import { PICTURE_WIDTH, pageOf } from "./page.js";

const blank = (): Document => parseHTML("<!doctype html><html><body></body></html>").document;

export const printPage = (content: Content): string => pageOf(blank(), content);

export function printPicture(picture: Picture): string {
  const svg = draw(picture, { document: blank(), width: PICTURE_WIDTH });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  return markupOf(svg);
}
