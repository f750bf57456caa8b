import { Table } from "../../kernel/table.js";
import { aliasBits } from "./law-table.js";

/** Draws indices in proportion to weights, in constant time. */
export class Alias {
  readonly #bits: number;
  readonly #table: Table;

  constructor(weights: Float64Array) {
    const bits = (this.#bits = aliasBits(weights.length));
    this.#table = Table.build(8 << bits, weights.byteLength, (m, table) => {
      m.kernel.buildAlias(table, bits, m.hold(weights), weights.length);
      return 8 << bits;
    });
  }

  fill(out: number, count: number, first = 0): void {
    this.#table.run(out, count, (kernel, table, values) => kernel.fillAlias(table, this.#bits, first, values, count));
  }
}
