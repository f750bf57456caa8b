// A setting that later ones are compared with. The address holds it, as `pinned-model` and `pinned-set-NAME`.

import type { Setting } from "../jobs/setting.js";
import { button, element, stored } from "../page/elements.js";
import type { Form } from "../page/form.js";

const VALUE = "pinned-set-";

export class Pin {
  readonly button: HTMLButtonElement;
  readonly note = element("p", { className: "note" });
  readonly #ofText = element("span", { hidden: true }, " The text has been edited since.");
  #setting: Setting | undefined;

  /** `read` gives the setting that the form now has. */
  constructor(form: Form, read: () => Setting) {
    this.button = button("Pin", () => {
      form.attempt(() => this.#set(this.#setting ? undefined : read()));
      form.refresh();
    });
  }

  get setting(): Setting | undefined {
    return this.#setting;
  }

  /** Says so if the model's text is no longer the pinned one. */
  follow(text: string): void {
    this.#ofText.hidden = this.#setting?.text === text;
  }

  load(settings: URLSearchParams): void {
    const text = settings.get("pinned-model");
    const values = [...settings].filter(([name]) => name.startsWith(VALUE));
    const params = Object.fromEntries(values.map(([name, value]) => [name.slice(VALUE.length), Number(value)]));
    this.#set(text === null ? undefined : { text, params });
  }

  #set(setting: Setting | undefined): void {
    this.#setting = setting;
    this.button.textContent = setting ? "Unpin" : "Pin";
    if (!setting) return this.note.replaceChildren("Pin a setting, to compare the next with it.");
    const values = Object.entries(setting.params);
    const listed = values.map(([name, value]) => `${name} ${value}`).join(", ");
    this.note.replaceChildren(
      `Pinned: ${listed || "this trial"}. Any change is compared with it.`,
      this.#ofText,
      stored("pinned-model", setting.text),
      ...values.map(([name, value]) => stored(VALUE + name, String(value))),
    );
  }
}
