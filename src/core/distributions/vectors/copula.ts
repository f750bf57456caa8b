import { checkNames } from "../../checks/arguments.js";
import { checkLength } from "../../checks/arrays.js";
import { LARGEST } from "../../checks/rules.js";
import { Fn, type Span, kernel, scoped } from "../../kernel/index.js";
import { checkSources } from "../base/parts.js";
import { type Scalar, checkHasFunctions } from "../base/scalar.js";
import type { Measure, Source, Spec, StandIn } from "../base/source.js";
import type { Distribution, VectorDistribution } from "../base/types.js";
import { MOST_CORRELATED, Vector } from "../base/vector.js";
import { normal } from "../families/normal.js";
import { Tabulated, withQuickQuantile } from "../inversion/tabulated.js";
import { Factor, type Matrix, sizeOf } from "./factor.js";
import { REACH, checkedCovariance, covarianceAt, seriesOfDeviation } from "./hermite.js";
import { Independent } from "./independent.js";
import { Linear, evaluateMany } from "./linear.js";
import { scoreCorrelation } from "./rank-correlation.js";
import { matchRanks, toScores } from "./scores.js";

/** The marginals' own log density, plus what the dependence of the `scores` adds. `score` makes those of one marginal's values. */
export function logDensityOfCopula(
  out: Span,
  rows: Span,
  margins: Independent,
  scores: Source,
  standard: Scalar,
  score: (marginal: Scalar, values: Span) => void,
): void {
  scoped(() => {
    const own = rows.clone(),
      terms = out.blank();
    margins.logDensity(out, rows);
    margins.mapParts(own, (marginal, values) => score(marginal as Scalar, values));
    scores.logDensity(terms, own);
    kernel.addEach(out, terms, 1);
    evaluateMany(standard, Fn.LogPdf, own);
    kernel.sumRows(terms, own);
    kernel.addEach(out, terms, -1);
  });
}

export class GaussianCopula extends Vector {
  readonly #scores: Linear;
  readonly #margins: Independent;
  readonly #marginals: readonly Scalar[];
  readonly #standIn: StandIn | undefined;
  readonly #standard = normal() as Scalar;

  constructor(spec: Spec, factor: Factor, marginals: readonly Scalar[], standIn?: StandIn) {
    super(spec, factor.size);
    this.#scores = new Linear(spec, factor, new Float64Array(factor.size));
    this.#margins = new Independent(spec, marginals);
    this.#marginals = marginals;
    this.#standIn = standIn;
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

  #fromScores(rows: Span, standIn = this.#standIn): void {
    const exactly = (marginal: Scalar, scores: Span): void => matchRanks(this.#standard, marginal, scores);
    this.#margins.mapParts(rows, (part, scores) => {
      const marginal = (part as Scalar).orStandIn(standIn);
      if (marginal instanceof Tabulated) marginal.fromScores(scores, exactly);
      else exactly(marginal, scores);
    });
    kernel.clampEach(rows, -LARGEST, LARGEST);
  }

  generate(out: Span, depth: number): void {
    this.#scores.generate(out, depth);
    this.#fromScores(out);
  }

  override get invertible(): boolean {
    return true;
  }

  override invert(rows: Span, standIn = this.#standIn): void {
    const isTabulated = this.#marginals.some((marginal) => marginal instanceof Tabulated);
    this.#scores.invert(rows, isTabulated ? withQuickQuantile : standIn);
    this.#fromScores(rows, standIn);
  }

  override get hasDensity(): boolean {
    return this.#scores.hasDensity && this.#marginals.every(({ hasDensity, discrete }) => hasDensity && !discrete);
  }

  override logDensity(out: Span, rows: Span): void {
    if (!this.hasDensity) return super.logDensity(out, rows);
    logDensityOfCopula(out, rows, this.#margins, this.#scores, this.#standard, (marginal, values) =>
      toScores(marginal, this.#standard, values),
    );
  }

  override get mean(): Float64Array {
    return this.#margins.mean;
  }

  override get covariance(): Float64Array {
    const { width } = this;
    const series = this.#marginals.map((marginal) => seriesOfDeviation(marginal, this.#standard)(1));
    const integrals = this.#scores.covariance.map((rho, cell) =>
      covarianceAt(rho, series[Math.floor(cell / width)], series[cell % width]),
    );
    return checkedCovariance(this.name, this.#marginals, integrals, this.#standard.sf(REACH));
  }
}

/** The checked correlation matrix of a copula, which `name` names, and its marginals. */
export function readCopula(call: string, name: string, matrix: unknown, given: unknown): [Factor, Scalar[]] {
  const size = sizeOf(call, name, matrix);
  const sources = checkSources(call, "marginals", given, MOST_CORRELATED);
  const marginals = sources.map((source, i) => checkHasFunctions(call, `marginals[${i}]`, source));
  checkLength(call, "marginals", marginals.length, size, "one for each row of the matrix");
  const factor = new Factor(call, name, matrix, "; nearestCorrelation(matrix) gives the closest one that is valid");
  marginals.forEach((_, i) => {
    const diagonal = factor.matrix[i * (factor.size + 1)];
    if (Math.abs(diagonal - 1) > 1e-10) throw new RangeError(`${call}: ${name}[${i}][${i}] must be 1, got ${diagonal}`);
  });
  return [factor, marginals];
}

/**
 * Any marginals, joined by normal scores. Give `rankCorrelation`, which is Spearman's correlation of the result, or
 * `correlation`, which is that of the scores.
 * @example gaussianCopula({ rankCorrelation: [[1, 0.7], [0.7, 1]], marginals: [exponential(), uniform()] });
 */
export function gaussianCopula(
  params: ({ correlation: Matrix; rankCorrelation?: never } | { rankCorrelation: Matrix; correlation?: never }) & {
    marginals: readonly (Distribution | number)[];
  },
): VectorDistribution {
  const call = "gaussianCopula";
  const named = checkNames(call, ["correlation", "rankCorrelation", "marginals"], params);
  const ofRanks = named.rankCorrelation !== undefined,
    name = ofRanks ? "rankCorrelation" : "correlation";
  if (ofRanks && named.correlation !== undefined)
    throw new TypeError(`${call}: give correlation or rankCorrelation, not both`);
  const [factor, marginals] = readCopula(call, name, named[name], named.marginals);
  const spec = { distribution: call, params: { [name]: factor.matrix, marginals } };
  if (!ofRanks) return new GaussianCopula(spec, factor, marginals);
  const scores = new Factor(
    call,
    "the correlation of the normal scores that rankCorrelation calls for",
    scoreCorrelation(call, factor.matrix, marginals),
    "; weaken the strongest entries a little, or give nearestCorrelation(matrix) as correlation",
  );
  return new GaussianCopula(spec, scores, marginals, withQuickQuantile);
}
