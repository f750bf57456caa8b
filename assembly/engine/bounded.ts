// Unbiased integers below a bound, by multiplication with rejection (Lemire, 2019).

import { WORDS, bytes, put, wordAt } from "../layout";
import { TWO_52, add, both, inRegister, toDoubles } from "../math/lanes";
import { listMisses, missAt, noteMisses } from "../misses";
import { fillWords, nextWord, seedScalarLane } from "./engine";

const LOW_HALF: u64 = 0xffffffff;
/** Up to this bound, 32 bits per value are rejected less than once in 64 draws. */
const NARROW_BOUND: u64 = 1 << 26;

/** The high 64 bits of x·y. */
@inline export function multiplyHigh(x: u64, y: u64): u64 {
  const lower = (x >> 32) * (y & LOW_HALF) + (((x & LOW_HALF) * (y & LOW_HALF)) >> 32);
  const upper = (x & LOW_HALF) * (y >> 32) + (lower & LOW_HALF);
  return (x >> 32) * (y >> 32) + (lower >> 32) + (upper >> 32);
}

/** The integer on [0, bound) that starts with `word`. */
@inline export function belowFrom(word: u64, bound: u64): u64 {
  if (word * bound < bound) {
    const threshold = -bound % bound;
    while (word * bound < threshold) word = nextWord();
  }
  return multiplyHigh(word, bound);
}

/** The same for a bound that has 32 bits, in half the multiplications. */
@inline export function belowNarrowFrom(word: u64, bound: u64): u64 {
  const lower = (word & LOW_HALF) * bound,
    upper = (word >> 32) * bound + (lower >> 32);
  return <u32>upper == 0 ? belowFrom(word, bound) : upper >> 32;
}

export function nextBelow(bound: u64): u64 {
  return belowFrom(nextWord(), bound);
}

/** The integer from `min` to `max` that starts with `word`. */
@inline export function integerFrom(word: u64, min: f64, max: f64): f64 {
  const first = <i64>min,
    bound = <u64>(<i64>max - first + 1);
  return <f64>(first + <i64>(bound <= LOW_HALF ? belowNarrowFrom(word, bound) : belowFrom(word, bound)));
}


@inline export function nextInteger(min: f64, max: f64): f64 {
  return integerFrom(nextWord(), min, max);
}

function fillNarrow(out: usize, count: i32, first: f64, bound: u32): void {
  fillWords(WORDS, (count + 1) >> 1);
  const bounds = i32x4.splat(bound);
  const threshold = i32x4.splat(-bound % bound);
  const base = inRegister(both(TWO_52));
  const firsts = both(first);
  let notes = 0;
  let offset: usize = 0;
  do {
    const halves = v128.load(offset >> 1, WORDS);
    const low = i64x2.extmul_low_i32x4_u(halves, bounds);
    const high = i64x2.extmul_high_i32x4_u(halves, bounds);
    v128.store(out + offset, add(toDoubles(i64x2.shr_u(low, 32), base), firsts));
    v128.store(out + offset, add(toDoubles(i64x2.shr_u(high, 32), base), firsts), 16);
    notes = noteMisses(notes, offset, i32x4.bitmask(i32x4.lt_u(i32x4.mul(halves, bounds), threshold)));
  } while ((offset += 32) < bytes(count));
  if (notes == 0) return;
  seedScalarLane();
  for (let i = 0, misses = listMisses(notes); i < misses; i++)
    store<f64>(out + missAt(i), first + <f64>nextBelow(bound));
}

/** Integers on [first, first + bound). */
export function fillIntegers(out: usize, count: i32, first: f64, bound: u64): void {
  if (bound <= NARROW_BOUND) {
    fillNarrow(out, count, first, <u32>bound);
    return;
  }
  seedScalarLane();
  fillWords(WORDS, count);
  const start = <i64>first;
  for (let i = 0; i < count; i++) put(out, i, <f64>(start + <i64>belowFrom(wordAt(WORDS, i), bound)));
}
