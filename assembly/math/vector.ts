// Logarithm, exponential, sine and cosine over arrays, two lanes at a time, each within 2 ulp.

import { bytes } from "../layout";
import { COSINE_TERMS, EXP_TERMS, LOG_TERMS, SINE_TERMS } from "./coefficients";
import { ONE_BITS, ROUNDER, TWO_52, add, both, clamp, div, inRegister, mul, mulAdd, sub } from "./lanes";
import { polynomial } from "./scalar";

// log 2 in two parts. The first has trailing zeros, so its product with an exponent is exact.
export const LOG_2_HIGH: f64 = 0.6931471803691238;
export const LOG_2_LOW: f64 = 1.9082149292705877e-10;
const SQRT_HALF_BITS: u64 = 0x3fe6a09e667f3bcd;
const MANTISSA_MASK: u64 = ((<u64>1) << 52) - 1;
const EXPONENT_BIAS = 1023;


@inline function term(terms: usize, index: i32): v128 {
  return v128.load64_splat(terms + bytes(index));
}

/** Terms `index` and `index + 1` as a line in x. Estrin's scheme joins such lines in parallel. */
@inline function line(terms: usize, index: i32, x: v128): v128 {
  return mulAdd(term(terms, index + 1), x, term(terms, index));
}

/** The seven terms from `index` on, as a polynomial in x. */
@inline function sextic(terms: usize, index: i32, x: v128): v128 {
  const x2 = mul(x, x);
  const top = mulAdd(term(terms, index + 6), x2, line(terms, index + 4, x));
  return mulAdd(mulAdd(top, x2, line(terms, index + 2, x)), x2, line(terms, index, x));
}

/** Replaces positive, normal, finite values by their logarithms. */
export function logEach(values: usize, count: i32): void {
  if (count == 0) return;
  const toShift = inRegister(i64x2.splat(ONE_BITS - SQRT_HALF_BITS)),
    sqrtHalf = inRegister(i64x2.splat(SQRT_HALF_BITS)),
    mantissaMask = inRegister(i64x2.splat(MANTISSA_MASK));
  const one = inRegister(both(1)),
    two52 = inRegister(both(TWO_52)),
    bias = inRegister(both(TWO_52 + EXPONENT_BIAS));
  const log2High = inRegister(both(LOG_2_HIGH)),
    log2Low = inRegister(both(LOG_2_LOW)),
    end = values + bytes(count);
  do {
    // x = 2^k·(1 + f), with 1 + f on [√½, √2), and log(1 + f) = 2·atanh(s).
    const shifted = i64x2.add(v128.load(values), toShift);
    const k = sub(v128.or(i64x2.shr_u(shifted, 52), two52), bias);
    const near = i64x2.add(v128.and(shifted, mantissaMask), sqrtHalf),
      f = sub(near, one);
    const s = div(f, add(near, one));
    const s2 = mul(s, s);
    const shortfall = mul(s, sub(f, mul(s2, sextic(LOG_TERMS, 0, s2))));
    const small = sub(f, sub(shortfall, mul(k, log2Low)));
    v128.store(values, mulAdd(k, log2High, small));
  } while ((values += 16) < end);
}

/** 2^k, for whole k on [−1022, 1023] added to `ROUNDER`. */
@inline function powerOfTwo(rounded: v128): v128 {
  return i64x2.add(i64x2.shl(rounded, 52), i64x2.splat(ONE_BITS));
}

export const EXP_SERIES_REACH: f64 = 0.34;

/** (exp(r) − 1 − r) / r², for r up to half of log 2 in size. */
@inline export function expSeries(r: v128): v128 {
  const r2 = mul(r, r);
  return mulAdd(mulAdd(sextic(EXP_TERMS, 4, r), r2, line(EXP_TERMS, 2, r)), r2, line(EXP_TERMS, 0, r));
}

/** Replaces each x by exp(factor·x), which may underflow to 0 or overflow to infinity. */
export function expEach(values: usize, count: i32, factor: f64): void {
  for (const end = values + bytes(count); values < end; values += 16) {
    const x = clamp(mul(v128.load(values), both(factor)), both(-750), both(710));
    const k = f64x2.nearest(mul(x, both(Math.LOG2E)));
    const r = sub(sub(x, mul(k, both(LOG_2_HIGH))), mul(k, both(LOG_2_LOW)));
    const reduced = add(mulAdd(expSeries(r), mul(r, r), r), both(1));
    // Two factors reach the subnormals and the largest doubles, which one could not.
    const half = mulAdd(k, both(0.5), both(ROUNDER));
    const rest = add(sub(k, sub(half, both(ROUNDER))), both(ROUNDER));
    v128.store(values, mul(mul(reduced, powerOfTwo(half)), powerOfTwo(rest)));
  }
}

/** Replaces each u on [0, 1] by sin 2πu, and writes cos 2πu to `cosines`. */
export function sineCosineEach(turns: usize, cosines: usize, count: i32): void {
  for (let offset: usize = 0, end = bytes(count); offset < end; offset += 16) {
    // Counting in quarter turns makes the reduction exact.
    const quarters = mul(v128.load(turns + offset), both(4));
    const quadrant = add(quarters, both(ROUNDER));
    const r = sub(quarters, sub(quadrant, both(ROUNDER)));
    const r2 = mul(r, r);
    const sine = add(r, mulAdd(r, sextic(SINE_TERMS, 0, r2), mul(r, both(0.5))));
    const cosine = mulAdd(r2, sextic(COSINE_TERMS, 0, r2), both(1));

    const odd = i64x2.sub(i64x2.splat(0), v128.and(quadrant, i64x2.splat(1)));
    const swap = v128.and(v128.xor(sine, cosine), odd);
    const sineSign = v128.and(i64x2.shl(quadrant, 62), both(-0.0));
    const cosineSign = v128.xor(sineSign, i64x2.shl(quadrant, 63));
    v128.store(turns + offset, v128.xor(v128.xor(sine, swap), sineSign));
    v128.store(cosines + offset, v128.xor(v128.xor(cosine, swap), cosineSign));
  }
}

/** sin(πr / 2) for |r| ≤ 1. */
export function sineOfQuarters(r: f64): f64 {
  if (abs(r) <= 0.5) return r * (1.5 + polynomial(SINE_TERMS, 6, r * r));
  const rest = 1 - abs(r);
  return copysign(1 + rest * rest * polynomial(COSINE_TERMS, 6, rest * rest), r);
}
