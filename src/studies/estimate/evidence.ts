// What a tally says about its estimate, in the user's units. Intervals, warnings and stopping all start here.

import type { Unbounded } from "../statistics/infinite-mean.js";
import { FEW_HOLDERS, isNarrow, skewOfMean, spreadHolders } from "../statistics/shape.js";
import { timesPowerOfTwo } from "../statistics/units.js";
import type { Design } from "./designs.js";
import { type Fit, controlled, ratio, squaresOf } from "./fit.js";
import { type Layout, type Tally, weightIndex } from "./tally.js";

export interface Evidence {
  readonly layout: Layout;
  readonly design: Design;
  readonly tally: Tally;
  /** The draws. */
  readonly n: number;
  /** The value, its error and the jump are not yet multiplied by the layout's scale. */
  readonly value: number;
  readonly error: number;
  readonly df: number;
  /** Whether the observations did not vary, but for rounding. */
  readonly flat: boolean;
  /** Whether the value is not 0, but so small that a double has lost its digits. */
  readonly underflows: boolean;
  /** For an event, the draws in it. */
  readonly hits: number;
  /** Whether the value is a plain share of hits, whose distribution is known exactly. */
  readonly counted: boolean;
  /** The size of a step of the function that the design may hide, or 0. */
  readonly jump: number;
  /** The size of the value's skewness. */
  readonly skew: number;
  /** How many values hold the spread, if those are too few for a standard error. */
  readonly fewHolders: number | undefined;
  readonly effectiveSampleSize: number | undefined;
  /** For trials that depend on each other: how many count as one, and whether they are too few to show that. */
  readonly clump?: number;
  readonly isTooShort?: boolean;
  /** The tails in which the mean is known to be infinite. They are looked for once a run has ended. */
  readonly unbounded?: Unbounded;
}

/** `caution` raises every limit. A control spreads a large residual over the others, so the raw values count too. */
export function fewHoldersOf({ residuals, uncontrolled, hypercubes }: Tally, caution = 1): number | undefined {
  const holders = spreadHolders(residuals);
  // Strata take out the spread of the bulk, which leaves the tail more of the error.
  const limit = caution * FEW_HOLDERS * (hypercubes.count > 0 ? 2 : 1);
  return holders < limit && (isNarrow(residuals, caution) || isNarrow(uncontrolled, caution)) ? holders : undefined;
}

/** Kish's formula, over single draws. */
function effectiveSize(layout: Layout, tally: Tally, n: number): number {
  const column = weightIndex(layout);
  const { count, mean, squares } =
    tally.weights.count > 0
      ? tally.weights
      : { count: tally.sums[0], mean: tally.sums[1 + column], squares: squaresOf(tally, column) };
  return mean > 0 ? n / (1 + squares / count / (mean * mean)) : 0;
}

/** A step in the function's column, in the unit of the fit. */
function jumpOf({ isEvent, weighted, selfNormalized }: Layout, design: Design, tally: Tally, fit: Fit): number {
  if (isEvent && !weighted) return 1;
  const { low, high } = tally.ranges[0];
  const step = fit.flat && design !== "plain" && !selfNormalized ? high - low : tally.jump;
  return timesPowerOfTwo(selfNormalized ? step / tally.sums[2] : step, fit.exponent);
}

/** Scramblings of so many points agree on a smooth integral about as closely as rounding makes other designs agree. */
const FINE_SCRAMBLING = 1 << 20;
/** Below the first, doubles are 5e-324 apart, which is too coarse for an error below the second. */
const LEAST_NORMAL = 2.3e-308;
const LEAST_ERROR = 1e-322;

/** `group` is the number of draws behind each observation. Scramblings come with a tally of all their `draws`. */
export function evidenceOf(layout: Layout, design: Design, tally: Tally, group: number, draws?: Tally): Evidence {
  const { weighted, isEvent } = layout;
  const { sums, ranges } = tally;
  const n = sums[0] * group;
  const fitted = layout.selfNormalized ? ratio(tally) : controlled(layout, tally, draws);
  const fit =
    design === "sobol" && group >= FINE_SCRAMBLING && fitted.squares > 0 ? { ...fitted, flat: false } : fitted;
  const hits = Math.round(n * sums[weighted ? ranges.length : 1]);
  const counted = isEvent && ranges.length === 1 && group === 1;
  const value = counted ? hits / n : timesPowerOfTwo(fit.value, fit.exponent);
  const spread = fit.df > 0 ? Math.sqrt((Math.max(fit.squares, 0) / fit.df) * fit.leverage) : Infinity;
  const error = counted
    ? Math.sqrt((value * (1 - value)) / n)
    : fit.df > 0
      ? timesPowerOfTwo(spread, fit.exponent)
      : spread;
  return {
    layout,
    design,
    tally,
    n,
    value,
    error,
    // Where a function is unbounded, scramblings have long tails, and their spread is less certain than a normal sample's.
    df: design === "sobol" ? fit.df / 2 : fit.df,
    flat: fit.flat,
    underflows:
      !fit.flat &&
      fit.value !== 0 &&
      Math.abs(value * layout.scale) < LEAST_NORMAL &&
      error * layout.scale < LEAST_ERROR,
    hits,
    counted,
    jump: jumpOf(layout, design, tally, fit),
    skew: fit.flat ? 0 : Math.max(...[tally.residuals, tally.hypercubes].map((shape) => Math.abs(skewOfMean(shape)))),
    fewHolders: fit.flat ? undefined : fewHoldersOf(tally),
    effectiveSampleSize: weighted ? effectiveSize(layout, tally, n) : undefined,
  };
}

/** Whether the estimate is of an event, with no weights. Its intervals hold whatever the draws were. */
export function isPlainEvent({ layout }: Evidence): boolean {
  return layout.isEvent && !layout.weighted;
}

/** The hits or the misses, whichever are fewer. Misses do not count where the weights alone carry them. */
export function rarerCount({ layout, hits, n }: Evidence): number {
  return layout.weighted && !layout.selfNormalized ? hits : Math.min(hits, n - hits);
}
