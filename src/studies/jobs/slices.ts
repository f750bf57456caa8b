// Work in slices, between which the event loop runs.

import { now } from "../../core/kernel/index.js";
import type { ShardedModel } from "./run.js";
import type { Draws } from "./sharded.js";

/** Lets timers, input and painting run. Browsers delay nested timers, but not messages. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel === "undefined")
      return void (typeof setTimeout === "undefined" ? resolve() : setTimeout(resolve, 0));
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

/** Work is cut into slices of about this many milliseconds, which leaves a page its frames. */
export const SLICE_MS = 10;

export class Slicer {
  /** The share of the current shard that is done, where that comes in steps. */
  share = 0;
  #end: number;

  /** `between` runs after each slice of about `length` milliseconds. */
  constructor(
    readonly length: number,
    readonly between?: () => void | Promise<void>,
  ) {
    this.#end = now() + length;
  }

  async #pause(): Promise<void> {
    await nextTurn();
    await this.between?.();
    this.#end = now() + this.length;
  }

  /** Takes work through its steps, each of which may give the share that is done. */
  async finish<T>(steps: Generator<number | void, T>): Promise<T> {
    for (;;) {
      const step = steps.next();
      this.share = (!step.done && step.value) || 0;
      if (step.done) return step.value;
      if (now() > this.#end) await this.#pause();
    }
  }

  /** The part of one shard, the same as if it were made at once. */
  async partOf<Part>(model: ShardedModel<Part>, draws: Draws, from: number, to: number): Promise<Part> {
    if (model.inSteps) return this.finish(model.inSteps(draws, from, to));
    let part = model.emptyPart(to - from);
    for (let start = from; start < to; start += model.blockRows) {
      if (now() > this.#end) await this.#pause();
      part = model.addRange(part, draws, start, Math.min(start + model.blockRows, to));
    }
    return part;
  }
}
