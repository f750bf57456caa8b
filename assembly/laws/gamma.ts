import { clearGammaRejections, fillGamma, fillGammaEach, gammaRejections, nextGamma } from "../engine/gamma";
import { fillExponential, nextExponential } from "../engine/ziggurat";
import { Law, PositiveLaw } from "../law";
import { FIRST, bytes, put } from "../layout";
import { addEach, divideEach, scaleEach } from "../math/arrays";
import { deviance, logFactorial, logFactorialExcess, logPdfAtZero } from "../math/gamma";
import { gammaTail } from "../math/incomplete";
import { normalQuantile } from "../math/normal";
import { exp, log, log1p, log1pMinus } from "../math/scalar";

const enum Method {
  MarsagliaTsang = 1,
  ExponentialRejection,
  SumOfExponentials,
}

/** Sums exponentials, not the logarithm of a product of uniforms, which would underflow. */
export function fillErlang(out: usize, count: i32, terms: f64): void {
  memory.fill(out, 0, bytes(count));
  for (let term = 0; term < terms; term++) {
    fillExponential(FIRST, count);
    addEach(out, FIRST, count, 1);
  }
}

export class Gamma extends PositiveLaw {
  shape: f64 = 1;
  logScale: f64 = 0;

  set(shape: f64, rate: f64, scale: f64, _d: f64): void {
    this.shape = shape;
    this.scale = scale / rate;
  }

  prepare(): void {
    this.logScale = log(this.shape) - logFactorialExcess(this.shape);
  }

  draw(): f64 {
    return nextGamma(this.shape);
  }

  fill(out: usize, count: i32): void {
    if (this.method == Method.ExponentialRejection) {
      for (let i = 0; i < count; i++) put(out, i, this.underExponential());
    } else if (this.method == Method.SumOfExponentials) {
      fillErlang(out, count, this.shape);
    } else {
      clearGammaRejections();
      fillGamma(out, count, this.shape);
      if (this.method == Method.MarsagliaTsang) this.proposals = count + gammaRejections;
    }
  }

  fillEach(out: usize, count: i32, shapes: usize, rates: usize, scales: usize): void {
    fillGammaEach(out, count, shapes);
    divideEach(scales, rates, count);
    scaleEach(out, scales, count);
  }

  /** The proposal is the exponential of the same mean. */
  underExponential(): f64 {
    while (true) {
      this.proposals += 1;
      const y = nextExponential();
      if (nextExponential() >= (1 - this.shape) * log1pMinus(y - 1)) return this.shape * y;
    }
  }

  logPdf(z: f64): f64 {
    return z == 0 ? logPdfAtZero(this.shape, 1) : this.logScale - deviance(this.shape, z, this.shape - z) - log(z);
  }

  tail(z: f64, upper: bool): f64 {
    return gammaTail(this.shape, z, upper);
  }

  /** Wilson and Hilferty's cube, or the leading term of the lower tail where that is larger. */
  guess(p: f64, upper: bool): f64 {
    const a = this.shape;
    const root = 1 - 1 / (9 * a) + normalQuantile(p, upper) / sqrt(9 * a);
    return max(max(a * root * root * root, 1e-300), exp(((upper ? log1p(-p) : log(p)) + logFactorial(a)) / a));
  }

  mean(): f64 {
    return this.shape;
  }

  variance(): f64 {
    return this.shape;
  }

  mode(): f64 {
    return max(this.shape - 1, 0);
  }
}

export const gamma: Law = new Gamma();
