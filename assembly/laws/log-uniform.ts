import { fillOpenUniform, nextUniform } from "../engine/engine";
import { Law } from "../law";
import { affineEach, affineWithin } from "../math/arrays";
import { between, exp, expm1, log, logRatio } from "../math/scalar";
import { expEach } from "../math/vector";
import { uniform } from "./uniform";

/** Below this half-span, y·coth y − 1 cancels, and comes from its series. */
const SERIES_UP_TO: f64 = 0.05;

/** Values are reckoned from the geometric mean of the ends, from which no ratio overflows. */
class LogUniform extends Law {
  centre: f64 = 1;
  /** log(max / min). */
  span: f64 = 1;

  set(min: f64, max: f64, _c: f64, _d: f64): void {
    this.min = min;
    this.max = max;
    this.centre = sqrt(min) * sqrt(max);
    this.span = logRatio(max, min);
  }

  firstInadmissible(count: i32, mins: usize, maxes: usize, c: usize): i32 {
    return uniform.firstInadmissible(count, mins, maxes, c);
  }

  draw(): f64 {
    return between(this.centre * exp((nextUniform() - 0.5) * this.span), this.min, this.max);
  }

  fill(out: usize, count: i32): void {
    fillOpenUniform(out, count);
    affineEach(out, count, 1, -0.5);
    expEach(out, count, this.span);
    affineWithin(out, count, this.centre, 0, this.min, this.max);
  }

  logPdf(z: f64): f64 {
    return -log(z) - log(this.span);
  }

  tail(z: f64, upper: bool): f64 {
    return (upper ? logRatio(this.max, z) : logRatio(z, this.min)) / this.span;
  }

  quantile(p: f64, upper: bool): f64 {
    const share = min(p, 1 - p) * this.span;
    return p < 0.5 == upper ? this.max * exp(-share) : this.min + this.min * expm1(share);
  }

  mean(): f64 {
    return (this.max - this.min) / this.span;
  }

  variance(): f64 {
    const mean = this.mean(),
      y = 0.5 * this.span,
      y2 = y * y;
    const series = mean * y2 * (1.0 / 3 - y2 * (1.0 / 45 - y2 * (2.0 / 945 - y2 / 4725)));
    return mean * (y < SERIES_UP_TO ? series : 0.5 * (this.min + this.max) - mean);
  }

  mode(): f64 {
    return this.min;
  }
}

export const logUniform: Law = new LogUniform();
