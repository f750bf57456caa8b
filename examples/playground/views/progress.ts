// How far a job has come, with a button to stop it.

import { element } from "../page/elements.js";

type Action = readonly [label: string, act: () => void];

export class Progress {
  readonly node: HTMLElement;
  readonly #text = element("p");
  readonly #bar = element("progress", { ariaLabel: "Trials so far" });
  /** One button serves for every action, so that it keeps the focus. */
  readonly #button = element("button", { type: "button" });

  constructor(
    className: string,
    readonly stop: Action,
  ) {
    this.#text.className = className;
    this.node = element("div", { className: "progress" }, this.#text, this.#bar, this.#button);
    this.end("");
  }

  /** With no share, it is not yet known how far the job has come. */
  show(text: string, share?: number): void {
    this.#say(text, this.stop);
    this.#bar.hidden = false;
    if (share === undefined) this.#bar.removeAttribute("value");
    else this.#bar.value = share;
  }

  /** `next` is what may be done about it. */
  end(text: string, next?: Action): void {
    this.#say(text, next);
    this.#bar.hidden = true;
  }

  #say(text: string, action: Action | undefined): void {
    this.node.hidden = text === "";
    this.#text.textContent = text;
    this.#button.hidden = !action;
    this.#button.onclick = action?.[1] ?? null;
    // A click is lost if the text under the pointer is replaced meanwhile.
    if (action && this.#button.textContent !== action[0]) this.#button.textContent = action[0];
  }
}
