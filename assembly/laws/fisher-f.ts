import { TINY_SHAPE, fillGamma, nextGammaRatio } from "../engine/gamma";
import { Law, PositiveLaw, drawEach, drawVarying } from "../law";
import { SECOND } from "../layout";
import { divideEach } from "../math/arrays";
import { logBetaScale, logPdfAtZero } from "../math/gamma";
import { logOddsTerm, oddsTail } from "../math/incomplete";
import { normalQuantile } from "../math/normal";
import { between, exp, log, square } from "../math/scalar";
import { allAtLeast } from "../math/sums";
import { fillHalfChiSquared } from "./chi-squared";

/** Divides each value by a chi-squared over its degrees of freedom. */
export function divideByMeanSquare(values: usize, count: i32, dfs: usize): void {
  fillHalfChiSquared(SECOND, count, dfs);
  divideEach(SECOND, dfs, count);
  divideEach(values, SECOND, count);
}

/** The standard variable is the ratio of two gammas, of shapes df1 / 2 and df2 / 2. */
class FisherF extends PositiveLaw {
  a: f64 = 1;
  b: f64 = 1;
  logScale: f64 = 0;
  overflows: bool = true;

  set(df1: f64, df2: f64, _c: f64, _d: f64): void {
    this.a = 0.5 * df1;
    this.b = 0.5 * df2;
    this.scale = df2 / df1;
  }

  prepare(): void {
    this.logScale = logBetaScale(this.a, this.b);
  }

  draw(): f64 {
    return nextGammaRatio(this.a, this.b);
  }

  fill(out: usize, count: i32): void {
    if (min(this.a, this.b) < TINY_SHAPE) {
      drawEach(this, out, count);
      return;
    }
    fillGamma(out, count, this.a);
    fillGamma(SECOND, count, this.b);
    divideEach(out, SECOND, count);
  }

  fillEach(out: usize, count: i32, df1s: usize, df2s: usize, c: usize): void {
    if (!(allAtLeast(df1s, count, 2 * TINY_SHAPE) && allAtLeast(df2s, count, 2 * TINY_SHAPE))) {
      drawVarying(this, out, count, df1s, df2s, c);
      return;
    }
    fillHalfChiSquared(out, count, df1s);
    divideEach(out, df1s, count);
    divideByMeanSquare(out, count, df2s);
  }

  logPdf(z: f64): f64 {
    if (z == 0) return logPdfAtZero(this.a, this.b);
    const logOdds = log(z);
    return logOddsTerm(this.a, this.b, this.logScale, z, logOdds) - logOdds;
  }

  tail(z: f64, upper: bool): f64 {
    return oddsTail(this.a, this.b, z, log(z), upper);
  }

  guess(p: f64, upper: bool): f64 {
    return exp(between(sqrt(1 / this.a + 1 / this.b) * normalQuantile(p, upper), -200, 200)) / this.scale;
  }

  mean(): f64 {
    return this.b > 1 ? this.a / (this.b - 1) : Infinity;
  }

  variance(): f64 {
    return this.b > 2 ? (this.a * (this.a + this.b - 1)) / square(this.b - 1) / (this.b - 2) : Infinity;
  }

  mode(): f64 {
    return max(this.a - 1, 0) / (this.b + 1);
  }
}

export const fisherF: Law = new FisherF();
