// Single draws between which a user's code runs. That code may use the engine, so they have a generator of their own.

import { fillWords } from "./calls.js";
import { instance } from "./instance.js";
import { reserve, scoped } from "./span.js";

/** The lane whose state is in the kernel. */
let inKernel: Lane | undefined;

export class Lane {
  #state: BigUint64Array = new BigUint64Array(4);

  /** Starts it afresh from four words of the engine. */
  seed(): void {
    this.#state = new BigUint64Array(drawKey().buffer);
    if (inKernel === this) inKernel = undefined;
  }

  /** Makes this the lane that `KernelLaw.draw` uses. */
  takeUp(): void {
    if (inKernel !== this) Lane.#swapIn(this);
  }

  static #swapIn(lane: Lane): void {
    const { exports, f64 } = instance();
    const state = new BigUint64Array(f64.buffer, exports.OWN_LANE.value, 4);
    if (inKernel) inKernel.#state.set(state);
    state.set(lane.#state);
    inKernel = lane;
  }
}

/** A new key: the next four words of the engine. */
export function drawKey(): Int32Array {
  return scoped(() => {
    const words = reserve(4);
    fillWords(words);
    return words.viewAs(Int32Array).slice();
  });
}
