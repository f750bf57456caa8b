// The Cholesky factor of a matrix that may be only semi-definite. The work is done on the
// correlation matrix, so a variable with a tiny variance counts as much as any other.

import { at, bytes, intAt, put, putInt } from "../layout";
import { add, both, laneSum, mul } from "../math/lanes";

/** What `factorise` returns when it fails. Otherwise it returns the rank. */
const enum Failure {
  NotSymmetric = -1,
  NotSemiDefinite = -2,
}

/** Entries of the correlation matrix may be wrong by this much and still count as rounding. */
const ROUNDING: f64 = 1e-10;
/** With pivots this small, elimination in the given order can amplify rounding. */
const SAFE_PIVOT: f64 = 1e-5;

export function dot(x: usize, y: usize, count: i32): f64 {
  let even = both(0),
    odd = both(0),
    i: usize = 0;
  for (const end = bytes(count & ~3); i < end; i += 32) {
    even = add(even, mul(v128.load(x + i), v128.load(y + i)));
    odd = add(odd, mul(v128.load(x + i, 16), v128.load(y + i, 16)));
  }
  let sum = laneSum(add(even, odd));
  for (; i < bytes(count); i += 8) sum += load<f64>(x + i) * load<f64>(y + i);
  return sum;
}


@inline function row(matrix: usize, size: i32, index: i32): usize {
  return matrix + bytes(index * size);
}

/** Turns the matrix into correlations and `scales` into standard deviations. Returns 0 or a failure. */
function standardise(matrix: usize, scales: usize, size: i32): i32 {
  for (let i = 0; i < size; i++) {
    if (at(matrix, i * size + i) < 0) return Failure.NotSemiDefinite;
    put(scales, i, sqrt(at(matrix, i * size + i)));
  }
  let status = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const lower = at(matrix, i * size + j),
        upper = at(matrix, j * size + i);
      const unit = at(scales, i) * at(scales, j);
      if (abs(lower - upper) > ROUNDING * max(unit, abs(lower))) return Failure.NotSymmetric;
      if (abs(lower) > unit * (1 + ROUNDING)) status = Failure.NotSemiDefinite;
      const correlation = unit == 0 ? 0 : i == j ? 1 : (0.5 * lower + 0.5 * upper) / unit;
      put(matrix, i * size + j, correlation);
      put(matrix, j * size + i, correlation);
    }
  }
  return status;
}

function factorInOrder(factor: usize, matrix: usize, size: i32): bool {
  for (let i = 0; i < size; i++) {
    const own = row(factor, size, i);
    for (let j = 0; j <= i; j++) {
      const rest = at(matrix, i * size + j) - dot(own, row(factor, size, j), j);
      if (j == i && rest < SAFE_PIVOT) return false;
      put(own, j, j == i ? sqrt(rest) : rest / at(factor, j * size + j));
    }
  }
  return true;
}

/** Elimination by the largest pivot left (Higham, 1990). Returns the rank, or a failure. */
function factorByPivots(factor: usize, matrix: usize, size: i32, spent: usize): i32 {
  memory.fill(spent, 0, size * 4);
  let rank = 0;
  for (; rank < size; rank++) {
    let pivot = -1,
      largest = 4 * size * f64.EPSILON;
    for (let i = 0; i < size; i++) {
      if (!intAt(spent, i) && at(matrix, i * size + i) > largest) largest = at(matrix, (pivot = i) * size + i);
    }
    if (pivot < 0) break;
    putInt(spent, pivot, 1);
    put(factor, pivot * size + rank, sqrt(largest));
    for (let i = 0; i < size; i++) {
      if (intAt(spent, i)) continue;
      const entry =
        (at(matrix, pivot * size + i) - dot(row(factor, size, i), row(factor, size, pivot), rank)) / sqrt(largest);
      put(factor, i * size + rank, entry);
      put(matrix, i * size + i, at(matrix, i * size + i) - entry * entry);
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i && !intAt(spent, i); j++) {
      const explained = j == i ? 0 : dot(row(factor, size, i), row(factor, size, j), rank);
      if (!intAt(spent, j) && abs(at(matrix, i * size + j) - explained) > ROUNDING) return Failure.NotSemiDefinite;
    }
  }
  return rank;
}

/** Householder reflections of the columns make the factor lower triangular and keep its square. */
function makeTriangular(factor: usize, size: i32, rank: i32): void {
  for (let i = 0; i < rank; i++) {
    const normal = factor + bytes(i * size + i),
      length = rank - i;
    const norm = copysign(sqrt(dot(normal, normal, length)), at(normal, 0));
    if (norm == 0) continue;
    put(normal, 0, at(normal, 0) + norm);
    for (let below = i + 1; below < size; below++) {
      const other = factor + bytes(below * size + i);
      const share = dot(other, normal, length) / (norm * at(normal, 0));
      for (let k = 0; k < length; k++) put(other, k, at(other, k) - share * at(normal, k));
      if (norm > 0) put(other, 0, 0 - at(other, 0));
    }
    memory.fill(normal, 0, bytes(length));
    put(normal, 0, abs(norm));
  }
}

/** Writes the lower-triangular factor, and overwrites the matrix. `spare` has room for two rows. */
export function factorise(factor: usize, matrix: usize, size: i32, spare: usize): i32 {
  const status = standardise(matrix, spare, size);
  if (status) return status;
  let rank = size;
  memory.fill(factor, 0, bytes(size * size));
  if (!factorInOrder(factor, matrix, size)) {
    memory.fill(factor, 0, bytes(size * size));
    rank = factorByPivots(factor, matrix, size, spare + bytes(size));
    makeTriangular(factor, size, rank);
  }
  for (let i = 0; i < size * size; i++) put(factor, i, at(factor, i) * at(spare, i / size));
  return rank;
}

/** Replaces each row x by the z with factor·z = x. */
export function solveRows(factor: usize, width: i32, rows: usize, count: i32): void {
  for (; count > 0; count--, rows += bytes(width)) {
    for (let i = 0; i < width; i++) {
      put(rows, i, (at(rows, i) - dot(row(factor, width, i), rows, i)) / at(factor, i * width + i));
    }
  }
}
