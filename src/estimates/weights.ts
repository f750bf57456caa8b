// Importance weights, and a check that a proposal reaches all of its target.

import { Callback, type Point } from "../distributions/base/callback.js";
import { offPoles } from "../distributions/base/poles.js";
import { Fn, Scalar } from "../distributions/base/scalar.js";
import { type Source, blockRows, generateRows } from "../distributions/base/source.js";
import type { Support } from "../distributions/base/types.js";
import { pointWidth } from "../distributions/base/vector.js";
import { machine } from "../kernel/machine.js";
import { seedPilot } from "../streams/stream.js";
import { type Column, whereMarked } from "./columns.js";
import { extremesOf } from "./reduce.js";

/** A block whose largest log weight lies outside these gets a unit of its own. */
const LEAST_LEVEL = -600;
const MOST_LEVEL = 354;
/** The target's draws that are looked at, and the points in each tail beyond the proposal's support. */
const PILOT_DRAWS = 256;
const TAIL_POINTS = 32;

/** A target's log density, which need not be normalised. */
function logTargetColumn(call: string, fn: unknown): Column {
  const callback = new Callback(call, "logTarget", fn as (x: Point) => unknown);
  return (out, points, width, count) => {
    callback.over(out, points, width, count);
    callback.checkResults(out, points, width, count, -Infinity, Number.MAX_VALUE, "a finite number or -Infinity");
  };
}

/** Points of the target, each with the mass that it stands for. */
interface Strata {
  readonly points: number;
  readonly masses: number;
  readonly count: number;
}

/** Reserves strata between two probabilities in one tail. They are finest at the first, which may be tiny. */
function strataBetween(target: Scalar, inverse: Fn, from: number, to: number): Strata {
  const m = machine();
  const edge = (i: number): number =>
    from > 0 ? from * m.kernel.pow(to / from, (i * i) / (TAIL_POINTS * TAIL_POINTS)) : (to * i) / TAIL_POINTS;
  const points = m.hold(Array.from({ length: TAIL_POINTS }, (_, i) => edge(i + 0.5)));
  const masses = m.hold(Array.from({ length: TAIL_POINTS }, (_, i) => edge(i + 1) - edge(i)));
  target.evaluateEach(inverse, points, TAIL_POINTS);
  return { points, masses, count: TAIL_POINTS };
}

/** Reserves strata of the target on each side of a range. What matters there may be too rare for a pilot. */
function tailsPast(target: Scalar, { min, max }: Support): Strata[] {
  const below = machine().kernel.stepDouble(Math.max(min, -Number.MAX_VALUE), -1);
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

export class Weights {
  readonly #logTarget: Column;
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
    this.#logTarget = target
      ? (out, points, _, count) => target.logDensity(out, points, count)
      : logTargetColumn(call, logTarget);
    this.#errors = new Callback(call, "the importance weight", () => 0);
    this.#shift = selfNormalized ? undefined : 0;
  }

  #logWeights(out: number, points: number, count: number): void {
    const m = machine();
    const { proposal } = this;
    m.scoped(() => {
      const below = m.reserve(count);
      proposal.logDensity(below, points, count);
      const moved = offPoles(proposal, points, below, count);
      if (moved) proposal.logDensity(below, moved, count);
      this.#logTarget(out, moved ?? points, pointWidth(proposal), count);
      m.kernel.addEach(out, below, count, -1);
    });
  }

  /** An unnormalised target may be far out of range, so its weights are scaled by a fixed pilot's largest. */
  #pilotShift(): number {
    const m = machine();
    const count = blockRows(this.proposal.width);
    return m.aside(() => {
      seedPilot();
      const levels = m.reserve(count);
      this.#logWeights(levels, generateRows(this.proposal, count, 0), count);
      const [, top] = extremesOf(levels, count);
      return Number.isFinite(top) ? top : 0;
    });
  }

  /** Writes the weights, and returns the power of two that is their unit. */
  write(out: number, points: number, count: number): number {
    const { kernel } = machine();
    const shift = (this.#shift ??= this.#pilotShift());
    this.#logWeights(out, points, count);
    const [, top] = extremesOf(out, count);
    const ownUnit = Number.isFinite(top) && (top - shift < LEAST_LEVEL || top - shift > MOST_LEVEL);
    kernel.affineWithin(out, count, 1, ownUnit ? -top : -shift, -Infinity, Infinity);
    kernel.expEach(out, count, 1);
    this.#errors.checkResults(out, points, pointWidth(this.proposal), count, 0, Number.MAX_VALUE, "a finite number");
    return ownUnit ? (top - shift) / Math.LN2 : 0;
  }

  /** The sum of `fn` less `centre` over the strata, counting only those that `n` proposals would hardly reach. */
  #unreached(fn: Column, centre: number, { points, masses, count }: Strata, n: number): number {
    const m = machine();
    const marks = m.reserve(count),
      values = m.reserve(count);
    this.#logWeights(marks, points, count);
    m.kernel.affineWithin(marks, count, 1, -m.kernel.log(n), 0, 1);
    m.kernel.ceilEach(marks, count);
    whereMarked(fn, marks)(values, points, pointWidth(this.proposal), count);
    m.kernel.addEach(values, marks, count, -centre);
    return m.kernel.dot(values, masses, count);
  }

  /** About how much a run of `n` draws that gave `value` for `fn` is biased by the part of the target that it misses. */
  bias(fn: Column, value: number, n: number): number {
    const { target, proposal } = this;
    if (!target) return 0;
    const m = machine();
    const unreached = (strata: Strata): number => this.#unreached(fn, this.selfNormalized ? value : 0, strata, n);
    return m.aside(() => {
      seedPilot();
      const count = Math.min(PILOT_DRAWS, blockRows(target.width));
      const pilot = unreached({ points: generateRows(target, count, 0), masses: m.repeat(1 / count, count), count });
      const tails = target instanceof Scalar && proposal instanceof Scalar ? tailsPast(target, proposal.support) : [];
      return Math.max(Math.abs(pilot), Math.abs(tails.reduce((sum, tail) => sum + unreached(tail), 0)));
    });
  }
}
