// The lanes that a pass leaves for repair.
//
// Its loop writes a byte for each pair of lanes, at a place that is known early. A branch would be mispredicted, and a list whose end
// depends on the last draw would hold up the loads of the next.

import { intAt, putInt } from "../layout";
import { LANES } from "./generated/layout";

const MASKS = memory.data(LANES / 2 + 16, 16);
const OFFSETS = memory.data((LANES + 1) * 4, 16);

/** Notes the lanes that a comparison has set in the pair at `offset`. */
@inline export function noteMissed(offset: usize, missed: v128): void {
  store<u8>(offset >> 4, i64x2.bitmask(missed), MASKS);
}

/** Returns the number of misses in the pairs that start before `end`, which `missedAt` then gives in rising order. */
export function listMissed(end: usize): i32 {
  const pairs = (end + 15) >> 4,
    none = i64x2.splat(0);
  let count = 0;
  v128.store(pairs, none, MASKS);
  for (let first: usize = 0; first < pairs; first += 16) {
    for (let bits = i8x16.bitmask(i8x16.gt_s(v128.load(first, MASKS), none)); bits != 0; bits &= bits - 1) {
      const pair = first + ctz(bits),
        mask = load<u8>(pair, MASKS);
      putInt(OFFSETS, count, (<i32>pair) << 4);
      count += mask & 1;
      putInt(OFFSETS, count, ((<i32>pair) << 4) + 8);
      count += mask >> 1;
    }
  }
  return count;
}


@inline export function missedAt(index: i32): usize {
  return <usize>intAt(OFFSETS, index);
}
