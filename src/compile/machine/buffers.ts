// The draws of the distributions in a function's parameters, which their own samplers make in batches.

import { blockRows, generateRows } from "../../distributions/base/source.js";
import { type Span, keepingEngine, kernel, reserve, scoped, seedBlock } from "../../kernel/index.js";
import { LANES } from "./layout.js";
import type { Buffered } from "../ir/instructions.js";

/** A trial takes about this many values from its group's batches, and then as many at a time from its own. */
const VALUES = 128;
const ROOM = 1 << 19;
/** The parts of a ledger, as assembly/passes/buffers.ts has them. */
const [NEXT, END, SHARED] = [1, 2, 3].map((part) => part * LANES);
const LEDGER = SHARED + VALUES;
/** A batch's number is its group's or its trial's, in the block, and this many times its place among that one's batches. */
const PER_PLACE = 4096;

interface Ledger {
  readonly span: Span;
  readonly entries: Int32Array;
  /** The draws that all trials have taken in step, or −1 once the entries count them. */
  together: number;
}

export class DrawBuffers {
  readonly #ledgers = new Map<number, Ledger>();
  readonly #batches: Span;
  /** Place 0 stands for none. */
  #used = 8;
  #first = 0;
  #trials = 0;

  /** It reserves its memory in the caller's scope. `depth` is the position of the block in its stream. */
  constructor(
    buffered: readonly Buffered[],
    readonly key: Int32Array,
    readonly depth: number,
  ) {
    this.#batches = reserve(buffered.length > 0 ? ROOM + LANES * VALUES : 0);
    for (const { number } of buffered) {
      const span = reserve(LEDGER / 2);
      this.#ledgers.set(number, { span, entries: span.viewAs(Int32Array), together: 0 });
    }
  }

  /** Starts the group whose first trial has this number in the block. */
  begin(first: number, trials: number): void {
    for (const ledger of this.#ledgers.values()) ledger.together = 0;
    this.#trials = trials;
    this.#used = 8;
    this.#first = first;
  }

  /** Makes a batch, and returns its place. Any batch can be made again, so all are forgotten when there is no room. */
  #make({ source, number }: Buffered, count: number, batch: number, drawn: number): number {
    const length = count * source.width;
    if (this.#used > ROOM) {
      for (const { entries } of this.#ledgers.values()) entries.fill(0, NEXT);
      this.#used = 8;
    }
    keepingEngine(() => {
      seedBlock({ key: this.key, index: number }, batch);
      for (let done = 0, most = blockRows(source.width); done < count; done += most) {
        const place = this.#used + done * source.width;
        scoped(() =>
          this.#batches.slice(place).set(generateRows(source, Math.min(most, count - done), this.depth + drawn)),
        );
      }
    });
    return (this.#used += length) - length;
  }

  /** The quick way to a number for each trial of a group, when they are in order. It returns whether that applies. */
  takeTogether({ source, number }: Buffered, out: Span, isRow: boolean): boolean {
    const ledger = this.#ledgers.get(number) as Ledger,
      taken = ledger.together;
    if (isRow || out.count < this.#trials || taken < 0 || taken >= VALUES) return false;
    keepingEngine(() => {
      seedBlock({ key: this.key, index: number }, this.#first + PER_PLACE * taken);
      if (out.count === LANES) source.generate(out, this.depth + LANES * taken);
      else out.set(generateRows(source, LANES, this.depth + LANES * taken).slice(0, out.count));
    });
    ledger.together++;
    return true;
  }

  /** One draw for each running lane. `trials` is the column that says which trial is in which. */
  take(buffered: Buffered, out: Span, isRow: boolean, trials: Span): void {
    const ledger = this.#ledgers.get(buffered.number) as Ledger,
      { span, entries, together } = ledger,
      { width } = buffered.source;
    if (together >= 0) entries.fill(0).fill(together, 0, NEXT);
    ledger.together = -1;
    const shared = Math.floor(VALUES / width),
      own = Math.ceil(VALUES / width);
    for (
      let lane = 0;
      (lane = kernel.takeDraws(out, isRow, width, trials, lane, trials.count, span, shared, this.#batches)) <
      trials.count;
    ) {
      const trial = trials.viewAs(Int32Array)[2 * lane] >> 3,
        taken = entries[trial];
      if (taken < shared) {
        const place = this.#make(buffered, LANES, this.#first + PER_PLACE * taken, LANES * taken);
        entries[SHARED + taken] = place;
      } else {
        const skipped = (taken - shared) % own;
        const place = this.#make(
          buffered,
          own,
          this.#first + trial + PER_PLACE * (taken - skipped),
          LANES * (taken - skipped),
        );
        entries[NEXT + trial] = place + skipped * width;
        entries[END + trial] = place + own * width;
      }
    }
  }
}
