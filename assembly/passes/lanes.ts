// Moving trials between lanes. The trials that are running always fill the first lanes, so no pass needs a mask.

import { bytes, intAt, putInt, putWord, wordAt } from "../layout";
import { eightBits } from "../misses";
import { LANES } from "./generated/layout";
import { STEP, truthOf } from "./operand";

/** One bit for each lane that leaves. */
const LEAVING = memory.data(LANES / 8 + 8, 16);
/** The offsets of the lanes that change places. */
const FRONT = memory.data(LANES * 2, 16);
const BACK = memory.data(LANES * 2, 16);

/** The bits of word `index` that stand for the lanes below `limit`. */
@inline function lanesBelow(limit: i32, index: i32): u64 {
  const within = limit - (index << 6);
  return within >= 64 ? <u64>-1 : within <= 0 ? 0 : ((<u64>1) << within) - 1;
}

/** Marks the lanes where a column is true, or with `unless` false, and counts them. */
export function markLeaving(column: usize, unless: bool, active: i32): i32 {
  for (let offset: usize = 0; offset < bytes(active); offset += STEP) {
    const from = column + offset;
    const bits = eightBits(
      truthOf(v128.load(from)),
      truthOf(v128.load(from, 16)),
      truthOf(v128.load(from, 32)),
      truthOf(v128.load(from, 48)),
    );
    store<u8>(LEAVING + (offset >> 6), bits);
  }
  let leaving = 0;
  for (let i = 0; i << 6 < active; i++) {
    const bits = (unless ? ~wordAt(LEAVING, i) : wordAt(LEAVING, i)) & lanesBelow(active, i);
    putWord(LEAVING, i, bits);
    leaving += <i32>popcnt(bits);
  }
  return leaving;
}


@inline function listLanes(list: usize, length: i32, bits: u64, index: i32): i32 {
  for (; bits != 0; bits &= bits - 1) putInt(list, length++, <i32>bytes((index << 6) + <i32>ctz(bits)));
  return length;
}


@inline function swap(first: usize, second: usize): void {
  const kept = load<u64>(first);
  store<u64>(first, load<u64>(second));
  store<u64>(second, kept);
}

/** Moves the marked lanes behind the `staying` others. `columns` is a length, and then offsets from `base`. */
export function partition(base: usize, columns: usize, staying: i32, active: i32): void {
  let front = 0,
    back = 0;
  for (let i = 0; i << 6 < active; i++) {
    front = listLanes(FRONT, front, wordAt(LEAVING, i) & lanesBelow(staying, i), i);
    back = listLanes(BACK, back, ~wordAt(LEAVING, i) & ~lanesBelow(staying, i) & lanesBelow(active, i), i);
  }
  for (let i = 0, length = intAt(columns, 0); i < front; i++) {
    const first = base + intAt(FRONT, i),
      second = base + intAt(BACK, i);
    for (let j = 1; j <= length; j++) swap(first + intAt(columns, j), second + intAt(columns, j));
  }
}

/** Swaps two runs of `length` lanes that do not overlap. */
export function swapRuns(base: usize, columns: usize, first: i32, second: i32, length: i32): void {
  for (let j = 1; length > 0 && j <= intAt(columns, 0); j++) {
    const column = base + intAt(columns, j);
    for (let i = 0; i < length; i++) swap(column + bytes(first + i), column + bytes(second + i));
  }
}
