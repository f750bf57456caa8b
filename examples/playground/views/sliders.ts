// A model's sliders, which follow its text.

import { element, stored } from "../page/elements.js";
import type { Field, Form } from "../page/form.js";
import { type Parameter, parametersOf } from "./parameters.js";

export class Sliders {
  readonly node = element("div", { className: "pair" });
  readonly #notice = element("p", { className: "note", hidden: true });
  #shown = new Map<string, { parameter: Parameter; field: Field }>();
  /** The last text that parsed. The address holds it while the model's differs, as the sliders' values belong to its defaults. */
  readonly #source = stored("sliders-of", "");

  constructor(readonly form: Form) {
    form.node.append(this.node, this.#notice, this.#source);
  }

  get parameters(): Parameter[] {
    return Array.from(this.#shown.values(), ({ parameter }) => parameter);
  }

  get values(): Record<string, number> {
    return Object.fromEntries(Array.from(this.#shown, ([name, { field }]) => [name, field.number]));
  }

  /** Takes the values in an address, whose model is `text`. */
  load(settings: URLSearchParams, text: string): void {
    this.#shown.clear();
    this.node.replaceChildren();
    this.follow(settings.get("sliders-of") ?? text);
    for (const [name, { field }] of this.#shown) field.text = settings.get(`set-${name}`) ?? field.text;
    this.follow(text);
  }

  /** The text has changed, and is still being typed. */
  outdate(): void {
    this.#source.disabled = false;
  }

  /** A slider keeps its value until its default is edited. */
  follow(text: string): void {
    const found = parametersOf(text);
    this.#source.disabled = found !== undefined;
    if (!found) return;
    const { parameters, notice } = found;
    this.#notice.textContent = notice;
    this.#notice.hidden = !notice;
    this.#source.value = text;
    if (JSON.stringify(parameters) === JSON.stringify(this.parameters)) return;
    this.#shown = new Map(
      parameters.map((parameter) => [parameter.name, { parameter, field: this.#fieldOf(parameter) }]),
    );
    this.node.replaceChildren(...Array.from(this.#shown.values(), ({ field }) => field.node));
  }

  #fieldOf(parameter: Parameter): Field {
    const { name, usual, range, notice } = parameter;
    const old = this.#shown.get(name);
    if (old && JSON.stringify(old.parameter) === JSON.stringify(parameter)) return old.field;
    const field = this.form.text(`set-${name}`, name, usual, range, this.node);
    field.text = old?.parameter.usual === usual ? old.field.text : String(usual);
    if (notice) field.node.append(element("p", { className: "note" }, notice));
    return field;
  }
}
