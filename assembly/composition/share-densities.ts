// The log densities of the Dirichlet, the multinomial and the multivariate hypergeometric.
//
// Each is a product of independent terms over the term of their sum, in saddle-point form.

import { at, bytes, put } from "../layout";
import { logBinomialTerm, logPdfAtZero, logPoissonTerm } from "../math/gamma";
import { log, logRatio } from "../math/scalar";
import { firstOutside, sumOf } from "../math/sums";

/** Rows may miss a sum of 1 by this much. */
const SUM_TOLERANCE: f64 = 1e-6;

export function logDirichlet(out: usize, shapes: usize, width: i32, total: f64, rows: usize, count: i32): void {
  for (let r = 0; r < count; r++, rows += bytes(width)) {
    const inside = firstOutside(rows, width, 0, 1, false) < 0 && abs(sumOf(rows, width) - 1) <= SUM_TOLERANCE;
    let sum = inside ? (width - 1) * log(total) - logPoissonTerm(total, total, 0) : -Infinity;
    for (let i = 0; i < width && sum > -Infinity; i++) {
      const shape = at(shapes, i),
        x = total * at(rows, i);
      const term = x == 0 ? logPdfAtZero(shape, 1) : logPoissonTerm(shape, x, shape - x) + logRatio(shape, x);
      sum = term == -Infinity ? term : sum + term;
    }
    put(out, r, sum);
  }
}

function isSplitOf(row: usize, width: i32, total: f64): bool {
  return firstOutside(row, width, 0, total, true) < 0 && sumOf(row, width) == total;
}

export function logMultinomial(out: usize, shares: usize, width: i32, trials: f64, rows: usize, count: i32): void {
  for (let r = 0; r < count; r++, rows += bytes(width)) {
    let sum = isSplitOf(rows, width, trials) ? -logPoissonTerm(trials, trials, 0) : -Infinity;
    for (let i = 0; i < width && sum > -Infinity; i++) {
      const mean = trials * at(shares, i);
      sum += logPoissonTerm(at(rows, i), mean, at(rows, i) - mean);
    }
    put(out, r, sum);
  }
}

export function logUrn(out: usize, colours: usize, width: i32, total: f64, draws: f64, rows: usize, count: i32): void {
  const p = draws / max(total, 1),
    q = (total - draws) / max(total, 1);
  for (let r = 0; r < count; r++, rows += bytes(width)) {
    let sum = isSplitOf(rows, width, draws) ? -logBinomialTerm(draws, total - draws, p, q) : -Infinity;
    for (let i = 0; i < width && sum > -Infinity; i++) {
      const k = at(rows, i),
        left = at(colours, i) - k;
      sum += left < 0 ? -Infinity : logBinomialTerm(k, left, p, q);
    }
    put(out, r, sum);
  }
}
