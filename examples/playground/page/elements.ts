// Small builders of the page. Text goes in as text, never as markup.

import { scientific, significant, toPlace } from "../../../src/core/checks/format.js";

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text: string, onclick: () => void): HTMLButtonElement {
  return element("button", { type: "button", onclick }, text);
}

export function section(form: HTMLFormElement, ...results: Node[]): HTMLElement {
  return element("section", {}, form, element("div", { className: "results" }, ...results));
}

/** A value that is not shown, and that the address holds while it is enabled. */
export function stored(name: string, value: string): HTMLInputElement {
  return element("input", { type: "hidden", name, value });
}

/** An entry of a picture's key. `tone` is a colour of the style sheet. */
export function key(label: string, tone: string): HTMLElement {
  const entry = element("span", { className: "key", hidden: !label }, label);
  entry.style.setProperty("--key", `var(--${tone})`);
  return entry;
}

export function showFigures(list: HTMLDListElement, figures: Record<string, string>): void {
  const items = Object.entries(figures).map(([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value)),
  );
  list.replaceChildren(...items);
}

export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

export function onThemeChange(redraw: () => void, signal: AbortSignal): void {
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
}

/** A number that is short enough for a tick or a tile. */
export function rounded(x: number, digits = 4): string {
  if (!Number.isFinite(x)) return Number.isNaN(x) ? "undefined" : toPlace(x, 0);
  const near = significant(x, digits);
  return near !== 0 && (Math.abs(near) < 1e-4 || Math.abs(near) >= 1e7) ? scientific(near) : String(near);
}

export const perSecond = (rate: number): string => `${rounded(rate / 1e6, 3)} million/s`;
