// Walker's alias table, built in linear time on whole-number masses, so the columns add up exactly.
//
// There are 2^bits columns. An entry holds the column's own mass above `bits` bits of alias. A
// word's low bits pick the column, and its high bits are compared with that mass.

import { fillWords, seedVectorDraw } from "../engine/engine";
import { WORDS, at, bytes, putWord, wordAt } from "../layout";
import { TWO_52, add, both, inRegister, toDoubles } from "../math/lanes";
import { normaliseWeights } from "../math/sums";

const MASS_BITS = 62;
const TOTAL_MASS: u64 = (<u64>1) << MASS_BITS;
/** Marks a finished column while the table is built. */
const FINISHED: u64 = (<u64>1) << 63;

/** Rounds shares to masses. Each rounding error passes to the next positive weight, so none piles up. */
function apportion(table: usize, shares: usize, count: i32): void {
  let sum: u64 = 0,
    carry = 0.0,
    heaviest = 0,
    largest = 0.0;
  for (let i = 0; i < count; i++) {
    const share = at(shares, i);
    if (share == 0) {
      putWord(table, i, 0);
      continue;
    }
    const exact = share * <f64>TOTAL_MASS + carry,
      whole = trunc(exact),
      mass = <i64>whole;
    carry = exact - whole;
    sum += mass;
    putWord(table, i, mass);
    if (share <= largest) continue;
    heaviest = i;
    largest = share;
  }
  putWord(table, heaviest, wordAt(table, heaviest) + TOTAL_MASS - sum);
}


@inline function nextOverfull(table: usize, from: i32, columns: i32, capacity: u64): i32 {
  while (from < columns && <i64>wordAt(table, from) <= <i64>capacity) from++;
  return from;
}

/** Builds the table for `count` weights, which it normalises in place. They may lie at the start of the table. */
export function buildAlias(table: usize, bits: i32, weights: usize, count: i32): void {
  const columns = 1 << bits,
    capacity = TOTAL_MASS >> bits;
  memory.fill(table + bytes(count), 0, bytes(columns - count));
  normaliseWeights(weights, count);
  apportion(table, weights, count);

  // The donor's word in the table is out of date until it has nothing left to give.
  let donor = nextOverfull(table, 0, columns, capacity),
    left = wordAt(table, donor);
  for (let column = 0; column < columns; column++) {
    // A donor that falls short behind the sweep is topped up at once, as the sweep will not return.
    for (let short = column, mass = wordAt(table, column); mass < capacity;) {
      putWord(table, short, FINISHED | (mass << bits) | donor);
      left -= capacity - mass;
      if (left > capacity) break;
      putWord(table, (short = donor), (mass = left));
      donor = nextOverfull(table, donor + 1, columns, capacity);
      left = wordAt(table, donor);
      if (short > column) break;
    }
  }
  for (let column = 0; column < columns; column++) {
    const entry = wordAt(table, column);
    putWord(table, column, select<u64>(entry ^ FINISHED, column, <i64>entry < 0));
  }
}

export function aliasIndex(table: usize, bits: i32, word: u64): i32 {
  const mask = ((<u64>1) << bits) - 1,
    entry = wordAt(table, <i32>(word & mask));
  return <i32>(select(word, entry, ((word >> (64 - MASS_BITS)) | mask) < entry) & mask);
}


@inline function lookUpPair(pair: usize, table: usize, mask: i32, masks: v128, base: v128, first: v128): void {
  const words = v128.load(pair);
  const low = v128.load64_zero(table + bytes(load<i32>(pair) & mask));
  const entries = v128.load64_lane(table + bytes(load<i32>(pair, 8) & mask), low, 1);
  const own = i64x2.gt_s(entries, v128.or(i64x2.shr_u(words, 64 - MASS_BITS), masks));
  v128.store(pair, add(toDoubles(v128.and(v128.bitselect(words, entries, own), masks), base), first));
}

/** Replaces words by `first` plus the indices that they draw. */
export function lookUpAlias(table: usize, bits: i32, first: f64, words: usize, count: i32): void {
  const mask = (1 << bits) - 1,
    masks = i64x2.splat(mask),
    firsts = both(first);
  const base = inRegister(both(TWO_52));
  const end = words + bytes(count);
  do {
    lookUpPair(words, table, mask, masks, base, firsts);
    lookUpPair(words + 16, table, mask, masks, base, firsts);
  } while ((words += 32) < end);
}

export function fillAlias(table: usize, bits: i32, first: f64, out: usize, count: i32): void {
  fillWords(out, count);
  lookUpAlias(table, bits, first, out, count);
}

/** A generator's single draw number `index`. */
export function drawAlias(table: usize, bits: i32, index: f64): i32 {
  seedVectorDraw(index);
  fillWords(WORDS, 1);
  return aliasIndex(table, bits, wordAt(WORDS, 0));
}
