// One field of a run of trials: its moments, its order, and what its errors must allow for.

import { allocate } from "../../core/checks/arguments.js";
import { BLOCK, type Span, copyIn, eachPiece, kernel, scoped } from "../../core/kernel/index.js";
import { Batches, type Dependence, isTooShort, worthAt } from "../statistics/dependence.js";
import type { Facts } from "../statistics/mean-interval.js";
import { NO_MOMENTS, type SampleMoments, spreadOf, withValues } from "../statistics/moments.js";
import { ExactOrder, type Order } from "../statistics/order.js";
import { skewOfMean, spreadHolders } from "../statistics/shape.js";
import { Sketch } from "../statistics/sketch.js";
import { type Summary, summaryOf } from "../statistics/summary.js";

/** The means of the hypercubes or scramblings, which are independent where their trials are not. */
class Groups {
  #means = NO_MOMENTS;
  #sum = 0;
  #count = 0;

  constructor(readonly size: number) {}

  add(values: Span): void {
    for (let done = 0, taken; done < values.count; done += taken) {
      taken = Math.min(this.size - this.#count, values.count - done);
      this.#sum += kernel.sumOf(values.slice(done, done + taken));
      if ((this.#count += taken) < this.size) continue;
      this.#means = scoped(() => withValues(this.#means, copyIn([this.#sum / this.size])));
      this.#sum = this.#count = 0;
    }
  }

  /** How many of the groups hold the spread of their means. */
  get holders(): number {
    return this.#means.min < this.#means.max ? spreadHolders(this.#means.shape) : 0;
  }

  dependence({ n, min, max }: SampleMoments): Dependence {
    const { n: count, shape } = this.#means,
      spread = count < 2 ? Infinity : spreadOf(this.#means, count);
    // Where no group differs from the rest, one trial may still have gone the other way.
    const standardError = spread > 4 * Number.EPSILON * Math.max(-min, max) ? spread : (max - min) / n;
    return { standardError, df: count - 1, skew: skewOfMean(shape), worth: n };
  }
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

export class Output {
  moments = NO_MOMENTS;
  readonly kept: Float64Array;
  readonly #sketch: Ranks | undefined;
  readonly #groups: Groups | undefined;
  /** For trials that may depend on those before them. */
  readonly #batches: Batches | undefined;

  constructor(
    kept: number,
    group: number,
    sketch: Ranks | undefined,
    isDependent: boolean,
    readonly facts: Facts,
  ) {
    this.#groups = group > 1 ? new Groups(group) : undefined;
    this.#batches = isDependent ? new Batches() : undefined;
    this.kept = allocate("simulate", kept);
    this.#sketch = sketch;
  }

  add(values: Float64Array): void {
    const { n } = this.moments;
    if (n < this.kept.length) this.kept.set(values.subarray(0, this.kept.length - n), n);
    this.#sketch?.add(values);
    eachPiece(values, BLOCK, (piece) => {
      this.#groups?.add(piece);
      this.#batches?.add(piece);
      this.moments = withValues(this.moments, piece);
    });
  }

  get groupHolders(): number {
    return this.#groups?.holders ?? Infinity;
  }

  /** Whether its trials depend on each other, and are too few to show for how long. */
  get isTooShort(): boolean {
    return this.#batches !== undefined && isTooShort(this.moments, this.#batches.dependence(this.moments));
  }

  #dependence(): Dependence | undefined {
    const { moments } = this;
    if (!this.#batches || moments.n < 2) return this.#groups?.dependence(moments);
    const first = this.kept.subarray(0, moments.n);
    return { ...this.#batches.dependence(moments), worthAt: (x) => (worthAt(first, x) * moments.n) / first.length };
  }

  summary(): Summary {
    const { moments } = this;
    const findOrder = (): Order =>
      this.#sketch && moments.n > this.kept.length
        ? this.#sketch.order()
        : new ExactOrder(this.kept.subarray(0, moments.n));
    return summaryOf(moments, findOrder, undefined, this.#dependence(), this.facts);
  }
}
