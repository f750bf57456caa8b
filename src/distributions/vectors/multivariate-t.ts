import { checkNumber } from "../../checks/arguments.js";
import type { Numbers } from "../../checks/arrays.js";
import { machine } from "../../kernel/machine.js";
import { dataParameter, defineMaker, numberParameter } from "../base/family.js";
import { Relation } from "../base/numeric.js";
import type { Scalar } from "../base/scalar.js";
import { type Spec, generateRows } from "../base/source.js";
import type { VectorDistribution } from "../base/types.js";
import { Vector } from "../base/vector.js";
import { exponential } from "../families/exponential.js";
import { inverseGamma } from "../families/inverse-gamma.js";
import { DEGREES, studentT } from "../families/student-t.js";
import { Factor, type Matrix } from "./factor.js";
import { Linear, MATRIX, checkCentre } from "./linear.js";

/** From here the t is the normal, to the last bit. */
const NORMAL_FROM = 1e23;
/** The largest variance that is drawn directly, for each degree of freedom. */
const LARGEST_VARIANCE = 1e304;
/** A row whose squared length overflows is measured at this scale. */
const SHRUNK = 1e-160;

/** A centred normal row, times the square root of one inverse gamma, plus the location. */
class MultivariateT extends Vector {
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
    this.#variance = inverseGamma({ shape: Math.max(df / 2, 1e-100), scale: df / 2 }) as Scalar;
  }

  /**
   * A variance can overflow where its root would not. Past a limit its tail is a power law to the last bit, so it is
   * cut there, and this reserves the factors by which the roots go on.
   */
  #takeExcess(variances: number, count: number): number | undefined {
    const m = machine();
    const limit = LARGEST_VARIANCE * this.#df;
    if (m.kernel.firstOutside(variances, count, 0, limit, false) < 0) return undefined;
    const factors = generateRows(exponential() as Scalar, count, 0);
    m.kernel.expEach(factors, count, 1 / this.#df);
    m.kernel.clampEach(factors, count, 1, Number.MAX_VALUE);
    m.kernel.maskOutside(factors, variances, count, limit, Infinity, 1);
    m.kernel.clampEach(variances, count, 0, limit);
    return factors;
  }

  generate(out: number, count: number, depth: number): number {
    const m = machine();
    this.#normal.generate(out, count, depth);
    m.scoped(() => {
      const spreads = generateRows(this.#variance, count, depth);
      const excess = this.#takeExcess(spreads, count);
      m.kernel.sqrtEach(spreads, count, 1);
      m.kernel.scaleRows(out, this.width, count, spreads);
      if (excess) m.kernel.scaleRows(out, this.width, count, excess);
      m.kernel.shiftRows(out, this.width, count, 1, m.hold(this.#location));
    });
    return 0;
  }

  override centre(): Float64Array {
    return this.#location;
  }

  override get hasDensity(): boolean {
    return this.#normal.hasDensity;
  }

  override logDensity(out: number, rows: number, count: number): void {
    const m = machine();
    const { kernel } = m;
    const { width } = this,
      df = this.#df;
    const logPeak =
      kernel.logGammaStep(df / 2, width / 2) - (width / 2) * kernel.log(Math.PI * df) - this.#factor.logDeterminant;
    m.scoped(() => {
      const centred = m.duplicate(rows, count * width);
      kernel.shiftRows(centred, width, count, 1, m.hold(this.#location.map((value) => -value)));
      const noise = this.#normal.whiten(centred, count);
      kernel.squaredLengths(out, noise, width, count);
      kernel.log1pEach(out, count, 1 / df);
      if (kernel.firstOutside(out, count, 0, Number.MAX_VALUE, false) >= 0) {
        const far = m.reserve(count);
        kernel.affineWithin(noise, count * width, SHRUNK, 0, -Infinity, Infinity);
        kernel.squaredLengths(far, noise, width, count);
        kernel.logAny(far, count);
        kernel.affineWithin(far, count, 1, -2 * kernel.log(SHRUNK) - kernel.log(df), -Infinity, Infinity);
        kernel.replaceWhere(out, far, out, Relation.Equal, m.repeat(Infinity, count), count);
      }
      kernel.affineWithin(out, count, -(df + width) / 2, logPeak, -Infinity, Infinity);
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
    const factor = new Factor(call, "scale", params.scale);
    const location = checkCentre(call, "location", params.location, factor.size);
    const spec = { distribution: call, params: { df, location, scale: factor.matrix } };
    return df >= NORMAL_FROM ? new Linear(spec, factor, location) : new MultivariateT(spec, df, location, factor);
  },
);
