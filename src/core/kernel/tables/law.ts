// The tables that long streams of a built-in law switch to: strips if it is continuous, and an alias
// table over its bulk if it is discrete.

import { buildStrips, buildWindow, fillStrips, fillWindow, planWindow } from "../calls.js";
import { instance } from "../instance.js";
import { type Span, reserve, scoped } from "../span.js";
import { bitsFor } from "./alias.js";
import { Table } from "./table.js";

/** A stream this deep has spent about as much on direct draws as a table costs to build. */
export const TABLE_DEPTH = 16384;
/** A wide window waits until it has this many draws behind it for each of its entries. */
const DEPTH_PER_ENTRY = 8;

interface Selectable {
  readonly discrete: boolean;
  select(): void;
}

/** The table of a law on [low, high]. Whether it is used depends on the depth alone. */
export class LawTable {
  readonly #law: Selectable;
  readonly #low: number;
  readonly #high: number;
  /** The entries of a discrete law's window, where 0 means that it has none. */
  readonly #entries: number | undefined;
  #table: Table | undefined;

  constructor(law: Selectable, low: number, high: number) {
    this.#law = law;
    this.#low = low;
    this.#high = high;
    if (law.discrete) this.#entries = scoped(() => planWindow(reserve(4), low, high));
  }

  /** Fills a block if the table serves this depth. The law must be selected. */
  fill(out: Span, depth: number): boolean {
    const { STRIP_ROOM, WINDOW_HEADER } = instance().exports;
    const entries = this.#entries;
    if (entries === undefined) {
      const strips = (this.#table ??= this.#build(STRIP_ROOM.value, (table) =>
        buildStrips(table, this.#low, this.#high),
      ));
      if (!strips.isEmpty) this.#run(strips, out, fillStrips);
      return !strips.isEmpty;
    }
    if (entries === 0 || depth < DEPTH_PER_ENTRY * entries) return false;
    const bits = bitsFor(entries);
    this.#table ??= this.#build(WINDOW_HEADER.value + (8 << bits), (table) => {
      planWindow(table, this.#low, this.#high);
      buildWindow(table, bits, reserve(entries), entries);
    });
    this.#run(this.#table, out, (table, draws) => fillWindow(table, bits, draws));
    return true;
  }

  /** The job may go to another instance, which needs the law too. */
  #run(table: Table, out: Span, job: (table: Span, out: Span) => void): void {
    table.run(out, (own, draws) => {
      this.#law.select();
      job(own, draws);
    });
  }

  /** Only the shared instance has the law selected, so this asks for no room elsewhere. */
  #build(bytes: number, build: (table: Span) => number | void): Table {
    return scoped(() => Table.from(reserve(bytes / 8), build));
  }
}
