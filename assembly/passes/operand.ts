// A program runs for a group of trials at once, each in a lane. A column holds one value for every lane.
//
// An operand is the address of a column; or, with its lowest bit set, that of eight copies of a value which all lanes
// share. Masking the offset reads either without a branch.

export const LANES = 256;
/** Passes run up to seven lanes past the last. The spare cache line also keeps columns out of each other's cache sets. */
export const COLUMN_BYTES = LANES * 8 + 64;
/** The bytes that a pass takes at a time. */
export const STEP: usize = 64;


@inline export function isShared(operand: usize): bool {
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

/** The lanes that JavaScript takes for true: neither zero nor NaN. */
@inline export function truthOf(x: v128): v128 {
  return f64x2.gt(f64x2.abs(x), f64x2.splat(0));
}
