// How much of one field another explains, and the ranks that this starts from.

import { at, bytes, intAt, put, putInt, putWord, wordAt } from "../layout";

const BITS = 11;
const STARTS = memory.data((4 * 3) << BITS, 16);
/** A run of values that share a key is put in order by insertion, if it is at most this long. */
const LONGEST_RUN = 64;

/** The 32 bits of a float that order as the value does, above the value's index. */
@inline function keyOf(x: f64, index: i32): u64 {
  const bits = reinterpret<i32>(<f32>x + 0);
  return ((<u64>(<u32>(bits ^ ((bits >> 31) | i32.MIN_VALUE)))) << 32) | (<u64>index);
}


@inline function slotOf(key: u64, digit: i32): i32 {
  return (digit << BITS) | ((<i32>(key >> (32 + BITS * digit))) & ((1 << BITS) - 1));
}


@inline function sortByDigit(to: usize, from: usize, count: i32, digit: i32): void {
  for (let slot = digit << BITS, start = 0; slot < (digit + 1) << BITS; slot++) {
    const size = intAt(STARTS, slot);
    putInt(STARTS, slot, start);
    start += size;
  }
  for (let i = 0; i < count; i++) {
    const key = wordAt(from, i),
      place = intAt(STARTS, slotOf(key, digit));
    putInt(STARTS, slotOf(key, digit), place + 1);
    putWord(to, place, key);
  }
}

/** Ranks the values of a run of keys. Returns false if it is too long to sort. */
function rankRun(out: usize, values: usize, keys: usize, first: i32, end: i32): bool {
  for (let i = first + 1; i < end; i++) {
    const key = wordAt(keys, i),
      x = at(values, <i32>key);
    let place = i;
    for (; place > first && at(values, <i32>wordAt(keys, place - 1)) > x; place--) {
      if (end - first > LONGEST_RUN) return false;
      putWord(keys, place, wordAt(keys, place - 1));
    }
    putWord(keys, place, key);
  }
  for (let tied = first; first < end; first = tied) {
    while (tied < end && at(values, <i32>wordAt(keys, tied)) == at(values, <i32>wordAt(keys, first))) tied++;
    for (let i = first; i < tied; i++) put(out, <i32>wordAt(keys, i), 0.5 * (first + tied - 1));
  }
  return true;
}

/**
 * Each value's rank from 0, where ties share one. It sorts (x − centre)·scale as a float, in half the passes that a double needs, and
 * returns false if that cannot tell enough of the values apart. `spare` has room for as many.
 */
export function rankAsFloats(out: usize, values: usize, count: i32, centre: f64, scale: f64, spare: usize): bool {
  memory.fill(STARTS, 0, (4 * 3) << BITS);
  for (let i = 0; i < count; i++) {
    const key = keyOf((at(values, i) - centre) * scale, i);
    putWord(out, i, key);
    for (let digit = 0; digit < 3; digit++) putInt(STARTS, slotOf(key, digit), intAt(STARTS, slotOf(key, digit)) + 1);
  }
  sortByDigit(spare, out, count, 0);
  sortByDigit(out, spare, count, 1);
  sortByDigit(spare, out, count, 2);
  for (let first = 0, end = 1; first < count; first = end++) {
    while (end < count && intAt(spare, 2 * end + 1) == intAt(spare, 2 * first + 1)) end++;
    if (end == first + 1) put(out, intAt(spare, 2 * first), first);
    else if (!rankRun(out, values, spare, first, end)) return false;
  }
  return true;
}

/** The sums of one bin, with x taken from the first that it met. */
@unmanaged class Bin {
  count: f64;
  origin: f64;
  x: f64;
  y: f64;
  xx: f64;
  xy: f64;
}
const BIN_BYTES = 48;
/** The outermost bin on each side is halved again and again, down to 2 to this power values, for the sake of heavy tails. */
const SMALLEST_BIN = 5;
const END_BINS = 32;
/** The cube root of the most trials that are kept is less. */
const MOST_BINS = 512;
const BINS = memory.data((MOST_BINS + 2 * END_BINS + 1) * BIN_BYTES, 16);

/**
 * The adjusted R² of y on a line in x within each of `bins` stretches of x's ranks. y has the mean 0, and `squares` for its sum of
 * squares. `scale` keeps the squares of x in range.
 */
export function explainedShare(
  values: usize,
  ranks: usize,
  ys: usize,
  count: i32,
  bins: i32,
  scale: f64,
  squares: f64,
): f64 {
  const size = count / bins + 1,
    perRank = 1.0 / size;
  memory.fill(BINS, 0, (bins + 2 * END_BINS + 1) * BIN_BYTES);
  for (let i = 0; i < count; i++) {
    const rank = <i32>at(ranks, i),
      fromEnd = min(rank, count - 1 - rank);
    let index = 2 * END_BINS + <i32>(rank * perRank);
    if (fromEnd < size) index = (fromEnd == rank ? 0 : END_BINS) + 32 - clz(fromEnd >> SMALLEST_BIN);
    const bin = changetype<Bin>(BINS + index * BIN_BYTES),
      y = at(ys, i);
    if (bin.count == 0) bin.origin = at(values, i);
    const x = (at(values, i) - bin.origin) * scale;
    bin.count += 1;
    bin.x += x;
    bin.y += y;
    bin.xx += x * x;
    bin.xy += x * y;
  }
  let explained = 0.0,
    terms = 0;
  for (let index = 0; index <= bins + 2 * END_BINS; index++) {
    const bin = changetype<Bin>(BINS + index * BIN_BYTES);
    if (bin.count == 0) continue;
    const spread = bin.xx - (bin.x * bin.x) / bin.count,
      covariance = bin.xy - (bin.x * bin.y) / bin.count,
      hasLine = spread > 0 && spread < Infinity;
    explained += (bin.y * bin.y) / bin.count + (hasLine ? covariance * (covariance / spread) : 0);
    terms += 1 + i32(hasLine);
  }
  return count > terms ? 1 - ((1 - explained / squares) * (count - 1)) / (count - terms) : 0;
}

/** Sums each batch of `size` values that are given from place `start` of a series on, into the place of its batch. */
export function addToBatches(sums: usize, values: usize, count: i32, start: f64, size: f64): void {
  for (let i = 0; i < count;) {
    const batch = floor((start + i) / size);
    let sum = 0.0;
    for (const end = <i32>min(<f64>count, (batch + 1) * size - start); i < end; i++) sum += at(values, i);
    store<f64>(sums + bytes(<i32>batch), at(sums, <i32>batch) + sum);
  }
}
