// The rules that parameters share.

import type { Rule } from "./arguments.js";

const SAFE = 9007199254740991;
export const LARGEST = 1.7976931348623157e308;

const isFiniteNumber = (x: number): boolean => Number.isFinite(x);
const isPositive = (x: number): boolean => x > 0 && x < Infinity;
const isNonNegative = (x: number): boolean => x >= 0 && x < Infinity;

/* @__NO_SIDE_EFFECTS__ */
export function rule(text: string, inDomain: Rule["inDomain"], min: number, max: number, whole = false): Rule {
  return { text, inDomain, min, max, whole };
}

/* @__NO_SIDE_EFFECTS__ */
export function finite(limit: number): Rule {
  return rule("a finite number", isFiniteNumber, -limit, limit);
}

/* @__NO_SIDE_EFFECTS__ */
export function positive(min: number, max: number): Rule {
  return rule("a positive finite number", isPositive, min, max);
}

/* @__NO_SIDE_EFFECTS__ */
export function nonNegative(max: number): Rule {
  return rule("a non-negative finite number", isNonNegative, 0, max);
}

/* @__NO_SIDE_EFFECTS__ */
export function wholeFrom(min: number, max = SAFE): Rule {
  return rule(`a whole number of ${min} or more`, (x) => Number.isInteger(x) && x >= min, min, max, true);
}

export const FINITE = finite(LARGEST);
export const POSITIVE = positive(5e-324, LARGEST);
export const NON_NEGATIVE = nonNegative(LARGEST);
/** Locations and scales leave room for their differences. */
export const LOCATION = finite(1e300);
export const SCALE = nonNegative(1e300);
export const RATE = positive(1e-300, 1e300);
export const SHAPE = positive(1e-100, 1e100);
export const COUNT = wholeFrom(0);
export const INTEGER = rule("a whole number", (x) => Number.isInteger(x), -SAFE, SAFE, true);
export const PROBABILITY = rule("a number from 0 to 1", (x) => x >= 0 && x <= 1, 0, 1);
export const SUCCESS = rule("a number above 0 and at most 1", (x) => x > 0 && x <= 1, 1e-100, 1);
export const FRACTION = rule("a number strictly between 0 and 1", (x) => x > 0 && x < 1, 1e-100, 0.9999999999999999);
/** An end of a range, which may be infinite. */
export const END = rule("a number", (x) => x === x, -Infinity, Infinity);
/** What a test returns. It may also give 1 or 0. */
export const TRUE_OR_FALSE = rule("true or false", (x) => x === 0 || x === 1, 0, 1, true);
export const LOG_DENSITY = rule("a finite number or -Infinity", (x) => x < Infinity, -Infinity, LARGEST);
