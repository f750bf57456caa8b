// A distribution on finitely many values, as cumulative sums with a guide table (Chen and Asau, 1974).
//
// A table is a header, then one row for each distinct value of positive weight, in rising order,
// then the guide.

import { fillOpenUniform } from "../engine/engine";
import { Fn } from "../functions";
import { at, intAt, put, putInt } from "../layout";
import { log, square } from "../math/scalar";
import { normaliseWeights } from "../math/sums";


@unmanaged class Header {
  mean: f64;
  variance: f64;
  rows: i32;
}
const HEADER_BYTES = 32;


@unmanaged class Row {
  value: f64;
  mass: f64;
  /** P(X ≤ value) and P(X > value). */
  below: f64;
  above: f64;
}
const ROW_BYTES = 32;
/** Lets a probability that equals a cumulative sum up to rounding find that sum. */
const SLACK: f64 = 4 * f64.EPSILON;


@inline function rowAt(table: usize, index: i32): Row {
  return changetype<Row>(table + HEADER_BYTES + <usize>index * ROW_BYTES);
}


@inline function rowsOf(table: usize): i32 {
  return changetype<Header>(table).rows;
}


@inline function guideOf(table: usize): usize {
  return changetype<usize>(rowAt(table, rowsOf(table)));
}

/** Running sums from one end, with Kahan's compensation. */
function accumulate(table: usize, upper: bool): void {
  const rows = rowsOf(table);
  for (let i = 0, sum = 0.0, lost = 0.0; i < rows; i++) {
    const row = rowAt(table, upper ? rows - 1 - i : i);
    if (upper) row.above = min(sum, 1);
    const term = row.mass - lost,
      next = sum + term;
    lost = next - sum - term;
    sum = next;
    if (!upper) row.below = i == rows - 1 ? 1 : min(sum, 1);
  }
}

/** Builds a table from sorted points, or from 0, 1, … if `points` is 0. Returns its size in bytes. */
export function buildFinite(table: usize, points: usize, weights: usize, count: i32): usize {
  normaliseWeights(weights, count);
  let rows = 0,
    mean = 0.0,
    variance = 0.0;
  for (let i = 0; i < count; i++) {
    const value = points ? at(points, i) : <f64>i;
    if (at(weights, i) == 0) continue;
    if (rows == 0 || value != rowAt(table, rows - 1).value) {
      rowAt(table, rows).value = value;
      rowAt(table, rows++).mass = 0;
    }
    rowAt(table, rows - 1).mass += at(weights, i);
  }
  for (let i = 0; i < rows; i++) mean += rowAt(table, i).mass * rowAt(table, i).value;
  for (let i = 0; i < rows; i++) variance += rowAt(table, i).mass * square(rowAt(table, i).value - mean);
  const header = changetype<Header>(table);
  header.rows = rows;
  header.mean = mean;
  header.variance = variance;
  accumulate(table, false);
  accumulate(table, true);
  for (let cell = 0, row = 0; cell <= rows; cell++) {
    while (rowAt(table, row).below < (<f64>cell / rows) * (1 - 2 * SLACK)) row++;
    putInt(guideOf(table), cell, row);
  }
  return guideOf(table) + 4 * (rows + 1) - table;
}


@inline function guidedQuantile(table: usize, p: f64): f64 {
  let row = intAt(guideOf(table), <i32>(p * rowsOf(table)));
  while (rowAt(table, row).below < p * (1 - SLACK)) row++;
  return rowAt(table, row).value;
}

export function fillFinite(table: usize, out: usize, count: i32): void {
  fillOpenUniform(out, count);
  for (let i = 0; i < count; i++) put(out, i, guidedQuantile(table, at(out, i)));
}

/** The number of leading rows whose value is at most x, or, for `Isf`, whose upper tail exceeds x. */
function rowsBefore(table: usize, fn: Fn, x: f64): i32 {
  let low = 0;
  for (let high = rowsOf(table); low < high;) {
    const middle = (low + high) >> 1,
      row = rowAt(table, middle);
    if (fn == Fn.Isf ? row.above > x * (1 + SLACK) : row.value <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

function evaluate(table: usize, fn: Fn, x: f64): f64 {
  if (isNaN(x)) return x;
  if (fn == Fn.Quantile) return x == 1 ? rowAt(table, rowsOf(table) - 1).value : guidedQuantile(table, x);
  const before = rowsBefore(table, fn, x);
  if (fn == Fn.Isf) return rowAt(table, before).value;
  const row = rowAt(table, max(before - 1, 0));
  if (fn == Fn.Cdf) return before ? row.below : 0;
  if (fn == Fn.Sf) return before ? row.above : 1;
  const mass = row.value == x ? row.mass : 0;
  return fn == Fn.Pdf ? mass : log(mass);
}

export function evaluateFinite(table: usize, fn: Fn, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(values, i, evaluate(table, fn, at(values, i)));
}

/** Replaces each x by the nearest value at or above it, or at or below it. Where there is none, that is an infinity. */
export function snapFinite(table: usize, upward: bool, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    let row = rowsBefore(table, Fn.Cdf, at(values, i)) - 1;
    if (upward && (row < 0 || rowAt(table, row).value < at(values, i))) row++;
    put(values, i, row < 0 ? -Infinity : row == rowsOf(table) ? Infinity : rowAt(table, row).value);
  }
}
