// A distribution on finitely many values. Its tables are built when they are first needed.

import { allWhole, countPositive } from "../../checks/arrays.js";
import { Table } from "../../kernel/table.js";
import { Alias } from "./alias.js";
import { ScalarWithFunctions, Fn, type Part } from "./scalar.js";
import type { Spec } from "./source.js";
import type { Support } from "./types.js";

/** The bytes of a cumulative table: a header, and a row and a guide entry for each value. */
const tableBytes = (count: number): number => 36 * count + 40;

export class Finite extends ScalarWithFunctions {
  readonly #spec: Spec;
  readonly #weights: Float64Array | undefined;
  readonly #values: Float64Array | undefined;
  readonly #byInversion: boolean;
  #alias: Alias | undefined;
  #lookup: Table | undefined;
  #sums: Table | undefined;
  #whole: boolean | undefined;

  /** No weights means equal ones, and no values means 0, 1, 2 and so on. One of the two is given. */
  constructor(spec: Spec, weights: Float64Array | undefined, values: Float64Array | undefined, byInversion: boolean) {
    super();
    this.#spec = spec;
    this.#weights = weights;
    this.#values = values;
    this.#byInversion = byInversion;
  }

  /** Values in rising order, with their weights. */
  sorted(): [Float64Array | undefined, Float64Array] {
    const values = this.#values,
      weights = this.#weights;
    if (!weights) return [values?.toSorted(), new Float64Array(values?.length ?? 0).fill(1)];
    if (!values) return [undefined, weights];
    const order = Uint32Array.from(values, (_, i) => i).sort((i, j) => values[i] - values[j] || i - j);
    return [Float64Array.from(order, (i) => values[i]), Float64Array.from(order, (i) => weights[i])];
  }

  #cumulative(): Table {
    if (this.#sums) return this.#sums;
    const [values, weights] = this.sorted();
    return (this.#sums = Table.build(tableBytes(weights.length), 2 * weights.byteLength, (m, table) => {
      return m.kernel.buildFinite(table, values ? m.hold(values) : 0, m.hold(weights), weights.length);
    }));
  }

  generate(out: number, count: number): number {
    if (this.#byInversion) {
      this.#cumulative().run(out, count, (kernel, table, draws) => kernel.fillFinite(table, draws, count));
      return 0;
    }
    const values = this.#values;
    if (this.#weights) (this.#alias ??= new Alias(this.#weights)).fill(out, count);
    if (!values) return 0;
    (this.#lookup ??= Table.of(values)).run(out, count, (kernel, table, draws) => {
      if (!this.#weights) kernel.fillIntegers(draws, count, 0, BigInt(values.length));
      kernel.gatherRows(draws, draws, count, table, 1);
    });
    return 0;
  }

  evaluateEach(fn: Fn, values: number, count: number): void {
    this.#cumulative().run(values, count, (kernel, table, points) => kernel.evaluateFinite(table, fn, points, count));
  }

  override snapEach(values: number, count: number, upward: boolean): void {
    this.#cumulative().run(values, count, (kernel, table, points) => kernel.snapFinite(table, upward, points, count));
  }

  override restrict(spec: Spec, min: number, max: number): Part | undefined {
    const [values, weights] = this.sorted();
    const kept = weights.map((weight, i) => ((values?.[i] ?? i) >= min && (values?.[i] ?? i) <= max ? weight : 0));
    if (countPositive(kept) === 0) return undefined;
    const distribution = new Finite(spec, kept, values, false);
    const median = distribution.quantile(0.5);
    return { distribution, logMass: this.logPdf(median) - distribution.logPdf(median) };
  }

  override get mean(): number {
    return this.#cumulative().at(0);
  }

  override get variance(): number {
    return this.#cumulative().at(1);
  }

  get support(): Support {
    return { min: this.evaluate(Fn.Quantile, 0), max: this.evaluate(Fn.Quantile, 1) };
  }

  get discrete(): boolean {
    return true;
  }

  override get whole(): boolean {
    return (this.#whole ??= !this.#values || allWhole(this.#values));
  }

  spec(): Spec {
    return this.#spec;
  }
}

/** A distribution on the given values alone, each as likely as the next. */
export function onValues(values: ArrayLike<number>): Finite {
  const data = Float64Array.from(values);
  return new Finite({ distribution: "empirical", params: { data } }, undefined, data, false);
}
