import { checkNames, checkNumber } from "../../checks/arguments.js";
import { LARGEST } from "../../checks/rules.js";
import { Fn, type Span, kernel, reserveRows, scoped } from "../../kernel/index.js";
import type { Scalar } from "../base/scalar.js";
import type { Measure, Source, Spec } from "../base/source.js";
import type { Distribution, VectorDistribution } from "../base/types.js";
import { Vector } from "../base/vector.js";
import { inverseGamma } from "../families/inverse-gamma.js";
import { normal } from "../families/normal.js";
import { DEGREES, studentT } from "../families/student-t.js";
import { GaussianCopula, logDensityOfCopula, readCopula } from "./copula.js";
import type { Factor, Matrix } from "./factor.js";
import { checkedCovariance, covarianceAt, seriesOfDeviation } from "./hermite.js";
import { Independent } from "./independent.js";
import { Linear, evaluateMany } from "./linear.js";
import { MultivariateT, NORMAL_FROM } from "./multivariate-t.js";
import { matchRanks } from "./scores.js";

/** With fewer degrees of freedom, the squares of scores overflow. */
const LEAST_DF = 0.2;
/** The covariance is averaged over the shared variance, at normal scores this far apart and this far out. */
const [STEP, REACH] = [0.4, 10];

class StudentTCopula extends Vector {
  readonly #df: number;
  readonly #factor: Factor;
  readonly #marginals: readonly Scalar[];
  readonly #margins: Independent;
  readonly #scores: MultivariateT;
  readonly #linear: Linear;
  readonly #standard: Scalar;

  constructor(spec: Spec, df: number, factor: Factor, marginals: readonly Scalar[]) {
    super(spec, factor.size);
    const origin = new Float64Array(factor.size);
    this.#df = df;
    this.#factor = factor;
    this.#marginals = marginals;
    this.#margins = new Independent(spec, marginals);
    this.#scores = new MultivariateT(spec, df, origin, factor);
    this.#linear = new Linear(spec, factor, origin);
    this.#standard = studentT({ df }) as Scalar;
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
    this.#margins.mapParts(rows, (marginal, scores) => matchRanks(this.#standard, marginal as Scalar, scores));
    kernel.clampEach(rows, -LARGEST, LARGEST);
  }

  generate(out: Span, depth: number): void {
    this.#scores.generate(out, depth);
    this.#fromScores(out);
  }

  override get invertible(): boolean {
    return true;
  }

  /** Given j uncorrelated scores, the next is a t with j more degrees of freedom, whose scale grows with their squares. */
  override invert(rows: Span): void {
    scoped(() => {
      const squares = rows.perPoint(this.#df),
        column = reserveRows(rows.count, 1),
        scales = rows.perPoint();
      for (let j = 0; j < this.width; j++) {
        evaluateMany(studentT({ df: this.#df + j }) as Scalar, Fn.Quantile, kernel.getColumns(column, rows, j));
        kernel.sqrtEach(scales.set(squares), 1 / (this.#df + j));
        kernel.multiplyEach(column, scales);
        kernel.putColumns(rows, j, column);
        kernel.multiplyEach(column, column);
        kernel.addEach(squares, column, 1);
      }
    });
    this.#linear.correlate(rows);
    this.#fromScores(rows);
  }

  override get hasDensity(): boolean {
    return this.#scores.hasDensity && this.#marginals.every(({ hasDensity, discrete }) => hasDensity && !discrete);
  }

  override logDensity(out: Span, rows: Span): void {
    if (!this.hasDensity) return super.logDensity(out, rows);
    logDensityOfCopula(out, rows, this.#margins, this.#scores, this.#standard, (marginal, values) => {
      matchRanks(marginal, this.#standard, values);
      kernel.clampEach(values, -1e300, 1e300);
    });
  }

  override get mean(): Float64Array {
    return this.#margins.mean;
  }

  /** Given the shared variance the scores are normal, so Mehler's formula holds. */
  override get covariance(): Float64Array {
    const { width } = this,
      marginals = this.#marginals,
      gaussian = normal() as Scalar,
      variance = inverseGamma({ shape: this.#df / 2, scale: this.#df / 2 }),
      sums = new Float64Array(width * width);
    const seriesAt = marginals.map((marginal) => seriesOfDeviation(marginal, this.#standard));
    for (let score = -REACH; score <= REACH; score += STEP) {
      const sd = Math.sqrt(score < 0 ? variance.quantile(gaussian.cdf(score)) : variance.isf(gaussian.sf(score))),
        weight = STEP * gaussian.pdf(score);
      const series = seriesAt.map((at) => at(sd));
      this.#factor.matrix.forEach((rho, cell) => {
        sums[cell] += weight * covarianceAt(rho, series[Math.floor(cell / width)], series[cell % width]);
      });
    }
    return checkedCovariance(this.name, marginals, sums, gaussian.sf(REACH));
  }
}

/**
 * Any marginals, joined by the scores of a multivariate t. The fewer the degrees of freedom, the more their extremes come together.
 * @example studentTCopula({ df: 4, correlation: [[1, 0.5], [0.5, 1]], marginals: [logNormal(), exponential()] });
 */
export function studentTCopula(params: {
  df: number;
  correlation: Matrix;
  marginals: readonly (Distribution | number)[];
}): VectorDistribution {
  const call = "studentTCopula",
    named = checkNames(call, ["df", "correlation", "marginals"], params),
    df = checkNumber(call, "df", { ...DEGREES, min: LEAST_DF }, named.df),
    [factor, marginals] = readCopula(call, "correlation", named.correlation, named.marginals),
    spec = { distribution: call, params: { df, correlation: factor.matrix, marginals } };
  return df >= NORMAL_FROM
    ? new GaussianCopula(spec, factor, marginals)
    : new StudentTCopula(spec, df, factor, marginals);
}
