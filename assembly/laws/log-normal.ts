import { fillNormal, nextNormal } from "../engine/ziggurat";
import { Law, PositiveLaw, drawVarying } from "../law";
import { affineEach, placeEach } from "../math/arrays";
import { logNormalDensity, normalQuantile, normalTail } from "../math/normal";
import { LARGEST, exp, expm1, log, square } from "../math/scalar";
import { allAtLeast } from "../math/sums";
import { expEach } from "../math/vector";

class LogNormal extends PositiveLaw {
  mu: f64 = 0;
  sigma: f64 = 1;
  overflows: bool = true;
  drawsDirectly: bool = true;

  set(mu: f64, sigma: f64, _c: f64, _d: f64): void {
    this.mu = mu;
    this.sigma = sigma;
    this.scale = sigma == 0 ? 0 : 1;
    this.location = sigma == 0 ? exp(mu) : 0;
  }

  draw(): f64 {
    return exp(this.mu + this.sigma * nextNormal());
  }

  drawDirectly(mu: f64, sigma: f64, _c: f64): f64 {
    return min(exp(mu + sigma * nextNormal()), LARGEST);
  }

  fill(out: usize, count: i32): void {
    fillNormal(out, count);
    affineEach(out, count, this.sigma, this.mu);
    expEach(out, count, 1);
  }

  fillEach(out: usize, count: i32, mus: usize, sigmas: usize, c: usize): void {
    // The constant of a sigma of 0 comes from the scalar exp, whose last bit may differ.
    if (!allAtLeast(sigmas, count, f64.MIN_VALUE)) {
      drawVarying(this, out, count, mus, sigmas, c);
      return;
    }
    fillNormal(out, count);
    placeEach(out, mus, sigmas, count);
    expEach(out, count, 1);
  }

  score(x: f64): f64 {
    return (log(x) - this.mu) / this.sigma;
  }

  logPdf(x: f64): f64 {
    return x == 0 ? -Infinity : logNormalDensity(this.score(x)) - log(x) - log(this.sigma);
  }

  tail(x: f64, upper: bool): f64 {
    return normalTail(this.score(x), upper);
  }

  quantile(p: f64, upper: bool): f64 {
    return exp(this.mu + this.sigma * normalQuantile(p, upper));
  }

  mean(): f64 {
    return exp(this.mu + 0.5 * square(this.sigma));
  }

  variance(): f64 {
    return exp(2 * (this.mu + square(this.sigma)) + log(-expm1(-square(this.sigma))));
  }

  mode(): f64 {
    return exp(this.mu - square(this.sigma));
  }
}

export const logNormal: Law = new LogNormal();
