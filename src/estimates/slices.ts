// Work in slices, between which the event loop runs.

import type { Draws, ShardedModel } from "./sharded.js";

/** Lets timers, input and painting run. Browsers delay nested timers, but not messages. */
function nextTurn(): Promise<void> {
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

  /** `between` runs after each slice of about `length` milliseconds. */
  constructor(
    readonly length: number,
    readonly between?: () => void,
  ) {
    this.#end = performance.now() + length;
  }

  /** The part of one shard, the same as if it were made at once. */
  async partOf<Part>(model: ShardedModel<Part>, draws: Draws, from: number, to: number): Promise<Part> {
    let part = model.emptyPart(to - from);
    for (let start = from; start < to; start += model.blockRows) {
      if (performance.now() > this.#end) {
        await nextTurn();
        this.between?.();
        this.#end = performance.now() + this.length;
      }
      part = model.addRange(part, draws, start, Math.min(start + model.blockRows, to));
    }
    return part;
  }
}
