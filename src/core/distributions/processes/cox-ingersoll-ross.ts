// After a while, the process is a multiple of a noncentral chi-square (Cox, Ingersoll and Ross, 1985).

import { type Span, exp, kernel, scoped } from "../../kernel/index.js";
import { checkFamily } from "../base/family.js";
import type { Spec } from "../base/source.js";
import { Vector } from "../base/vector.js";
import { gamma } from "../families/gamma.js";
import { noncentralChiSquared } from "../families/noncentral-chi-squared.js";
import { poisson } from "../families/poisson.js";
import { type Reverting, SIZE, decayedTime, defineProcess, revertedMean } from "./process.js";

/** Noise at this share of the level, in variance, changes no double. */
const NO_NOISE = 1e-40;

/** Replaces noncentralities by draws. Up to 1 degree of freedom they are a Poisson mixture of gammas, which may be 0. */
function drawChiSquares(values: Span, df: number): void {
  const ones = values.perPoint(1),
    given = values.clone();
  if (df > 1) return checkFamily("", noncentralChiSquared).fillVarying(values, [values.perPoint(df), given, ones]);
  const shapes = values.blank();
  kernel.affine(given, 0.5, 0);
  checkFamily("", poisson).fillVarying(shapes, [given, ones, ones]);
  kernel.affine(shapes, 1, df / 2);
  checkFamily("", gamma).fillVarying(values, [shapes, ones, values.perPoint(2)]);
}

class SquareRootPath extends Vector {
  readonly #times: Float64Array;
  readonly #params: Reverting;

  constructor(spec: Spec, times: Float64Array, params: Reverting) {
    super(spec, times.length);
    this.#times = times;
    this.#params = params;
  }

  #step(values: Span, time: number): void {
    const { start, mean, rate, volatility } = this.#params;
    const decay = exp(-rate * time),
      pull = mean * rate * decayedTime(rate, time),
      scale = (volatility * volatility * decayedTime(rate, time)) / 4;
    if (!(scale > Math.max(NO_NOISE * Math.max(start, mean), 1e-300))) return kernel.affine(values, decay, pull);
    kernel.affine(values, decay / scale, 0);
    scoped(() => drawChiSquares(values, pull / scale));
    kernel.affine(values, scale, 0);
  }

  generate(out: Span): void {
    scoped(() => {
      const values = out.perPoint(this.#params.start);
      this.#times.forEach((t, i, times) => {
        this.#step(values, t - (times[i - 1] ?? 0));
        kernel.putColumns(out, i, values);
      });
    });
  }

  protected override meanAt(index: number): number {
    return revertedMean(this.#params, this.#times[index]);
  }

  protected override covarianceAt(row: number, column: number): number {
    const { start, mean, rate, volatility } = this.#params;
    const later = this.#times[Math.max(row, column)],
      t = this.#times[Math.min(row, column)],
      span = decayedTime(rate, t);
    return (
      volatility * volatility * span * (start * exp(-rate * t) + (mean * rate * span) / 2) * exp(-rate * (later - t))
    );
  }
}

/**
 * The path of dX = rate·(mean − X)·dt + volatility·√X·dW, which may touch 0 and never falls below it.
 * @example coxIngersollRoss({ times: [0.5, 1], start: 0.04, mean: 0.04, rate: 2, volatility: 0.3 });
 */
export const coxIngersollRoss = defineProcess<Reverting>(
  "coxIngersollRoss",
  "A non-negative path that reverts to a mean",
  { start: [SIZE], mean: [SIZE], rate: [SIZE], volatility: [SIZE] },
  (spec, times, params) => new SquareRootPath(spec, times, params),
);
