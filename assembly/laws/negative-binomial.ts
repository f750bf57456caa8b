import { fillGamma, fillGammaEach, nextGamma } from "../engine/gamma";
import { nextPoisson } from "../engine/poisson";
import { DiscreteLaw, Law } from "../law";
import { at, put } from "../layout";
import { logBinomialTerm } from "../math/gamma";
import { betaTail } from "../math/incomplete";
import { log1p } from "../math/scalar";

/** A Poisson whose mean is a gamma of shape r and scale (1 − p) / p. */
class NegativeBinomial extends DiscreteLaw {
  r: f64 = 1;
  p: f64 = 1;
  odds: f64 = 0;

  set(r: f64, p: f64, _c: f64, _d: f64): void {
    this.r = r;
    this.p = p;
    this.odds = (1 - p) / p;
    this.max = p == 1 ? 0 : Infinity;
  }

  draw(): f64 {
    return nextPoisson(nextGamma(this.r) * this.odds);
  }

  fill(out: usize, count: i32): void {
    fillGamma(out, count, this.r);
    for (let i = 0; i < count; i++) put(out, i, nextPoisson(at(out, i) * this.odds));
  }

  fillEach(out: usize, count: i32, rs: usize, ps: usize, _c: usize): void {
    fillGammaEach(out, count, rs);
    for (let i = 0; i < count; i++) put(out, i, nextPoisson(at(out, i) * ((1 - at(ps, i)) / at(ps, i))));
  }

  logPdf(k: f64): f64 {
    return logBinomialTerm(this.r, k, this.p, 1 - this.p) - log1p(k / this.r);
  }

  tail(k: f64, upper: bool): f64 {
    return betaTail(this.r, k + 1, this.p, 1 - this.p, upper);
  }

  mean(): f64 {
    return this.r * this.odds;
  }

  variance(): f64 {
    return this.mean() / this.p;
  }
}

export const negativeBinomial: Law = new NegativeBinomial();
