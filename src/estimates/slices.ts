// Work in slices, between which the event loop runs.

import type { StreamId } from "../kernel/index.js";
import type { TallyModel } from "./model.js";
import { type Tally, emptyTally } from "./tally.js";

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

  /** The tally of one shard, the same as if it were made at once. */
  async tally(model: TallyModel, id: StreamId, group: number, from: number, to: number): Promise<Tally> {
    let tally = emptyTally(model.layout);
    for (let start = from; start < to; start += model.blockRows) {
      if (performance.now() > this.#end) {
        await nextTurn();
        this.between?.();
        this.#end = performance.now() + this.length;
      }
      tally = model.tallyRange(tally, id, group, start, Math.min(start + model.blockRows, to));
    }
    return tally;
  }
}
