// JavaScript's operators and conversions.

import { BOOLEAN, NUMBER, type Operand, Register, UNDEFINED } from "../ir/instructions.js";
import { MEANINGS } from "../ir/operations.js";
import type { Builder } from "../values/builder.js";
import { asKinds, mapOptions, numberOf } from "../values/choose.js";
import { ObjectValue } from "../values/objects.js";
import { Choice, type Simple, type Value, isSimple, kindsOf, operandOf } from "../values/values.js";

/** A test of each option of a value. */
function testEach(b: Builder, value: Value, test: (option: Value) => Operand): Operand {
  return operandOf(mapOptions(b, value, test) as Simple);
}

/** An operand that is zero or NaN where the value is falsy. */
export function truthOf(b: Builder, value: Value): Operand {
  return testEach(b, value, (option) => (option instanceof Register ? option : Number(Boolean(option))));
}

/** Whether a value is `undefined`, or with `orNull` either that or null. */
export function isMissing(b: Builder, value: Value, orNull: boolean): Operand {
  return testEach(b, value, (option) => {
    if (option instanceof Register && option.kinds & UNDEFINED)
      b.refuse("this may be undefined in some trials, which cannot be told from NaN; give it a first value");
    return Number(option === undefined || (orNull && option === null));
  });
}

function simpleEquality(b: Builder, x: Simple, y: Simple, isStrict: boolean): Operand {
  const [first, second] = [kindsOf(x), kindsOf(y)];
  if (isStrict && !(first & second)) return 0;
  if (first & second & UNDEFINED) return isMissing(b, x === undefined ? y : x, false);
  if (isStrict && (first | second) & NUMBER && (first | second) & BOOLEAN)
    b.refuse("this compares a value that is a number in some trials and a boolean in others; make it one or the other");
  return b.calculate("Equal", operandOf(x), operandOf(y));
}

function equality(b: Builder, x: Value, y: Value, isStrict: boolean): Operand {
  if (x instanceof Choice) return testEach(b, x, (option) => equality(b, option, y, isStrict));
  if (y instanceof Choice) return equality(b, y, x, isStrict);
  if (!isStrict && (x === null || y === null || x === undefined || y === undefined)) return isMissing(b, x ?? y, true);
  if (isSimple(x) && isSimple(y)) return simpleEquality(b, x, y, isStrict);
  // Parameters are copied, and their JSON cannot say that one object stood in two places.
  if (x instanceof ObjectValue && y instanceof ObjectValue && x !== y && x.twin !== undefined && x.twin === y.twin)
    b.refuse(
      "these objects from params are alike, and cannot be told apart; compare a number or a name that they hold",
    );
  if (x instanceof ObjectValue && y instanceof ObjectValue && x !== y)
    for (const side of [x, y]) side.checkUnaliased(b);
  if (!isStrict && (typeof x !== typeof y || isSimple(x) || isSimple(y)))
    b.refuse("`==` would convert one side; use `===`");
  return Number(x === y);
}

export function binary(b: Builder, operator: string, x: Value, y: Value): Value {
  if (operator === "===" || operator === "==") return asKinds(equality(b, x, y, operator === "==="), BOOLEAN);
  if (operator === "!==" || operator === "!=") return not(b, equality(b, x, y, operator === "!=="));
  const first = numberOf(b, x),
    second = numberOf(b, y);
  const arithmetic = MEANINGS.get(operator);
  if (arithmetic) return b.calculate(arithmetic, first, second);
  const op = operator.endsWith("=") ? "AtMost" : "Less";
  return asKinds(operator.startsWith("<") ? b.calculate(op, first, second) : b.calculate(op, second, first), BOOLEAN);
}

export function not(b: Builder, truth: Operand): Simple {
  return asKinds(b.calculate("Not", truth), BOOLEAN);
}

function typeOf(b: Builder, value: Value): Value {
  if (value instanceof Choice) return mapOptions(b, value, (option) => typeOf(b, option));
  if (value instanceof Register && (value.kinds === NUMBER || value.kinds === BOOLEAN))
    return value.kinds === NUMBER ? "number" : "boolean";
  return value instanceof Register || value instanceof ObjectValue
    ? b.refuse("`typeof` cannot tell what this is; pass a flag that says so")
    : typeof value;
}

export function unary(b: Builder, operator: string, value: Value): Value {
  if (operator === "void") return undefined;
  if (operator === "typeof") return typeOf(b, value);
  if (operator === "!") return not(b, truthOf(b, value));
  const x = numberOf(b, value);
  return operator === "-" ? b.calculate("Negate", x) : operator === "~" ? b.calculate("Xor", x, -1) : x;
}
