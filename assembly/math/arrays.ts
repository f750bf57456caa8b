// Elementwise arithmetic, in place on the first array.

import { at, bytes, put } from "../layout";
import { ROUNDER, add, both, clamp, div, inRegister, mul, mulAdd } from "./lanes";
import { LARGEST, stepDouble } from "./scalar";

/** x·scale + shift, kept within [low, high]. */
export function affineWithin(values: usize, count: i32, scale: f64, shift: f64, low: f64, high: f64): void {
  const scales = both(scale),
    shifts = both(shift),
    lows = both(low),
    highs = both(high);
  const end = values + bytes(count);
  do {
    v128.store(values, clamp(mulAdd(v128.load(values), scales, shifts), lows, highs));
    v128.store(values, clamp(mulAdd(v128.load(values, 16), scales, shifts), lows, highs), 16);
  } while ((values += 32) < end);
}

/** x·scale + shift, kept finite. */
export function affineEach(values: usize, count: i32, scale: f64, shift: f64): void {
  affineWithin(values, count, scale, shift, -LARGEST, LARGEST);
}

export function sqrtEach(values: usize, count: i32, factor: f64): void {
  for (const end = values + bytes(count); values < end; values += 16) {
    v128.store(values, f64x2.sqrt(mul(v128.load(values), both(factor))));
  }
}

export function absEach(values: usize, count: i32): void {
  const sign = inRegister(both(-0.0));
  const end = values + bytes(count);
  do {
    v128.store(values, v128.andnot(v128.load(values), sign));
    v128.store(values, v128.andnot(v128.load(values, 16), sign), 16);
  } while ((values += 32) < end);
}

/** Adds `factor` times the other array. */
export function addEach(values: usize, others: usize, count: i32, factor: f64): void {
  for (let i: usize = 0, end = bytes(count); i < end; i += 16) {
    v128.store(values + i, add(v128.load(values + i), mul(v128.load(others + i), both(factor))));
  }
}

export function multiplyEach(values: usize, others: usize, count: i32): void {
  for (let i: usize = 0, end = bytes(count); i < end; i += 16) {
    v128.store(values + i, mul(v128.load(values + i), v128.load(others + i)));
  }
}

/** `multiplyEach`, where a scale of 0 gives 0 even for a value that has overflowed. */
export function scaleEach(values: usize, scales: usize, count: i32): void {
  for (let i: usize = 0, end = bytes(count); i < end; i += 16) {
    const scale = v128.load(scales + i);
    v128.store(values + i, v128.and(mul(v128.load(values + i), scale), f64x2.ne(scale, both(0))));
  }
}

/** x·scale + location, with a scale and a location for each value. */
export function placeEach(values: usize, locations: usize, scales: usize, count: i32): void {
  scaleEach(values, scales, count);
  addEach(values, locations, count, 1);
}

export function divideEach(values: usize, others: usize, count: i32): void {
  for (let i: usize = 0, end = bytes(count); i < end; i += 16) {
    v128.store(values + i, div(v128.load(values + i), v128.load(others + i)));
  }
}

export function reciprocalEach(values: usize, count: i32): void {
  for (const end = values + bytes(count); values < end; values += 16) {
    v128.store(values, div(both(1), v128.load(values)));
  }
}

export function ceilEach(values: usize, count: i32): void {
  for (const end = values + bytes(count); values < end; values += 16) {
    v128.store(values, f64x2.ceil(v128.load(values)));
  }
}

export function clampEach(values: usize, count: i32, low: f64, high: f64): void {
  const lows = both(low),
    highs = both(high);
  const end = values + bytes(count);
  do {
    v128.store(values, clamp(v128.load(values), lows, highs));
    v128.store(values, clamp(v128.load(values, 16), lows, highs), 16);
  } while ((values += 32) < end);
}

/** Moves each value by `steps` doubles, but not past an infinity. */
export function stepEach(values: usize, count: i32, steps: i32): void {
  for (let i = 0; i < count; i++) {
    const next = stepDouble(at(values, i), steps);
    if (!isNaN(next) && !isNaN(at(values, i))) put(values, i, next);
  }
}

/** Replaces whole numbers by packed integers of `itemBytes` each, signed or not. */
export function toIntegers(values: usize, count: i32, itemBytes: i32): void {
  // The bytes that a store puts past its item are those of values already read.
  for (let i = 0, item = values; i < count; i++, item += itemBytes) {
    const x = at(values, i);
    if (itemBytes < 8) store<u32>(item, <u32>reinterpret<u64>(x + ROUNDER));
    else store<u64>(item, x < 0 ? <u64>(<i64>x) : <u64>x);
  }
}

/** Replaces doubles by packed floats. */
export function toFloats(values: usize, count: i32): void {
  for (let offset: usize = 0, end = bytes(count); offset < end; offset += 16) {
    v128.store64_lane(values + (offset >> 1), f32x4.demote_f64x2_zero(v128.load(values + offset)), 0);
  }
}

export function fillSteps(out: usize, count: i32, first: f64, step: f64): void {
  for (let i = 0; i < count; i++) put(out, i, first + i * step);
}
