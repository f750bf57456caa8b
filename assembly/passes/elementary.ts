// The passes of the elementary functions, each within 2 ulp.

import { at, bytes, putWord } from "../layout";
import { ROUNDER, add, both, inRegister, mul, mulAdd, sub } from "../math/lanes";
import { LOG_2_HIGH, LOG_2_LOW, logEach } from "../math/vector";
import { COLUMN_BYTES } from "./generated/layout";
import { placeOf, startOf } from "./operand";

// exp(x) = 2^(k/512)·exp(r), after Tang (1989). Entry j is 2^(j/512), less the bits that j leaves in the shifted k.
const STEPS = 512;
const STEP_SHIFT = 43;
export const POWERS = memory.data(STEPS * 8, 16);
for (let j = 0; j < STEPS; j++)
  putWord(POWERS, j, reinterpret<u64>(Math.pow(2, <f64>j / STEPS)) - ((<u64>j) << STEP_SHIFT));

/** Within this, no step of the exponential leaves the normal doubles. */
const ORDINARY: f64 = 600;
const LEAST_NORMAL: f64 = 2.2250738585072014e-308;
const ARGUMENTS = memory.data(COLUMN_BYTES, 16);

/** Keeps the arguments, as `out` may be their column, and returns whether any lies outside a range. */
@inline function keepArguments(a: usize, end: usize, low: f64, high: f64): bool {
  const least = inRegister(both(low)),
    most = inRegister(both(high));
  let inside = i64x2.splat(-1),
    offset: usize = 0;
  do {
    const x = v128.load(placeOf(a, offset));
    v128.store(offset, x, ARGUMENTS);
    inside = v128.and(inside, v128.and(f64x2.ge(x, least), f64x2.le(x, most)));
  } while ((offset += 16) < end);
  return !i64x2.all_true(inside);
}

export function expPass(out: usize, a: usize, end: usize): void {
  // A NaN passes through the steps, and needs no repair.
  let largest = both(0);
  const perStep = inRegister(both(STEPS * Math.LOG2E)),
    rounder = inRegister(both(ROUNDER));
  const stepHigh = inRegister(both(LOG_2_HIGH / STEPS)),
    stepLow = inRegister(both(LOG_2_LOW / STEPS));
  const c2 = inRegister(both(1.0 / 2)),
    c3 = inRegister(both(1.0 / 6)),
    c4 = inRegister(both(1.0 / 24));
  let offset: usize = 0;
  do {
    const x = v128.load(placeOf(a, offset));
    v128.store(offset, x, ARGUMENTS);
    largest = f64x2.pmax(largest, f64x2.abs(x));
    const rounded = mulAdd(x, perStep, rounder),
      k = sub(rounded, rounder);
    const r = sub(sub(x, mul(k, stepHigh)), mul(k, stepLow)),
      r2 = mul(r, r);
    const first = v128.load64_zero(bytes(i32x4.extract_lane(rounded, 0) & (STEPS - 1)), POWERS);
    const entries = v128.load64_lane(POWERS + bytes(i32x4.extract_lane(rounded, 2) & (STEPS - 1)), first, 1);
    const power = i64x2.add(entries, i64x2.shl(rounded, STEP_SHIFT));
    const growth = mulAdd(mulAdd(c4, r2, mulAdd(c3, r, c2)), r2, r);
    v128.store(out + offset, add(power, mul(power, growth)));
  } while ((offset += 16) < end);
  for (let i = 0; v128.any_true(f64x2.gt(largest, both(ORDINARY))) && bytes(i) < end; i++) {
    const x = at(ARGUMENTS, i);
    if (abs(x) > ORDINARY) store<f64>(out + bytes(i), Math.exp(x));
  }
}

export function logPass(out: usize, a: usize, end: usize): void {
  const hasExtremes = keepArguments(a, end, LEAST_NORMAL, f64.MAX_VALUE);
  if (startOf(a) != out) memory.copy(out, ARGUMENTS, end);
  logEach(out, <i32>(end >> 3));
  for (let i = 0; hasExtremes && bytes(i) < end; i++) {
    const x = at(ARGUMENTS, i);
    if (!(x >= LEAST_NORMAL && x <= f64.MAX_VALUE)) store<f64>(out + bytes(i), Math.log(x));
  }
}
