// The draws of the distributions in a function's parameters, which their own samplers make in batches.

import { blockRows, generateRows } from "../../../core/distributions/base/source.js";
import { type Span, keepingEngine, kernel, reserve, scoped, seedBlock } from "../../../core/kernel/index.js";
import type { Buffered } from "../../ir/instructions.js";
import { LANES } from "./layout.js";

/** A trial takes about this many values from its group's batches, and then as many at a time from its own. */
export const VALUES = 128;
const ROOM = 1 << 19;
/** The parts of a ledger, as assembly/passes/buffers.ts has them. */
const [NEXT, END, SHARED] = [1, 2, 3].map((part) => part * LANES);
const LEDGER = SHARED + VALUES;
/** The bytes of a ledger. The memory of the buffers is a ledger for each distribution, and then the batches. */
export const LEDGER_BYTES = 4 * LEDGER;
/** A batch's number is its group's or its trial's, in the block, and this many times its place among that one's batches. */
const PER_PLACE = 4096;

interface Ledger {
  readonly span: Span;
  readonly entries: Int32Array;
  /** The draws that all trials have taken in step, or −1 once the entries count them. */
  together: number;
}

export class DrawBuffers {
  readonly #ledgers: Ledger[];
  readonly memory: Span;
  readonly #batches: Span;
  /** Place 0 stands for none. */
  #used = 8;
  #first = 0;
  #trials = 0;

  /** It reserves its memory in the caller's scope. `depth` is the position of the block in its stream. */
  constructor(
    readonly buffered: readonly Buffered[],
    readonly key: Int32Array,
    readonly depth: number,
  ) {
    const ledgers = (buffered.length * LEDGER) / 2;
    this.memory = reserve(buffered.length > 0 ? ledgers + ROOM + LANES * VALUES : 0);
    this.#batches = this.memory.slice(ledgers);
    this.#ledgers = buffered.map((_, i) => {
      const span = this.memory.slice((i * LEDGER) / 2, ((i + 1) * LEDGER) / 2);
      return { span, entries: span.viewAs(Int32Array), together: 0 };
    });
  }

  /** Starts the group whose first trial has this number in the block. */
  begin(first: number, trials: number): void {
    for (const ledger of this.#ledgers) ledger.together = 0;
    this.#trials = trials;
    this.#used = 8;
    this.#first = first;
  }

  /** Makes a batch, and returns its place. Any batch can be made again, so all are forgotten when there is no room. */
  #make({ source, number }: Buffered, count: number, batch: number, drawn: number): number {
    const length = count * source.width;
    if (this.#used > ROOM) {
      for (const { entries } of this.#ledgers) entries.fill(0, NEXT);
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
  takeTogether(which: number, out: Span, isRow: boolean): boolean {
    const { source, number } = this.buffered[which];
    const ledger = this.#ledgers[which];
    const taken = ledger.together;
    if (isRow || out.count < this.#trials || taken < 0 || taken >= VALUES) return false;
    keepingEngine(() => {
      seedBlock({ key: this.key, index: number }, this.#first + PER_PLACE * taken);
      if (out.count === LANES) source.generate(out, this.depth + LANES * taken);
      else out.set(generateRows(source, LANES, this.depth + LANES * taken).slice(0, out.count));
    });
    ledger.together++;
    return true;
  }

  /** Makes a ledger count each trial's draws, as it must once they are not all in step. */
  #countApart(ledger: Ledger): void {
    if (ledger.together >= 0) ledger.entries.fill(0).fill(ledger.together, 0, NEXT);
    ledger.together = -1;
  }

  countAllApart(): void {
    for (const ledger of this.#ledgers) this.#countApart(ledger);
  }

  /** Makes the batch that holds a trial's next draw. */
  refill(which: number, trial: number): void {
    const buffered = this.buffered[which];
    const { entries } = this.#ledgers[which],
      { width } = buffered.source,
      taken = entries[trial];
    const shared = Math.floor(VALUES / width),
      own = Math.ceil(VALUES / width);
    if (taken < shared) {
      const place = this.#make(buffered, LANES, this.#first + PER_PLACE * taken, LANES * taken);
      entries[SHARED + taken] = place;
      return;
    }
    const skipped = (taken - shared) % own,
      start = taken - skipped,
      place = this.#make(buffered, own, this.#first + trial + PER_PLACE * start, LANES * start);
    entries[NEXT + trial] = place + skipped * width;
    entries[END + trial] = place + own * width;
  }

  /** A number for each running lane, from the distribution whose place that lane has. */
  takeEach(places: Span, out: Span, trials: Span): void {
    for (let from = 0, to = 1; from < trials.count; from = to++) {
      while (to < trials.count && places.at(to) === places.at(from)) to++;
      this.take(places.at(from), out, false, trials, from, to);
    }
  }

  /** One draw for each of some lanes. `trials` is the column that says which trial is in which. */
  take(which: number, out: Span, isRow: boolean, trials: Span, from = 0, to = trials.count): void {
    const ledger = this.#ledgers[which],
      { width } = this.buffered[which].source,
      takeFrom = (lane: number): number =>
        kernel.takeDraws(out, isRow, width, trials, lane, to, ledger.span, Math.floor(VALUES / width), this.#batches);
    this.#countApart(ledger);
    for (let lane = takeFrom(from); lane < to; lane = takeFrom(lane))
      this.refill(which, trials.viewAs(Int32Array)[2 * lane] >> 3);
  }
}
