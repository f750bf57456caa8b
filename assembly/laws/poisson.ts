import { REJECTION_FROM, fillBySearch, nextPoisson, transformedRejection } from "../engine/poisson";
import { DiscreteLaw, Law } from "../law";
import { at, put } from "../layout";
import { logPoissonTerm } from "../math/gamma";
import { gammaTail } from "../math/incomplete";

class Poisson extends DiscreteLaw {
  lambda: f64 = 1;
  drawsDirectly: bool = true;

  set(lambda: f64, _b: f64, _c: f64, _d: f64): void {
    this.lambda = lambda;
    this.max = lambda == 0 ? 0 : Infinity;
  }

  draw(): f64 {
    return nextPoisson(this.lambda);
  }

  drawDirectly(lambda: f64, _b: f64, _c: f64): f64 {
    return nextPoisson(lambda);
  }

  fill(out: usize, count: i32): void {
    if (this.lambda < REJECTION_FROM) fillBySearch(out, count, this.lambda);
    else for (let i = 0; i < count; i++) put(out, i, transformedRejection(this.lambda));
  }

  fillEach(out: usize, count: i32, lambdas: usize, _b: usize, _c: usize): void {
    for (let i = 0; i < count; i++) put(out, i, nextPoisson(at(lambdas, i)));
  }

  logPdf(k: f64): f64 {
    return logPoissonTerm(k, this.lambda, k - this.lambda);
  }

  tail(k: f64, upper: bool): f64 {
    return gammaTail(k + 1, this.lambda, !upper);
  }

  mean(): f64 {
    return this.lambda;
  }

  variance(): f64 {
    return this.lambda;
  }
}

export const poisson: Law = new Poisson();
