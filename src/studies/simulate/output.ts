// One field of numbers in a run of trials: its moments, its order, and what its errors must allow for.

import { allocate } from "../../core/checks/arguments.js";
import { BLOCK, eachPiece, kernel } from "../../core/kernel/index.js";
import { Batches, type Dependence, isTooShort, worthAt } from "../statistics/dependence.js";
import type { Facts } from "../statistics/mean-interval.js";
import { NO_MOMENTS, type SampleMoments, withValues } from "../statistics/moments.js";
import { ExactOrder, type Order } from "../statistics/order.js";
import { Sketch } from "../statistics/sketch.js";
import { type Summary, summaryOf } from "../statistics/summary.js";
import { type Groups, dependenceOfGroups, holdersOf, noGroups, withGroup } from "./groups.js";
import type { Column, GrowingColumn } from "./table/index.js";

/** What is known of a number so far, or of the share of a name. */
export interface Statistic {
  readonly moments: SampleMoments;
  readonly facts: Facts;
  /** Whether its trials depend on each other, and are too few to show for how long. */
  readonly isTooShort: boolean;
  /** How many hypercubes or scramblings hold the spread of their means. It is infinite without a design. */
  readonly groupHolders: number;
  summary(): Summary;
  /** Its values in the trials that are kept. */
  kept(): Column;
}

/** How a run's trials go together. */
export interface Sampling {
  /** The trials in each hypercube or scrambling, or 1. */
  readonly group: number;
  /** Whether a trial may depend on those before it. */
  readonly isDependent: boolean;
}

/** What gives the quantiles of a column that is not kept whole. */
export interface Ranks {
  add(values: Float64Array): void;
  order(): Order;
}

/** A sketch would hold all of so few values, and in more memory. */
export class FewValues implements Ranks {
  readonly #values: Float64Array;
  #count = 0;

  constructor(total: number) {
    this.#values = allocate("simulate", total);
  }

  add(values: Float64Array): void {
    this.#values.set(values, this.#count);
    this.#count += values.length;
  }

  order(): Order {
    return new ExactOrder(this.#values.subarray(0, this.#count));
  }
}

/** A sketch takes a moment to load, so it gets its values in batches. */
export class BatchedSketch implements Ranks {
  readonly #sketch: Sketch;
  readonly #waiting: Float64Array;
  #count = 0;
  #limit: number;

  /** Its first batch is a `share` of the others, so that the sketches of many columns are not all due at once. */
  constructor(total: number, size: number, share: number) {
    this.#sketch = new Sketch(total);
    this.#waiting = new Float64Array(size);
    this.#limit = share * size;
  }

  #absorb(values: Float64Array): void {
    this.#sketch.absorb((visit) => {
      for (const batch of [this.#waiting.subarray(0, this.#count), values]) eachPiece(batch, BLOCK, visit);
    });
    this.#count = 0;
    this.#limit = this.#waiting.length;
  }

  add(values: Float64Array): void {
    if (this.#count + values.length >= this.#limit) return this.#absorb(values);
    this.#waiting.set(values, this.#count);
    this.#count += values.length;
  }

  order(): Order {
    this.#absorb(new Float64Array(0));
    return this.#sketch.order();
  }
}

export class Output implements Statistic {
  moments = NO_MOMENTS;
  readonly #kept: GrowingColumn;
  #sketch: Ranks | undefined;
  #groups: Groups | undefined;
  /** Of the group that has not ended. */
  #sum = 0;
  #count = 0;
  readonly #batches: Batches | undefined;

  /** Its owner adds to `kept`. */
  constructor(
    kept: GrowingColumn,
    { group, isDependent }: Sampling,
    readonly facts: Facts,
  ) {
    this.#kept = kept;
    this.#groups = group > 1 ? noGroups(group) : undefined;
    this.#batches = isDependent ? new Batches() : undefined;
  }

  get n(): number {
    return this.moments.n;
  }

  kept(): Column {
    return this.#kept.view();
  }

  /** From now on not all values are kept. */
  startSketch(sketch: Ranks): void {
    sketch.add(this.kept().values);
    this.#sketch = sketch;
  }

  /** `groupEnds` says how many of the values come before the end of each group that ends among their trials. */
  add(values: Float64Array, groupEnds: readonly number[]): void {
    this.#sketch?.add(values);
    if (this.#groups) this.#groups = this.#addToGroups(this.#groups, values, groupEnds);
    eachPiece(values, BLOCK, (piece) => {
      this.#batches?.add(piece);
      this.moments = withValues(this.moments, piece);
    });
  }

  #addToGroups(groups: Groups, values: Float64Array, ends: readonly number[]): Groups {
    for (let i = 0; i <= ends.length; i++) {
      eachPiece(values.subarray(ends[i - 1], ends[i]), BLOCK, (piece) => {
        this.#sum += kernel.sumOf(piece);
        this.#count += piece.count;
      });
      if (i === ends.length) break;
      groups = withGroup(groups, this.#sum, this.#count);
      this.#sum = 0;
      this.#count = 0;
    }
    return groups;
  }

  get groupHolders(): number {
    return this.#groups ? holdersOf(this.#groups) : Infinity;
  }

  get isTooShort(): boolean {
    return this.#batches !== undefined && isTooShort(this.moments, this.#batches.dependence(this.moments));
  }

  #dependence(): Dependence | undefined {
    const { moments } = this;
    if (!this.#batches || moments.n < 2) return this.#groups && dependenceOfGroups(this.#groups, moments);
    const first = this.kept().values;
    return { ...this.#batches.dependence(moments), worthAt: (x) => (worthAt(first, x) * moments.n) / first.length };
  }

  summary(): Summary {
    const { moments } = this;
    const findOrder = (): Order =>
      this.#sketch && moments.n > this.#kept.length
        ? this.#sketch.order()
        : new ExactOrder(this.kept().values.subarray(0, moments.n));
    return summaryOf(moments, findOrder, undefined, this.#dependence(), this.facts);
  }
}
