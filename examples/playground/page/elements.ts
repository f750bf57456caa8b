// Small builders of the page. Text goes in as text, never as markup.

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

/** Marks the picture that a phone keeps in sight, above the fields. */
export function lead(picture: HTMLElement): HTMLElement {
  picture.classList.add("lead");
  return picture;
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

export function rounded(x: number, digits = 4): string {
  if (Number.isNaN(x)) return "undefined";
  const near = Number(x.toPrecision(digits));
  if (!Number.isFinite(near)) return near > 0 ? "∞" : "−∞";
  return near !== 0 && (Math.abs(near) < 1e-4 || Math.abs(near) >= 1e7) ? near.toExponential() : String(near);
}

export const counted = (n: number): string => n.toLocaleString("en-US");

export const perSecond = (rate: number): string => `${rounded(rate / 1e6, 3)} million/s`;
