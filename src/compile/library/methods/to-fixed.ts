// `toFixed`, for the number that its text spells, as in `+x.toFixed(2)`.
//
// JavaScript rounds the exact product of x and a power of ten, and a half away from 0. The error of the rounded product, by
// Dekker's (1971) splitting, tells on which side of a half that lies.

import type { Operand } from "../../ir/instructions.js";
import type { Builder } from "../../lower/builder.js";
import { Native } from "../../lower/objects.js";
import { Rounded } from "../../lower/text.js";
import { numberOf } from "../../lower/unions.js";

/** A double holds no higher power of ten. */
const MOST_DIGITS = 22;
const SPLITTER = 134217729;
/** From here on, the digits that are dropped are below the spacing of doubles. */
const ALL_WHOLE = 9007199254740992;

/** Two numbers of half the bits each, whose sum is x. */
function halvesOf(b: Builder, x: Operand): Operand[] {
  const large = b.calculate("Multiply", x, SPLITTER);
  const high = b.calculate("Subtract", large, b.calculate("Subtract", large, x));
  return [high, b.calculate("Subtract", x, high)];
}

function roundTo(b: Builder, x: Operand, scale: number): Operand {
  const size = b.calculate("Abs", x);
  const product = b.calculate("Multiply", size, scale);
  const scales = halvesOf(b, scale);
  const terms = halvesOf(b, size).flatMap((half) => scales.map((other) => b.calculate("Multiply", half, other)));
  const error = terms.reduce((sum, term) => b.calculate("Add", sum, term), b.calculate("Negate", product));
  const below = b.calculate("Floor", product);
  const pastHalf = b.calculate("Add", b.calculate("Subtract", b.calculate("Subtract", product, below), 0.5), error);
  const rounded = b.calculate("Divide", b.calculate("Add", below, b.calculate("AtMost", 0, pastHalf)), scale);
  const signed = b.calculate("Select", b.calculate("Less", x, 0), b.calculate("Negate", rounded), rounded);
  return b.calculate("Select", b.calculate("Less", product, ALL_WHOLE), signed, x);
}

export const TO_FIXED = new Native("`toFixed`", (b, [given = 0], self) => {
  const digits = b.known(numberOf(b, given));
  if (typeof digits !== "number" || !Number.isInteger(digits) || digits < 0 || digits > MOST_DIGITS)
    return b.refuse(`\`toFixed\` needs the same whole number of digits in every trial, from 0 to ${MOST_DIGITS}`);
  return new Rounded(roundTo(b, numberOf(b, self), Number(`1e${digits}`)));
});
