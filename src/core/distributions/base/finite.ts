// A distribution on finitely many values. Its tables are built when they are first needed.

import { allWhole, countPositive } from "../../checks/arrays.js";
import {
  Alias,
  Fn,
  LARGEST_STAYING,
  type Span,
  Table,
  copyIn,
  cumulativeTable,
  drawFromAlias,
  kernel,
  reserve,
  withRoom,
} from "../../kernel/index.js";
import { type Part, Scalar, type Traits } from "./scalar.js";
import type { Spec } from "./source.js";
import type { Support } from "./types.js";

export class Finite extends Scalar {
  readonly #spec: Spec;
  readonly #weights: Float64Array | undefined;
  readonly #values: Float64Array | undefined;
  readonly #byInversion: boolean;
  #alias: Alias | undefined;
  #lookup: Table | undefined;
  #sums: Table | undefined;
  #traits: Traits | undefined;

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
    return withRoom(4 * values.length, () => {
      const [keys, masses] = [values, weights].map(copyIn);
      kernel.sortByKeys(keys, masses, reserve(2 * values.length));
      return [keys.toArray(), masses.toArray()];
    });
  }

  #cumulative(): Table {
    return (this.#sums ??= cumulativeTable(...this.sorted()));
  }

  generate(out: Span): void {
    if (this.#byInversion) return this.#cumulative().run(out, kernel.fillFinite);
    const values = this.#values;
    if (this.#weights) (this.#alias ??= new Alias(this.#weights)).fill(out);
    if (!values) return;
    (this.#lookup ??= new Table(values)).run(out, (table, draws) => {
      if (!this.#weights) kernel.fillIndices(draws, values.length);
      kernel.gatherRows(draws, draws, table);
    });
  }

  override drawOne(index: number): number | Float64Array {
    const weights = this.#weights;
    if (!weights || weights.length > LARGEST_STAYING || this.#byInversion) return super.drawOne(index);
    this.#alias ??= new Alias(weights);
    const pick = drawFromAlias(this.#alias, index);
    return this.#values ? this.#values[pick] : pick;
  }

  override evaluateEach(fn: Fn, values: Span): void {
    this.#cumulative().run(values, (table, points) => kernel.evaluateFinite(table, fn, points));
  }

  override snapEach(values: Span, upward: boolean): void {
    this.#cumulative().run(values, (table, points) => kernel.snapFinite(table, upward, points));
  }

  override restrict(spec: Spec, min: number, max: number): Part | undefined {
    const [values, weights] = this.sorted();
    const kept = withRoom(2 * weights.length, () => {
      const masses = copyIn(weights);
      kernel.maskOutside(masses, values ? copyIn(values) : kernel.steps(weights.length, 0), min, max, 0);
      return masses.toArray();
    });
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

  get traits(): Traits {
    return (this.#traits ??= { values: !this.#values || allWhole(this.#values) ? "whole" : "discrete" });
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
