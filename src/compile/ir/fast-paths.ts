// Fast paths do for two lanes what a scalar function of the kernel does for one. Each gives that function's very bits in the
// lanes where it holds, and the others are left to the function.

import type { Simd } from "./forms.js";

export type FastPath = <Pair>(simd: Simd<Pair>, x: Pair, y: Pair) => { value: Pair; holds: Pair };

const TWO_31 = 2147483648;
const TWO_51 = 2251799813685248;
/** Adding this rounds a number below 2^51 to a whole one, and leaves that in the low bits, in two's complement. */
export const ROUNDER = 3 * TWO_51;

const bitsOf = <Pair>(v: Simd<Pair>, whole: number): Pair => v.constant(whole * Number.MIN_VALUE);
const isBelow = <Pair>(v: Simd<Pair>, x: Pair, limit: number): Pair => v.lt(v.abs(x), v.constant(limit));

/** The product of a whole divisor and the quotient is exact. A quotient that was rounded up leaves a rest below 0. */
export const remainder: FastPath = (v, x, y) => {
  const size = v.keep(v.abs(x)),
    divisor = v.keep(v.abs(y)),
    rest = v.keep(v.sub(size, v.mul(v.trunc(v.div(size, divisor)), divisor)));
  return {
    value: v.or(rest, v.and(x, v.constant(-0))),
    holds: v.and(v.and(v.lt(size, v.constant(TWO_51)), v.eq(y, v.trunc(y))), v.le(v.constant(0), rest)),
  };
};

const toWord = <Pair>(v: Simd<Pair>, x: Pair): Pair => v.add(v.trunc(x), v.constant(ROUNDER));

/** The number that the low 32 bits stand for. With a sign, the top one counts `TWO_31` down. */
function fromWord<Pair>(v: Simd<Pair>, word: Pair, hasSign: boolean): Pair {
  const zero = v.constant(2 * TWO_51 + (hasSign ? TWO_31 : 0));
  return v.sub(v.xor(v.and(word, bitsOf(v, 2 * TWO_31 - 1)), zero), zero);
}

const areWords = <Pair>(v: Simd<Pair>, x: Pair, y: Pair): Pair => v.and(isBelow(v, x, TWO_51), isBelow(v, y, TWO_51));

export const bitwise =
  (operator: "and" | "or" | "xor"): FastPath =>
  (v, x, y) => ({ value: fromWord(v, v[operator](toWord(v, x), toWord(v, y)), true), holds: areWords(v, x, y) });

/** The last five bits of a count, in the place of an exponent. */
const exponentOf = <Pair>(v: Simd<Pair>, count: Pair): Pair => v.shiftBits(v.and(toWord(v, count), bitsOf(v, 31)), 52);

export const shiftRight =
  (hasSign: boolean): FastPath =>
  (v, x, y) => ({
    value: v.floor(v.mul(fromWord(v, toWord(v, x), hasSign), v.subBits(v.constant(1), exponentOf(v, y)))),
    holds: areWords(v, x, y),
  });

export const shiftLeft: FastPath = (v, x, y) => {
  const product = v.keep(v.mul(v.trunc(x), v.addBits(v.constant(1), exponentOf(v, y))));
  return { value: fromWord(v, toWord(v, product), true), holds: areWords(v, product, y) };
};

/** Dekker's split of a number into two halves, whose products are exact. */
function halvesOf<Pair>(v: Simd<Pair>, x: Pair): [high: Pair, low: Pair] {
  const scaled = v.keep(v.mul(x, v.constant(134217729))),
    high = v.keep(v.add(v.sub(x, scaled), scaled));
  return [high, v.keep(v.sub(x, high))];
}

/** What rounding took from a square. */
function errorOfSquare<Pair>(v: Simd<Pair>, x: Pair, square: Pair): Pair {
  const [high, low] = halvesOf(v, x);
  return v.add(v.sub(v.mul(high, high), square), v.mul(v.add(v.add(high, high), low), low));
}

/**
 * The scalar function is within 0.52 ulp for these sizes. So it gives the nearest double wherever the true power is within
 * 0.47 ulp of one, which a power in twice the precision shows (Ziv, 1991).
 */
export const smallPower =
  (exponent: 3 | 4): FastPath =>
  (v, x) => {
    const { add, sub, mul, keep, constant } = v,
      square = keep(mul(x, x)),
      tail = keep(errorOfSquare(v, x, square)),
      factor = exponent === 3 ? x : square,
      product = keep(mul(square, factor));
    const [high, low] = halvesOf(v, square),
      [factorHigh, factorLow] = exponent === 3 ? halvesOf(v, x) : [high, low],
      error = add(add(sub(mul(high, factorHigh), product), mul(high, factorLow)), mul(low, factor)),
      rest = keep(add(error, mul(tail, exponent === 3 ? x : add(square, square)))),
      power = keep(add(product, rest));
    const isNear = v.eq(add(power, mul(add(sub(product, power), rest), constant(1.07))), power);
    return { value: power, holds: v.and(isNear, v.and(v.lt(constant(1e-40), square), v.lt(square, constant(1e40)))) };
  };

/** The scalar function scales numbers far from 1, and adds those of very different sizes. */
export const hypot: FastPath = (v, x, y) => {
  const [first, second] = [x, y].map((side) => v.keep(v.abs(side))),
    isRising = v.keep(v.lt(first, second)),
    long = v.keep(v.select(second, first, isRising)),
    short = v.keep(v.select(first, second, isRising));
  const [longSquare, shortSquare] = [long, short].map((side) => v.keep(v.mul(side, side))),
    errors = v.add(errorOfSquare(v, short, shortSquare), errorOfSquare(v, long, longSquare));
  return {
    value: v.sqrt(v.add(v.add(errors, shortSquare), longSquare)),
    holds: v.and(
      v.lt(v.constant(1e-100), short),
      v.lt(long, v.pmin(v.mul(short, v.constant(1e18)), v.constant(1e100))),
    ),
  };
};

// fdlibm's constants: π/2 in two parts, and the terms of the sine and the cosine on a quarter turn.
const [QUARTER_HIGH, QUARTER_LOW] = [1.5707963267341256, 6.077100506506192e-11];
const SINE = [
  -0.16666666666666632, 0.00833333333332249, -0.0001984126982985795, 0.0000027557313707070068, -2.5050760253406863e-8,
  1.58969099521155e-10,
];
const COSINE = [
  0.0416666666666666, -0.001388888888887411, 0.00002480158728947673, -2.7557314351390663e-7, 2.087572321298175e-9,
  -1.1359647557788195e-11,
];

/** The sine of an angle and so many more quarter turns. It holds but where a rest cancels 16 bits, or lies on the edge of its quarter. */
export const sine =
  (quartersAhead: 0 | 1): FastPath =>
  (v, angle) => {
    const { add, sub, mul, keep, constant } = v,
      horner = (terms: readonly number[], t: typeof angle): typeof angle =>
        terms.map(constant).reduceRight((sum, term) => add(term, mul(t, sum)));
    const rounded = keep(add(mul(angle, constant(2 / Math.PI)), constant(ROUNDER))),
      quarters = keep(sub(rounded, constant(ROUNDER))),
      coarse = keep(sub(angle, mul(quarters, constant(QUARTER_HIGH)))),
      fine = keep(mul(quarters, constant(QUARTER_LOW)));
    // The rest of the angle is x + tail.
    const x = keep(sub(coarse, fine)),
      tail = keep(sub(sub(coarse, x), fine)),
      x2 = keep(mul(x, x)),
      x3 = keep(mul(x2, x)),
      x4 = keep(mul(x2, x2));

    const oddTerms = keep(add(horner(SINE.slice(1, 4), x2), mul(mul(x2, x4), horner(SINE.slice(4), x2)))),
      withTail = sub(
        x,
        sub(sub(mul(x2, sub(mul(constant(0.5), tail), mul(x3, oddTerms))), tail), mul(x3, constant(SINE[0]))),
      ),
      withoutTail = add(x, mul(x3, add(constant(SINE[0]), mul(x2, oddTerms)))),
      sineOfRest = quartersAhead === 0 ? v.select(withoutTail, withTail, v.eq(quarters, constant(0))) : withTail;

    const evenTerms = add(mul(x2, horner(COSINE.slice(0, 3), x2)), mul(mul(x4, x4), horner(COSINE.slice(3), x2))),
      half = keep(mul(constant(0.5), x2)),
      leading = keep(sub(constant(1), half)),
      cosineOfRest = add(leading, add(sub(sub(constant(1), leading), half), sub(mul(x2, evenTerms), mul(x, tail))));

    const quadrant = quartersAhead === 0 ? rounded : keep(add(rounded, constant(quartersAhead))),
      isOdd = v.subBits(constant(0), v.and(quadrant, bitsOf(v, 1))),
      size = keep(v.abs(x));
    return {
      value: v.xor(v.select(cosineOfRest, sineOfRest, isOdd), v.and(v.shiftBits(quadrant, 62), constant(-0))),
      holds: v.and(v.lt(mul(v.abs(angle), constant(1 / 65536)), size), v.lt(size, constant(0.78539))),
    };
  };
