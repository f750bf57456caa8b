// The public shapes of distributions.

import type { Numbers } from "../../checks/arrays.js";

/** The least and the greatest value that a distribution can take. */
export interface Support {
  readonly min: number;
  readonly max: number;
}

/** A distribution as plain JSON, which `fromJSON` reads. */
export interface DistributionJSON {
  version: number;
  distribution: string;
  params: Record<string, unknown>;
}

/** A function of a distribution, on one number or on each of an array. */
export type Pointwise = <T extends number | Numbers>(x: T) => Applied<T>;
type Applied<T> = T extends number ? number : Float64Array;

/** A distribution of numbers that can be sampled, and may have nothing more. */
export interface Variate {
  readonly support: Support;
  /** Whether it takes separate values, each with a mass of its own. */
  readonly discrete: boolean;
  /** Throws if the distribution holds a function. */
  toJSON(): DistributionJSON;
  /** The call that makes it, as JavaScript. */
  toString(): string;
}

/** A distribution of numbers with all of its functions. */
export interface Distribution extends Variate {
  /** The density, or the mass if discrete. */
  pdf: Pointwise;
  logPdf: Pointwise;
  /** P(X ≤ x). */
  cdf: Pointwise;
  /** P(X > x), accurate where 1 − cdf is not. */
  sf: Pointwise;
  /** The least x with cdf(x) ≥ p. */
  quantile: Pointwise;
  /** The least x with sf(x) ≤ p. */
  isf: Pointwise;
  /** NaN where it is undefined. */
  readonly mean: number;
  readonly variance: number;
}

/** A distribution of rows that can be sampled, and may have nothing more. */
export interface VectorVariate {
  readonly dimension: number;
  /** Throws if the distribution holds a function. */
  toJSON(): DistributionJSON;
  /** The call that makes it, as JavaScript. */
  toString(): string;
}

/** A distribution of rows with its moments and its density. */
export interface VectorDistribution extends VectorVariate {
  readonly mean: Float64Array;
  /** Flat and row-major. */
  readonly covariance: Float64Array;
  /** The log density, or log mass, at one row. */
  logPdf(x: Numbers): number;
}

/** Anything that a generator can sample. */
export type Samplable = Variate | VectorVariate;

/** One draw of a distribution: a number, or a row. */
export type Drawn<D extends Samplable> = D extends VectorVariate ? Float64Array : number;

/** The types of one use of `rng.sampleEach`. It returns `result` if it has no `out`, and otherwise that `out`. */
export interface EachTypes {
  params: unknown;
  out: unknown;
  result: unknown;
}

declare const eachTypes: unique symbol;

/** What `rng.sampleEach` runs once for each element. Its member exists only as a type. */
export interface RunsOnEach<T extends EachTypes> {
  readonly [eachTypes]?: T;
}

declare const madeFromJson: unique symbol;

/** What a model's `toJSON` writes. */
export interface ModelJSON<Made> {
  version: number;
  model: string;
  params: Record<string, unknown>;
  readonly [madeFromJson]?: Made;
}
