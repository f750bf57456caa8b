import { at, bytes, intAt, putInt, putWord, wordAt } from "../layout";

const BITS = 11;
const DIGITS = 6;
const STARTS = memory.data((4 * DIGITS) << BITS, 16);

/** A word that orders as the double does. Both zeros have the same. */
@inline function orderOf(keys: usize, i: i32): u64 {
  const bits = reinterpret<i64>(at(keys, i) + 0);
  return bits ^ ((bits >> 63) | i64.MIN_VALUE);
}


@inline function slotOf(order: u64, digit: i32): i32 {
  return (digit << BITS) | ((<i32>(order >> (BITS * digit))) & ((1 << BITS) - 1));
}

/** Sorts both arrays by the first, keeping the order of equal keys, a digit at a time from the last. `spare` has room for both. */
export function sortByKeys(keys: usize, values: usize, count: i32, spare: usize): void {
  memory.fill(STARTS, 0, (4 * DIGITS) << BITS);
  for (let i = 0; i < count; i++) {
    const order = orderOf(keys, i);
    for (let digit = 0; digit < DIGITS; digit++)
      putInt(STARTS, slotOf(order, digit), intAt(STARTS, slotOf(order, digit)) + 1);
  }
  // The passes go to `spare` and back in turn, and there is an even number of them.
  for (let digit = 0; digit < DIGITS; digit++) {
    for (let slot = digit << BITS, start = 0; slot < (digit + 1) << BITS; slot++) {
      const size = intAt(STARTS, slot);
      putInt(STARTS, slot, start);
      start += size;
    }
    const isBack = digit & 1,
      spareValues = spare + bytes(count);
    const fromKeys = isBack ? spare : keys,
      fromValues = isBack ? spareValues : values,
      toKeys = isBack ? keys : spare,
      toValues = isBack ? values : spareValues;
    for (let i = 0; i < count; i++) {
      const slot = slotOf(orderOf(fromKeys, i), digit),
        place = intAt(STARTS, slot);
      putInt(STARTS, slot, place + 1);
      putWord(toKeys, place, wordAt(fromKeys, i));
      putWord(toValues, place, wordAt(fromValues, i));
    }
  }
}
