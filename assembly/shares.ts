// Draws of vectors that share out a whole: the Dirichlet, the multinomial and the multivariate hypergeometric.

import { copyRows } from "./composition/steps";
import { nextBinomial } from "./engine/binomial";
import { TINY_SHAPE, fillGamma, nextLogGamma } from "./engine/gamma";
import { nextHypergeometric } from "./laws/hypergeometric";
import { BLOCK_BYTES, SECOND, at, bytes, put } from "./layout";
import { addEach } from "./math/arrays";
import { exp } from "./math/scalar";
import { sumOf } from "./math/sums";
import { divideRows } from "./composition/rows";

const SUMS = memory.data(BLOCK_BYTES, 16);

/** Replaces logarithms by their values over the largest, and returns the sum of those. */
function leaveLogs(row: usize, width: i32): f64 {
  let top = -Infinity;
  for (let i = 0; i < width; i++) top = max(top, at(row, i));
  for (let i = 0; i < width; i++) put(row, i, exp(at(row, i) - top));
  return sumOf(row, width);
}

/** Gammas over their sum. Unless one shape keeps that sum from underflow, the work is in logarithms. */
export function fillDirichlet(shapes: usize, width: i32, out: usize, count: i32): void {
  let inLogs = true;
  for (let i = 0; i < width; i++) if (at(shapes, i) >= 5 * TINY_SHAPE) inLogs = false;
  memory.fill(SUMS, 0, bytes(count));
  for (let i = 0; i < width; i++) {
    if (inLogs) for (let r = 0; r < count; r++) put(SECOND, r, nextLogGamma(at(shapes, i)));
    else fillGamma(SECOND, count, at(shapes, i));
    addEach(SUMS, SECOND, count, 1);
    copyRows(out + bytes(i), width, SECOND, 1, 1, count);
  }
  if (inLogs) for (let r = 0; r < count; r++) put(SUMS, r, leaveLogs(out + bytes(r * width), width));
  divideRows(out, width, count, SUMS);
}

/**
 * Conditional binomials, a column at a time, so that no draw waits for the one before it.
 * `plan` holds, in the order of drawing, (column, share of what is left) pairs. A share near 1 is given as
 * minus the rest, which keeps its digits.
 */
export function fillMultinomial(plan: usize, width: i32, trials: f64, out: usize, count: i32): void {
  for (let r = 0; r < count; r++) put(SECOND, r, trials);
  for (let i = 0; i < width; i++) {
    const column = out + bytes(<i32>at(plan, 2 * i)),
      share = at(plan, 2 * i + 1);
    for (let r = 0; r < count; r++) {
      const left = at(SECOND, r),
        drawn = share < 1 && left > 0 ? nextBinomial(left, abs(share)) : left;
      const taken = share < 0 ? left - drawn : drawn;
      put(column, r * width, taken);
      put(SECOND, r, left - taken);
    }
  }
}

export function fillUrn(colours: usize, width: i32, total: f64, draws: f64, out: usize, count: i32): void {
  for (; count > 0; count--, out += bytes(width)) {
    for (let i = 0, inUrn = total, left = draws; i < width; i++) {
      put(out, i, nextHypergeometric(inUrn, at(colours, i), left));
      inUrn -= at(colours, i);
      left -= at(out, i);
    }
  }
}
