// A uniform direction, which is a row of normals over its length, times a radius.

import { checkNames, checkNumber } from "../../checks/arguments.js";
import { LARGEST, SHAPE } from "../../checks/rules.js";
import { Fn, type Span, kernel, log, logGamma, scoped } from "../../kernel/index.js";
import { type Maker, defineMaker, numberParameter } from "../base/family.js";
import { type Scalar, checkScalar } from "../base/scalar.js";
import { type Spec, generateMany, generateRows } from "../base/source.js";
import type { Distribution, Variate, VectorDistribution, VectorVariate } from "../base/types.js";
import { DIMENSION, Vector } from "../base/vector.js";
import { transform } from "../composition/transform.js";
import { beta } from "../families/beta.js";
import { normal } from "../families/normal.js";

/** A point counts as on a sphere within this share of its radius. */
const ON_SPHERE = 1e-9;

class Spherical extends Vector {
  readonly #radius: Scalar;
  readonly #normal = normal() as Scalar;

  constructor(spec: Spec, dimension: number, radius: Scalar) {
    super(spec, dimension);
    this.#radius = radius;
  }

  generate(out: Span, depth: number): void {
    generateMany(this.#normal, out, 0);
    scoped(() => kernel.setLengths(out, generateRows(this.#radius, out.count, depth)));
  }

  override centre(): Float64Array {
    return new Float64Array(this.width);
  }

  override get hasDensity(): boolean {
    return this.#radius.hasDensity && !this.#radius.discrete;
  }

  /** The density of the radius, spread over the sphere of that radius. On a fixed sphere, it is per unit of area. */
  override logDensity(out: Span, rows: Span): void {
    if (!this.hasDensity) return super.logDensity(out, rows);
    const { width } = this,
      { min, max } = this.#radius.support;
    const logUnitArea = Math.LN2 + (width / 2) * log(Math.PI) - logGamma(width / 2);
    scoped(() => {
      const radii = out.blank();
      kernel.squaredLengths(radii, rows);
      kernel.sqrtEach(radii, 1);
      // The centre takes the density's limit there.
      kernel.clampEach(radii, 1e-200, LARGEST);
      out.set(radii);
      if (min < max) this.#radius.evaluateEach(Fn.LogPdf, out);
      else out.fill(0);
      kernel.maskOutside(out, radii, min * (1 - ON_SPHERE), max * (1 + ON_SPHERE), -Infinity);
      kernel.logAny(radii);
      kernel.addEach(out, radii, 1 - width);
      kernel.affine(out, 1, -logUnitArea);
    });
  }

  protected override meanAt(): number {
    return Number.isFinite(this.#radius.mean) ? 0 : NaN;
  }

  protected override covarianceAt(row: number, column: number): number {
    const { mean, variance } = this.#radius;
    return row === column ? (variance + mean * mean) / this.width : 0;
  }
}

type Round = Maker<{ dimension: number; radius?: number }, VectorDistribution>;

/* @__NO_SIDE_EFFECTS__ */
function defineRound(
  name: string,
  summary: string,
  radial: (dimension: number, radius: number) => Distribution,
): Round {
  const parameters = [numberParameter("dimension", DIMENSION), numberParameter("radius", SHAPE, 1)];
  return defineMaker({ name, summary, parameters, methods: [] }, (params) => {
    const dimension = checkNumber(name, "dimension", DIMENSION, params.dimension);
    const radius = checkNumber(name, "radius", SHAPE, params.radius ?? 1);
    return new Spherical(
      { distribution: name, params: { dimension, radius } },
      dimension,
      radial(dimension, radius) as Scalar,
    );
  });
}

/**
 * Uniform on the surface of a sphere about the origin.
 * @example uniformSphere({ dimension: 3 });
 */
export const uniformSphere = defineRound("uniformSphere", "Uniform points on a sphere", (_, radius) =>
  normal({ mean: radius, sd: 0 }),
);

/**
 * Uniform inside a ball about the origin.
 * @example uniformBall({ dimension: 3, radius: 2 });
 */
export const uniformBall = defineRound("uniformBall", "Uniform points in a ball", (dimension, radius) => {
  return transform(beta({ alpha: dimension, beta: 1 }), { scale: radius });
});

/**
 * A uniform direction, at a distance from the origin that has the given distribution.
 * @example spherical({ dimension: 3, radius: gamma({ shape: 3 }) });
 */
export function spherical(params: { dimension: number; radius: Distribution }): VectorDistribution;
export function spherical(params: { dimension: number; radius: Variate }): VectorVariate;
export function spherical(params: { dimension: number; radius: Variate }): VectorVariate {
  const call = "spherical";
  const named = checkNames(call, ["dimension", "radius"], params);
  const dimension = checkNumber(call, "dimension", DIMENSION, named.dimension);
  const radius = checkScalar(call, "radius", named.radius);
  if (radius.hasFunctions && radius.support.min < 0) {
    throw new RangeError(`${call}: radius must never be negative, but its support starts at ${radius.support.min}`);
  }
  return new Spherical({ distribution: call, params: { dimension, radius } }, dimension, radius);
}
