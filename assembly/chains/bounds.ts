// Walkers roam the whole line, and a bounded parameter is an exponential or a logistic function of where they are.
// `bounds` holds a row of lower ends, and then one of upper ends.

import { addAt, at, bytes, put } from "../layout";

/** No walker goes further, so that squares stay finite. */
const FARTHEST: f64 = 1e120;
/** Nor nearer to a bound, where a prior's own scaling could underflow onto a pole. */
const NEAREST: f64 = 1e-200;

/** Writes the parameters at each position, and the log of the Jacobian, which is −∞ where rounding has reached a bound. */
export function constrain(out: usize, logPosteriors: usize, rows: usize, width: i32, count: i32, bounds: usize): void {
  memory.fill(logPosteriors, 0, bytes(count));
  for (let i = 0; i < width; i++) {
    const low = at(bounds, i),
      high = at(bounds, width + i),
      isInterval = isFinite(high - low),
      logLength = isInterval ? Math.log(high - low) : 0;
    for (let r = 0; r < count; r++) {
      const z = at(rows, r * width + i);
      let x = z;
      if (isInterval) {
        const odds = Math.exp(-abs(z)),
          gap = ((high - low) * odds) / (1 + odds);
        x = z < 0 ? low + gap : high - gap;
        addAt(logPosteriors, r, logLength - abs(z) - 2 * Math.log1p(odds));
      } else if (isFinite(low) || isFinite(high)) {
        x = isFinite(low) ? low + Math.exp(z) : high - Math.exp(z);
        addAt(logPosteriors, r, z);
      }
      put(out, r * width + i, x);
      if (!(min(x - low, high - x) > NEAREST && abs(x) < FARTHEST)) put(logPosteriors, r, -Infinity);
    }
  }
}

/** Replaces parameters by their positions. */
export function unconstrain(rows: usize, width: i32, count: i32, bounds: usize): void {
  for (let cell = 0; cell < count * width; cell++) {
    const x = at(rows, cell),
      low = at(bounds, cell % width),
      high = at(bounds, width + (cell % width));
    if (isFinite(low)) put(rows, cell, Math.log(isFinite(high) ? (x - low) / (high - x) : x - low));
    else if (isFinite(high)) put(rows, cell, Math.log(high - x));
  }
}
