// Values that are one thing in some trials and another in the rest. Nothing here branches.

import { type Input, type Operand, Register } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import {
  BOOLEAN,
  HOLE,
  NOTHING,
  type PastEnd,
  Type,
  Union,
  type Value,
  isBoolean,
  isMissing,
  isNumber,
  isPastEnd,
  isSame,
  isText,
  optionsOf,
  payloadOf,
  titleOf,
} from "../plan/values.js";
import { ON_TEXT } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { isPerhapsEmpty } from "./built-text.js";

export type Test = (option: Value) => boolean;

/** Gives, for each trial, the operand of the case that it has. A case with no operand may get any. */
export type Join = (operandOf: (place: number) => Operand | undefined, isTag?: boolean) => Operand;

export const asBoolean = (truth: Operand): Value => BOOLEAN.make(truth);

/** `operands[index]`. An index that is out of range gives rubbish. */
function pick(b: Builder, index: Register, given: readonly (Operand | undefined)[], isTag: boolean): Operand {
  const any = given.find((operand) => operand !== undefined) ?? 0;
  if (given.every((operand) => operand === undefined || Object.is(operand, any))) return any;
  // An index may be −0.
  if (given.every((operand, i) => operand === undefined || Object.is(operand, i)))
    return isTag ? index : b.calculate("Add", index, 0);
  const operands = given.map((operand) => operand ?? any);
  if (operands.length === 2) return b.calculate("Select", index, operands[1], operands[0]);
  const fixed = operands.find(isFixed);
  const table = fixed === undefined ? undefined : b.table(operands.map((x) => (isFixed(x) ? x : (fixed as Input))));
  const usual = table ? b.produce({ op: "LookUp", args: [index], table }) : any;
  return operands.reduce(
    (rest, operand, i) =>
      isFixed(operand) || operand === usual
        ? rest
        : b.calculate("Select", b.calculate("Equal", index, i), operand, rest),
    usual,
  );
}

/** A number for each option of a value. */
export function tabulateOptions(
  b: Builder,
  value: Value,
  operandOf: (option: Value) => Operand | undefined,
  isTag = false,
): Operand | undefined {
  if (!(value instanceof Union)) return operandOf(value);
  b.spend(value.options.length >> 3);
  return pick(b, value.tag, value.options.map(operandOf), isTag);
}

export function tagIn(b: Builder, type: Type, value: Value): Operand | undefined {
  return tabulateOptions(b, value, (option) => type.tagOf(option), true);
}

/** One value from several, each of which some trials have. */
export function joinValues(b: Builder, values: readonly Value[], join: Join): Value {
  const any = values.find((value) => value !== NOTHING);
  if (values.every((value) => value === NOTHING || isSame(value, any))) return values.includes(any) ? any : NOTHING;
  const type = new Type();
  // The largest union keeps its tags.
  const widest = values.reduce((most, value) => (optionsOf(value).length > optionsOf(most).length ? value : most));
  type.addAllOf(widest);
  for (const value of values) if (value !== widest) type.addAllOf(value);
  const payloads = values.map(payloadOf);
  const payload = payloads.find((each) => each !== undefined) ?? 0;
  return type.decode(
    () => join((i) => tagIn(b, type, values[i]), true),
    () =>
      payloads.every((each) => each === undefined || Object.is(each, payload)) ? payload : join((i) => payloads[i]),
  );
}

/** `values[index]`, for an index that is in range in every trial that uses the result. */
export function choose(b: Builder, given: Operand, values: readonly Value[]): Value {
  const index = b.known(given);
  if (typeof index === "number") return index in values ? values[index] : NOTHING;
  b.spend(values.length >> 3);
  if (values.length === 0) return NOTHING;
  const join: Join = (operandOf, isTag = false) =>
    pick(
      b,
      index,
      values.map((_, i) => operandOf(i)),
      isTag,
    );
  return joinValues(b, values, join);
}

/** A value with each of its options changed. `change` runs for all trials, so it must have no effect. */
export function mapOptions(b: Builder, value: Value, change: (option: Value) => Value): Value {
  if (!(value instanceof Union)) return change(value);
  const changed = value.options.map(change);
  return changed.every((option, i) => option === value.options[i]) ? value : choose(b, value.tag, changed);
}

/** 1 in the trials whose option passes a test, and 0 in the others. */
export function testOptions(b: Builder, value: Value, test: Test): Operand {
  const passes = optionsOf(value).map(test);
  const first = passes.indexOf(true);
  if (first < 0 || !passes.includes(false)) return Number(first >= 0);
  const { tag } = value as Union;
  if (first === passes.lastIndexOf(true)) return b.calculate("Equal", tag, first);
  const other = passes.indexOf(false);
  return other === passes.lastIndexOf(false)
    ? b.calculate("Unequal", tag, other)
    : pick(b, tag, passes.map(Number), false);
}

/** A value as it is in the trials whose option passes a test. */
export function narrow(value: Value, test: Test): Value {
  const kept = optionsOf(value).filter(test);
  if (kept.length === 0) return NOTHING;
  if (kept.every((option) => isSame(option, kept[0]))) return kept[0];
  const { tag, options, payload, isNumeric } = value as Union;
  if (kept.length === options.length) return value;
  return new Union(
    tag,
    options.map((option) => (test(option) ? option : kept[0])),
    payload,
    isNumeric,
  );
}

/**
 * The same, with an error in the other trials. What is surely wrong is refused. A union is not sure, as it may have options
 * that no trial has here, and nor is null or undefined, which a test before may have kept out.
 */
export function demand(b: Builder, value: Value, test: Test, describe: (option: Value) => string): Value {
  const options = optionsOf(value);
  if (options.every(test)) return value;
  if (!(value instanceof Union || isMissing(value) || value === NOTHING)) b.refuse(describe(value));
  function describeAt([, tag, index]: readonly number[]): string {
    const option = options[tag];
    if (!isPastEnd(option)) return describe(option);
    const { length } = option.kind as PastEnd;
    return `index ${index} is out of range for ${length === undefined ? "its array" : `an array of length ${length}`}`;
  }
  const shown = [value instanceof Union ? value.tag : 0, options.some(isPastEnd) ? (payloadOf(value) as Operand) : 0];
  b.check("CheckRange", testOptions(b, value, test), [1, 1], describeAt, shown);
  return narrow(value, test);
}

/** What reading a slot gives, in which an empty one is `undefined`. */
export function present(b: Builder, value: Value): Value {
  if (value === NOTHING) b.fail("the array is empty");
  if (!(value instanceof Union)) return value === HOLE ? undefined : value;
  if (!value.options.includes(HOLE)) return value;
  const options = value.options.map((option) => (option === HOLE ? undefined : option));
  return new Union(value.tag, options, value.payload, value.isNumeric);
}

export const isNumberOrBoolean: Test = (option) => isNumber(option) || isBoolean(option);

/** Whether arithmetic takes an option. Text must spell a number. */
export const isArithmetic: Test = (option) =>
  isNumberOrBoolean(option) ||
  option === null ||
  option === undefined ||
  (isText(option) && (typeof option !== "string" || !Number.isNaN(Number(option))));

/** What `Number` makes of a value that passes `accepts`. */
export function numberOf(b: Builder, given: Value, accepts = isArithmetic): Operand {
  if (isNumber(given)) return given;
  const value = demand(b, given, accepts, (option) => {
    const advice =
      typeof option === "string"
        ? "convert it with Number, or check the name"
        : "calculate only with numbers and booleans";
    return `${titleOf(option)} is used as a number; ${titleOf(option).startsWith("text") ? ON_TEXT : advice}`;
  });
  if (value instanceof Union && value.isNumeric) return value.payload as Operand;
  return tabulateOptions(b, value, (option) => payloadOf(option) ?? Number(option)) as Operand;
}

/** An operand that is zero or NaN where the value is falsy. */
export function truthOf(b: Builder, given: Value): Operand {
  const describe = (option: Value): string => `${titleOf(option)} is tested, and may be empty; ${ON_TEXT}`;
  const value = demand(b, given, (option) => !isPerhapsEmpty(option), describe);
  if (value instanceof Union && value.isNumeric) return value.payload as Operand;
  return tabulateOptions(b, value, (option) =>
    isNumberOrBoolean(option) ? payloadOf(option) : Number(Boolean(option) && !isPastEnd(option)),
  ) as Operand;
}

/** Whether a value is known only when a trial runs. */
export function isVarying(value: Value): boolean {
  const payload = payloadOf(value);
  return value instanceof Union || (payload instanceof Register && !isFixed(payload));
}
