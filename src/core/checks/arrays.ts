// Checks of arrays of numbers.

import { type ArrayKind, BLOCK_VALUES, type Span, copyIn, eachPiece, kernel, withRoom } from "../kernel/index.js";
import { type Rule, ruleError, wrongType } from "./arguments.js";
import { NON_NEGATIVE } from "./rules.js";

/** An array or a typed array of numbers. */
export type Numbers = ArrayLike<number>;

/** The most weights, values or points in a table. */
export const MOST_ENTRIES = 16777216;

/** The name of a typed array's kind. Unlike `instanceof`, it holds for arrays from other realms. */
export function typedKind(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) && "length" in value ? (value as Float64Array)[Symbol.toStringTag] : undefined;
}

/** The constructor of a kind of array, by its name. */
export function arrayKind<A>(kind: string): ArrayKind<A> {
  return (globalThis as unknown as Record<string, ArrayKind<A>>)[kind];
}

export function isNumbers(value: unknown): value is Numbers {
  if (Array.isArray(value)) return true;
  const kind = typedKind(value);
  return kind !== undefined && kind !== "BigInt64Array" && kind !== "BigUint64Array";
}

/** The length of an array of numbers, which can be refused before any value is read. */
export function lengthOf(call: string, name: string, values: unknown, most = Infinity): number {
  if (!isNumbers(values)) throw wrongType(call, name, "an array of numbers", values);
  const { length } = values;
  if (length > most) throw new RangeError(`${call}: ${name} must have at most ${most} entries, got ${length}`);
  return length;
}

/** Checks that each entry of an array is a number. */
export function checkNumbers(call: string, name: string, values: unknown, most?: number): Numbers {
  lengthOf(call, name, values, most);
  const index = Array.isArray(values) ? values.findIndex((value) => typeof value !== "number") : -1;
  if (index >= 0) throw wrongType(call, `${name}[${index}]`, "a number", (values as unknown[])[index]);
  return values as Numbers;
}

/** The values as doubles, not copied if they are doubles already. */
export function asDoubles(call: string, name: string, values: unknown, most?: number): Float64Array {
  const numbers = checkNumbers(call, name, values, most);
  return typedKind(numbers) === "Float64Array" ? (numbers as Float64Array) : new Float64Array(numbers);
}

/** The index of the first value that breaks a rule, or −1. */
export function firstBreaking(values: Span, { min, max, whole }: Rule): number {
  return kernel.firstOutside(values, min, max, whole);
}

/** Checks values that are part of the array `name`, from its entry `start` on. */
export function checkPiece(call: string, name: string, rule: Rule, piece: Span, start: number): void {
  const index = firstBreaking(piece, rule);
  if (index >= 0) throw ruleError(call, `${name}[${start + index}]`, rule, piece.at(index));
}

export function checkEach(call: string, name: string, rule: Rule, values: Float64Array): void {
  eachPiece(values, BLOCK_VALUES, (piece, start) => checkPiece(call, name, rule, piece, start));
}

function checkNotEmpty(call: string, name: string, { length }: Numbers): void {
  if (length === 0) throw new RangeError(`${call}: ${name} must not be empty: there is no ${name}[0]`);
}

/** Reserves a checked copy of a non-empty array. */
export function reserveNumbers(call: string, name: string, rule: Rule, values: Numbers): Span {
  checkNotEmpty(call, name, values);
  const copy = copyIn(checkNumbers(call, name, values));
  checkPiece(call, name, rule, copy, 0);
  return copy;
}

/** A checked copy of a non-empty array. */
export function copyNumbers(
  call: string,
  name: string,
  rule: Rule,
  values: unknown,
  most = MOST_ENTRIES,
): Float64Array {
  const doubles = asDoubles(call, name, values, most);
  checkNotEmpty(call, name, doubles);
  checkEach(call, name, rule, doubles);
  return doubles === values ? doubles.slice() : doubles;
}

export function countPositive(values: Float64Array): number {
  let found = 0;
  eachPiece(values, BLOCK_VALUES, (piece) => (found += kernel.countAboveZero(piece)));
  return found;
}

export function allWhole(values: Float64Array): boolean {
  let whole = true;
  eachPiece(values, BLOCK_VALUES, (piece) => (whole &&= kernel.firstOutside(piece, -Infinity, Infinity, true) < 0));
  return whole;
}

function allZero(call: string, name: string, { length }: Numbers): RangeError {
  return new RangeError(
    `${call}: ${name} must include a positive one, but ${name}[0] to ${name}[${length - 1}] are all 0`,
  );
}

export function reserveWeights(call: string, name: string, values: Numbers): Span {
  const weights = reserveNumbers(call, name, NON_NEGATIVE, values);
  if (kernel.allWithin(weights, 0, 0)) throw allZero(call, name, values);
  return weights;
}

export function copyWeights(call: string, name: string, values: unknown, most = MOST_ENTRIES): Float64Array {
  const weights = copyNumbers(call, name, NON_NEGATIVE, values, most);
  if (weights.every((weight) => weight === 0)) throw allZero(call, name, weights);
  return weights;
}

export function checkLength(call: string, name: string, length: number, wanted: number, reason: string): void {
  if (length !== wanted) throw new RangeError(`${call}: ${name} must have ${wanted} entries, ${reason}, got ${length}`);
}

/** The same for an array of numbers that is yet to be read. */
export function checkEntries(call: string, name: string, values: unknown, wanted: number, reason: string): void {
  checkLength(call, name, lengthOf(call, name, values), wanted, reason);
}

/** The index of the first value that is below the one before it, or equal to it too if `strict`; or −1. */
export function firstUnordered(values: Float64Array, strict: boolean): number {
  return withRoom(values.length, () => kernel.firstOutOfOrder(copyIn(values), strict));
}
