// Draws that are made in batches, and handed out one at a time.

import { type Source, blockRows, generateRows } from "../../../core/distributions/base/source.js";
import { Lane, drawKey, scoped, seedBlock } from "../../../core/kernel/index.js";
import type { DesignDraws } from "./design-draws.js";

/** A buffer's batches double up to this many values, which stay in the first-level cache. */
const LARGEST_BATCH = 2048;

/** Hands out draws in such a way that a trial's do not depend on what earlier trials drew. src/analysis has it. */
export interface Pairing {
  /** Readies trial number `context.trials`. It returns false if no more are wanted. */
  beginTrial(context: DrawContext): boolean;
  refill(buffer: DrawBuffer): void;
  /** The same pairing as it is before its first trial. One that has none, such as a pilot, gets no replays. */
  anew?(): Pairing;
  /** Whether these parameters draw from a buffer of their own. The others each take a uniform of their family's. */
  hasBuffer(family: string, a: number, b: number, c: number): boolean;
}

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

/** Where all the buffers of one `draw` get their randomness. A context lasts for a block of trials, or for all of a `createDraw`. */
export class DrawContext {
  /** Changes with each context, so that what was learnt in another is void. It is 0 between contexts. */
  serial = 0;
  key: Int32Array = new Int32Array(8);
  /** About how many trials came before the context, and how many have begun in it. */
  depth = 0;
  trials = 0;
  readonly lane = new Lane();
  /** Set while a design drives the trials. */
  design: DesignDraws | undefined;
  /** Set while the trials are paired with those of other scenarios. */
  pairing: Pairing | undefined;
  #contexts = 0;
  #buffers: DrawBuffer[] = [];

  open({ key, laneKey, depth }: Start): void {
    this.key = key;
    this.lane.seed(laneKey);
    this.depth = depth;
    this.trials = 0;
    this.serial = ++this.#contexts;
  }

  /** Empties every buffer, so that the next draw comes to `check`. */
  close(): void {
    for (const buffer of this.#buffers) buffer.limit = 0;
    this.#buffers = [];
    this.design = this.pairing = undefined;
    this.serial = 0;
  }

  check(): void {
    if (this.serial === 0)
      throw new Error("draw: its trial has ended; draw inside the trial, or use createDraw for a loop of your own");
  }

  /** Numbers a buffer, in the order of their first use in the context. */
  enrol(buffer: DrawBuffer): number {
    return this.#buffers.push(buffer);
  }
}

/** A distribution that is drawn from in this many trials is taken to last for the whole stream, which may earn it a table. */
const LASTING_TRIALS = 16;

export class DrawBuffer {
  /** The draws from `cursor` up to `limit` are still to be handed out. */
  cursor = 0;
  limit = 0;
  values: Float64Array;
  #serial = 0;
  #stream = 0;
  #drawn = 0;
  #firstTrial = 0;

  /** `stream` is for the standard buffers, which keep their own whatever else is drawn. The first batch has `least` draws. */
  constructor(
    readonly context: DrawContext,
    readonly source: Source,
    readonly least: number,
    readonly stream?: number,
  ) {
    this.values = new Float64Array(stream === undefined ? 0 : LARGEST_BATCH);
  }

  #refill(): void {
    const { context, source } = this;
    context.check();
    if (context.pairing) return context.pairing.refill(this);
    if (this.#serial !== context.serial) {
      const place = context.enrol(this);
      this.#serial = context.serial;
      this.#stream = this.stream ?? -place;
      this.#drawn = 0;
      this.#firstTrial = context.trials;
    }
    const drawn = this.#drawn;
    const most = Math.min(blockRows(source.width), Math.ceil(LARGEST_BATCH / source.width));
    const count = Math.min(Math.max(drawn, this.least), most);
    if (this.values.length < count * source.width) this.values = new Float64Array(count * source.width);
    const isLasting = context.trials - this.#firstTrial >= LASTING_TRIALS;
    scoped(() => {
      seedBlock({ key: context.key, index: this.#stream }, drawn);
      this.values.set(generateRows(source, count, drawn + (isLasting ? context.depth : 0)).view());
    });
    this.#drawn += count;
    this.cursor = 0;
    this.limit = count | 0;
  }

  /** The next number. */
  next(): number {
    if (this.cursor >= this.limit) this.#refill();
    const { cursor } = this;
    this.cursor = (cursor + 1) | 0;
    return this.values[cursor];
  }

  nextRow(): Float64Array {
    if (this.cursor >= this.limit) this.#refill();
    const { width } = this.source;
    return this.values.slice(this.cursor++ * width, this.cursor * width);
  }
}

/** It is always empty, which saves a test for there being none. */
export const NO_BUFFER = /* @__PURE__ */ new DrawBuffer(undefined as never, undefined as never, 0);
