// A form whose fields start from the address, and show their own errors.

import { GROUPED } from "../../../src/tools/cli/data/numbers.js";
import { parseNumber } from "../jobs/formula.js";
import { readAddress, writeAddress } from "./address.js";
import { element, stored } from "./elements.js";

/** A slider's ends and step. The box beside it takes any number. */
export type Range = readonly [min: number, max: number, step: number];

export class Field {
  readonly node: HTMLElement;
  readonly #error: HTMLElement;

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

  set text(text: string) {
    for (const input of this.node.querySelectorAll("input")) input.value = text;
  }

  /** Gives a list its options, and keeps its choice if that is among them. `blank` is the label of the empty one. */
  offer(values: readonly string[], blank = ""): void {
    const options = [...new Set(values)].map((value) => element("option", { value }, value || blank));
    const old = this.input.children;
    // A list that is open would close.
    if (options.length === old.length && options.every((option, i) => option.isEqualNode(old[i]))) return;
    const chosen = this.input.value;
    this.input.replaceChildren(...options);
    if (values.includes(chosen)) this.input.value = chosen;
  }

  get number(): number {
    return this.#parse(this.text);
  }

  within(min: number, max: number): number {
    const { number } = this;
    if (number >= min && number <= max) return number;
    throw this.#fault(`${this.input.name} must be from ${min} to ${max}, got ${number}`);
  }

  /** As on the command line, a comma or a space that may be inside a number is an error. */
  get numbers(): number[] {
    const list = this.text.replace(/^\[|,?\s*\]?$/g, "").trim();
    const words = list.split(/\s*,\s+|\s+,?/);
    const hasInnerComma = words.length > 1 ? words.some((word) => /\d,\d/.test(word)) : GROUPED.test(list);
    if (hasInnerComma || (list.includes(",") && /\d \d{3}\b/.test(list)))
      throw this.#fault(
        `${this.label} can be read in two ways; put a comma and a space between numbers, and none inside one, as in 1200, 1350.5`,
      );
    return words.flatMap((word) => word.split(",")).map((text) => this.#parse(text));
  }

  /** Text that reads as a number is that number, as on the command line. */
  get seed(): number | string {
    return this.text !== "" && Number.isFinite(Number(this.text)) ? Number(this.text) : this.text;
  }

  #parse(text: string): number {
    try {
      return parseNumber(this.label, text);
    } catch (error) {
      throw this.#fault((error as Error).message);
    }
  }

  #fault(message: string): Error {
    return Object.assign(new RangeError(message), { culprit: this });
  }

  set error(message: string) {
    this.#error.textContent = message;
    this.input.ariaInvalid = message ? "true" : null;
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
  #saved(name: string): string | undefined {
    return this.#settings.get(name) ?? undefined;
  }

  /** A field whose value is edited through `control`. */
  behind(name: string, label: string, control: HTMLElement): Field {
    return this.#add(new Field(label, stored(name, ""), control), this.node);
  }

  text(name: string, label: string, usual: string | number, range?: Range, parent: HTMLElement = this.node): Field {
    const value = this.#saved(name) ?? String(usual);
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
    const field = new Field(label, box, slider);
    box.addEventListener("input", () =>
      this.attempt(() => {
        slider.valueAsNumber = Math.min(Math.max(field.number, range[0]), range[1]);
      }),
    );
    return this.#add(field, parent);
  }

  choice(
    name: string,
    label: string,
    options: readonly string[],
    usual = options[0],
    parent: HTMLElement = this.node,
  ): Field {
    const select = element("select", { name }, ...options.map((option) => element("option", {}, option)));
    select.value = options.find((option) => option === this.#saved(name)) ?? usual;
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
    writeAddress();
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
