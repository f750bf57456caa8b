// The per-value steps of distributions that are built from others. A row is `width` values.

import { at, bytes, intAt, put, putInt } from "../layout";
import { TWO_52 } from "../math/lanes";
import { exp, log, log1p, middleDouble, stepDouble } from "../math/scalar";


@inline function copyRow(to: usize, toRow: i32, from: usize, fromRow: i32, width: i32): void {
  if (width == 1) put(to, toRow, at(from, fromRow));
  else for (let i = 0; i < width; i++) put(to, toRow * width + i, at(from, fromRow * width + i));
}

/** Row i becomes the row of `table` that `indices[i]` names. With a width of 1, `out` may be `indices`. */
export function gatherRows(out: usize, indices: usize, count: i32, table: usize, width: i32): void {
  if (width > 1) {
    for (let i = 0; i < count; i++) copyRow(out, i, table, <i32>at(indices, i), width);
    return;
  }
  // A conversion would check the range of every index, and a sum's low bits need no check.
  for (const end = out + bytes(count); out < end; out += 8, indices += 8) {
    put(out, 0, at(table, <i32>reinterpret<u64>(at(indices, 0) + TWO_52)));
  }
}

/** Copies `width` columns between arrays whose rows have different strides. */
export function copyRows(to: usize, toStride: i32, from: usize, fromStride: i32, width: i32, count: i32): void {
  const toStep = bytes(toStride),
    fromStep = bytes(fromStride);
  for (; width == 1 && count > 3; count -= 4, to += 4 * toStep, from += 4 * fromStep) {
    put(to, 0, at(from, 0));
    put(to + toStep, 0, at(from + fromStep, 0));
    put(to + 2 * toStep, 0, at(from + 2 * fromStep, 0));
    put(to + 3 * toStep, 0, at(from + 3 * fromStep, 0));
  }
  if (width == 1) for (; count > 0; count--, to += toStep, from += fromStep) put(to, 0, at(from, 0));
  else for (; count > 0; count--, to += toStep, from += fromStep) copyRow(to, 0, from, 0, width);
}

/** Writes the values up to `pivot`, then the rest, and the place that each went to. Returns how many are first. */
export function partition(out: usize, places: usize, values: usize, count: i32, pivot: f64): i32 {
  let low = 0,
    high = count;
  for (let i = 0; i < count; i++) {
    const place = at(values, i) <= pivot ? low++ : --high;
    put(out, place, at(values, i));
    put(places, i, place);
  }
  return low;
}

/** Counts each component's picks, and turns each pick into its component and its rank among them. */
export function rankPicks(picks: usize, count: i32, counts: usize, components: i32): void {
  memory.fill(counts, 0, components * 4);
  if (components == 2) {
    // Counters in registers spare each pick the wait for the last one's store.
    let ones = 0;
    for (let i = 0; i < count; i++) {
      const component = i32(intAt(picks, 2 * i + 1) != 0);
      putInt(picks, 2 * i, component);
      putInt(picks, 2 * i + 1, select(ones, i - ones, component));
      ones += component;
    }
    putInt(counts, 0, count - ones);
    putInt(counts, 1, ones);
    return;
  }
  for (let i = 0; i < count; i++) {
    const component = <i32>at(picks, i),
      rank = intAt(counts, component);
    putInt(picks, 2 * i, component);
    putInt(picks, 2 * i + 1, rank);
    putInt(counts, component, rank + 1);
  }
}

/** Deals ranked picks their rows, given the address of each component's draws. */
export function dealPicks(out: usize, picks: usize, count: i32, addresses: usize, width: i32): void {
  if (width > 1) {
    for (let i = 0; i < count; i++)
      copyRow(out, i, intAt(addresses, intAt(picks, 2 * i)), intAt(picks, 2 * i + 1), width);
    return;
  }
  for (const end = out + bytes(count); out < end; out += 8, picks += 8) {
    put(out, 0, at(intAt(addresses, intAt(picks, 0)), intAt(picks, 1)));
  }
}

/** Appends the values that lie on [low, high] to `out`, up to `room` of them. Returns how many. */
export function keepWithin(out: usize, room: i32, values: usize, count: i32, low: f64, high: f64): i32 {
  let kept = 0;
  for (let i = 0; i < count && kept < room; i++) {
    const x = at(values, i);
    put(out, kept, x);
    kept += i32(x >= low) & i32(x <= high);
  }
  return kept;
}

/** How many rows the last `keepUnder` looked at. */
export let rowsTried = 0;

/** Appends the rows whose level is under their height, up to `room` of them. Returns how many. */
export function keepUnder(
  out: usize,
  room: i32,
  rows: usize,
  width: i32,
  levels: usize,
  heights: usize,
  count: i32,
): i32 {
  let kept = 0,
    i = 0;
  for (; i < count && kept < room; i++) {
    copyRow(out, kept, rows, i, width);
    kept += i32(at(levels, i) < at(heights, i));
  }
  rowsTried = i;
  return kept;
}

/** Undoes a selection: the first `kept` values move to where `marks` is positive, and the rest become 0. */
export function spreadKept(values: usize, kept: i32, marks: usize, count: i32): void {
  for (let i = count - 1; i >= 0; i--) put(values, i, at(marks, i) > 0 ? at(values, --kept) : 0);
}

/** Moves each row whose level is infinite by a few doubles towards `centre`, in the columns where that is not NaN. */
export function stepOffPoles(rows: usize, width: i32, count: i32, levels: usize, centre: usize): void {
  for (let r = 0; r < count; r++, rows += bytes(width)) {
    if (at(levels, r) < Infinity) continue;
    for (let i = 0; i < width; i++) {
      const x = at(rows, i),
        way = at(centre, i) < x ? -1 : 1;
      // Next to 0, a pole would still overflow.
      if (!isNaN(at(centre, i))) put(rows, i, stepDouble(x, way) + way * 1e-300);
    }
  }
}

/** The first index at which `values` is not at most `ceilings` or is below `floor`, or −1. */
export function firstAbove(values: usize, ceilings: usize, count: i32, floor: f64, factor: f64, shift: f64): i32 {
  for (let i = 0; i < count; i++) {
    if (!(at(values, i) >= floor && at(values, i) <= at(ceilings, i) * factor + shift)) return i;
  }
  return -1;
}

/** Logarithms of any values, zeros and subnormals included. */
export function logAny(values: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(values, i, log(at(values, i)));
}

/** Replaces x by log(exp(x) + exp(y + shift)). */
export function logAddEach(values: usize, others: usize, count: i32, shift: f64): void {
  for (let i = 0; i < count; i++) {
    const x = at(values, i),
      y = at(others, i) + shift,
      top = max(x, y);
    put(values, i, isFinite(top) ? top + log(1 + exp(-abs(x - y))) : top);
  }
}

/** Sets a value to `outside` where its point lies outside [low, high]. */
export function maskOutside(values: usize, points: usize, count: i32, low: f64, high: f64, outside: f64): void {
  for (let i = 0; i < count; i++) if (at(points, i) < low || at(points, i) > high) put(values, i, outside);
}

const enum Relation {
  Equal,
  Below,
  AtMost,
}

/** Takes the candidate in place of the value wherever left and right are so related. Returns how many changed. */
export function replaceWhere(
  values: usize,
  candidates: usize,
  lefts: usize,
  relation: Relation,
  rights: usize,
  count: i32,
): i32 {
  let changed = 0;
  for (let i = 0; i < count; i++) {
    const left = at(lefts, i),
      right = at(rights, i);
    if (!((relation != Relation.Below && left == right) || (relation != Relation.Equal && left < right))) continue;
    changed += i32(at(values, i) != at(candidates, i));
    put(values, i, at(candidates, i));
  }
  return changed;
}

/**
 * One step of many bisections, each for the least point whose result reaches its target. It narrows
 * [lows, highs] by the results at `middles`, and writes the next middles.
 */
export function bisectEach(
  lows: usize,
  highs: usize,
  middles: usize,
  results: usize,
  targets: usize,
  count: i32,
  falling: bool,
): void {
  for (let i = 0; i < count; i++) {
    const reached = falling ? at(results, i) <= at(targets, i) : at(results, i) >= at(targets, i);
    put(reached ? highs : lows, i, at(middles, i));
    put(middles, i, middleDouble(at(lows, i), at(highs, i)));
  }
}

/** Replaces each x by log(1 + factor·x). */
export function log1pEach(values: usize, count: i32, factor: f64): void {
  for (let i = 0; i < count; i++) put(values, i, log1p(factor * at(values, i)));
}
