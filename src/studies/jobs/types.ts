// The public shapes of estimators.

import type { ModelJSON, Samplable } from "../../core/distributions/base/types.js";
import type { Rng } from "../../core/streams/rng.js";
import type { SavedState } from "../../core/streams/state.js";

export interface Estimate {
  readonly value: number;
  readonly standardError: number;
  /** The draws that were used. */
  readonly n: number;
  /** A confidence interval, at 0.95 by default. */
  interval(level?: number): [number, number];
  /** Whether the run used up `n`, or reached its target error first. */
  readonly stoppedBy: "n" | "error";
  /** With a `proposal`: how many plain draws the weighted ones are worth. */
  readonly effectiveSampleSize?: number;
  /** Reasons not to trust the value or its error, each with what to try. It is empty when all is well. */
  readonly warnings: string[];
}

/** A function of many draws at once, flat and row-major. It writes one result for each. */
export interface BlockFunction {
  block(draws: Float64Array, out: Float64Array): void;
}

/** A function of one draw, or of a block. A row's array is used again for the next call. */
export type Integrand<X, Y = number> = ((x: X) => Y) | BlockFunction;

/** Ways to lower the variance. Each has a correct standard error. */
export interface Reduction<X> {
  /** Pairs each draw with its mirror image. */
  antithetic?: boolean;
  /** Draws in independent Latin hypercubes. */
  latinHypercube?: boolean;
  /** Draws at 16 scramblings of Sobol's points. On smooth functions the error falls much faster. */
  sobol?: boolean;
  /** Functions with known means under the distribution, or over the box, which are regressed out. */
  controls?: readonly { fn: Integrand<X>; mean: number }[];
  /** Importance sampling: draws from this distribution instead, and weights each draw. */
  proposal?: Samplable;
  /** Divides by the sum of the weights instead of by n. */
  selfNormalized?: boolean;
}

export interface RunOptions {
  /** The number of draws, or with a target error the most. It is rounded down to whole pairs or hypercubes, or to a power of two for `sobol`. */
  n: number;
  /** The estimate takes one stream of this generator. By default it is seeded by the system. */
  rng?: Rng;
  /** Stops once the standard error is this small. */
  absoluteError?: number;
  /** Stops once the standard error is this share of the value. */
  relativeError?: number;
}

export interface Progress<Result = Estimate> {
  /** The draws so far, and the most that there will be. */
  readonly done: number;
  readonly total: number;
  /** The result so far. */
  readonly estimate: Result;
  /** Plain JSON, from which `resume` continues to the same result. */
  readonly checkpoint: SavedState;
}

export type AsyncOptions<Result = Estimate> = (RunOptions | { resume: SavedState }) & {
  signal?: AbortSignal;
  onProgress?: (progress: Progress<Result>) => void;
};

declare const resultOfModel: unique symbol;

/** What to estimate, apart from how long to run. The `.model` of an estimator makes one. */
export interface Model<Result = Estimate> {
  readonly estimator: string;
  /** For `fromJSON`. It is an error if the model holds a function that is not compiled. */
  toJSON(): ModelJSON<Model<Result>>;
  readonly [resultOfModel]?: Result;
}
