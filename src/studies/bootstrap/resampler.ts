// A user's statistic of some columns of data, of their resamples, and of their jackknife samples.

import { checkFunction, show } from "../../core/checks/arguments.js";
import { ReplayError, firstDifference } from "../../core/distributions/base/replay.js";
import { BLOCK, type StreamId, Table, kernel, reserve, scoped, seedBlock } from "../../core/kernel/index.js";
import { permutation } from "../../core/streams/collections.js";

/** Past this many values, the jackknife leaves out one of so many random groups at a time. */
const [MOST_LEFT_SINGLY, GROUPS] = [2000, 500];

export class Resampler {
  readonly size: number;
  readonly #statistic: (data: object) => unknown;
  readonly #tables: readonly Table[];

  /** An array has no names. */
  constructor(
    readonly call: string,
    statistic: unknown,
    readonly names: readonly string[] | undefined,
    readonly columns: readonly Float64Array[],
  ) {
    this.#statistic = checkFunction(call, "statistic", statistic) as (data: object) => unknown;
    this.size = columns[0].length;
    this.#tables = columns.map((column) => new Table(column));
  }

  #of(columns: readonly Float64Array[], what: string): number {
    const statistic = this.#statistic;
    const data = this.names ? Object.fromEntries(this.names.map((name, i) => [name, columns[i]])) : columns[0];
    let result: unknown;
    try {
      result = statistic(data);
    } catch (cause) {
      throw new Error(
        `${this.call}: statistic threw for ${what}: ${cause instanceof Error ? cause.message : show(cause)}`,
        { cause },
      );
    }
    if (typeof result === "number" || typeof result === "boolean") return +result;
    throw new TypeError(`${this.call}: statistic must return a number, got ${show(result)} for ${what}`);
  }

  ofData(): number {
    return this.#of(
      this.columns.map((column) => column.slice()),
      "the data",
    );
  }

  /** Refuses a statistic that no longer gives its first `value` for the data. */
  checkRepeats(value: number): void {
    const again = this.ofData();
    if (firstDifference(Float64Array.of(value), Float64Array.of(again)) >= 0)
      throw new ReplayError(
        `${this.call}: statistic does not repeat: it returned ${value} and then ${again} for the same data. It must keep no state, and make any generator that it needs from a fixed seed in each call`,
      );
  }

  #resample(into: readonly Float64Array[]): void {
    for (let start = 0; start < this.size; start += BLOCK) {
      scoped(() => {
        const indices = reserve(Math.min(BLOCK, this.size - start));
        const values = indices.blank();
        kernel.fillIntegers(indices, 0, BigInt(this.size));
        this.#tables.forEach((table, i) => {
          table.run(values, (data, out, places) => kernel.gatherRows(out, places, data), indices);
          into[i].set(values.view(), start);
        });
      });
    }
  }

  ofResamples(id: StreamId, count: number): Float64Array {
    const copies = this.columns.map(() => new Float64Array(this.size));
    return new Float64Array(count).map((_, i) => {
      seedBlock(id, 1 + i);
      this.#resample(copies);
      return this.#of(copies, "a resample");
    });
  }

  ofJackknife(id: StreamId): Float64Array {
    const { size } = this;
    const [count, left] = size <= MOST_LEFT_SINGLY ? [size, 1] : [GROUPS, Math.floor(size / GROUPS)];
    const order = left > 1 ? permutation(size, () => id) : undefined;
    const columns = this.columns.map((column) => (order ? Float64Array.from(order, (i) => column[i]) : column));
    const copies = columns.map(() => new Float64Array(size - left));
    return new Float64Array(count).map((_, group) => {
      columns.forEach((column, i) => {
        copies[i].set(column.subarray(0, group * left));
        copies[i].set(column.subarray((group + 1) * left), group * left);
      });
      return this.#of(copies, "the data with some left out");
    });
  }
}
