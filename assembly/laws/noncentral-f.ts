import { TINY_SHAPE, fillGamma, nextGamma, nextGammaRatio } from "../engine/gamma";
import { nextPoisson } from "../engine/poisson";
import { Law, drawEach, drawVarying } from "../law";
import { SECOND } from "../layout";
import { divideEach } from "../math/arrays";
import { logBetaScale, logPdfAtZero } from "../math/gamma";
import { logOddsTerm, oddsTail } from "../math/incomplete";
import { log, square } from "../math/scalar";
import { allAtLeast } from "../math/sums";
import { divideByMeanSquare } from "./fisher-f";
import { NoncentralLaw } from "./noncentral";
import { ABOVE_ONE, fillNoncentralEach, fillNumerator } from "./noncentral-chi-squared";

/** The standard variable is half a noncentral chi-squared over a gamma of shape `b`. */
class NoncentralF extends NoncentralLaw {
  b: f64 = 1;
  overflows: bool = true;

  set(df1: f64, df2: f64, lambda: f64, _d: f64): void {
    this.a = 0.5 * df1;
    this.b = 0.5 * df2;
    this.m = 0.5 * lambda;
    this.scale = df2 / df1;
  }

  draw(): f64 {
    if (min(this.a, this.b) < TINY_SHAPE) return nextGammaRatio(this.a + nextPoisson(this.m), this.b);
    return this.drawNumerator() / nextGamma(this.b);
  }

  fill(out: usize, count: i32): void {
    if (min(this.a, this.b) < TINY_SHAPE) {
      drawEach(this, out, count);
      return;
    }
    fillNumerator(this, out, count);
    fillGamma(SECOND, count, this.b);
    divideEach(out, SECOND, count);
  }

  fillEach(out: usize, count: i32, df1s: usize, df2s: usize, lambdas: usize): void {
    if (!(allAtLeast(df1s, count, ABOVE_ONE) && allAtLeast(df2s, count, 2 * TINY_SHAPE))) {
      drawVarying(this, out, count, df1s, df2s, lambdas);
      return;
    }
    fillNoncentralEach(out, count, df1s, lambdas);
    divideEach(out, df1s, count);
    divideByMeanSquare(out, count, df2s);
  }

  setRatio(z: f64): void {
    this.r1 = this.m * (z / (1 + z));
    this.r0 = this.r1 * (this.a + this.b);
  }

  centralLogPdf(shape: f64, z: f64): f64 {
    if (z == 0) return logPdfAtZero(shape, this.b);
    return logOddsTerm(shape, this.b, logBetaScale(shape, this.b), z, log(z)) - log(z);
  }

  centralTail(shape: f64, z: f64, upper: bool): f64 {
    return oddsTail(shape, this.b, z, log(z), upper);
  }

  centre(): f64 {
    return (this.a + this.m) / this.b;
  }

  logSpread(): f64 {
    return sqrt((this.a + 2 * this.m) / square(this.a + this.m) + 1 / this.b);
  }

  mean(): f64 {
    return this.b > 1 ? (this.a + this.m) / (this.b - 1) : Infinity;
  }

  variance(): f64 {
    return this.b > 2 ? (square(this.mean()) + (this.a + 2 * this.m) / (this.b - 1)) / (this.b - 2) : Infinity;
  }
}

export const noncentralF: Law = new NoncentralF();
