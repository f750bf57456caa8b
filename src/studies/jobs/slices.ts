// Work in slices, between which the event loop runs.

import { now } from "../../core/kernel/index.js";
import type { Steps } from "./job.js";

/** Lets timers, input and painting run. Browsers delay nested timers, but not messages. */
function nextTurn(): Promise<void> {
  if (typeof MessageChannel === "undefined")
    return typeof setTimeout === "undefined" ? Promise.resolve() : new Promise((resolve) => setTimeout(resolve, 0));
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

export class Slicer {
  #end: number;

  /** `between` runs after each slice of about `length` milliseconds. It gets the share of the work in hand that is done, or 0. */
  constructor(
    readonly length: number,
    readonly between: (share: number) => void | Promise<void>,
  ) {
    this.#end = now() + length;
  }

  async #pause(share: number): Promise<void> {
    await nextTurn();
    await this.between(share);
    this.#end = now() + this.length;
  }

  async finish<T>(steps: Steps<T>): Promise<T> {
    for (let share = 0; ;) {
      if (now() > this.#end) await this.#pause(share);
      const step = steps.next();
      if (step.done) return step.value;
      share = step.value ?? 0;
    }
  }
}
