// The two limits of extreme values: that of the excesses over a high threshold, and that of maxima.

import { fillExponential, nextExponential } from "../engine/ziggurat";
import { Law } from "../law";
import { FIRST } from "../layout";
import { affineEach, fillSteps, placeEach } from "../math/arrays";
import { logGammaStep, logMomentRatio } from "../math/gamma";
import { inversePowerCurve, powerCurve, powerCurveEach } from "../math/power";
import { EULER, PI, exp, expm1, hazardOfTail, log, log1p, square, tailOfHazard } from "../math/scalar";
import { logEach } from "../math/vector";

/** Below this size, a shape leaves the Gumbel's moments as they are. */
const FLAT: f64 = 1e-20;

/** The power curve of a base variable. */
abstract class ExtremeValueLaw extends Law {
  shape: f64 = 0;
  overflows: bool = true;

  abstract fillBase(out: usize, count: i32): void;

  setShape(shape: f64, location: f64, scale: f64): void {
    this.shape = shape;
    this.location = location;
    this.scale = scale;
    this.max = shape < 0 ? -1 / shape : Infinity;
  }

  fill(out: usize, count: i32): void {
    this.fillBase(out, count);
    fillSteps(FIRST, count, this.shape, 0);
    powerCurveEach(out, FIRST, count);
  }

  fillEach(out: usize, count: i32, shapes: usize, locations: usize, scales: usize): void {
    this.fillBase(out, count);
    powerCurveEach(out, shapes, count);
    placeEach(out, locations, scales, count);
  }

  /** The log density of the generalized Pareto, at the point that h stands for. */
  logExcessDensity(h: f64): f64 {
    return this.shape == -1 ? 0 : -(1 + this.shape) * h;
  }
}

class GeneralizedPareto extends ExtremeValueLaw {
  set(shape: f64, location: f64, scale: f64, _d: f64): void {
    this.setShape(shape, location, scale);
    this.min = 0;
  }

  draw(): f64 {
    return powerCurve(nextExponential(), this.shape);
  }

  fillBase(out: usize, count: i32): void {
    fillExponential(out, count);
  }

  logPdf(z: f64): f64 {
    return this.logExcessDensity(inversePowerCurve(z, this.shape));
  }

  tail(z: f64, upper: bool): f64 {
    return tailOfHazard(inversePowerCurve(z, this.shape), upper);
  }

  quantile(p: f64, upper: bool): f64 {
    return powerCurve(hazardOfTail(p, upper), this.shape);
  }

  mean(): f64 {
    return this.shape < 1 ? 1 / (1 - this.shape) : Infinity;
  }

  variance(): f64 {
    return this.shape < 0.5 ? square(this.mean()) / (1 - 2 * this.shape) : Infinity;
  }

  mode(): f64 {
    return 0;
  }
}

class GeneralizedExtremeValue extends ExtremeValueLaw {
  set(shape: f64, location: f64, scale: f64, _d: f64): void {
    this.setShape(shape, location, scale);
    this.min = shape > 0 ? -1 / shape : -Infinity;
  }

  draw(): f64 {
    return powerCurve(-log(nextExponential()), this.shape);
  }

  fillBase(out: usize, count: i32): void {
    fillExponential(out, count);
    logEach(out, count);
    affineEach(out, count, -1, 0);
  }

  logPdf(z: f64): f64 {
    const h = inversePowerCurve(z, this.shape),
      hazard = exp(-h);
    return hazard < Infinity ? this.logExcessDensity(h) - hazard : -Infinity;
  }

  tail(z: f64, upper: bool): f64 {
    return tailOfHazard(exp(-inversePowerCurve(z, this.shape)), !upper);
  }

  quantile(p: f64, upper: bool): f64 {
    return powerCurve(-log(hazardOfTail(p, !upper)), this.shape);
  }

  mean(): f64 {
    if (abs(this.shape) < FLAT) return EULER;
    return this.shape < 1 ? expm1(logGammaStep(1, -this.shape)) / this.shape : Infinity;
  }

  variance(): f64 {
    if (abs(this.shape) < FLAT) return (PI * PI) / 6;
    if (this.shape >= 0.5) return Infinity;
    return square(exp(logGammaStep(1, -this.shape)) / this.shape) * expm1(logMomentRatio(-this.shape));
  }

  mode(): f64 {
    return this.shape > -1 ? powerCurve(-log1p(this.shape), this.shape) : this.max;
  }
}

export const generalizedPareto: Law = new GeneralizedPareto();
export const generalizedExtremeValue: Law = new GeneralizedExtremeValue();
