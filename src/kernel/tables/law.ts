// The tables that long streams of a built-in law switch to: strips if it is continuous, and an alias
// table over its bulk if it is discrete.

import { machine } from "../../kernel/machine.js";
import { Table } from "../../kernel/table.js";

/** A stream this deep has spent about as much on direct draws as a table costs to build. */
export const TABLE_DEPTH = 16384;
/** A wide window waits until it has this many draws behind it for each of its entries. */
const DEPTH_PER_ENTRY = 8;

/** The bits that number `count` columns of an alias table. */
export function aliasBits(count: number): number {
  return 32 - Math.clz32(count - 1);
}

/** The table of the selected law on [low, high]. Whether it is used depends on the depth alone. */
export class LawTable {
  readonly #low: number;
  readonly #high: number;
  /** The entries of a discrete law's window, where 0 means that it has none. */
  readonly #entries: number | undefined;
  #table: Table | undefined;

  constructor(discrete: boolean, low: number, high: number) {
    const m = machine();
    this.#low = low;
    this.#high = high;
    if (discrete) this.#entries = m.scoped(() => m.kernel.planWindow(m.reserve(4), low, high));
  }

  /** Fills a block if the table serves this depth. The law must be selected. */
  fill(out: number, count: number, depth: number): boolean {
    const entries = this.#entries;
    if (entries === undefined) {
      const strips = (this.#table ??= this.#buildStrips());
      if (strips.size > 0) strips.run(out, count, (kernel, table) => kernel.fillStrips(table, out, count));
      return strips.size > 0;
    }
    if (entries === 0 || depth < DEPTH_PER_ENTRY * entries) return false;
    this.#table ??= this.#buildWindow(entries);
    this.#table.run(out, count, (kernel, table) => kernel.fillWindow(table, aliasBits(entries), out, count));
    return true;
  }

  #buildStrips(): Table {
    const m = machine();
    return m.scoped(() => {
      const table = m.reserve(m.kernel.STRIP_ROOM.value / 8);
      return new Table(m.u8.subarray(table, table + m.kernel.buildStrips(table, this.#low, this.#high)));
    });
  }

  #buildWindow(entries: number): Table {
    const m = machine();
    const bits = aliasBits(entries);
    const size = m.kernel.WINDOW_HEADER.value + (8 << bits);
    return m.scoped(() => {
      const table = m.reserve(size / 8);
      m.kernel.planWindow(table, this.#low, this.#high);
      m.kernel.buildWindow(table, bits, m.reserve(entries), entries);
      return new Table(m.u8.subarray(table, table + size));
    });
  }
}
