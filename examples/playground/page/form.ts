// A form whose fields start from the address, and show their own errors.

import { parseNumber } from "../jobs/formula.js";
import { readAddress, writeAddress } from "./address.js";
import { element } from "./elements.js";

/** A slider's ends and step. The box beside it takes any number. */
export type Range = readonly [min: number, max: number, step: number];

export class Field {
  readonly node: HTMLElement;
  readonly #error: HTMLElement;
  /** Hears of each error, and of its end as an empty message. */
  onError?: (message: string) => void;

  constructor(
    readonly label: string,
    readonly input: HTMLInputElement | HTMLSelectElement,
    ...before: HTMLElement[]
  ) {
    input.id = `field-${input.name}`;
    this.#error = element("span", { className: "error", id: `error-${input.name}`, role: "alert" });
    input.setAttribute("aria-describedby", this.#error.id);
    this.node = element(
      "div",
      { className: "field" },
      element("label", { htmlFor: input.id }, label),
      ...before,
      input,
      this.#error,
    );
  }

  get text(): string {
    return this.input.value.trim();
  }

  get number(): number {
    return this.#parse(this.text);
  }

  get numbers(): number[] {
    return this.text.split(/\s*,\s*|\s+/).map((text) => this.#parse(text));
  }

  /** Text that reads as a number is that number, as on the command line. */
  get seed(): number | string {
    return this.text !== "" && Number.isFinite(Number(this.text)) ? Number(this.text) : this.text;
  }

  #parse(text: string): number {
    try {
      return parseNumber(this.label, text);
    } catch (error) {
      throw Object.assign(error as Error, { culprit: this });
    }
  }

  set error(message: string) {
    this.#error.textContent = message;
    this.input.ariaInvalid = message ? "true" : null;
    this.onError?.(message);
  }
}

export class Form {
  readonly node: HTMLFormElement;
  #fields: Field[] = [];
  #settings = readAddress().settings;
  #update = (): void => {};

  constructor(
    title: string,
    about: string,
    readonly signal: AbortSignal,
  ) {
    this.node = element(
      "form",
      { onsubmit: (event) => event.preventDefault() },
      element("h2", {}, title),
      element("p", {}, about),
    );
    this.node.addEventListener("input", () => this.refresh());
  }

  #add(field: Field, parent: HTMLElement): Field {
    this.#fields = [...this.#fields.filter(({ node }) => this.node.contains(node)), field];
    parent.append(field.node);
    return field;
  }

  /** What the address held for a field when the view opened. */
  saved(name: string): string | undefined {
    return this.#settings.get(name) ?? undefined;
  }

  /** A field whose value is edited through `control`. */
  behind(name: string, label: string, usual: string, control: HTMLElement): Field {
    const store = element("input", { type: "hidden", name, value: this.saved(name) ?? usual });
    return this.#add(new Field(label, store, control), this.node);
  }

  text(name: string, label: string, usual: string | number, range?: Range, parent: HTMLElement = this.node): Field {
    const value = this.saved(name) ?? String(usual);
    const box = element("input", {
      type: "text",
      name,
      value,
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: false,
    });
    if (!range) return this.#add(new Field(label, box), parent);
    const [min, max, step] = range.map(String);
    const slider = element("input", { type: "range", min, max, step, value, ariaLabel: `${label}, by slider` });
    slider.addEventListener("input", () => (box.value = slider.value));
    box.addEventListener("input", () => (slider.value = box.value));
    return this.#add(new Field(label, box, slider), parent);
  }

  choice(
    name: string,
    label: string,
    options: readonly string[],
    usual = options[0],
    parent: HTMLElement = this.node,
  ): Field {
    const select = element("select", { name }, ...options.map((option) => element("option", {}, option)));
    select.value = options.find((option) => option === this.saved(name)) ?? usual;
    return this.#add(new Field(label, select), parent);
  }

  /** Runs `update` now and after every change. */
  watch(update: () => void): void {
    this.#update = update;
    this.#settings = new URLSearchParams();
    this.refresh();
  }

  refresh(): void {
    for (const field of this.#fields) field.error = "";
    writeAddress(this.signal);
    this.attempt(this.#update);
  }

  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      const { message, culprit } = error as Error & { culprit?: Field };
      this.blame(message, culprit);
    }
  }

  /** Shows a message beside its culprit, or the first field that it names, or else the form's first. */
  blame(message: string, culprit?: Field): void {
    const text = message.replace(/^\w+: /, "");
    const named = (text.match(/\w+/g) ?? []).flatMap((word) => this.#fields.filter(({ input }) => input.name === word));
    (culprit ?? named[0] ?? this.#fields[0]).error = text;
  }
}
