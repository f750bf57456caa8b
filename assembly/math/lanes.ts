// Arithmetic on a pair of doubles, and the conversions from engine words to uniforms.
//
// The hottest loops are do-while loops that take their constants from `inRegister` before they start.
// In any other form, V8 builds each vector constant again on every pass.

export const ONE_BITS: u64 = 0x3ff0000000000000;
export const TWO_BITS: u64 = 0x4000000000000000;
/** 1 − 2^-53. Taken from [1, 2), it leaves the odd multiples of 2^-53, which exclude 0 and 1. */
export const BELOW_ONE: f64 = 0.9999999999999999;
export const TWO_52: f64 = 4503599627370496.0;
/** Adding this rounds a double to a whole number and leaves that number in its low bits. */
export const ROUNDER: f64 = 1.5 * TWO_52;
export const TWO_63: f64 = 9223372036854775808.0;


@inline export function both(x: f64): v128 {
  return f64x2.splat(x);
}

const ZEROS = memory.data(16, 16);

/** x, in a form that no compiler knows to be constant, and so keeps in a register. */
@inline export function inRegister(x: v128): v128 {
  return v128.or(x, v128.load(ZEROS));
}


@inline export function add(x: v128, y: v128): v128 {
  return f64x2.add(x, y);
}


@inline export function sub(x: v128, y: v128): v128 {
  return f64x2.sub(x, y);
}


@inline export function mul(x: v128, y: v128): v128 {
  return f64x2.mul(x, y);
}


@inline export function div(x: v128, y: v128): v128 {
  return f64x2.div(x, y);
}

/** x·y + z with two roundings, as every platform computes it. */
@inline export function mulAdd(x: v128, y: v128, z: v128): v128 {
  return add(mul(x, y), z);
}


@inline export function clamp(x: v128, low: v128, high: v128): v128 {
  return f64x2.pmin(f64x2.pmax(x, low), high);
}

/** The first lanes of x and y. */
@inline export function firsts(x: v128, y: v128): v128 {
  return v128.shuffle<f64>(x, y, 0, 2);
}

/** The second lanes of x and y. */
@inline export function seconds(x: v128, y: v128): v128 {
  return v128.shuffle<f64>(x, y, 1, 3);
}


@inline export function laneSum(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}


@inline export function anyLane(low: v128, high: v128): bool {
  return i64x2.bitmask(v128.or(low, high)) != 0;
}

/**
 * The top 52 bits of each word as the mantissa of `base`, a power of two, less `shift`.
 * Tables index by the low bits.
 */
@inline export function spread(words: v128, base: v128, shift: v128): v128 {
  return sub(v128.or(i64x2.shr_u(words, 12), base), shift);
}


@inline export function mantissa(word: u64, exponent: u64): f64 {
  return reinterpret<f64>((word >> 12) | exponent);
}

/** A uniform on (0, 1). */
@inline export function openUnit(word: u64): f64 {
  return mantissa(word, ONE_BITS) - BELOW_ONE;
}

/** Whole numbers below 2^52, as doubles. `base` is 2^52. */
@inline export function toDoubles(integers: v128, base: v128 = both(TWO_52)): v128 {
  return sub(v128.or(integers, base), base);
}
