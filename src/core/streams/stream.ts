// A stream of draws, cut into blocks that are each seeded from their own position.
//
// The first two blocks hold 16 draws each, and each one after that doubles, up to a full block.

import { drawsLeft } from "../distributions/base/compiled.js";
import { type Source, blockRows } from "../distributions/base/source.js";
import { type Span, type StreamId, copierTo, copyRange, scoped, seedBlock } from "../kernel/index.js";

/** The version of the values that a seed gives. */
export const STREAM_VERSION = 1;

export const FIRST_BLOCK = 16;
/** Where a block is computed from its start only as far as needed, a sampler goes this many times as far. */
const LOOK_AHEAD = 32;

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

  /** Computes at least the first `needed` draws of a block, and returns those that it has. */
  #compute(block: Span, start: number, needed: number): Span {
    if (this.source.generateFirst) return this.#computeFirst(block, start, needed);
    const { source, id } = this;
    seedBlock(id, start);
    const proposals = source.ownPoints
      ? source.generateAt(block, source.ownPoints(id, start), 0)
      : source.generate(block, start);
    if (!proposals) return block;
    this.proposed += proposals;
    this.accepted += block.count;
    return block;
  }

  /** A stream that keeps its block looks ahead, but a failure there waits until its draw is asked for. */
  #computeFirst(block: Span, start: number, needed: number): Span {
    const { lookAhead = LOOK_AHEAD } = this.source;
    const first = block.slice(0, this.keeps ? Math.min(lookAhead * needed, block.count) : needed);
    try {
      seedBlock(this.id, start);
      this.source.generateFirst?.(first, start);
      return first;
    } catch (failure) {
      if (first.count === needed) throw failure;
      return this.#computeFirst(block.slice(0, needed), start, needed);
    }
  }

  #keep(block: Span, start: number): void {
    if (!this.kept || this.kept.length < block.length) this.kept = new Float64Array(block.length);
    block.copyTo(this.kept);
    this.keptStart = start;
    this.keptRows = block.count;
  }

  /** Whether `kept` has all of `count` draws from `position` on. */
  #holds(position: number, count: number): this is { kept: Float64Array } {
    return position >= this.keptStart && position + count <= this.keptStart + this.keptRows && count > 0;
  }

  /** Makes `kept` the block that holds `position`. */
  keepBlockAt(position: number): Float64Array {
    const rows = this.#rowsAt(position);
    const start = position - (position % rows);
    if (!this.#holds(position, 1)) {
      scoped(() => this.#keep(this.#compute(this.source.reserve(rows), start, position - start + 1), start));
    }
    return this.kept as Float64Array;
  }

  /** Visits draws `position` to `position + count`, a block or less at a time. */
  walk(position: number, count: number, visit: Visit): void {
    scoped(() => this.#walk(position, count, visit));
  }

  #walk(position: number, count: number, visit: Visit): void {
    const room = this.source.reserve(this.#rowsAt(position + count));
    for (let done = 0; done < count;) {
      const block = room.slice(0, this.#rowsAt(position + done));
      const skipped = (position + done) % block.count;
      const start = position + done - skipped;
      const end = Math.min(block.count, skipped + count - done);
      const used = block.slice(skipped, end);
      if (this.#holds(start, end)) {
        used.copyFrom(this.kept, skipped * block.width);
      } else {
        const computed = this.#compute(block, start, end);
        if (this.keeps && end < computed.count) this.#keep(computed, start);
      }
      visit(used, done);
      done += used.count;
      drawsLeft.inCall = count - done;
    }
  }

  /** Reserves `count` draws from `position` on. */
  gather(position: number, count: number): Span {
    const all = this.source.reserve(count);
    if (this.#holds(position, count)) return all.copyFrom(this.kept, (position - this.keptStart) * all.width);
    this.walk(position, count, (draws, done) => all.slice(done).set(draws));
    return all;
  }

  /** Fills an array of doubles, whose length is a multiple of the width, from `position` on. */
  fill(position: number, out: Float64Array): void {
    const { width } = this.source;
    const count = out.length / width;
    if (this.#holds(position, count)) copyRange(out, 0, this.kept, (position - this.keptStart) * width, out.length);
    else this.#fillByBlocks(position, count, out);
  }

  /** `fill` from the start, for a stream that is used once. Within the first block, a walk would cost as much as the draws. */
  fillOnce(out: Float64Array): void {
    const count = out.length / this.source.width;
    const rows = this.#rowsAt(0);
    if (count === 0 || count > rows) this.#fillByBlocks(0, count, out);
    else scoped(() => this.#compute(this.source.reserve(rows), 0, count).slice(0, count).copyTo(out));
  }

  #fillByBlocks(position: number, count: number, out: Float64Array): void {
    const copy = copierTo(out);
    this.walk(position, count, (draws, done) => copy(draws, done * draws.width));
  }
}
