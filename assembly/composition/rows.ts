// Arithmetic on rows of `width` values.

import { addAt, at, bytes, put } from "../layout";
import { add, both, div, mul } from "../math/lanes";
import { LARGEST, between } from "../math/scalar";
import { dot } from "./cholesky";

/** Each value becomes factor·value plus its column's entry of `shift`, kept finite. */
export function shiftRows(rows: usize, width: i32, count: i32, factor: f64, shift: usize): void {
  for (; count > 0; count--, rows += bytes(width)) {
    for (let i = 0; i < width; i++) put(rows, i, between(factor * at(rows, i) + at(shift, i), -LARGEST, LARGEST));
  }
}

/** Values i and i + 1 of a row that repeats. */
@inline function pairAround(row: usize, i: i32, width: i32): v128 {
  return f64x2(at(row, i % width), at(row, (i + 1) % width));
}

/** Maps uniforms on [0, 1) into a box: low + u·span, at most `last`. The three rows lie end to end. */
export function stretchRows(rows: usize, width: i32, count: i32, box: usize): void {
  // Two rows at a time make a whole number of pairs, and each pair meets the same two sides in all of them.
  const stride = bytes(2 * width),
    end = rows + bytes((count & ~1) * width);
  for (let i = 0; count > 1 && i < 2 * width; i += 2) {
    const low = pairAround(box, i, width),
      side = pairAround(box + bytes(width), i, width),
      last = pairAround(box + bytes(2 * width), i, width);
    let place = rows + bytes(i);
    do v128.store(place, f64x2.pmin(last, add(low, mul(v128.load(place), side))));
    while ((place += stride) < end);
  }
  for (let i = 0; count & 1 && i < width; i++) {
    const x = at(box, i) + at(end, i) * at(box, width + i),
      last = at(box, 2 * width + i);
    put(end, i, x < last ? x : last);
  }
}


@inline function scaleRow(row: usize, width: i32, factor: f64): void {
  for (let i = 0; i < width; i++) put(row, i, at(row, i) * factor);
}

export function scaleRows(rows: usize, width: i32, count: i32, factors: usize): void {
  for (let r = 0; r < count; r++) scaleRow(rows + bytes(r * width), width, at(factors, r));
}

export function squaredLengths(out: usize, rows: usize, width: i32, count: i32): void {
  for (let r = 0; r < count; r++, rows += bytes(width)) put(out, r, dot(rows, rows, width));
}

/** Rescales each row to the given length. A row of zeros takes the first axis. */
export function setLengths(rows: usize, width: i32, count: i32, lengths: usize): void {
  for (let r = 0; r < count; r++, rows += bytes(width)) {
    const length = sqrt(dot(rows, rows, width));
    if (length == 0) put(rows, 0, at(lengths, r));
    else for (let i = 0; i < width; i++) put(rows, i, (at(rows, i) / length) * at(lengths, r));
  }
}

export function sumRows(out: usize, rows: usize, width: i32, count: i32): void {
  memory.fill(out, 0, bytes(count));
  for (let r = 0; r < count; r++) for (let i = 0; i < width; i++) addAt(out, r, at(rows, r * width + i));
}

export function divideRows(rows: usize, width: i32, count: i32, divisors: usize): void {
  for (let r = 0; r < count; r++) {
    const divisor = at(divisors, r),
      end = rows + bytes(width);
    for (; rows + 8 < end; rows += 16) v128.store(rows, div(v128.load(rows), both(divisor)));
    if (rows < end) put(rows, 0, at(rows, 0) / divisor);
    rows = end;
  }
}

export function clampRows(rows: usize, width: i32, count: i32, lows: usize, highs: usize): void {
  for (; count > 0; count--, rows += bytes(width)) {
    for (let i = 0; i < width; i++) put(rows, i, between(at(rows, i), at(lows, i), at(highs, i)));
  }
}
