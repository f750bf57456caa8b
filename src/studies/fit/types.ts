// The public shapes of fits.

import type { Family } from "../../core/distributions/base/family.js";
import type { Distribution } from "../../core/distributions/base/types.js";
import type { DataOptions, Values } from "./observations.js";

export interface Fit<P = Values> {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- One of several fits must compare with any family.
  readonly family: string extends keyof P ? Family<any> : Family<P>;
  readonly distribution: Distribution;
  /** What `family` takes to make `distribution`. */
  readonly parameters: { [Name in keyof P]-?: number } & P;
  /** One for each parameter that was not fixed. It is NaN or infinite only where a warning says so. */
  readonly standardErrors: { [Name in keyof P]-?: number };
  readonly logLikelihood: number;
  /** Akaike's criterion: twice the estimated parameters, less twice the log-likelihood. Less is better. */
  readonly aic: number;
  /** Reasons not to trust the maximum or its errors. It is empty when all is well. */
  readonly warnings: string[];
}

export interface FitOptions<P = Values> extends DataOptions {
  /** Parameters to hold at given values. */
  fixed?: Partial<P>;
}

/** Fits, least `aic` first. But one whose support ends at the edge of the data must lead by 12 to be the very first. */
export interface Fits extends Array<Fit> {
  /** Each family that could not be fitted. */
  readonly skipped: { readonly name: string; readonly reason: string }[];
  /** Those of every fit, each after its family's name. */
  readonly warnings: string[];
}
