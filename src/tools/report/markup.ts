// Elements from text that stays text, and their markup.

import { shortened } from "./labels.js";

export type Child = Node | string | undefined | false;

/** No text of a page is longer. */
const MOST_LETTERS = 600;

export function elementIn(document: Document, tag: string, className: string, ...children: Child[]): HTMLElement {
  const element = document.createElement(tag);
  if (className) element.className = className;
  for (const child of children)
    if (child) element.append(typeof child === "string" ? shortened(child, MOST_LETTERS) : child);
  return element;
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export const escaped = (text: string): string => text.replace(/[&<>"]/g, (letter) => ENTITIES[letter]);

/** The attributes that hold pixels, of which a tenth is enough. */
const PIXELS = /^(d|transform|[cr]?[xy][12]?|width|height)$/;

/** Markup that is both HTML and XML. */
export function markupOf(node: Node): string {
  if (node.nodeType === node.TEXT_NODE) return escaped(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const written = Array.from(attributes, ({ name, value }) => {
    const text = PIXELS.test(name)
      ? value.replace(/\d+\.\d{2,}(e-\d+)?/g, (number) => String(Math.round(10 * Number(number)) / 10))
      : value;
    return ` ${name}="${escaped(text)}"`;
  });
  const inside = Array.from(childNodes, markupOf).join("");
  return inside || !/^(rect|path|line|circle)$/.test(localName)
    ? `<${localName}${written.join("")}>${inside}</${localName}>`
    : `<${localName}${written.join("")}/>`;
}
