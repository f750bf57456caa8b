// Walkers roam the whole line, and a bounded parameter is an exponential or a logistic function of where they are.
// `bounds` holds a row of lower ends, one of upper ends, and one of links.

import { addAt, at, bytes, put } from "../layout";

/** No walker goes further, so that squares stay finite. */
const FARTHEST: f64 = 1e120;
/** Nor nearer to a bound, where a prior's own scaling could underflow onto a pole. */
const NEAREST: f64 = 1e-200;

/** A link of this makes the column before it the lower end. One of 2 or more is the length of a simplex that starts there. */
const ORDERED: f64 = 1;

/** Shares are a softmax. That leaves the mean of the positions free, so it gets a normal density of its own. */
function toShares(out: usize, row: usize, length: i32): f64 {
  let top = -Infinity,
    sum = 0.0,
    total = 0.0,
    least = 1.0;
  for (let i = 0; i < length; i++) top = max(top, at(row, i));
  for (let i = 0; i < length; i++) {
    put(out, i, Math.exp(at(row, i) - top));
    total += at(out, i);
    sum += at(row, i);
  }
  for (let i = 0; i < length; i++) {
    put(out, i, at(out, i) / total);
    least = min(least, at(out, i));
  }
  return least > NEAREST ? sum - length * (top + Math.log(total)) - (0.5 * sum * sum) / length : -Infinity;
}

/** Writes the parameters at each position, and the log of the Jacobian, which is −∞ where rounding has reached a bound. */
export function constrain(out: usize, logPosteriors: usize, rows: usize, width: i32, count: i32, bounds: usize): void {
  memory.fill(logPosteriors, 0, bytes(count));
  for (let i = 0; i < width; i++) {
    const link = at(bounds, 2 * width + i),
      high = at(bounds, width + i);
    if (link > ORDERED) {
      for (let r = 0; r < count; r++)
        addAt(logPosteriors, r, toShares(out + bytes(r * width + i), rows + bytes(r * width + i), <i32>link));
      i += <i32>link - 1;
      continue;
    }
    let low = at(bounds, i),
      logLength = Math.log(high - low);
    for (let r = 0; r < count; r++) {
      if (link == ORDERED) {
        if (at(logPosteriors, r) == -Infinity) continue;
        low = at(out, r * width + i - 1);
        if (high < Infinity) logLength = Math.log(high - low);
      }
      const z = at(rows, r * width + i);
      let x = z;
      if (isFinite(high - low)) {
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

/** Replaces the values of one parameter by their positions. */
export function unconstrain(rows: usize, width: i32, count: i32, bounds: usize): void {
  for (const end = rows + bytes(count * width); rows < end; rows += bytes(width)) {
    const length = at(bounds, 2 * width);
    let before = 0.0,
      sum = 0.0;
    for (let i = 0; i < width; i++) {
      const x = at(rows, i),
        low = at(bounds, 2 * width + i) == ORDERED ? before : at(bounds, i),
        high = length > ORDERED ? Infinity : at(bounds, width + i);
      if (isFinite(low)) put(rows, i, Math.log(isFinite(high) ? (x - low) / (high - x) : x - low));
      else if (isFinite(high)) put(rows, i, Math.log(high - x));
      before = x;
      sum += at(rows, i);
    }
    if (length > ORDERED) for (let i = 0; i < width; i++) addAt(rows, i, -sum / width);
  }
}
