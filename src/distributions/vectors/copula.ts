import { checkNames } from "../../checks/arguments.js";
import { checkLength } from "../../checks/arrays.js";
import { machine } from "../../kernel/machine.js";
import { logTail } from "../base/log-tail.js";
import { Fn, type Scalar, checkHasFunctions } from "../base/scalar.js";
import type { Measure, Source, Spec } from "../base/source.js";
import type { Distribution, VectorDistribution } from "../base/types.js";
import { MOST_CORRELATED, Vector } from "../base/vector.js";
import { checkSources } from "../composition/mixture.js";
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
function matchRanks(from: Scalar, to: Scalar, values: number, count: number): void {
  const m = machine();
  m.scoped(() => {
    const sorted = m.reserve(count),
      places = m.reserve(count);
    const lower = m.kernel.partition(sorted, places, values, count, from.evaluate(Fn.Quantile, 0.5));
    const upper = m.duplicate(sorted + 8 * lower, count - lower);
    for (const [part, size, tail, inverse] of [
      [sorted, lower, Fn.Cdf, Fn.Quantile],
      [upper, count - lower, Fn.Sf, Fn.Isf],
    ] as const) {
      from.evaluateEach(tail, part, size);
      m.kernel.clampEach(part, size, Number.MIN_VALUE, 1 - Number.EPSILON / 2);
      to.evaluateEach(inverse, part, size);
    }
    m.copy(sorted + 8 * lower, upper, count - lower);
    m.kernel.gatherRows(values, places, count, sorted, 1);
  });
}

/** Replaces values by their normal scores. A tail that underflows, or is past a numerical table, comes from the density. */
function toScores(marginal: Scalar, standard: Scalar, values: number, count: number): void {
  const m = machine();
  const points = m.duplicate(values, count);
  matchRanks(marginal, standard, values, count);
  const limit = marginal.hasRoughTails ? LAST_COARSE_SCORE : LAST_SCORE;
  if (m.kernel.firstOutside(values, count, -limit, limit, false) < 0) return;
  const { min, max } = marginal.support;
  const scores = m.view(values, count);
  scores.forEach((score, i) => {
    const x = m.at(points, i);
    const level = Math.abs(score) > limit && x > min && x < max ? logTail(marginal, x, score > 0) : NaN;
    if (level < -1 && level > -Infinity) scores[i] = Math.sign(score) * m.kernel.normalAtLogTail(level);
  });
}

/** The coefficients of a marginal, as a function of its normal score, in the orthonormal Hermite polynomials. */
function hermiteSeries(marginal: Scalar, standard: Scalar): Float64Array {
  const series = new Float64Array(HERMITE_TERMS);
  for (let z = -REACH + STEP / 2; z < REACH; z += STEP) {
    const weighted =
      STEP * standard.pdf(z) * (z < 0 ? marginal.quantile(standard.cdf(z)) : marginal.isf(standard.sf(z)));
    for (let k = 1, before = 1, now = z; k < HERMITE_TERMS; k++) {
      series[k] += weighted * now;
      [before, now] = [now, (z * now - Math.sqrt(k) * before) / Math.sqrt(k + 1)];
    }
  }
  return series;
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

  #fromScores(rows: number, count: number): void {
    this.#margins.mapParts(rows, count, (marginal, own) => matchRanks(this.#standard, marginal as Scalar, own, count));
    machine().kernel.clampEach(rows, count * this.width, -Number.MAX_VALUE, Number.MAX_VALUE);
  }

  generate(out: number, count: number, depth: number): number {
    this.#scores.generate(out, count, depth);
    this.#fromScores(out, count);
    return 0;
  }

  override get invertible(): boolean {
    return true;
  }

  override invert(rows: number, count: number): void {
    this.#scores.invert(rows, count);
    this.#fromScores(rows, count);
  }

  override get hasDensity(): boolean {
    return this.#scores.hasDensity && this.#marginals.every(({ hasDensity, discrete }) => hasDensity && !discrete);
  }

  override logDensity(out: number, rows: number, count: number): void {
    if (!this.hasDensity) return super.logDensity(out, rows, count);
    const m = machine();
    m.scoped(() => {
      const scores = m.duplicate(rows, count * this.width),
        terms = m.reserve(count);
      this.#margins.logDensity(out, rows, count);
      this.#margins.mapParts(scores, count, (marginal, own) =>
        toScores(marginal as Scalar, this.#standard, own, count),
      );
      this.#scores.logDensity(terms, scores, count);
      m.kernel.addEach(out, terms, count, 1);
      evaluateMany(this.#standard, Fn.LogPdf, scores, count * this.width);
      m.kernel.sumRows(terms, scores, this.width, count);
      m.kernel.addEach(out, terms, count, -1);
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
