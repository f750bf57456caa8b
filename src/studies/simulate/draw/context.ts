// What all the draws of one `draw` have in common: their key, the count of trials, and the scheme that makes them.

import { drawKey } from "../../../core/kernel/index.js";
import { ENDED, type Scheme } from "./scheme.js";

/** All that decides the draws of a context. */
export interface Start {
  readonly key: Int32Array;
  readonly laneKey: Int32Array;
  /** About how many trials came before. */
  readonly depth: number;
}

/** Takes the keys from the engine as it stands. */
export function drawStart(depth: number): Start {
  return { key: drawKey(), laneKey: drawKey(), depth };
}

/** A context is opened for a block of trials, or for all of a `createDraw`. */
export class DrawContext {
  scheme = ENDED;
  /** Changes with each opening, so that what was learnt in another is void. */
  serial = 0;
  key: Int32Array = new Int32Array(8);
  /** About how many trials came before the context, and how many have begun in it. */
  depth = 0;
  trials = 0;
  #buffers: { limit: number }[] = [];

  open({ key, depth }: Start, scheme: Scheme): void {
    this.scheme = scheme;
    this.serial++;
    this.key = key;
    this.depth = depth;
    this.trials = 0;
  }

  /** Empties every buffer, so that the next draw comes to the scheme, and is refused. */
  close(): void {
    for (const buffer of this.#buffers) buffer.limit = 0;
    this.#buffers = [];
    this.scheme = ENDED;
  }

  /** Numbers a buffer, in the order of their first use in the context. */
  enrol(buffer: { limit: number }): number {
    return this.#buffers.push(buffer);
  }
}
