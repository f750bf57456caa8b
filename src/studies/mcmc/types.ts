// The public shapes of a posterior.

import type { Shaped } from "../simulate/types.js";
import type { Summary } from "../statistics/summary.js";

/** A summary of draws from chains. Its `standardError` and intervals allow for their autocorrelation. */
export interface ChainSummary extends Summary {
  /** How much the ensembles disagree. It is near 1 when they do not, and should be under 1.01. */
  readonly rHat: number;
  /** How many independent draws these are worth. */
  readonly effectiveSampleSize: number;
}

export interface McmcResult<Values> {
  readonly n: number;
  /** The shape of the parameters, with a summary in place of each number. */
  readonly summary: Shaped<Values, ChainSummary>;
  /** The same with every draw. Those at one index belong together. */
  readonly draws: Shaped<Values, Float64Array>;
  /** The same with an array of each walker's draws, in order. They are all as long, so they may hold a few more than `n`. */
  readonly chains: Shaped<Values, Float64Array[]>;
  /** The summary of a function of the parameters, with its own errors and checks. */
  derive(
    fn: (values: Values) => number | boolean,
  ): ChainSummary & { readonly converged: boolean; readonly warnings: string[] };
  /** Whether every check of the chains passed. */
  readonly converged: boolean;
  /** How many points were rejected because `logDensity` gave NaN or a RangeError there. Near the mass, that is an error. */
  readonly failures: number;
  /** Why they did not converge, or else why a mean cannot be trusted. It is empty when all is well. */
  readonly warnings: string[];
}
