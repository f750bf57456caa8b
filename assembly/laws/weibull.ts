import { fillExponential, nextExponential } from "../engine/ziggurat";
import { Law, PositiveLaw } from "../law";
import { divideEach, scaleEach } from "../math/arrays";
import { logGammaStep, logMomentRatio, logPdfAtZero } from "../math/gamma";
import { exp, expm1, hazardOfTail, log, pow, square, tailOfHazard } from "../math/scalar";
import { expEach, logEach } from "../math/vector";

/** An exponential to the power 1 / shape. */
class Weibull extends PositiveLaw {
  shape: f64 = 1;
  overflows: bool = true;

  set(shape: f64, scale: f64, _c: f64, _d: f64): void {
    this.shape = shape;
    this.scale = scale;
  }

  draw(): f64 {
    return exp(log(nextExponential()) / this.shape);
  }

  fill(out: usize, count: i32): void {
    fillExponential(out, count);
    logEach(out, count);
    expEach(out, count, 1 / this.shape);
  }

  fillEach(out: usize, count: i32, shapes: usize, scales: usize, _c: usize): void {
    fillExponential(out, count);
    logEach(out, count);
    divideEach(out, shapes, count);
    expEach(out, count, 1);
    scaleEach(out, scales, count);
  }

  logPdf(z: f64): f64 {
    return z == 0 ? logPdfAtZero(this.shape, 1) : log(this.shape) + (this.shape - 1) * log(z) - pow(z, this.shape);
  }

  tail(z: f64, upper: bool): f64 {
    return tailOfHazard(pow(z, this.shape), upper);
  }

  quantile(p: f64, upper: bool): f64 {
    return pow(hazardOfTail(p, upper), 1 / this.shape);
  }

  mean(): f64 {
    return exp(logGammaStep(1, 1 / this.shape));
  }

  variance(): f64 {
    return square(this.mean()) * expm1(logMomentRatio(1 / this.shape));
  }

  mode(): f64 {
    return this.shape > 1 ? pow(1 - 1 / this.shape, 1 / this.shape) : 0;
  }
}

export const weibull: Law = new Weibull();
