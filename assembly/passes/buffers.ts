// Hands out the draws of a distribution that the host makes in batches. A trial's first draws lie in batches that its
// group shares, one for each draw's number. Its later ones lie in batches of its own.

import { at, bytes, intAt, putInt, putWord, wordAt } from "../layout";
import { COLUMN_BYTES, LANES } from "./generated/layout";

/** The place of a trial's next draw, which is then taken; or 0 if that is in no batch. */
@inline function takePlace(ledger: usize, trial: i32, size: i32, shared: i32): i32 {
  const taken = intAt(ledger, trial);
  let place: i32;
  if (taken < shared) {
    place = intAt(ledger, 3 * LANES + taken);
    if (place == 0) return 0;
    place += trial * size;
  } else {
    place = intAt(ledger, LANES + trial);
    if (place == intAt(ledger, 2 * LANES + trial)) return 0;
    putInt(ledger, LANES + trial, place + size);
  }
  putInt(ledger, trial, taken + 1);
  return place;
}

/** The same for one number, for a whole-trial function. */
export function takeNumber(ledger: usize, trial: i32, shared: i32): i32 {
  return takePlace(ledger, trial, 1, shared);
}

/**
 * `ledger` holds, for each trial, the draws that it has taken; then where its own batch's next draw is; then where
 * that batch ends; and then where each shared batch is. Places count values from the start of `batches`, and 0 is none.
 *
 * It writes a number to its lane of `out`, or with `isRow` a row to its trial's place in the columns from `out` on. It starts
 * at lane `from`, and returns the first lane whose draw is in no batch, or `active`.
 */
export function takeDraws(
  out: usize,
  isRow: bool,
  size: i32,
  trials: usize,
  from: i32,
  active: i32,
  ledger: usize,
  shared: i32,
  batches: usize,
): i32 {
  for (let lane = from; lane < active; lane++) {
    const trial = <i32>(wordAt(trials, lane) >> 3),
      place = takePlace(ledger, trial, size, shared);
    if (place == 0) return lane;
    if (!isRow) store<u64>(out + bytes(lane), wordAt(batches, place));
    else for (let i = 0; i < size; i++) store<u64>(out + i * COLUMN_BYTES + bytes(trial), wordAt(batches, place + i));
  }
  return active;
}

/** Writes a row for each lane: its trial's coordinates from its start on. `matrix` has a row of all trials for each coordinate. */
export function gatherCoordinates(
  rows: usize,
  width: i32,
  count: i32,
  matrix: usize,
  trials: usize,
  starts: usize,
): void {
  for (let lane = 0; lane < count; lane++) {
    const first = matrix + bytes(LANES * <i32>at(starts, lane)) + <usize>wordAt(trials, lane);
    for (let i = 0; i < width; i++) putWord(rows, lane * width + i, wordAt(first, i * LANES));
  }
}

/** Writes each lane's row to its trial's place in the columns from `columns` on. */
export function scatterRows(columns: usize, rows: usize, width: i32, count: i32, trials: usize): void {
  for (let lane = 0; lane < count; lane++) {
    const first = columns + <usize>wordAt(trials, lane);
    for (let i = 0; i < width; i++) store<u64>(first + i * COLUMN_BYTES, wordAt(rows, lane * width + i));
  }
}
