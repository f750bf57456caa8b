// A stream of draws, cut into blocks that are each seeded from their own position.
//
// The first two blocks hold 16 draws each, and each one after that doubles, up to a full block.

import { type Source, blockRows, reserveRows } from "../distributions/base/source.js";
import { machine } from "../kernel/machine.js";

/** The version of the values that a seed gives. */
export const STREAM_VERSION = 1;

const FIRST_BLOCK = 16;

/** Where a stream is: a generator's key, and the stream's number under it. */
export interface StreamId {
  readonly key: Int32Array;
  readonly index: number;
}

/** Gets `rows` draws at `address`, which it may overwrite, after `done` earlier ones. */
export type Visit = (address: number, rows: number, done: number) => void;

export function seedBlock({ key, index }: StreamId, start: number): void {
  const m = machine();
  m.useKey(key);
  m.kernel.seedBlock(index, start);
}

/** Seeds the engine for draws that a set-up looks at, which are the same whatever the user's seed. */
export function seedPilot(block = 0): void {
  seedBlock({ key: new Int32Array(8), index: 0 }, block);
}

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

  #compute(out: number, start: number, rows: number): void {
    seedBlock(this.id, start);
    const proposals = this.source.generate(out, rows, start);
    if (proposals === 0) return;
    this.proposed += proposals;
    this.accepted += rows;
  }

  #keep(block: number, start: number, rows: number): void {
    const length = rows * this.source.width;
    if (!this.kept || this.kept.length < length) this.kept = new Float64Array(length);
    this.kept.set(machine().view(block, length));
    this.keptStart = start;
    this.keptRows = rows;
  }

  /** Makes `kept` the block that holds `position`. */
  keepBlockAt(position: number): Float64Array {
    const rows = this.#rowsAt(position);
    const start = position - (position % rows);
    if (this.keptRows === 0 || this.keptStart !== start) {
      machine().scoped(() => {
        const block = reserveRows(this.source, rows);
        this.#compute(block, start, rows);
        this.#keep(block, start, rows);
      });
    }
    return this.kept as Float64Array;
  }

  /** Visits draws `position` to `position + count`, a block or less at a time. */
  walk(position: number, count: number, visit: Visit): void {
    const m = machine();
    const { width } = this.source;
    const top = m.top;
    try {
      const block = reserveRows(this.source, this.#rowsAt(position + count));
      for (let done = 0; done < count;) {
        const rows = this.#rowsAt(position + done);
        const skipped = (position + done) % rows;
        const start = position + done - skipped;
        const used = Math.min(rows - skipped, count - done);
        const first = block + 8 * skipped * width;
        if (this.keptRows > 0 && this.keptStart === start) {
          m.f64.set((this.kept as Float64Array).subarray(skipped * width, (skipped + used) * width), first / 8);
        } else {
          this.#compute(block, start, rows);
          if (this.keeps && skipped + used < rows) this.#keep(block, start, rows);
        }
        visit(first, used, done);
        done += used;
      }
    } finally {
      m.top = top;
    }
  }

  /** Fills an array of doubles, whose length is a multiple of the width, from `position` on. */
  fill(position: number, out: Float64Array): void {
    const m = machine();
    const { width } = this.source;
    let block: Float64Array | undefined;
    this.walk(position, out.length / width, (address, rows, done) => {
      // Full blocks all lie in one place, and a new view of it would cost a fiftieth of a uniform's time.
      if (block?.byteOffset !== address || block.length !== rows * width) block = m.view(address, rows * width);
      out.set(block, done * width);
    });
  }
}
