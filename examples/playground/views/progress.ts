// How far a run has come, and whether the pictures are of it.

import { counted } from "../../../src/core/checks/format.js";
import type { ModelStep } from "../jobs/model.js";
import { button, element } from "../page/elements.js";

export class Progress {
  readonly node: HTMLElement;
  readonly #text = element("p", { className: "status" });
  readonly #bar = element("progress", { ariaLabel: "Trials so far" });
  readonly #stop: HTMLButtonElement;
  /** The trials of this run that the pictures show. */
  #shown = 0;

  constructor(onStop: () => void) {
    this.#stop = button("Stop", () => {
      onStop();
      this.end(
        this.#shown > 0
          ? `Stopped. The charts show the first ${counted(this.#shown)} trials.`
          : "Stopped before any result.",
      );
    });
    this.node = element("div", { className: "progress" }, this.#text, this.#bar, this.#stop);
  }

  start(): void {
    this.#shown = 0;
    this.#text.textContent = "Running…";
    this.#bar.removeAttribute("value");
    this.#bar.hidden = this.#stop.hidden = false;
  }

  show({ done, total, ms, answer }: ModelStep): void {
    this.#shown = answer?.n ?? this.#shown;
    this.#bar.value = done / total;
    if (done === total) return this.end(`${counted(total)} trials in ${counted(Math.round(ms))} ms`);
    this.#text.textContent =
      this.#shown > 0 ? `Running, and showing the first ${counted(this.#shown)} trials` : "Running…";
  }

  end(text: string): void {
    this.#text.textContent = text;
    this.#bar.hidden = this.#stop.hidden = true;
  }
}
