import { buildAlias, fillAlias } from "../calls.js";
import { instance } from "../instance.js";
import type { AliasInMemory } from "../items.js";
import { type Span, reserve } from "../span.js";
import { Table } from "./table.js";

/** The bits that number `count` things. */
export function bitsFor(count: number): number {
  return 32 - Math.clz32(count - 1);
}

/** Draws indices in proportion to weights, in constant time. */
export class Alias implements AliasInMemory {
  readonly bits: number;
  readonly #table: Table;

  constructor(weights: Float64Array) {
    const bits = bitsFor(weights.length);
    this.bits = bits;
    this.#table = new Table(weights, 1 << bits, (table) => buildAlias(table, bits, table.slice(0, weights.length)));
  }

  /** For a table that fits in the cache. */
  get address(): number {
    return this.#table.address;
  }

  fill(out: Span): void {
    this.#table.run(out, (table, draws) => fillAlias(table, this.bits, 0, draws));
  }
}

/** A generator's single draw number `index`, under the key in use. */
export function drawFromAlias({ address, bits }: AliasInMemory, index: number): number {
  return instance().exports.drawAlias(address, bits, index);
}

/** An alias table in scratch memory, for weights that are used once. It overwrites them. */
export function reserveAlias(weights: Span): AliasInMemory {
  const bits = bitsFor(weights.length);
  const table = reserve(1 << bits);
  buildAlias(table, bits, weights);
  return { bits, address: table.address };
}
