// mean + L·z, for a row z of independent standardised variables.

import { checkNames } from "../../checks/arguments.js";
import { type Numbers, checkEntries, copyNumbers } from "../../checks/arrays.js";
import { figure } from "../../checks/format.js";
import { LOCATION } from "../../checks/rules.js";
import {
  Fn,
  type Span,
  type Table,
  copyIn,
  keepingEngine,
  kernel,
  productTable,
  reserve,
  scoped,
  seedPilot,
} from "../../kernel/index.js";
import { dataParameter, defineMaker } from "../base/family.js";
import { type Scalar, checkScalar } from "../base/scalar.js";
import { type Spec, type StandIn, generateMany } from "../base/source.js";
import type { Variate, VectorDistribution } from "../base/types.js";
import { Vector } from "../base/vector.js";
import { transform } from "../composition/transform.js";
import { normal } from "../families/normal.js";
import { Factor, type Matrix, sizeOf } from "./factor.js";

export const MATRIX = "a symmetric matrix, as nested or flat arrays";

/** A checked copy of the centre of a matrix of so many rows. It comes before the factor, which may take seconds. */
export function checkCentre(call: string, name: string, centre: unknown, size: number): Float64Array {
  if (centre === undefined) return new Float64Array(size);
  checkEntries(call, name, centre, size, "one for each row of the matrix");
  return copyNumbers(call, name, LOCATION, centre);
}

/** Applies a function of a distribution of numbers to any number of values. */
export function evaluateMany(distribution: Scalar, fn: Fn, values: Span): void {
  values.eachBlock((block) => distribution.evaluateEach(fn, block));
}

export class Linear extends Vector {
  readonly #factor: Factor;
  readonly #mean: Float64Array;
  readonly #noise: Scalar;
  #packed: Table | undefined;

  constructor(spec: Spec, factor: Factor, mean: Float64Array, noise: Scalar = normal() as Scalar) {
    super(spec, factor.size);
    this.#factor = factor;
    this.#mean = mean;
    this.#noise = noise;
  }

  /** Writes the image of the rows that `fill` provides. */
  #multiply(out: Span, fill: (noise: Span) => void): void {
    scoped(() => {
      const noise = out.blank();
      fill(noise);
      (this.#packed ??= productTable(this.#factor.lower, this.#mean)).run(out, kernel.multiplyRows, noise);
    });
  }

  generate(out: Span, depth: number): void {
    this.#multiply(out, (noise) => generateMany(this.#noise, noise, depth * this.width));
  }

  override get invertible(): boolean {
    return this.#noise.invertible;
  }

  override invert(rows: Span, standIn?: StandIn): void {
    rows.eachBlock((block) => this.#noise.invert(block, standIn));
    this.correlate(rows);
  }

  /** Replaces rows of noise by their images. */
  correlate(rows: Span): void {
    this.#multiply(rows, (noise) => noise.set(rows));
  }

  override centre(): Float64Array | undefined {
    return this.#noise.centre()?.[0] === 0 ? this.#mean : undefined;
  }

  override get hasDensity(): boolean {
    return !this.#factor.singular && this.#noise.hasDensity && !this.#noise.discrete;
  }

  /** Reserves the noise that gives these rows. */
  whiten(rows: Span): Span {
    if (!this.hasDensity)
      throw new TypeError(`${this.name}: there is no density, as the matrix is singular or the variables have none`);
    const noise = rows.clone();
    kernel.shiftRows(noise, 1, copyIn(this.#mean.map((value) => -value)));
    this.#factor.solve(noise);
    return noise;
  }

  override logDensity(out: Span, rows: Span): void {
    scoped(() => {
      const noise = this.whiten(rows);
      evaluateMany(this.#noise, Fn.LogPdf, noise);
      kernel.sumRows(out, noise);
      kernel.affine(out, 1, -this.#factor.logDeterminant);
    });
  }

  override get mean(): Float64Array {
    return this.#mean.slice();
  }

  override get covariance(): Float64Array {
    return this.#factor.matrix.slice();
  }
}

export interface MeanAndCovariance {
  /** Zeros by default. */
  mean?: Numbers;
  /** Positive semi-definite up to rounding, with up to 2,000 rows. */
  covariance: Matrix;
}

/**
 * The normal in several dimensions.
 * @example multivariateNormal({ mean: [0, 5], covariance: [[1, 0.8], [0.8, 1]] });
 */
export const multivariateNormal = /* @__PURE__ */ defineMaker<MeanAndCovariance, VectorDistribution>(
  {
    name: "multivariateNormal",
    summary: "Correlated normals",
    parameters: [dataParameter("mean", "an array of numbers", false), dataParameter("covariance", MATRIX)],
    methods: [],
  },
  (params, call) => {
    const mean = checkCentre(call, "mean", params.mean, sizeOf(call, "covariance", params.covariance));
    const factor = new Factor(call, "covariance", params.covariance);
    return new Linear({ distribution: call, params: { mean, covariance: factor.matrix } }, factor, mean);
  },
);

/** The draws that are looked at, and the standard errors by which their moments may miss. */
const PILOT = 65536;
const MOST_ERRORS = 7;
/** A miss of this size is rounding, as in a constant that was typed with few digits. */
const LEAST_MISS = 1e-3;

/** A distribution that can only be sampled has no moments to be scaled by, so its draws must look standardised. */
function checkStandardised(call: string, base: Scalar): Scalar {
  const [mean, square, fourth] = keepingEngine(() => {
    const draws = reserve(PILOT);
    seedPilot();
    generateMany(base, draws, 0);
    const sums = [[], [draws], [draws, draws, draws]].map((others) => kernel.sumOfProducts(draws, ...others));
    return sums.map((sum) => sum / PILOT);
  });
  const isNear = (miss: number, variance: number): boolean =>
    Math.abs(miss) <= LEAST_MISS + MOST_ERRORS * Math.sqrt(Math.max(variance, 0) / PILOT);
  if (fourth < Infinity && isNear(mean, square) && isNear(square - 1, fourth - square * square)) return base;
  throw new RangeError(
    `${call}: this ${base.name} can only be sampled, so it must have a mean of 0 and a variance of 1, but its draws have about ${figure(mean, 3)} and ${figure(square - mean * mean, 3)}; standardise it with transform(distribution, { scale, shift })`,
  );
}

function standardised(call: string, base: Scalar): Scalar {
  if (!base.hasFunctions) return checkStandardised(call, base);
  const { mean, variance } = base;
  if (!(variance > 0 && variance < Infinity))
    throw new RangeError(`${call}: distribution must have a positive finite variance, got ${variance}`);
  const scale = 1 / Math.sqrt(variance);
  return mean === 0 && scale === 1 ? base : (transform(base, { scale, shift: -mean * scale }) as Scalar);
}

/**
 * Variables with a given mean and covariance, mixed from independent, standardised draws of one distribution.
 * @example correlated(laplace(), { covariance: [[1, 0.8], [0.8, 1]] });
 */
export function correlated(distribution: Variate, params: MeanAndCovariance): VectorDistribution {
  const call = "correlated";
  const base = checkScalar(call, "distribution", distribution);
  const named = checkNames(call, ["mean", "covariance"], params);
  const mean = checkCentre(call, "mean", named.mean, sizeOf(call, "covariance", named.covariance));
  const factor = new Factor(call, "covariance", named.covariance);
  const spec = { distribution: call, params: { distribution: base, mean, covariance: factor.matrix } };
  return new Linear(spec, factor, mean, standardised(call, base));
}
