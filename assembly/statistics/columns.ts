// Rows of trials as columns.

import { at, bytes, put, putInt } from "../layout";

/** Writes the columns of some rows one after another. It takes two rows of two columns at a time. */
export function transposeRows(columns: usize, rows: usize, count: i32, width: i32): void {
  for (let column = 0; column + 1 < width; column += 2) {
    let from = rows + bytes(column);
    let to = columns + bytes(column * count);
    for (let row = 0; row + 1 < count; row += 2) {
      const upper = v128.load(from);
      const lower = v128.load(from + bytes(width));
      v128.store(to, v128.shuffle<f64>(upper, lower, 0, 2));
      v128.store(to + bytes(count), v128.shuffle<f64>(upper, lower, 1, 3));
      from += bytes(2 * width);
      to += 16;
    }
  }
  if (width & 1)
    for (let row = 0; row < count; row++) put(columns, (width - 1) * count + row, at(rows, row * width + width - 1));
  if (count & 1)
    for (let column = 0; column < width; column++)
      put(columns, column * count + count - 1, at(rows, (count - 1) * width + column));
}

/** Moves the values that are not NaN to the front, lists where each came from, and returns how many there are. */
export function dropMissing(indices: usize, values: usize, count: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const x = at(values, i);
    put(values, kept, x);
    putInt(indices, kept, i);
    kept += i32(x == x);
  }
  return kept;
}
