// Proposals for many walkers at once, and Metropolis and Hastings's rule. Each walker is a row.

import { addAt, at, bytes, put } from "../layout";
import { dot } from "../composition/cholesky";

/**
 * A Crank–Nicolson step that leaves a standard Student's t as it is: the walker shrinks towards 0, and gains `reach` times
 * a normal whose scale is drawn given where it is. At a reach of 1, the proposal is the t itself. `out` comes with standard
 * normals, and `gammas` has the shape df / 2 at that reach and (df + width) / 2 at any other.
 */
export function proposeFromT(
  out: usize,
  corrections: usize,
  rows: usize,
  width: i32,
  count: i32,
  gammas: usize,
  df: f64,
  reach: f64,
): void {
  const kept = sqrt(1 - reach * reach);
  for (let r = 0; r < count; r++, out += bytes(width), rows += bytes(width)) {
    const before = df + dot(rows, rows, width),
      scale = reach * sqrt((reach == 1 ? df : before) / (2 * at(gammas, r)));
    for (let i = 0; i < width; i++) put(out, i, kept * at(rows, i) + scale * at(out, i));
    put(corrections, r, 0.5 * (df + width) * Math.log((df + dot(out, out, width)) / before));
  }
}

/** The share of steps that take the whole difference, which leads from one mode to another. */
const LEAPS: f64 = 0.1;
/** Steps are spread evenly over this many e-folds below the longest, to suit narrow places too. */
const FOLDS: f64 = 4;
const JITTER: f64 = 1e-6;

/**
 * Differential evolution from an archive (ter Braak and Vrugt, 2008): a step along the difference of two of its rows, in
 * every coordinate or in one. `out` comes with standard normals, and `uniforms` has four for each walker.
 */
export function proposeDifference(
  out: usize,
  rows: usize,
  width: i32,
  count: i32,
  archive: usize,
  size: i32,
  uniforms: usize,
  inOne: bool,
): void {
  const longest = inOne ? 3.0 : 3 / sqrt(<f64>width);
  for (let r = 0; r < count; r++, out += bytes(width), rows += bytes(width), uniforms += bytes(4)) {
    const first = archive + bytes(width * <i32>(size * at(uniforms, 0))),
      second = archive + bytes(width * <i32>(size * at(uniforms, 1))),
      u = at(uniforms, 2),
      chosen = <i32>(width * at(uniforms, 3));
    const factor = u > 1 - LEAPS ? 1 : longest * Math.exp(-FOLDS * u * u);
    for (let i = 0; i < width; i++)
      put(
        out,
        i,
        at(rows, i) + (inOne && i != chosen ? 0 : factor * (at(first, i) - at(second, i) + JITTER * at(out, i))),
      );
  }
}

/** Moves one coordinate of each walker by about its stride there. `strides` has the shape of `rows`. */
export function proposeAlong(rows: usize, width: i32, count: i32, column: i32, strides: usize, uniforms: usize): void {
  for (let r = 0; r < count; r++)
    addAt(rows, r * width + column, at(strides, r * width + column) * (0.5 + at(uniforms, r)));
}

/** Rosenbrock's rule (1960): a stride that succeeds triples, and one that fails turns round and halves. */
export function adaptStrides(rows: usize, width: i32, count: i32, column: i32, accepted: usize): void {
  for (let r = 0; r < count; r++)
    put(rows, r * width + column, at(rows, r * width + column) * (at(accepted, r) > 0 ? 3 : -0.5));
}

/** Replaces standard exponentials by 1 where the proposal is accepted, and 0 elsewhere. */
export function decide(values: usize, count: i32, logPosteriors: usize, proposed: usize, corrections: usize): void {
  for (let r = 0; r < count; r++)
    put(values, r, f64(at(proposed, r) - at(logPosteriors, r) + at(corrections, r) > -at(values, r)));
}

/** Copies the accepted proposals over their rows. It returns the sum of the squared jumps, each counted up to `most`. */
export function takeAccepted(rows: usize, width: i32, count: i32, proposals: usize, accepted: usize, most: f64): f64 {
  let sum = 0.0;
  for (let r = 0; r < count; r++, rows += bytes(width), proposals += bytes(width)) {
    if (at(accepted, r) == 0) continue;
    let squares = 0.0;
    for (let i = 0; i < width; i++) {
      const jump = at(proposals, i) - at(rows, i);
      squares += jump * jump;
      put(rows, i, at(proposals, i));
    }
    sum += squares < most ? squares : most;
  }
  return sum;
}

/** Writes 1 where a log posterior is above −∞, and 0 elsewhere. */
export function markPossible(out: usize, count: i32, logPosteriors: usize): void {
  for (let r = 0; r < count; r++) put(out, r, f64(at(logPosteriors, r) > -Infinity));
}
