import { Law, PositiveLaw } from "../law";
import { divideEach, scaleEach } from "../math/arrays";
import { logGammaStep, logMomentRatio, logPdfAtZero } from "../math/gamma";
import { exp, expm1, log, pow, square } from "../math/scalar";
import { expEach } from "../math/vector";
import { logistic } from "./logistic";

/** The exponential of a logistic of scale 1 / shape. */
class LogLogistic extends PositiveLaw {
  shape: f64 = 1;
  overflows: bool = true;

  set(shape: f64, scale: f64, _c: f64, _d: f64): void {
    this.shape = shape;
    this.scale = scale;
  }

  draw(): f64 {
    return exp(logistic.draw() / this.shape);
  }

  fill(out: usize, count: i32): void {
    logistic.fill(out, count);
    expEach(out, count, 1 / this.shape);
  }

  fillEach(out: usize, count: i32, shapes: usize, scales: usize, _c: usize): void {
    logistic.fill(out, count);
    divideEach(out, shapes, count);
    expEach(out, count, 1);
    scaleEach(out, scales, count);
  }

  logPdf(z: f64): f64 {
    if (z == 0) return logPdfAtZero(this.shape, 1);
    const logZ = log(z);
    return log(this.shape) - logZ + logistic.logPdf(this.shape * logZ);
  }

  tail(z: f64, upper: bool): f64 {
    return logistic.tail(this.shape * log(z), upper);
  }

  quantile(p: f64, upper: bool): f64 {
    return exp(logistic.quantile(p, upper) / this.shape);
  }

  /** The moment of order r is Γ(1 + r / shape)·Γ(1 − r / shape). */
  mean(): f64 {
    return this.shape > 1 ? exp(logGammaStep(1, 1 / this.shape) + logGammaStep(1, -1 / this.shape)) : Infinity;
  }

  variance(): f64 {
    const h = 1 / this.shape;
    return this.shape > 2 ? square(this.mean()) * expm1(logMomentRatio(h) + logMomentRatio(-h)) : Infinity;
  }

  mode(): f64 {
    return this.shape > 1 ? pow((this.shape - 1) / (this.shape + 1), 1 / this.shape) : 0;
  }
}

export const logLogistic: Law = new LogLogistic();
