import { nextBinomial } from "../engine/binomial";
import { DiscreteLaw, Law } from "../law";
import { logBinomialTerm } from "../math/gamma";
import { betaTail } from "../math/incomplete";

class Binomial extends DiscreteLaw {
  n: f64 = 0;
  p: f64 = 0;
  drawsDirectly: bool = true;

  set(n: f64, p: f64, _c: f64, _d: f64): void {
    this.n = n;
    this.p = p;
    this.min = p == 1 ? n : 0;
    this.max = p == 0 ? 0 : n;
  }

  draw(): f64 {
    return nextBinomial(this.n, this.p);
  }

  drawDirectly(n: f64, p: f64, _c: f64): f64 {
    return nextBinomial(n, p) + 0;
  }

  logPdf(k: f64): f64 {
    return logBinomialTerm(k, this.n - k, this.p, 1 - this.p);
  }

  tail(k: f64, upper: bool): f64 {
    return betaTail(k + 1, this.n - k, this.p, 1 - this.p, !upper);
  }

  mean(): f64 {
    return this.n * this.p;
  }

  variance(): f64 {
    return this.n * this.p * (1 - this.p);
  }
}

export const binomial: Law = new Binomial();
