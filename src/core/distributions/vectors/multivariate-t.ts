import { checkNumber } from "../../checks/arguments.js";
import type { Numbers } from "../../checks/arrays.js";
import { LARGEST } from "../../checks/rules.js";
import { Relation, type Span, copyIn, kernel, log, logGammaStep, scoped } from "../../kernel/index.js";
import { anyMember, dataParameter, defineMaker, numberParameter } from "../base/family.js";
import type { Scalar } from "../base/scalar.js";
import { type Spec, generateRows } from "../base/source.js";
import type { VectorDistribution } from "../base/types.js";
import { Vector } from "../base/vector.js";
import { exponential } from "../families/exponential.js";
import { inverseGamma } from "../families/inverse-gamma.js";
import { DEGREES, studentT } from "../families/student-t.js";
import { Factor, type Matrix, sizeOf } from "./factor.js";
import { Linear, MATRIX, checkCentre } from "./linear.js";

/** From here the t is the normal, to the last bit. */
export const NORMAL_FROM = 1e23;
/** The largest variance that is drawn directly, for each degree of freedom. */
const LARGEST_VARIANCE = 1e304;
/** A row whose squared length overflows is measured at this scale. */
const SHRUNK = 1e-160;

/** A centred normal row, times the square root of one inverse gamma, plus the location. */
export class MultivariateT extends Vector {
  readonly #df: number;
  readonly #location: Float64Array;
  readonly #factor: Factor;
  readonly #normal: Linear;
  readonly #variance: Scalar;

  constructor(spec: Spec, df: number, location: Float64Array, factor: Factor) {
    super(spec, factor.size);
    this.#df = df;
    this.#location = location;
    this.#factor = factor;
    this.#normal = new Linear(spec, factor, new Float64Array(factor.size));
    this.#variance = anyMember(inverseGamma, { shape: Math.max(df / 2, 1e-100), scale: df / 2 });
  }

  /**
   * A variance can overflow where its root would not. Past a limit its tail is a power law to the last bit, so it is
   * cut there, and this reserves the factors by which the roots go on.
   */
  #takeExcess(variances: Span): Span | undefined {
    const limit = LARGEST_VARIANCE * this.#df;
    if (kernel.allWithin(variances, 0, limit)) return undefined;
    const factors = generateRows(exponential() as Scalar, variances.count, 0);
    kernel.expEach(factors, 1 / this.#df);
    kernel.clampEach(factors, 1, LARGEST);
    kernel.maskOutside(factors, variances, limit, Infinity, 1);
    kernel.clampEach(variances, 0, limit);
    return factors;
  }

  generate(out: Span, depth: number): void {
    this.#normal.generate(out, depth);
    scoped(() => {
      const spreads = generateRows(this.#variance, out.count, depth);
      const excess = this.#takeExcess(spreads);
      kernel.sqrtEach(spreads, 1);
      kernel.scaleRows(out, spreads);
      if (excess) kernel.scaleRows(out, excess);
      kernel.shiftRows(out, 1, copyIn(this.#location));
    });
  }

  override centre(): Float64Array {
    return this.#location;
  }

  override get hasDensity(): boolean {
    return this.#normal.hasDensity;
  }

  override logDensity(out: Span, rows: Span): void {
    const { width } = this,
      df = this.#df;
    const logPeak = logGammaStep(df / 2, width / 2) - (width / 2) * log(Math.PI * df) - this.#factor.logDeterminant;
    scoped(() => {
      const centred = rows.clone();
      kernel.shiftRows(centred, 1, copyIn(this.#location.map((value) => -value)));
      const noise = this.#normal.whiten(centred);
      kernel.squaredLengths(out, noise);
      kernel.log1pEach(out, 1 / df);
      if (!kernel.allWithin(out, 0, LARGEST)) {
        const far = out.blank();
        kernel.affine(noise, SHRUNK, 0);
        kernel.squaredLengths(far, noise);
        kernel.logAny(far);
        kernel.affine(far, 1, -2 * log(SHRUNK) - log(df));
        kernel.replaceWhere(out, far, out, Relation.Equal, out.perPoint(Infinity));
      }
      kernel.affine(out, -(df + width) / 2, logPeak);
    });
  }

  protected override meanAt(index: number): number {
    return this.#df > 1 ? this.#location[index] : NaN;
  }

  override get covariance(): Float64Array {
    const { variance } = studentT({ df: this.#df });
    return this.#factor.matrix.map((value) => value * variance);
  }
}

/**
 * Student's t in several dimensions. Its covariance is `scale` times df / (df − 2).
 * @example multivariateT({ df: 5, scale: [[1, 0.8], [0.8, 1]] });
 */
export const multivariateT = /* @__PURE__ */ defineMaker<
  { df: number; location?: Numbers; scale: Matrix },
  VectorDistribution
>(
  {
    name: "multivariateT",
    summary: "Correlated variables with heavy tails",
    parameters: [
      numberParameter("df", DEGREES),
      dataParameter("location", "an array of numbers", false),
      dataParameter("scale", MATRIX),
    ],
    methods: [],
  },
  (params, call) => {
    const df = checkNumber(call, "df", DEGREES, params.df);
    const location = checkCentre(call, "location", params.location, sizeOf(call, "scale", params.scale));
    const factor = new Factor(call, "scale", params.scale);
    const spec = { distribution: call, params: { df, location, scale: factor.matrix } };
    return df >= NORMAL_FROM ? new Linear(spec, factor, location) : new MultivariateT(spec, df, location, factor);
  },
);
