// What each kind of typed array makes of a number that is stored in it.

import { rangeOfKind } from "../../core/streams/output.js";
import type { Operand } from "../ir/instructions.js";
import { ANY, type Range, between } from "../ir/range-rules.js";
import { NOTHING, type Value, isBoolean } from "../plan/values.js";
import type { Builder } from "./builder.js";
import { numberOf } from "./unions.js";

type Conversion = (b: Builder, x: Operand) => Operand;

/** The whole part modulo `size`, from `least` on. NaN and the infinities give 0. */
const wrapping =
  (size: number, least: number): Conversion =>
  (b, x) => {
    const whole = b.calculate("Trunc", x),
      turns = b.calculate("Floor", b.calculate("Multiply", whole, 1 / size)),
      rest = b.calculate("Subtract", whole, b.calculate("Multiply", turns, size)),
      signed =
        least === 0
          ? rest
          : b.calculate("Subtract", rest, b.calculate("Multiply", b.calculate("AtMost", least + size, rest), size));
    return b.calculate("Select", signed, signed, 0);
  };

/** Adding this and taking it away rounds a half to the even side. */
const ROUNDER = 4503599627370496;

const clamped: Conversion = (b, x) => {
  const within = b.calculate("Min", b.calculate("Select", b.calculate("Less", 0, x), x, 0), 255);
  return b.calculate("Subtract", b.calculate("Add", within, ROUNDER), ROUNDER);
};

const CONVERSIONS = {
  Float64Array: (_, x) => x,
  Float32Array: (b, x) => b.calculate("Fround", x),
  Int32Array: wrapping(4294967296, -2147483648),
  Uint32Array: wrapping(4294967296, 0),
  Int16Array: wrapping(65536, -32768),
  Uint16Array: wrapping(65536, 0),
  Int8Array: wrapping(256, -128),
  Uint8Array: wrapping(256, 0),
  Uint8ClampedArray: clamped,
} satisfies Record<string, Conversion>;

export type ArrayKind = "Array" | keyof typeof CONVERSIONS;

export const TYPED_KINDS = Object.keys(CONVERSIONS) as Exclude<ArrayKind, "Array">[];

/** What the elements of an array of some kind may be. */
export function rangeOfElements(kind: ArrayKind): Range {
  if (kind === "Array" || kind.startsWith("Float")) return ANY;
  const { min, max } = rangeOfKind(new globalThis[kind](0));
  return between(min, max, true);
}

export function asElement(b: Builder, kind: ArrayKind, value: Value): Value {
  if (kind === "Array" || value === NOTHING) return value;
  const x = numberOf(b, value);
  return isBoolean(value) ? x : CONVERSIONS[kind](b, x);
}
