// Order statistics: exact ones by selection, and the counting behind a sketch of them.

import { addAt, at, bytes, intAt, put, putInt } from "../layout";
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

/** Moves the values from `first` up to `end` that are below a bound, or at it too, to the front. It returns where the others start. */
@inline function partition(values: usize, first: i32, end: i32, bound: f64, takesEqual: bool): i32 {
  for (let i = first; i < end; i++) {
    const x = at(values, i);
    put(values, i, at(values, first));
    put(values, first, x);
    first += i32(takesEqual ? x <= bound : x < bound);
  }
  return first;
}

/** Rearranges values so that none before `rank` is greater than the one there, and none after it less (Hoare, 1961). It returns that one. */
export function selectRank(values: usize, count: i32, rank: i32): f64 {
  let first = 0;
  let end = count;
  // Pivots come from places that a congruential generator picks, so no order that data are likely to have is slow.
  for (let state: u32 = 1; end - first > 1;) {
    state = 1664525 * state + 1013904223;
    const pivot = at(values, first + <i32>((<u64>state * (end - first)) >> 32));
    const rest = partition(values, first, end, pivot, false);
    if (rank < rest) end = rest;
    else if (rest > first) first = rest;
    else {
      first = partition(values, first, end, pivot, true);
      if (rank < first) break;
    }
  }
  return at(values, rank);
}

/** Fills `out` with every value's rank from 0, given the values in order and the place that each came from. Ties share one. */
export function placeRanks(out: usize, sorted: usize, places: usize, count: i32): void {
  for (let first = 0, end = 0; first < count; first = end) {
    while (end < count && at(sorted, end) == at(sorted, first)) end++;
    for (let i = first; i < end; i++) put(out, <i32>at(places, i), 0.5 * (first + end - 1));
  }
}

/** The same for the values' distances from their median, but that ties take turns. */
export function placeFoldedRanks(out: usize, sorted: usize, places: usize, count: i32): void {
  const median = at(sorted, count >> 1);
  for (let rank = 0, above = count >> 1, below = above - 1; rank < count; rank++) {
    const isAbove = below < 0 || (above < count && at(sorted, above) - median <= median - at(sorted, below));
    put(out, <i32>at(places, isAbove ? above++ : below--), rank);
  }
}

// A guide cuts the line into slots of equal relative width about a centre: 128 to each of 64 octaves, from 2^-32 of a
// unit, on either side. It only speeds the search for a value's edge.
const SLOT_SHIFT = 45;
const SIDE_SLOTS = 64 * 128;
const FIRST_SLOT = (1023 - 32) * 128;
/** Its length in doubles. */
export const GUIDE_LENGTH = SIDE_SLOTS + 1;


@inline function slotOf(x: f64, centre: f64, scale: f64): i32 {
  const bits = reinterpret<i64>((x - centre) * scale);
  const size = max(0, min(<i32>(((<u64>bits) << 1) >> (SLOT_SHIFT + 1)) - FIRST_SLOT, SIDE_SLOTS - 1));
  return SIDE_SLOTS + (size ^ (<i32>(bits >> 63)));
}

/** Writes the first edge in or after each slot. The last edge is infinite. */
export function guideEdges(guide: usize, centre: f64, scale: f64, edges: usize, count: i32): void {
  for (let slot = 0, edge = 0; slot <= 2 * SIDE_SLOTS; slot++) {
    while (edge < count - 1 && slotOf(at(edges, edge), centre, scale) < slot) edge++;
    putInt(guide, slot, edge);
  }
}

/**
 * Counts values down from the rooms of their cells: the gap below each edge, then the edge itself. Values that find no
 * room go to `spill`. Returns how many did.
 */
export function fillCells(
  rooms: usize,
  edges: usize,
  guide: usize,
  centre: f64,
  scale: f64,
  spill: usize,
  values: usize,
  count: i32,
): i32 {
  let spilt = 0;
  for (let i = 0; i < count; i++) {
    const x = at(values, i),
      slot = slotOf(x, centre, scale);
    let edge = intAt(guide, slot);
    // Most slots hold at most two edges, which need no branch.
    edge += i32(at(edges, edge) < x) + i32(at(edges, edge + 1) < x);
    if (at(edges, edge) < x) {
      for (let high = intAt(guide, slot + 1); edge < high;) {
        const middle = (edge + high) >> 1;
        if (at(edges, middle) < x) edge = middle + 1;
        else high = middle;
      }
    }
    const cell = 2 * edge + i32(at(edges, edge) == x),
      room = at(rooms, cell);
    if (room >= 1) put(rooms, cell, room - 1);
    else put(spill, spilt++, x);
  }
  return spilt;
}
