// Each trial has an SFC64 generator of its own, whose four words lie in four columns, so its values do not depend on what the
// other lanes do.

import { rotate24 } from "../engine/engine";
import { COLUMN_BYTES } from "./generated/layout";
import { gather, scatter } from "./operand";

/** Steps the generators of two neighbouring lanes. `one` is that integer in both. */
@inline export function nextWords(states: usize, one: v128, offset: usize): v128 {
  const lane = states + offset,
    b = v128.load(lane, COLUMN_BYTES),
    c = v128.load(lane, 2 * COLUMN_BYTES),
    counter = v128.load(lane, 3 * COLUMN_BYTES);
  const words = i64x2.add(i64x2.add(v128.load(lane), counter), b);
  v128.store(lane, v128.xor(b, i64x2.shr_u(b, 11)));
  v128.store(lane, i64x2.add(c, i64x2.shl(c, 3)), COLUMN_BYTES);
  v128.store(lane, i64x2.add(rotate24(c), words), 2 * COLUMN_BYTES);
  v128.store(lane, i64x2.add(counter, one), 3 * COLUMN_BYTES);
  return words;
}

/** Steps the generators of two lanes. `one` is that integer in both. */
@inline export function nextWordsAt(states: usize, one: v128, first: usize, second: usize, areNeighbours: bool): v128 {
  const lane = states + first,
    gap = second - first;
  const b = gather(lane + COLUMN_BYTES, 0, gap, areNeighbours),
    c = gather(lane + 2 * COLUMN_BYTES, 0, gap, areNeighbours),
    counter = gather(lane + 3 * COLUMN_BYTES, 0, gap, areNeighbours);
  const words = i64x2.add(i64x2.add(gather(lane, 0, gap, areNeighbours), counter), b);
  scatter(lane, 0, gap, areNeighbours, v128.xor(b, i64x2.shr_u(b, 11)));
  scatter(lane + COLUMN_BYTES, 0, gap, areNeighbours, i64x2.add(c, i64x2.shl(c, 3)));
  scatter(lane + 2 * COLUMN_BYTES, 0, gap, areNeighbours, i64x2.add(rotate24(c), words));
  scatter(lane + 3 * COLUMN_BYTES, 0, gap, areNeighbours, i64x2.add(counter, one));
  return words;
}

/** 9 times this is 1, modulo 2^64. */
const NINTH: u64 = 0x8e38e38e38e38e39;

/** Undoes a lane's last step. */
export function takeBackWord(lane: usize): void {
  let b = load<u64>(lane);
  for (let shift: u64 = 11; shift < 64; shift *= 2) b ^= b >> shift;
  const c = load<u64>(lane, COLUMN_BYTES) * NINTH,
    word = load<u64>(lane, 2 * COLUMN_BYTES) - rotl(c, 24),
    counter = load<u64>(lane, 3 * COLUMN_BYTES) - 1;
  store<u64>(lane, word - b - counter);
  store<u64>(lane, b, COLUMN_BYTES);
  store<u64>(lane, c, 2 * COLUMN_BYTES);
  store<u64>(lane, counter, 3 * COLUMN_BYTES);
}
