// The public shapes of a sweep.

import type { Estimate } from "../jobs/types.js";
import type { Field, SimulationResult, TextField } from "../simulate/types.js";

export interface Level<Name = string> {
  /** A number; the share of all trials that had a name, as in "champion.Foxes"; or that of the trials with a value, as in "has ruinedAt". It may be left out where a trial gives one number. */
  field?: Name;
  /** The quantile to follow, in place of the mean. */
  quantile?: number;
  equals: number;
}

export interface Sweep<Result = unknown> {
  /** The parameter's values, in the order in which they were given. */
  readonly values: number[];
  /** What `simulate` gives, for each of those. */
  readonly results: SimulationResult<Result>[];
  /**
   * The value of the parameter at which a field's mean, or one of its quantiles, passes a level. Its interval allows for the trials
   * and for the spacing of the values. It is an error if the curve crosses twice or never.
   * @example curve.crossing({ field: "wealth[30]", quantile: 0.05, equals: 100 }).value;
   */
  crossing(level: Level<Field<Result> | `has ${Field<Result> | TextField<Result> | "result"}`>): Estimate;
  /** Reasons not to trust a mean or its error. It is empty when all is well. */
  readonly warnings: string[];
}
