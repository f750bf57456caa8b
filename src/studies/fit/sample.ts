// Values in the kernel's memory, each with a weight, and the sums over them.

import { BLOCK, type Span, copyIn, kernel, noSpan, reserve, scoped, stepDouble } from "../../core/kernel/index.js";
import { countSortedUpTo } from "../statistics/order.js";

/** Changes a block of values in place, into the terms of a sum. */
export type Terms = (block: Span) => void;

/** Up to this many values, the runtime's own sort is the quicker. */
const SHORT = 600;
/** Within this share of a centre, a logarithm of the ratio would lose digits. */
const NARROW = 0.01;

export class Sample {
  /** The sum of the weights. */
  readonly size: number;
  readonly min: number;
  readonly max: number;
  /** False if a value is not finite, or their sum overflows. */
  readonly isFinite: boolean;
  #mean: number | undefined;
  #sd: number | undefined;
  #sorted: SortedSample | undefined;

  /** With no weights, each is 1. */
  constructor(
    readonly values: Span,
    readonly weights?: Span,
  ) {
    this.size = weights ? kernel.sumOf(weights) : values.count;
    const found = reserve(4);
    kernel.survey(found, values);
    this.min = found.at(0);
    this.max = found.at(1);
    this.isFinite = Number.isFinite(found.at(2));
    // These sums hold unless the first value lies far out, or squares leave the range of doubles.
    const offset = found.at(2) / this.size;
    const variance = found.at(3) / this.size - offset * offset;
    if (weights || !(offset * offset < 16 * variance && variance > 1e-280 && variance < 1e280)) return;
    this.#mean = values.at(0) + offset;
    this.#sd = Math.sqrt(variance);
  }

  get count(): number {
    return this.values.count;
  }

  /** The weighted sum of each span that `terms` gives for a copy of each block. */
  sumsOf(terms: (block: Span) => readonly Span[]): number[] {
    const sums: number[] = [];
    for (let start = 0; start < this.count; start += BLOCK) {
      const end = Math.min(start + BLOCK, this.count);
      const weights = this.weights?.slice(start, end) ?? noSpan();
      scoped(() =>
        terms(this.values.slice(start, end).clone()).forEach((span, i) => {
          sums[i] = (sums[i] ?? 0) + kernel.weightedSum(span, weights);
        }),
      );
    }
    return sums;
  }

  sumOf(terms: Terms): number {
    const [sum = 0] = this.sumsOf((block) => {
      terms(block);
      return [block];
    });
    return sum;
  }

  meanOf(terms: Terms): number {
    return this.sumOf(terms) / this.size;
  }

  get mean(): number {
    // A sum from the nearest value to 0 neither loses the spread of values far from it, nor the size of small ones.
    const origin = Math.min(Math.max(0, this.min), this.max);
    return (this.#mean ??= origin + this.meanOf((block) => origin === 0 || kernel.affine(block, 1, -origin)));
  }

  /** The root mean square of the distances from a centre. */
  spreadAbout(centre: number): number {
    const offset = this.mean - centre;
    if (this.#sd !== undefined && Math.abs(offset) < 1e140) return Math.sqrt(this.#sd * this.#sd + offset * offset);
    const unit = Math.max(this.max - centre, centre - this.min) || 1;
    const meanSquare = this.meanOf((block) => {
      kernel.standardiseEach(block, centre, unit);
      kernel.squareEach(block);
    });
    return unit * Math.sqrt(meanSquare);
  }

  /** It divides by the size, as a likelihood does. */
  get sd(): number {
    return (this.#sd ??= this.spreadAbout(this.mean));
  }

  get median(): number {
    if (this.weights) return this.sorted.quantile(0.5);
    return scoped(() => kernel.medianOf(this.values.clone(), this.values.blank()));
  }

  /** Reserves the sample of a function of the values. */
  map(step: Terms): Sample {
    const values = this.values.clone();
    step(values);
    return new Sample(values, this.weights);
  }

  isNarrowAbout(centre: number): boolean {
    return this.max - centre < NARROW * centre && centre - this.min < NARROW * centre;
  }

  /** Whether ratios to a centre are all near 1, or may leave the range of doubles. */
  #needsCare(centre: number): boolean {
    return this.isNarrowAbout(centre) || !(this.min / centre > 1e-300 && this.max / centre < 1e300 && centre > 1e-300);
  }

  /** The step from x to log(x / centre), for positive values. */
  logRatio(centre: number): Terms {
    const careful = this.#needsCare(centre);
    return (block) => kernel.logRatioEach(block, centre, careful);
  }

  meanLogRatio(centre: number): number {
    if (this.weights || this.#needsCare(centre)) return this.meanOf(this.logRatio(centre));
    return kernel.logOfProduct(this.values, 1 / centre) / this.size;
  }

  /** Reserves the distinct values in order, the first time that it is read. */
  get sorted(): SortedSample {
    if (this.#sorted) return this.#sorted;
    const values = this.values.clone();
    const weights = this.weights?.clone() ?? values.perPoint(1);
    if (!this.weights && this.count <= SHORT) values.view().sort();
    else scoped(() => kernel.sortByKeys(values, weights, reserve(2 * this.count)));
    const count = kernel.mergeTies(values, weights);
    this.#sorted = new SortedSample(values.slice(0, count), weights.slice(0, count));
    return this.#sorted;
  }
}

export class SortedSample extends Sample {
  declare readonly weights: Span;

  override get sorted(): SortedSample {
    return this;
  }

  quantile(p: number): number {
    return kernel.valueAtWeight(this.values, this.weights, p * this.size);
  }

  /** Reserves the values that are less than x. */
  below(x: number): Sample {
    const count = countSortedUpTo(this.values.view(), stepDouble(x, -1));
    return new Sample(this.values.slice(0, count).clone(), this.weights.slice(0, count));
  }

  weightBelow(x: number): number {
    return scoped(() => this.below(x).size);
  }

  /** Reserves some hundreds of values that have nearly the same likelihood. */
  thinned(): SortedSample {
    const [values, weights] = scoped(() => {
      const copies = [this.values.clone(), this.weights.clone()] as const;
      const count = kernel.thinOut(...copies);
      return copies.map((copy) => copy.slice(0, count).toArray());
    });
    return new SortedSample(copyIn(values), copyIn(weights));
  }
}
