// Gaussian Markov processes. The deviation from the mean path decays at `rate`, which is 0 for a Brownian motion, and
// gains normal noise. Each step is the exact transition, however long it is.

import { positive } from "../../checks/rules.js";
import { type Span, Table, exp, expm1, kernel, scoped } from "../../kernel/index.js";
import type { Scalar } from "../base/scalar.js";
import { type Spec, generateMany } from "../base/source.js";
import { Vector } from "../base/vector.js";
import { normal } from "../families/normal.js";
import { withQuickQuantile } from "../inversion/tabulated.js";
import { LEVEL, type Reverting, SIZE, decayedTime, defineProcess, revertedMean } from "./process.js";

interface Motion {
  readonly times: Float64Array;
  readonly rate: number;
  readonly volatility: number;
  meanAt(t: number): number;
}

/** A deviation y becomes decay·y after a while, plus noise of this variance at a volatility of 1. */
function transitionOver({ rate }: Motion, time: number): { decay: number; variance: number } {
  return { decay: exp(-rate * time), variance: decayedTime(2 * rate, time) };
}

/** The steps that `walkRows` reads. */
function stepsOf(motion: Motion): Table {
  const { times, volatility } = motion;
  const steps = Array.from(times, (t, i) => {
    const { decay, variance } = transitionOver(motion, t - (times[i - 1] ?? 0));
    return [decay, volatility * Math.sqrt(variance), motion.meanAt(t)];
  });
  return new Table(Float64Array.from(steps.flat()));
}

/** The spans that `bridgeRows` reads: the last value first, and then the middle of every gap, round after round. */
function bridgeOf(motion: Motion): Table {
  const { times, volatility, meanAt } = motion,
    last = times.length - 1;
  const whole = transitionOver(motion, times[last]);
  const spans = [[last, last, last, 0, 0, meanAt(times[last]), volatility * Math.sqrt(whole.variance)]];
  // Column −1 is the start, where the deviation is 0.
  const gaps = [[-1, last]];
  for (const [left, right] of gaps) {
    if (right - left < 2) continue;
    const middle = (left + right) >> 1,
      [from, t, to] = [times[left] ?? 0, times[middle], times[right]];
    const before = transitionOver(motion, t - from),
      after = transitionOver(motion, to - t);
    const variance = after.decay * after.decay * before.variance + after.variance;
    const rightWeight = variance && (before.variance * after.decay) / variance,
      share = variance ? after.variance / variance : 1,
      leftWeight = left < 0 ? 0 : before.decay * share;
    const constant = meanAt(t) - leftWeight * meanAt(from) - rightWeight * meanAt(to);
    spans.push([
      middle,
      Math.max(left, 0),
      right,
      leftWeight,
      rightWeight,
      constant,
      volatility * Math.sqrt(before.variance * share),
    ]);
    gaps.push([left, middle], [middle, right]);
  }
  return new Table(Float64Array.from(spans.flat()));
}

class GaussianPath extends Vector {
  readonly #motion: Motion;
  readonly #standard = normal() as Scalar;
  #steps: Table | undefined;
  #bridge: Table | undefined;

  constructor(spec: Spec, motion: Motion) {
    super(spec, motion.times.length);
    this.#motion = motion;
  }

  generate(out: Span, depth: number): void {
    generateMany(this.#standard, out, depth);
    (this.#steps ??= stepsOf(this.#motion)).run(out, kernel.walkRows);
  }

  override get invertible(): boolean {
    return true;
  }

  /** By a bridge, so that the first coordinates carry most of the variance. */
  override invert(rows: Span): void {
    scoped(() => {
      const normals = rows.clone();
      normals.eachBlock((block) => this.#standard.invert(block, withQuickQuantile));
      (this.#bridge ??= bridgeOf(this.#motion)).run(rows, kernel.bridgeRows, normals);
    });
  }

  override centre(): Float64Array | undefined {
    return this.mean;
  }

  protected override meanAt(index: number): number {
    return this.#motion.meanAt(this.#motion.times[index]);
  }

  protected override covarianceAt(row: number, column: number): number {
    const { times, volatility } = this.#motion,
      [earlier, later] = [Math.min(times[row], times[column]), Math.max(times[row], times[column])];
    return (
      volatility *
      volatility *
      transitionOver(this.#motion, earlier).variance *
      transitionOver(this.#motion, later - earlier).decay
    );
  }
}

interface Drifting {
  start: number;
  drift: number;
  volatility: number;
}

class GeometricPath extends GaussianPath {
  readonly #times: Float64Array;
  readonly #params: Drifting;

  constructor(spec: Spec, times: Float64Array, params: Drifting) {
    const { drift, volatility } = params;
    super(spec, { times, rate: 0, volatility, meanAt: (t) => (drift - (volatility * volatility) / 2) * t });
    this.#times = times;
    this.#params = params;
  }

  override generate(out: Span, depth: number): void {
    super.generate(out, depth);
    kernel.growEach(out, this.#params.start);
  }

  override invert(rows: Span): void {
    super.invert(rows);
    kernel.growEach(rows, this.#params.start);
  }

  override centre(): undefined {
    return undefined;
  }

  protected override meanAt(index: number): number {
    return this.#params.start * exp(this.#params.drift * this.#times[index]);
  }

  protected override covarianceAt(row: number, column: number): number {
    const spread = expm1(super.covarianceAt(row, column));
    return spread && this.meanAt(row) * this.meanAt(column) * spread;
  }
}

/**
 * A path whose steps are independent normals, with the mean drift·t and the variance volatility²·t.
 * @example brownianMotion({ times: [0.5, 1], start: 0, drift: 0, volatility: 1 });
 */
export const brownianMotion = defineProcess<Partial<Drifting>>(
  "brownianMotion",
  "A path with independent normal steps",
  { start: [LEVEL, 0], drift: [LEVEL, 0], volatility: [SIZE, 1] },
  (spec, times, { start, drift, volatility }) =>
    new GaussianPath(spec, { times, rate: 0, volatility, meanAt: (t) => start + drift * t }),
);

/**
 * A price whose logarithm is a Brownian motion. Its mean is start·exp(drift·t).
 * @example geometricBrownianMotion({ times: [0.5, 1], start: 100, drift: 0.05, volatility: 0.2 });
 */
export const geometricBrownianMotion = defineProcess<Drifting>(
  "geometricBrownianMotion",
  "A price whose logarithm is a Brownian motion",
  { start: [positive(1e-300, 1e300)], drift: [LEVEL], volatility: [SIZE] },
  (spec, times, params) => new GeometricPath(spec, times, params),
);

/**
 * The path of dX = rate·(mean − X)·dt + volatility·dW.
 * @example ornsteinUhlenbeck({ times: [1, 2], start: 0.02, mean: 0.04, rate: 0.5, volatility: 0.01 });
 */
export const ornsteinUhlenbeck = defineProcess<Reverting>(
  "ornsteinUhlenbeck",
  "A Gaussian path that reverts to a mean",
  { start: [LEVEL], mean: [LEVEL], rate: [SIZE], volatility: [SIZE] },
  (spec, times, params) => new GaussianPath(spec, { ...params, times, meanAt: (t) => revertedMean(params, t) }),
);
