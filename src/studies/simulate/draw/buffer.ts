// Draws that are made in batches, and handed out one at a time.

import { Scalar } from "../../../core/distributions/base/scalar.js";
import type { Source } from "../../../core/distributions/base/source.js";
import type { DrawContext } from "./context.js";

/** A buffer's batches double up to this many values, which stay in the first-level cache. */
export const LARGEST_BATCH = 2048;

export class DrawBuffer {
  /** The draws from `cursor` up to `limit` are still to be handed out. */
  cursor = 0;
  limit = 0;
  values: Float64Array;
  readonly holdsRows: boolean;

  /** `stream` is for the standard buffers, which keep their own whatever else is drawn. The first batch has `least` draws. */
  constructor(
    readonly context: DrawContext,
    readonly source: Source,
    readonly least: number,
    readonly stream?: number,
  ) {
    this.values = new Float64Array(stream === undefined ? 0 : LARGEST_BATCH);
    this.holdsRows = !(source instanceof Scalar);
  }

  #refill(): void {
    this.context.scheme.refill(this);
  }

  /** The next number. */
  next(): number {
    if (this.cursor >= this.limit) this.#refill();
    const { cursor } = this;
    this.cursor = (cursor + 1) | 0;
    return this.values[cursor];
  }

  /** The next number or row, whichever the distribution has. */
  nextDraw(): number | Float64Array {
    if (!this.holdsRows) return this.next();
    if (this.cursor >= this.limit) this.#refill();
    const { width } = this.source;
    const start = this.cursor * width;
    this.cursor++;
    return this.values.slice(start, start + width);
  }
}

/** It is always empty, which saves a test for there being none. */
export const NO_BUFFER = /* @__PURE__ */ new DrawBuffer(undefined as never, undefined as never, 0);
