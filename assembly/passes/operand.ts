// A program runs for a group of trials at once, each in a lane. A column holds one value for every lane.
//
// An operand is the address of a column; or, with its lowest bit set, that of eight copies of a uniform value, which all
// lanes share. Masking the offset reads either without a branch.

import { Frame } from "./generated/layout";

/** The bytes that a pass takes at a time. */
export const STEP: usize = 64;


@inline export function isUniform(operand: usize): bool {
  return (operand & 1) != 0;
}


@inline export function startOf(operand: usize): usize {
  return operand & ~1;
}

/** Where the values for the lanes at `offset` are. */
@inline export function placeOf(operand: usize, offset: usize): usize {
  return startOf(operand) + (offset & ((operand & 1) - 1));
}


@inline export function valueOf(operand: usize, offset: usize): f64 {
  return load<f64>(placeOf(operand, offset));
}

/** A column's values at two offsets. `areNeighbours` is a constant wherever these two are inlined. */
@inline export function gather(column: usize, first: usize, second: usize, areNeighbours: bool): v128 {
  return areNeighbours
    ? v128.load(column + first)
    : v128.load64_lane(column + second, v128.load64_zero(column + first), 1);
}


@inline export function scatter(column: usize, first: usize, second: usize, areNeighbours: bool, values: v128): void {
  if (areNeighbours) {
    v128.store(column + first, values);
  } else {
    v128.store64_lane(column + first, values, 0);
    v128.store64_lane(column + second, values, 1);
  }
}

/** The lanes that JavaScript takes for true: neither zero nor NaN. */
@inline export function truthOf(x: v128): v128 {
  return f64x2.gt(f64x2.abs(x), f64x2.splat(0));
}

/** The address of a place in a program's memory. */
@inline export function addressIn(frame: Frame, place: i32): usize {
  return changetype<usize>(frame) + place;
}

/** Makes the other seven copies of a uniform value. */
@inline export function spreadUniform(out: usize): void {
  const value = v128.load64_splat(out);
  v128.store(out, value);
  v128.store(out, value, 16);
  v128.store(out, value, 32);
  v128.store(out, value, 48);
}
