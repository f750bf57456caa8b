import { fillGamma, fillGammaEach } from "../engine/gamma";
import { fillNormal } from "../engine/ziggurat";
import { Law, drawVarying } from "../law";
import { SECOND, bytes, put } from "../layout";
import { addEach, affineEach, multiplyEach, sqrtEach } from "../math/arrays";
import { logPdfAtZero, logPoissonTerm } from "../math/gamma";
import { gammaTail } from "../math/incomplete";
import { logRatio } from "../math/scalar";
import { allAtLeast } from "../math/sums";
import { NoncentralLaw } from "./noncentral";

/** A block of `drawNumerator`. It overwrites `SECOND`. */
export function fillNumerator(law: NoncentralLaw, out: usize, count: i32): void {
  if (law.a <= 0.5) {
    for (let i = 0; i < count; i++) put(out, i, law.drawNumerator());
    return;
  }
  fillGamma(out, count, law.a - 0.5);
  fillNormal(SECOND, count);
  affineEach(SECOND, count, Math.SQRT1_2, sqrt(law.m));
  multiplyEach(SECOND, SECOND, count);
  addEach(out, SECOND, count, 1);
}

/** The least degrees of freedom that leave some over after one squared normal. */
export const ABOVE_ONE: f64 = 1 + f64.EPSILON;

/** Noncentral chi-squares, each a central one of df − 1 and a shifted normal squared. It overwrites `lambdas`. */
export function fillNoncentralEach(out: usize, count: i32, dfs: usize, lambdas: usize): void {
  memory.copy(SECOND, dfs, bytes(count));
  affineEach(SECOND, count, 0.5, -0.5);
  fillGammaEach(out, count, SECOND);
  sqrtEach(lambdas, count, 1);
  fillNormal(SECOND, count);
  addEach(SECOND, lambdas, count, 1);
  multiplyEach(SECOND, SECOND, count);
  affineEach(out, count, 2, 0);
  addEach(out, SECOND, count, 1);
}

class NoncentralChiSquared extends NoncentralLaw {
  set(df: f64, lambda: f64, _c: f64, _d: f64): void {
    this.a = 0.5 * df;
    this.m = 0.5 * lambda;
    this.scale = 2;
  }

  draw(): f64 {
    return this.drawNumerator();
  }

  fill(out: usize, count: i32): void {
    fillNumerator(this, out, count);
  }

  fillEach(out: usize, count: i32, dfs: usize, lambdas: usize, c: usize): void {
    if (allAtLeast(dfs, count, ABOVE_ONE)) fillNoncentralEach(out, count, dfs, lambdas);
    else drawVarying(this, out, count, dfs, lambdas, c);
  }

  setRatio(z: f64): void {
    this.r0 = this.m * z;
  }

  centralLogPdf(shape: f64, z: f64): f64 {
    return z == 0 ? logPdfAtZero(shape, 1) : logPoissonTerm(shape, z, shape - z) + logRatio(shape, z);
  }

  centralTail(shape: f64, z: f64, upper: bool): f64 {
    return gammaTail(shape, z, upper);
  }

  centre(): f64 {
    return this.mean();
  }

  logSpread(): f64 {
    return sqrt(this.variance()) / this.mean();
  }

  mean(): f64 {
    return this.a + this.m;
  }

  variance(): f64 {
    return this.a + 2 * this.m;
  }
}

export const noncentralChiSquared: Law = new NoncentralChiSquared();
