// Shuffles, and samples without replacement.

import { belowNarrowFrom, fillIntegers, nextBelow } from "./engine/bounded";
import { fillWords } from "./engine/engine";
import { nextExponential } from "./engine/ziggurat";
import { BLOCK, FIRST, WORDS, at, bytes, intAt, put, putInt, putWord, wordAt } from "./layout";
import { BELOW_ONE, ROUNDER, add, both, div, inRegister } from "./math/lanes";
import { log } from "./math/scalar";

/** The next steps of Fisher and Yates's shuffle with `left` items to go: how far ahead each one's partner is. */
export function drawOffsets(out: usize, count: i32, left: i32): void {
  fillWords(out, count);
  // `belowNarrowFrom` in pairs, up to the first word that it might reject.
  const twos = inRegister(i32x4.splat(2));
  let bounds = i32x4.sub(i32x4.splat(left), i32x4(0, 1, 0, 1));
  let i = 0;
  for (; i < count; i += 2) {
    const words = v128.load(out + bytes(i));
    const halves = v128.shuffle<u32>(words, words, 0, 2, 1, 3);
    const carry = i64x2.shr_u(i64x2.extmul_low_i32x4_u(halves, bounds), 32);
    const upper = i64x2.add(i64x2.extmul_high_i32x4_u(halves, bounds), carry);
    if (!i64x2.all_true(i64x2.shl(upper, 32))) break;
    v128.store(out + bytes(i), i64x2.shr_u(upper, 32));
    bounds = i32x4.sub(bounds, twos);
  }
  for (; i < count; i++) putWord(out, i, belowNarrowFrom(wordAt(out, i), left - i));
}

/** Partners are drawn a block ahead, so the swaps' cache misses overlap. */
function shuffleOfType<T>(items: usize, count: i32): void {
  for (let start = 0; start < count - 1; start += BLOCK) {
    const steps = min(BLOCK, count - 1 - start);
    drawOffsets(WORDS, steps, count - start);
    for (let i = 0; i < steps; i++) {
      const own = items + <usize>(start + i) * sizeof<T>(),
        partner = own + <usize>wordAt(WORDS, i) * sizeof<T>();
      const moved = load<T>(own);
      store<T>(own, load<T>(partner));
      store<T>(partner, moved);
    }
  }
}

/** The swaps do not depend on the size of an item. */
export function shuffleItems(items: usize, size: i32, itemBytes: i32): void {
  if (itemBytes == 8) shuffleOfType<u64>(items, size);
  else if (itemBytes == 4) shuffleOfType<u32>(items, size);
  else if (itemBytes == 2) shuffleOfType<u16>(items, size);
  else shuffleOfType<u8>(items, size);
}

function countUp(indices: usize, size: i32): void {
  for (let i = 0; i < size; i++) putInt(indices, i, i);
}

/** The numbers below `size` in random order. */
export function permute(indices: usize, size: i32): void {
  countUp(indices, size);
  shuffleOfType<u32>(indices, size);
}

/** Whole numbers below `size`, with replacement. */
export function fillIndices(out: usize, count: i32, size: f64): void {
  fillIntegers(out, count, 0, <u64>size);
}

/** The first `count` steps of a shuffle of `indices`, which holds `size` of them. */
export function chooseDense(out: usize, count: i32, size: i32, indices: usize): void {
  countUp(indices, size);
  for (let i = 0; i < count; i++) putWord(out, i, i + nextBelow(size - i));
  for (let i = 0; i < count; i++) {
    const partner = <i32>wordAt(out, i);
    put(out, i, intAt(indices, partner));
    putInt(indices, partner, intAt(indices, i));
  }
}

const GOLDEN_RATIO: u64 = 0x9e3779b97f4a7c15;

/** Whether a value below 2^32 is new to a bitmap, which it joins. */
@inline function joinsBitmap(seen: usize, value: f64): bool {
  const bit = <u32>reinterpret<u64>(value + ROUNDER);
  const word = wordAt(seen, bit >> 6);
  putWord(seen, bit >> 6, word | ((<u64>1) << bit));
  return !((word >> bit) & 1);
}

/** The same for any value, and a hash table of 2^bits words. */
@inline function joinsTable(seen: usize, bits: i32, value: f64): bool {
  const key = <u64>(<i64>value) + 1;
  let slot = <i32>((key * GOLDEN_RATIO) >> (64 - bits));
  while (wordAt(seen, slot) != 0 && wordAt(seen, slot) != key) slot = (slot + 1) & ((1 << bits) - 1);
  const isNew = wordAt(seen, slot) == 0;
  putWord(seen, slot, key);
  return isNew;
}

/** Draws until `count` distinct values have come up, for count ≤ size / 4. `seen` has 2^bits words. */
export function chooseSparse(out: usize, count: i32, size: f64, seen: usize, bits: i32): void {
  const asBitmap = size / 64 <= <f64>(1 << bits);
  memory.fill(seen, 0, bytes(asBitmap ? <i32>ceil(size / 64) : 1 << bits));
  for (let found = 0; found < count;) {
    const wanted = min(BLOCK, count - found);
    fillIntegers(FIRST, wanted, 0, <u64>size);
    for (let i = 0; i < wanted; i++) {
      const value = at(FIRST, i);
      put(out, found, value);
      found += i32(asBitmap ? joinsBitmap(seen, value) : joinsTable(seen, bits, value));
    }
  }
}

/** Puts (time, index) in place of the root of a heap whose latest time is on top. */
function replaceLatest(times: usize, indices: usize, size: i32, time: f64, index: f64): void {
  let slot = 0;
  for (let child = 1; child < size; slot = child, child = 2 * child + 1) {
    if (child + 1 < size && at(times, child + 1) > at(times, child)) child++;
    if (at(times, child) <= time) break;
    put(times, slot, at(times, child));
    put(indices, slot, at(indices, child));
  }
  put(times, slot, time);
  put(indices, slot, index);
}

/**
 * Each item arrives after an exponential time at the rate of its weight, and the first to arrive
 * are the sample, in order (Efraimidis and Spirakis, 2006). Times are logarithms, so any weight works.
 */
export function chooseWeighted(out: usize, count: i32, weights: usize, size: i32, times: usize): void {
  for (let i = 0; i < count; i++) put(times, i, Infinity);
  for (let i = 0; i < size; i++) {
    const weight = at(weights, i),
      wait = nextExponential();
    const time = weight > 1e-290 && weight < 1e290 ? log(wait / weight) : log(wait) - log(weight);
    if (time < at(times, 0)) replaceLatest(times, out, count, time, i);
  }
  for (let last = count - 1; last > 0; last--) {
    const latest = at(out, 0);
    replaceLatest(times, out, last, at(times, last), at(out, last));
    put(out, last, latest);
  }
}

/** Turns open uniforms into a Latin hypercube: each column has one row in each of `count` strata. */
export function stratifyRows(rows: usize, width: i32, count: i32, strata: usize): void {
  const counts = both(count),
    belowOne = inRegister(both(BELOW_ONE));
  countUp(strata, count);
  for (let column = 0; column < width; column++) {
    shuffleOfType<u32>(strata, count);
    for (let r = 0, place = rows + bytes(column), stride = bytes(width); r < count; r += 2, place += 2 * stride) {
      const within = v128.load64_lane(place + stride, v128.load64_zero(place), 1);
      const u = f64x2.pmin(
        div(add(f64x2.convert_low_i32x4_s(v128.load64_zero(strata + 4 * r)), within), counts),
        belowOne,
      );
      v128.store64_lane(place, u, 0);
      v128.store64_lane(place + stride, u, 1);
    }
  }
}
