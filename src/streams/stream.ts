// A stream of draws, cut into blocks that are each seeded from their own position.
//
// The first two blocks hold 16 draws each, and each one after that doubles, up to a full block.

import { type Source, blockRows } from "../distributions/base/source.js";
import { type Span, type StreamId, scoped, seedBlock } from "../kernel/index.js";

/** The version of the values that a seed gives. */
export const STREAM_VERSION = 1;

const FIRST_BLOCK = 16;

/** Gets draws, which it may overwrite, after `done` earlier ones. */
export type Visit = (draws: Span, done: number) => void;

export class Stream {
  proposed = 0;
  accepted = 0;
  /** The last block that was only partly used: its draws, first position and length. */
  kept: Float64Array | undefined;
  keptStart = 0;
  keptRows = 0;
  readonly #fullRows: number;

  constructor(
    readonly source: Source,
    readonly id: StreamId,
    /** Whether partly used blocks are kept for the next call. */
    readonly keeps: boolean,
  ) {
    this.#fullRows = blockRows(source.width);
  }

  #rowsAt(position: number): number {
    if (position >= this.#fullRows) return this.#fullRows;
    return position < FIRST_BLOCK ? Math.min(FIRST_BLOCK, this.#fullRows) : 1 << (31 - Math.clz32(position));
  }

  #compute(block: Span, start: number): void {
    seedBlock(this.id, start);
    const proposals = this.source.generate(block, start);
    if (!proposals) return;
    this.proposed += proposals;
    this.accepted += block.count;
  }

  #keep(block: Span, start: number): void {
    if (!this.kept || this.kept.length < block.length) this.kept = new Float64Array(block.length);
    this.kept.set(block.view());
    this.keptStart = start;
    this.keptRows = block.count;
  }

  /** Makes `kept` the block that holds `position`. */
  keepBlockAt(position: number): Float64Array {
    const rows = this.#rowsAt(position);
    const start = position - (position % rows);
    if (this.keptRows === 0 || this.keptStart !== start) {
      scoped(() => {
        const block = this.source.reserve(rows);
        this.#compute(block, start);
        this.#keep(block, start);
      });
    }
    return this.kept as Float64Array;
  }

  /** Visits draws `position` to `position + count`, a block or less at a time. */
  walk(position: number, count: number, visit: Visit): void {
    scoped(() => {
      const room = this.source.reserve(this.#rowsAt(position + count));
      for (let done = 0; done < count;) {
        const block = room.slice(0, this.#rowsAt(position + done));
        const skipped = (position + done) % block.count;
        const start = position + done - skipped;
        const end = Math.min(block.count, skipped + count - done);
        const used = block.slice(skipped, end);
        if (this.keptRows > 0 && this.keptStart === start) {
          used.set((this.kept as Float64Array).subarray(skipped * block.width, end * block.width));
        } else {
          this.#compute(block, start);
          if (this.keeps && end < block.count) this.#keep(block, start);
        }
        visit(used, done);
        done += used.count;
      }
    });
  }

  /** Fills an array of doubles, whose length is a multiple of the width, from `position` on. */
  fill(position: number, out: Float64Array): void {
    const { width } = this.source;
    this.walk(position, out.length / width, (draws, done) => out.set(draws.view(), done * width));
  }
}
