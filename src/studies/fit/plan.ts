// What a family says about how it is fitted.

import type { Rule } from "../../core/checks/arguments.js";
import type { Data } from "./data.js";
import type { Shortcut } from "./likelihood.js";
import type { Values } from "./observations.js";

export type Range = readonly [low: number, high: number];

/** A place where the likelihood may be greatest though it has no peak there. */
export interface Limit {
  /** Where it is. It is not tried if one of these is fixed. */
  readonly held: Values;
  /** A start for the other parameters. */
  readonly start?: Values;
  /** What it is and what to do, for the warning. */
  readonly says: string;
  /** Whether the support there is cut off at an extreme value. */
  readonly endsAtData?: boolean;
}

/** How to find the maximum for one set of data. Fixed values replace those of any start. */
export interface Plan {
  readonly starts: readonly Values[];
  /** Set if the first start is the maximum when nothing is fixed or censored. It gives the standard errors there. */
  readonly solved?: () => Values;
  /** The parameters that the extreme values decide, with no search. */
  readonly edges?: Values;
  readonly limits?: readonly Limit[];
  /** Where a parameter may lie, if that is less than its rule allows. */
  readonly ranges?: Record<string, Range>;
  /** A search that takes a parameter outside these is given up: a limit stands for it, or the likelihood has no bound there. */
  readonly reach?: Record<string, Range>;
  /** The limit that such a search has as good as reached, where the others do not cover every way out. */
  readonly pastReach?: Limit;
  /** The size of a usual change, for each parameter that may be any number. It is 1 by default. */
  readonly units?: Values;
  /** The parameter in which the likelihood has a kink at each value, and so its maximum at one. */
  readonly kink?: {
    readonly name: string;
    /** Other places for it that may be better. */
    rivals?(parameters: Values): number[];
    /** Its standard error, which no curvature shows, and any others that depend on it. */
    errors(parameters: Values): Values;
  };
  readonly shortcut?: Shortcut;
  /** Whether an end of the support, close to the data, makes the errors from the curvature too small at this maximum. */
  isIrregular?(parameters: Values): boolean;
  /** A member at which the information is singular. Near it the curvature overstates what the data say. */
  readonly singularity?: {
    readonly at: Values;
    readonly says: string;
    /** The errors near it, where little or nothing is censored. */
    errors(parameters: Values): Values;
  };
  /** Why this maximum is no estimate, if it is not. `gainOver` is its log-likelihood less the best with some parameters held. */
  obstacle?(gainOver: (held: Values) => number, parameters: Values): string | false;
}

export interface Recipe {
  /** The values that some member can take. By default that is any. */
  support?(fixed: Values): Rule;
  /** The parameters that move with the data when a constant is added. */
  readonly locations?: readonly string[];
  /** Why it cannot be fitted like this, if it cannot. */
  refusal?(fixed: Values, isCensored: boolean): string | false;
  plan(data: Data, fixed: Values): Plan;
}
