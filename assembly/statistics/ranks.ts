// Order statistics: exact ones by selection, and the counting behind a sketch of them.

import { addAt, at, bytes, put } from "../layout";
import { both } from "../math/lanes";


@inline function laneTotal(counts: v128): f64 {
  return <f64>(i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1));
}

/**
 * Copies the values strictly between `low` and `high` to `inner`, and returns how many. It adds to three counts: the
 * values below `low`, those up to `low`, and those up to `high`. It overwrites the padding after the values.
 */
export function splitAround(counts: usize, inner: usize, values: usize, count: i32, low: f64, high: f64): i32 {
  const lows = both(low),
    highs = both(high);
  let below = i64x2.splat(0),
    upToLow = below,
    upToHigh = below;
  let next = inner;
  put(values, count, NaN);
  for (const end = values + bytes(count); values < end; values += 16) {
    const x = v128.load(values);
    // A lane that passes a comparison holds −1.
    below = i64x2.sub(below, f64x2.lt(x, lows));
    upToLow = i64x2.sub(upToLow, f64x2.le(x, lows));
    upToHigh = i64x2.sub(upToHigh, f64x2.le(x, highs));
    const within = i64x2.bitmask(v128.and(f64x2.gt(x, lows), f64x2.lt(x, highs)));
    v128.store64_lane(next, x, 0);
    next += bytes(within & 1);
    v128.store64_lane(next, x, 1);
    next += bytes(within >> 1);
  }
  addAt(counts, 0, laneTotal(below));
  addAt(counts, 1, laneTotal(upToLow));
  addAt(counts, 2, laneTotal(upToHigh));
  return <i32>((next - inner) >> 3);
}

/** Fills `out` with every value's rank from 0, given the values in order and the place that each came from. Ties share one. */
export function placeRanks(out: usize, sorted: usize, places: usize, count: i32): void {
  for (let first = 0, end = 0; first < count; first = end) {
    while (end < count && at(sorted, end) == at(sorted, first)) end++;
    for (let i = first; i < end; i++) put(out, <i32>at(places, i), 0.5 * (first + end - 1));
  }
}

/** One step of a search for the first edge that is at least x. */
@inline function narrowed(edge: usize, step: usize, x: f64): usize {
  return edge + (step & -(<usize>(load<f64>(edge + step - 8) < x)));
}

/** Takes one from the room of x's cell, or else keeps x in `spill`. Returns the new end of that. */
@inline function place(rooms: usize, edges: usize, edge: usize, x: f64, spill: usize): usize {
  const cell = rooms + 2 * (edge - edges) + bytes(i32(load<f64>(edge) == x));
  const room = load<f64>(cell);
  if (room >= 1) {
    store<f64>(cell, room - 1);
    return spill;
  }
  store<f64>(spill, x);
  return spill + 8;
}

/**
 * Counts values down from the rooms of their cells: the gap below each edge, then the edge itself. There are a power of
 * two of edges, and the last is infinite. Values that find no room go to `spill`. Returns how many did.
 */
export function fillCells(rooms: usize, edges: usize, size: i32, spill: usize, values: usize, count: i32): i32 {
  let next = spill;
  // Four searches at a time hide each other's waits.
  for (let i = 0; i < count; i += 4) {
    const w = at(values, i),
      x = at(values, i + 1),
      y = at(values, i + 2),
      z = at(values, i + 3);
    let a = edges,
      b = edges,
      c = edges,
      d = edges;
    for (let step = bytes(size >> 1); step >= 8; step >>= 1) {
      a = narrowed(a, step, w);
      b = narrowed(b, step, x);
      c = narrowed(c, step, y);
      d = narrowed(d, step, z);
    }
    next = place(rooms, edges, a, w, next);
    if (i + 1 < count) next = place(rooms, edges, b, x, next);
    if (i + 2 < count) next = place(rooms, edges, c, y, next);
    if (i + 3 < count) next = place(rooms, edges, d, z, next);
  }
  return <i32>((next - spill) >> 3);
}
