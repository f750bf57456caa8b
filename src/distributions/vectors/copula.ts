import { checkNames } from "../../checks/arguments.js";
import { checkLength } from "../../checks/arrays.js";
import { LARGEST } from "../../checks/rules.js";
import { Fn, type Span, kernel, scoped } from "../../kernel/index.js";
import { logTail } from "../base/log-tail.js";
import { checkSources } from "../base/parts.js";
import { type Scalar, checkHasFunctions } from "../base/scalar.js";
import type { Measure, Source, Spec } from "../base/source.js";
import type { Distribution, VectorDistribution } from "../base/types.js";
import { MOST_CORRELATED, Vector } from "../base/vector.js";
import { normal } from "../families/normal.js";
import { Factor, type Matrix } from "./factor.js";
import { Independent } from "./independent.js";
import { Linear, evaluateMany } from "./linear.js";

/** The covariance is an integral over normal scores, on an even grid this fine and this wide. */
const STEP = 1 / 64;
const REACH = 8;
const HERMITE_TERMS = 200;
/** The scores at which a tail nears the least double, and the tolerance of a numerical distribution. */
const LAST_SCORE = 37;
const LAST_COARSE_SCORE = 5;

/** Carries values to another distribution at the same rank, through whichever tail is the smaller. */
function matchRanks(from: Scalar, to: Scalar, values: Span): void {
  scoped(() => {
    const sorted = values.blank(),
      places = values.blank();
    const lower = kernel.partition(sorted, places, values, from.evaluate(Fn.Quantile, 0.5));
    const upper = sorted.slice(lower).clone();
    for (const [part, tail, inverse] of [
      [sorted.slice(0, lower), Fn.Cdf, Fn.Quantile],
      [upper, Fn.Sf, Fn.Isf],
    ] as const) {
      from.evaluateEach(tail, part);
      kernel.clampEach(part, Number.MIN_VALUE, 1 - Number.EPSILON / 2);
      to.evaluateEach(inverse, part);
    }
    sorted.slice(lower).set(upper);
    kernel.gatherRows(values, places, sorted);
  });
}

/** Replaces values by their normal scores. A tail that underflows, or is past a numerical table, comes from the density. */
function toScores(marginal: Scalar, standard: Scalar, values: Span): void {
  const points = values.clone();
  matchRanks(marginal, standard, values);
  const limit = marginal.traits.hasRoughTails ? LAST_COARSE_SCORE : LAST_SCORE;
  if (kernel.allWithin(values, -limit, limit)) return;
  const { min, max } = marginal.support;
  const scores = values.view();
  scores.forEach((score, i) => {
    const x = points.at(i);
    const level = Math.abs(score) > limit && x > min && x < max ? logTail(marginal, x, score > 0) : NaN;
    if (level < -1 && level > -Infinity) scores[i] = Math.sign(score) * kernel.normalAtLogTail(level);
  });
}

/** The coefficients of a marginal, as a function of its normal score, in the orthonormal Hermite polynomials. */
function hermiteSeries(marginal: Scalar, standard: Scalar): Float64Array {
  return scoped(() => {
    const scores = kernel.steps((2 * REACH) / STEP, STEP / 2 - REACH, STEP);
    const weights = scores.clone(),
      values = scores.clone();
    standard.evaluateEach(Fn.Pdf, weights);
    kernel.affine(weights, STEP, 0);
    matchRanks(standard, marginal, values);
    kernel.multiplyEach(weights, values);
    let [before, now] = [scores.perPoint(1), scores.clone()];
    return new Float64Array(HERMITE_TERMS).map((_, k) => {
      if (k === 0) return 0;
      const term = kernel.sumOfProducts(weights, now),
        next = now.clone();
      kernel.multiplyEach(next, scores);
      kernel.addEach(next, before, -Math.sqrt(k));
      kernel.divideEach(next, next.perPoint(Math.sqrt(k + 1)));
      [before, now] = [now, next];
      return term;
    });
  });
}

class GaussianCopula extends Vector {
  readonly #scores: Linear;
  readonly #margins: Independent;
  readonly #marginals: readonly Scalar[];
  readonly #standard = normal() as Scalar;

  constructor(spec: Spec, factor: Factor, marginals: readonly Scalar[]) {
    super(spec, factor.size);
    this.#scores = new Linear(spec, factor, new Float64Array(factor.size));
    this.#margins = new Independent(spec, marginals);
    this.#marginals = marginals;
  }

  override get whole(): boolean {
    return this.#margins.whole;
  }

  override ranges(): ReturnType<Source["ranges"]> {
    return this.#margins.ranges();
  }

  override measures(): Measure[] {
    return this.#margins.measures();
  }

  #fromScores(rows: Span): void {
    this.#margins.mapParts(rows, (marginal, own) => matchRanks(this.#standard, marginal as Scalar, own));
    kernel.clampEach(rows, -LARGEST, LARGEST);
  }

  generate(out: Span, depth: number): void {
    this.#scores.generate(out, depth);
    this.#fromScores(out);
  }

  override get invertible(): boolean {
    return true;
  }

  override invert(rows: Span): void {
    this.#scores.invert(rows);
    this.#fromScores(rows);
  }

  override get hasDensity(): boolean {
    return this.#scores.hasDensity && this.#marginals.every(({ hasDensity, discrete }) => hasDensity && !discrete);
  }

  override logDensity(out: Span, rows: Span): void {
    if (!this.hasDensity) return super.logDensity(out, rows);
    scoped(() => {
      const scores = rows.clone(),
        terms = out.blank();
      this.#margins.logDensity(out, rows);
      this.#margins.mapParts(scores, (marginal, own) => toScores(marginal as Scalar, this.#standard, own));
      this.#scores.logDensity(terms, scores);
      kernel.addEach(out, terms, 1);
      evaluateMany(this.#standard, Fn.LogPdf, scores);
      kernel.sumRows(terms, scores);
      kernel.addEach(out, terms, -1);
    });
  }

  override get mean(): Float64Array {
    return this.#margins.mean;
  }

  /** Mehler's formula: the covariance is the sum of aₖ·bₖ·ρᵏ over the two Hermite series. */
  override get covariance(): Float64Array {
    const { width } = this;
    const series = this.#marginals.map((marginal) => hermiteSeries(marginal, this.#standard));
    return this.#scores.covariance.map((rho, cell) => {
      const i = Math.floor(cell / width),
        j = cell % width;
      if (i === j) return this.#marginals[i].variance;
      const defined = Number.isFinite(this.#marginals[i].variance + this.#marginals[j].variance);
      return defined ? series[i].reduceRight((sum, term, k) => sum * rho + term * series[j][k], 0) : NaN;
    });
  }
}

/**
 * Any marginals, joined by normal scores with the given correlation matrix.
 * @example gaussianCopula({ correlation: [[1, 0.7], [0.7, 1]], marginals: [exponential(), uniform()] });
 */
export function gaussianCopula(params: {
  correlation: Matrix;
  marginals: readonly (Distribution | number)[];
}): VectorDistribution {
  const call = "gaussianCopula";
  const named = checkNames(call, ["correlation", "marginals"], params);
  const factor = new Factor(call, "correlation", named.correlation);
  const sources = checkSources(call, "marginals", named.marginals, MOST_CORRELATED);
  const marginals = sources.map((source, i) => checkHasFunctions(call, `marginals[${i}]`, source));
  checkLength(call, "marginals", marginals.length, factor.size, "one for each row of the matrix");
  marginals.forEach((_, i) => {
    const diagonal = factor.matrix[i * (factor.size + 1)];
    if (Math.abs(diagonal - 1) > 1e-10)
      throw new RangeError(`${call}: correlation[${i}][${i}] must be 1, got ${diagonal}`);
  });
  return new GaussianCopula(
    { distribution: call, params: { correlation: factor.matrix, marginals } },
    factor,
    marginals,
  );
}
