// Single draws between which a user's code runs. That code may use the engine, so they have a generator of their own.

import { fillWords } from "./calls.js";
import { instance } from "./instance.js";
import type { KernelLaw } from "./laws.js";
import { reserve, scoped } from "./span.js";

export class Lane {
  #state: BigUint64Array = new BigUint64Array(4);

  /** Starts it afresh from a key, which by default is four words of the engine. */
  seed(key = drawKey()): void {
    this.#state = new BigUint64Array(key.slice().buffer);
    if (instance().lane === this) instance().lane = undefined;
  }

  /** One draw by a law's default method, with no set-up. */
  draw(law: KernelLaw, a: number, b: number, c: number): number {
    const home = instance();
    if (home.lane !== this) this.#swapIn();
    const { singleDraw } = home;
    singleDraw[0] = a;
    singleDraw[1] = b;
    singleDraw[2] = c;
    home.drawOnOwnLane(law.address);
    return singleDraw[3];
  }

  #swapIn(): void {
    const home = instance(),
      state = new BigUint64Array(home.f64.buffer, home.exports.OWN_LANE.value, 4);
    if (home.lane instanceof Lane) home.lane.#state.set(state);
    state.set(this.#state);
    home.lane = this;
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
