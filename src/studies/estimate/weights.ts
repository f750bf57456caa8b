// Importance weights, and a check that a proposal reaches all of its target.

import { checkFunction } from "../../core/checks/arguments.js";
import { FINITE, LARGEST, LOG_DENSITY } from "../../core/checks/rules.js";
import { Callback } from "../../core/distributions/base/callback.js";
import { offPoles } from "../../core/distributions/base/poles.js";
import { Scalar } from "../../core/distributions/base/scalar.js";
import { type Source, blockRows, generateRows } from "../../core/distributions/base/source.js";
import type { Support } from "../../core/distributions/base/types.js";
import { cauchy } from "../../core/distributions/families/cauchy.js";
import {
  Fn,
  type Point,
  type Span,
  copyIn,
  keepingEngine,
  kernel,
  log,
  pow,
  reserve,
  scoped,
  seedPilot,
  stepDouble,
} from "../../core/kernel/index.js";
import { type Column, applyWhere, columnOf } from "./columns.js";

/** A block whose largest log weight lies outside these gets a unit of its own. */
const LEAST_LEVEL = -600;
const MOST_LEVEL = 354;
/** The target's draws that are looked at, and the points in each tail beyond the proposal's support. */
const PILOT_DRAWS = 256;
const TAIL_POINTS = 32;
/** Each half of a target of numbers is also looked at between these tails, since an event in it may be too rare for a pilot. */
const TAIL_EDGES = [0.5, 1e-6, 1e-60];

/** A `logTarget` has no finite mass on a side where that does not shrink between these many widths of the proposal. */
const FAR_WIDTHS = [1e6, 1e12];
/** A bias below this share of the value is rounding, as when every weighted value is the same. */
const ROUNDING = 1e-12;

/** Points of the target, each with the mass that it stands for. */
interface Strata {
  readonly points: Span;
  readonly masses: Span;
}

/** Reserves strata between two probabilities in one tail. They are finest at the first, which may be tiny. */
function strataBetween(target: Scalar, inverse: Fn, from: number, to: number): Strata {
  const edge = (i: number): number =>
    from > 0 ? from * pow(to / from, (i * i) / (TAIL_POINTS * TAIL_POINTS)) : (to * i) / TAIL_POINTS;
  const points = copyIn(Array.from({ length: TAIL_POINTS }, (_, i) => edge(i + 0.5)));
  const masses = copyIn(Array.from({ length: TAIL_POINTS }, (_, i) => Math.abs(edge(i + 1) - edge(i))));
  target.evaluateEach(inverse, points);
  return { points, masses };
}

/** Reserves strata of the target on each side of a range. What matters there may be too rare for a pilot. */
function tailsPast(target: Scalar, { min, max }: Support): Strata[] {
  const below = stepDouble(Math.max(min, -LARGEST), -1);
  const sides = [
    [target.cdf(below), target.sf(below), Fn.Quantile, Fn.Isf],
    [target.sf(max), target.cdf(max), Fn.Isf, Fn.Quantile],
  ] as const;
  return sides
    .filter(([outside]) => outside > 1e-300)
    .map(([outside, inside, outward, inward]) =>
      outside < 0.5 ? strataBetween(target, outward, 0, outside) : strataBetween(target, inward, inside, 1),
    );
}

/** Reserves strata all over a target. */
function wholeOf(target: Scalar): Strata[] {
  return [Fn.Quantile, Fn.Isf].flatMap((inverse) =>
    TAIL_EDGES.slice(1).map((to, i) => strataBetween(target, inverse, TAIL_EDGES[i], to)),
  );
}

export class Weights {
  readonly logTarget: Column;
  readonly #errors: Callback<Point>;
  #shift: number | undefined;

  /** Without a `target`, `logTarget` is the user's function. */
  constructor(
    call: string,
    readonly proposal: Source,
    readonly target: Source | undefined,
    logTarget: unknown,
    readonly selfNormalized: boolean,
  ) {
    this.logTarget = target
      ? (out, points) => target.logDensity(out, points)
      : columnOf(call, "logTarget", checkFunction(call, "logTarget", logTarget), LOG_DENSITY);
    this.#errors = new Callback(call, "the importance weight", () => 0);
    this.#shift = selfNormalized ? undefined : 0;
  }

  #logWeights(out: Span, points: Span): void {
    const { proposal } = this;
    scoped(() => {
      const below = out.blank();
      proposal.logDensity(below, points);
      const moved = offPoles(proposal, points, below);
      if (moved) proposal.logDensity(below, moved);
      this.logTarget(out, moved ?? points);
      kernel.addEach(out, below, -1);
    });
  }

  /** Reserves the log weights of a fixed pilot. It changes the engine. */
  #pilotLevels(): Span {
    const count = blockRows(this.proposal.width);
    seedPilot();
    const levels = reserve(count);
    this.#logWeights(levels, generateRows(this.proposal, count, 0));
    return levels;
  }

  /** An unnormalised target may be far out of range, so its weights are scaled by a fixed pilot's largest. */
  #pilotShift(): number {
    const [, top] = keepingEngine(() => kernel.extremesOf(this.#pilotLevels()));
    return Number.isFinite(top) ? top : 0;
  }

  /** Writes the weights, and returns the power of two that is their unit. */
  write(out: Span, points: Span): number {
    const shift = (this.#shift ??= this.#pilotShift());
    this.#logWeights(out, points);
    const [, top] = kernel.extremesOf(out);
    const ownUnit = Number.isFinite(top) && (top - shift < LEAST_LEVEL || top - shift > MOST_LEVEL);
    kernel.affine(out, 1, ownUnit ? -top : -shift);
    kernel.expEach(out, 1);
    this.#errors.check(out, points, FINITE);
    return ownUnit ? (top - shift) / Math.LN2 : 0;
  }

  /**
   * What the strata whose log weight passes `level` hold of `fn`, less what a run that gave `value` credits them with. That is
   * `value` times their mass under the proposal, or under the target if the run is self-normalised.
   */
  #unreached(fn: Column, value: number, { points, masses }: Strata, level: number): number {
    const marks = masses.blank();
    const values = masses.blank();
    this.#logWeights(marks, points);
    const credits = marks.clone();
    kernel.expEach(credits, -1);
    if (this.selfNormalized) credits.fill(1);
    kernel.maskOutside(marks, masses, Number.MIN_VALUE, Infinity, -Infinity);
    kernel.affineWithin(marks, 1, -level, 0, 1);
    kernel.ceilEach(marks);
    try {
      applyWhere(marks, fn, values, points);
    } catch {
      // The function need not be defined where the user's proposal never goes, and then counts as 0 there.
      return 0;
    }
    kernel.scaleEach(credits, marks);
    kernel.addEach(values, credits, -value);
    return kernel.dot(values, masses) || 0;
  }

  /** Whether the mass of a `logTarget` is infinite on the side of `width`'s sign, as that of −x is below 0. */
  #diverges(location: number, width: number): boolean {
    const levels = reserve(FAR_WIDTHS.length);
    try {
      this.logTarget(levels, copyIn(FAR_WIDTHS.map((widths) => location + widths * width)));
    } catch {
      return false;
    }
    const [nearer, farther] = FAR_WIDTHS.map((widths, i) => levels.at(i) + log(widths));
    return farther > nearer;
  }

  /** Reserves strata of a `logTarget` on one side, from those of a wide distribution. There are none where it is not defined. */
  #strataAround(wide: Scalar, inverse: Fn, logTotal: number): Strata[] {
    const { points, masses } = strataBetween(wide, inverse, TAIL_EDGES[0], TAIL_EDGES[1]);
    const ratios = masses.blank();
    const below = masses.blank();
    try {
      this.logTarget(ratios, points);
    } catch {
      return [];
    }
    wide.logDensity(below, points);
    kernel.addEach(ratios, below, -1);
    kernel.affine(ratios, 1, -logTotal);
    kernel.expEach(ratios, 1);
    kernel.multiplyEach(masses, ratios);
    kernel.clampEach(masses, 0, 1);
    return [{ points, masses }];
  }

  /** Reserves sets of strata, each of which stands for the target or for a part of it, and finds the log of its whole mass. */
  #strata(): { sets: Strata[][]; logTotal: number } {
    const { target, proposal } = this;
    if (target) {
      seedPilot();
      const count = Math.min(PILOT_DRAWS, blockRows(target.width));
      const pilot = [{ points: generateRows(target, count, 0), masses: reserve(count).fill(1 / count) }];
      const areNumbers = target instanceof Scalar && proposal instanceof Scalar;
      return {
        sets: areNumbers ? [pilot, tailsPast(target, proposal.support), wholeOf(target)] : [pilot],
        logTotal: 0,
      };
    }
    if (!(proposal instanceof Scalar) || proposal.discrete) return { sets: [], logTotal: 0 };
    const weights = this.#pilotLevels();
    const [, top] = kernel.extremesOf(weights);
    const [low, location, high] = proposal.quantile([0.25, 0.5, 0.75]);
    if (!Number.isFinite(top) || !(high > low)) return { sets: [], logTotal: 0 };
    kernel.affine(weights, 1, -top);
    kernel.expEach(weights, 1);
    const logTotal = top + log(kernel.sumOf(weights) / weights.count);
    const wide = cauchy({ location, scale: high - low }) as Scalar;
    const strata = [Fn.Quantile, Fn.Isf].flatMap((inverse) => this.#strataAround(wide, inverse, logTotal));
    // A formula whose mass is infinite past an end of the proposal is no density there, so the target ends with the proposal.
    const min = this.#diverges(location, low - high) ? proposal.support.min : -Infinity;
    const max = this.#diverges(location, high - low) ? proposal.support.max : Infinity;
    for (const { points, masses } of strata) kernel.maskOutside(masses, points, min, max, 0);
    return { sets: [strata], logTotal };
  }

  /**
   * About how much a run of `n` draws that gave `value` for `fn` is biased by the part of the target that it misses. That is where
   * a weight would pass `n`, so that the run expects less than one draw there.
   */
  bias(fn: Column, value: number, n: number): number {
    return keepingEngine(() => {
      const { sets, logTotal } = this.#strata();
      const biasOver = (set: Strata[]): number =>
        Math.abs(set.reduce((sum, strata) => sum + this.#unreached(fn, value, strata, logTotal + log(n)), 0));
      const bias = Math.max(0, ...sets.map(biasOver));
      return bias > ROUNDING * Math.abs(value) ? bias : 0;
    });
  }
}
