// What is known of an operation's result, from what is known of its arguments. Rounding keeps order, so arithmetic on the
// bounds in doubles gives bounds.

import type { Op } from "./operations.js";

/** Bounds that are not both finite say nothing, and then the value may be NaN too. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly isWhole: boolean;
  readonly hasMinusZero: boolean;
}

export const ANY: Range = { min: -Infinity, max: Infinity, isWhole: false, hasMinusZero: true };

export function between(min: number, max: number, isWhole: boolean, hasMinusZero = false): Range {
  if (!Number.isFinite(min) || !Number.isFinite(max)) return ANY;
  return { min, max, isWhole, hasMinusZero: hasMinusZero && min <= 0 && max >= 0 };
}

export const exactly = (x: number): Range => between(x, x, Number.isInteger(x), Object.is(x, -0));

export const holdsAllOf = (outer: Range, inner: Range): boolean =>
  outer.min <= inner.min &&
  outer.max >= inner.max &&
  (inner.isWhole || !outer.isWhole) &&
  (outer.hasMinusZero || !inner.hasMinusZero);

/** It is `x` itself, if that holds `y`. */
export function either(x: Range | undefined, y: Range): Range {
  if (!x) return y;
  if (holdsAllOf(x, y)) return x;
  return between(
    Math.min(x.min, y.min),
    Math.max(x.max, y.max),
    x.isWhole && y.isWhole,
    x.hasMinusZero || y.hasMinusZero,
  );
}

/** How far a parameter may move from its value before a program that leans on its range must be compiled again. */
const LEEWAY = 4;

/** A range with room for what a user may change. Bounds of 0 and 1 stay, as rules and checks turn on those. */
export function withLeeway({ min, max, isWhole, hasMinusZero }: Range): Range {
  const least = min >= 1 ? 1 : min > 0 ? min / LEEWAY : min * LEEWAY;
  return between(least, max <= 1 ? 1 : max * LEEWAY, isWhole, hasMinusZero);
}

export function rangeOfAll(values: Float64Array): Range {
  let range: Range | undefined;
  for (const x of values) if (!range || !holds(range, x)) range = either(range, exactly(x));
  return range ?? ANY;
}

export function holds(range: Range, x: number): boolean {
  if (range === ANY) return true;
  const isWithin = x >= range.min && x <= range.max && (!range.isWhole || Number.isInteger(x));
  return isWithin && (range.hasMinusZero || !Object.is(x, -0));
}

export const INT32 = between(-2147483648, 2147483647, true);
const [FALSE, TRUE, BOOLEAN] = [exactly(0), exactly(1), between(0, 1, true)];

/** Whether every value is true, or every one is false; or nothing. */
export const truthIn = ({ min, max }: Range): boolean | undefined =>
  min > 0 || max < 0 ? true : min === 0 && max === 0 ? false : undefined;

const verdict = (always: boolean, never: boolean): Range => (always ? TRUE : never ? FALSE : BOOLEAN);
const hasSign = (x: Range): boolean => x.min < 0 || x.hasMinusZero;
const areApart = (x: Range, y: Range): boolean => x.max < y.min || y.max < x.min;
const isNatural = (x: Range): boolean => x.min >= 0 && x.max <= INT32.max;

type Rule = (x: Range, y: Range, z: Range) => Range;

function ofCorners(x: Range, y: Range, apply: (x: number, y: number) => number, isWhole: boolean): Range {
  const corners = [apply(x.min, y.min), apply(x.min, y.max), apply(x.max, y.min), apply(x.max, y.max)];
  return between(Math.min(...corners), Math.max(...corners), isWhole, hasSign(x) || hasSign(y));
}

const rounding =
  (round: (x: number) => number): Rule =>
  (x) =>
    between(round(x.min), round(x.max), true, x.hasMinusZero || (x.min < 0 && !x.isWhole && round !== Math.floor));

const extreme =
  (pick: (x: number, y: number) => number): Rule =>
  (x, y) =>
    between(pick(x.min, y.min), pick(x.max, y.max), x.isWhole && y.isWhole, x.hasMinusZero || y.hasMinusZero);

const joiningBits: Rule = (x, y) =>
  isNatural(x) && isNatural(y) ? between(0, INT32.max >> (Math.clz32(x.max | y.max) - 1), true) : INT32;

const upToFirst: Rule = (n) => between(0, n.max, true);

/** Of an operation that is not here, nothing is known. */
export const RULES: Partial<Record<Op, Rule>> = {
  Copy: (x) => x,
  Add: (x, y) => between(x.min + y.min, x.max + y.max, x.isWhole && y.isWhole, x.hasMinusZero && y.hasMinusZero),
  Subtract: (x, y) => between(x.min - y.max, x.max - y.min, x.isWhole && y.isWhole, x.hasMinusZero),
  Multiply: (x, y) => ofCorners(x, y, (a, b) => a * b, x.isWhole && y.isWhole),
  Divide: (x, y) => (y.min > 0 ? ofCorners(x, y, (a, b) => a / b, false) : ANY),
  Remainder: (x, y) =>
    x.min >= 0 && y.min > 0 && x.isWhole && y.isWhole
      ? between(0, Math.min(x.max, y.max - 1), true, x.hasMinusZero)
      : ANY,
  Negate: (x) => between(-x.max, -x.min, x.isWhole, true),
  Abs: (x) => between(0, Math.max(-x.min, x.max), x.isWhole),
  Floor: rounding(Math.floor),
  Ceil: rounding(Math.ceil),
  Trunc: rounding(Math.trunc),
  Round: rounding(Math.round),
  Min: extreme(Math.min),
  Max: extreme(Math.max),
  Less: (x, y) => verdict(x.max < y.min, x.min >= y.max),
  AtMost: (x, y) => verdict(x.max <= y.min, x.min > y.max),
  Equal: (x, y) => verdict(false, areApart(x, y)),
  Unequal: (x, y) => verdict(areApart(x, y), false),
  Not: (x) => verdict(truthIn(x) === false, truthIn(x) === true),
  Select: (test, x, y) => (truthIn(test) === undefined ? either(x, y) : truthIn(test) ? x : y),
  And(x, y) {
    const most = Math.min(...[x, y].filter(isNatural).map(({ max }) => Math.floor(max)));
    return most < Infinity ? between(0, most, true) : INT32;
  },
  Or: joiningBits,
  Xor: joiningBits,
  Clz32: () => between(0, 32, true),
  ShiftLeft: () => INT32,
  ShiftRight: (x) => (isNatural(x) ? between(0, Math.floor(x.max), true) : INT32),
  InvertPoisson: () => between(0, 255, true),
  Search: () => between(0, 255, true),
  DrawUniform: () => between(0, 1 - Number.EPSILON, false),
  DrawInteger: (min, max) => between(min.min, max.max, true),
  DrawSmallBinomial: upToFirst,
  DrawLargeBinomial: upToFirst,
};
