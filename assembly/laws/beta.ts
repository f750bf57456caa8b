import { TINY_SHAPE, fillGamma, fillGammaEach, nextGamma, nextLogGamma } from "../engine/gamma";
import { nextExponential } from "../engine/ziggurat";
import { Law, drawEach, drawVarying } from "../law";
import { SECOND, put } from "../layout";
import { addEach, affineWithin, divideEach } from "../math/arrays";
import { logBeta, logBetaScale, logPdfAtZero, splitDeviance } from "../math/gamma";
import { betaTail } from "../math/incomplete";
import { normalQuantile } from "../math/normal";
import { exp, expm1, log, square, timesLog } from "../math/scalar";
import { allAtLeast } from "../math/sums";

const enum Method {
  Johnk = 2,
  PowerRejection,
}

/** X / (X + Y), from log(X / Y). */
export function shareOf(logOdds: f64): f64 {
  const odds = exp(-abs(logOdds));
  return (logOdds < 0 ? odds : 1) / (1 + odds);
}

/** A beta stretched over [min, max]. It is not standardised, so both ends keep their precision. */
export abstract class ScaledBeta extends Law {
  a: f64 = 1;
  b: f64 = 1;
  width: f64 = 1;
  logScale: f64 = 0;

  shapeOver(a: f64, b: f64, min: f64, max: f64): void {
    this.a = a;
    this.b = b;
    this.min = min;
    this.max = max;
    this.width = max - min;
  }

  prepare(): void {
    this.logScale = logBetaScale(this.a, this.b);
  }

  stretch(share: f64): f64 {
    return min(this.min + this.width * share, this.max);
  }

  draw(): f64 {
    if (min(this.a, this.b) < TINY_SHAPE) return this.stretch(shareOf(nextLogGamma(this.a) - nextLogGamma(this.b)));
    const x = nextGamma(this.a);
    return this.stretch(x / (x + nextGamma(this.b)));
  }

  fill(out: usize, count: i32): void {
    if (min(this.a, this.b) < TINY_SHAPE) {
      drawEach(this, out, count);
      return;
    }
    fillGamma(out, count, this.a);
    fillGamma(SECOND, count, this.b);
    addEach(SECOND, out, count, 1);
    divideEach(out, SECOND, count);
    affineWithin(out, count, this.width, this.min, this.min, this.max);
  }

  logPdf(z: f64): f64 {
    const x = (z - this.min) / this.width,
      y = (this.max - z) / this.width;
    if (x == 0) return logPdfAtZero(this.a, this.b / this.width);
    if (y == 0) return logPdfAtZero(this.b, this.a / this.width);
    return this.logScale - splitDeviance(this.a, this.b, x, y) - log(x * y) - log(this.width);
  }

  tail(z: f64, upper: bool): f64 {
    return betaTail(this.a, this.b, (z - this.min) / this.width, (this.max - z) / this.width, upper);
  }

  guess(p: f64, upper: bool): f64 {
    const near = upper ? this.b : this.a;
    const leading = exp((log(p) + log(near) + logBeta(this.a, this.b)) / near);
    if (leading * (this.a + this.b) < 0.3 * near) return this.stretch(upper ? 1 - leading : leading);
    return this.stretch(shareOf(log(this.a / this.b) + sqrt(1 / this.a + 1 / this.b) * normalQuantile(p, upper)));
  }

  mean(): f64 {
    return (this.min * this.b + this.max * this.a) / (this.a + this.b);
  }

  variance(): f64 {
    const sum = this.a + this.b;
    return (square(this.width) * (this.a / sum) * (this.b / sum)) / (sum + 1);
  }

  /** With both shapes below 1 this is the lowest point, which parts monotone sides as well. */
  mode(): f64 {
    const a = this.a - 1,
      b = this.b - 1;
    return a * b > 0 ? this.stretch(a / (a + b)) : this.min;
  }
}

class Beta extends ScaledBeta {
  set(alpha: f64, beta: f64, _c: f64, _d: f64): void {
    this.shapeOver(alpha, beta, 0, 1);
  }

  fill(out: usize, count: i32): void {
    if (this.method == Method.Johnk) for (let i = 0; i < count; i++) put(out, i, this.johnk());
    else if (this.method == Method.PowerRejection) for (let i = 0; i < count; i++) put(out, i, this.underPower());
    else super.fill(out, count);
  }

  fillEach(out: usize, count: i32, alphas: usize, betas: usize, c: usize): void {
    if (!(allAtLeast(alphas, count, TINY_SHAPE) && allAtLeast(betas, count, TINY_SHAPE))) {
      drawVarying(this, out, count, alphas, betas, c);
      return;
    }
    fillGammaEach(out, count, alphas);
    fillGammaEach(SECOND, count, betas);
    addEach(SECOND, out, count, 1);
    divideEach(out, SECOND, count);
  }

  /** Jöhnk (1964), in logarithms so that tiny shapes do not give 0 / 0. */
  johnk(): f64 {
    while (true) {
      this.proposals += 1;
      const logX = -nextExponential() / this.a,
        logY = -nextExponential() / this.b;
      if (exp(min(logX, logY)) <= -expm1(max(logX, logY))) return shareOf(logX - logY);
    }
  }

  /** The power of the larger shape is the proposal, and the other factor is the chance to accept. */
  underPower(): f64 {
    while (true) {
      this.proposals += 1;
      const logPower = -nextExponential() / max(this.a, this.b);
      const rest = -expm1(logPower);
      if (-nextExponential() <= timesLog(min(this.a, this.b) - 1, rest)) return this.a >= this.b ? exp(logPower) : rest;
    }
  }
}

export const beta: Law = new Beta();
