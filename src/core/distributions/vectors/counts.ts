// Rows of counts with a fixed total: with replacement, and without.

import { checkNumber } from "../../checks/arguments.js";
import { type Numbers, copyNumbers, copyWeights } from "../../checks/arrays.js";
import { COUNT } from "../../checks/rules.js";
import { type Span, copyIn, kernel, scoped } from "../../kernel/index.js";
import { sharesOf } from "../base/blend.js";
import { dataParameter, defineMaker, numberParameter } from "../base/family.js";
import type { Spec } from "../base/source.js";
import type { VectorDistribution } from "../base/types.js";
import { DIMENSION, Vector } from "../base/vector.js";

/** Probabilities may miss a sum of 1 by this much, which covers those kept as 32-bit floats. */
const SUM_TOLERANCE = 1e-6;
/** A share that leaves less than this has lost half the digits of what it leaves. */
const SMALL_REST = 1e-8;

abstract class Counts extends Vector {
  readonly #draws: number;
  readonly #shares: Float64Array;
  /** The factor by which the covariance is smaller than a multinomial's. */
  readonly #shrinkage: number;

  constructor(spec: Spec, draws: number, shares: Float64Array, shrinkage: number) {
    super(spec, shares.length);
    this.#draws = draws;
    this.#shares = shares;
    this.#shrinkage = shrinkage;
  }

  override get whole(): boolean {
    return true;
  }

  override get hasDensity(): boolean {
    return true;
  }

  protected override meanAt(index: number): number {
    return this.#draws * this.#shares[index];
  }

  protected override covarianceAt(row: number, column: number): number {
    const shares = this.#shares;
    const rest = (): number => shares.reduce((sum, share, i) => (i === row ? sum : sum + share), 0);
    const other = row !== column ? -shares[column] : 1 - shares[row] < SMALL_REST ? rest() : 1 - shares[row];
    return this.#shrinkage * this.meanAt(row) * other + 0;
  }
}

class Multinomial extends Counts {
  readonly #n: number;
  readonly #shares: Float64Array;
  /** (column, share of what is left) pairs, the likeliest first, so that the count runs out early. */
  readonly #plan: Float64Array;

  constructor(spec: Spec, n: number, shares: Float64Array) {
    super(spec, n, shares, 1);
    this.#n = n;
    this.#shares = shares;
    this.#plan = new Float64Array(2 * shares.length);
    const order = Array.from(shares.keys()).sort((i, j) => shares[j] - shares[i] || i - j);
    for (let step = order.length - 1, left = 0; step >= 0; step--) {
      const rest = left;
      left += shares[order[step]];
      const share = rest > 0 && rest < SMALL_REST * left ? -rest / left : left === 0 ? 1 : shares[order[step]] / left;
      this.#plan.set([order[step], share], 2 * step);
    }
  }

  generate(out: Span): void {
    scoped(() => kernel.fillMultinomial(copyIn(this.#plan), this.#n, out));
  }

  override logDensity(out: Span, rows: Span): void {
    scoped(() => kernel.logMultinomial(out, copyIn(this.#shares), this.#n, rows));
  }
}

class Urn extends Counts {
  readonly #counts: Float64Array;
  readonly #total: number;
  readonly #draws: number;

  constructor(spec: Spec, counts: Float64Array, total: number, draws: number) {
    super(
      spec,
      draws,
      counts.map((count) => count / (total || 1)),
      total < 2 ? 0 : (total - draws) / (total - 1),
    );
    this.#counts = counts;
    this.#total = total;
    this.#draws = draws;
  }

  generate(out: Span): void {
    scoped(() => kernel.fillUrn(copyIn(this.#counts), this.#total, this.#draws, out));
  }

  override logDensity(out: Span, rows: Span): void {
    scoped(() => kernel.logUrn(out, copyIn(this.#counts), this.#total, this.#draws, rows));
  }
}

/**
 * How many of `n` trials fall in each category, given probabilities `p` that add up to 1.
 * @example multinomial({ n: 100, p: [0.2, 0.5, 0.3] });
 */
export const multinomial = /* @__PURE__ */ defineMaker<{ n: number; p: Numbers }, VectorDistribution>(
  {
    name: "multinomial",
    summary: "The counts of n trials over several categories",
    parameters: [numberParameter("n", COUNT), dataParameter("p", "an array of probabilities that add up to 1")],
    methods: [],
  },
  (params, call) => {
    const n = checkNumber(call, "n", COUNT, params.n);
    const p = copyWeights(call, "p", params.p, DIMENSION.max);
    const sum = p.reduce((total, value) => total + value);
    if (Math.abs(sum - 1) > SUM_TOLERANCE) throw new RangeError(`${call}: p must add up to 1, got ${sum}`);
    return new Multinomial({ distribution: call, params: { n, p } }, n, sharesOf(p));
  },
);

/**
 * How many of each kind are among `draws` items taken without replacement from the given `counts`.
 * @example multivariateHypergeometric({ counts: [13, 13, 13, 13], draws: 5 });
 */
export const multivariateHypergeometric = /* @__PURE__ */ defineMaker<
  { counts: Numbers; draws: number },
  VectorDistribution
>(
  {
    name: "multivariateHypergeometric",
    summary: "The counts of each kind in draws without replacement",
    parameters: [dataParameter("counts", "an array of whole numbers"), numberParameter("draws", COUNT)],
    methods: [],
  },
  (params, call) => {
    const counts = copyNumbers(call, "counts", COUNT, params.counts, DIMENSION.max);
    const total = checkNumber(
      call,
      "the sum of counts",
      COUNT,
      counts.reduce((sum, count) => sum + count),
    );
    const draws = checkNumber(call, "draws", COUNT, params.draws);
    if (draws > total) throw new RangeError(`${call}: draws must be at most the ${total} items, got ${draws}`);
    return new Urn({ distribution: call, params: { counts, draws } }, counts, total, draws);
  },
);
