// Picking among values by an index that differs from trial to trial.

import { NUMBER, type Operand, Register } from "../ir/instructions.js";
import { ON_TEXT } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { Choice, type Simple, Unknown, type Value, isSame, isSimple, kindsOf, operandOf, titleOf } from "./values.js";

export function kindsOfAll(values: readonly Simple[]): number {
  return values.reduce<number>((kinds, value) => kinds | kindsOf(value), 0);
}

/** An operand as the value that it stands for. */
export function asKinds(operand: Operand, kinds: number): Simple {
  return operand instanceof Register ? new Register(operand.id, kinds) : kinds === NUMBER ? operand : Boolean(operand);
}

export function lookUp(b: Builder, table: Float64Array, index: Operand, kinds = NUMBER): Operand {
  return typeof index === "number" ? table[index] : b.produce({ op: "LookUp", args: [index], table }, kinds);
}

function chooseSimple(b: Builder, index: Register, values: readonly Simple[]): Register {
  const kinds = kindsOfAll(values),
    operands = values.map(operandOf);
  if (operands.length === 2 && Object.is(operands[0], 0) && operands[1] === 1) return new Register(index.id, kinds);
  if (operands.length === 2) return b.produce({ op: "Select", args: [index, operands[1], operands[0]] }, kinds);
  const known = Float64Array.from(operands, (operand) => (typeof operand === "number" ? operand : 0));
  let chosen = operands.find((operand) => operand instanceof Register) as Register;
  if (operands.some((operand) => typeof operand === "number")) chosen = lookUp(b, known, index, kinds) as Register;
  const fallback = chosen;
  operands.forEach((operand, i) => {
    if (operand instanceof Register && operand !== fallback)
      chosen = b.produce({ op: "Select", args: [b.calculate("Equal", index, i), operand, chosen] });
  });
  return new Register(chosen.id, kinds);
}

export function optionsOf(value: Value): readonly Value[] {
  return value instanceof Choice ? value.options : [value];
}

/** A value with each of its options changed. */
export function mapOptions(b: Builder, value: Value, change: (option: Value) => Value): Value {
  return value instanceof Choice ? choose(b, value.index, value.options.map(change)) : change(value);
}

/** Where a value is among `places`, or `otherwise` for an option that is not. */
export function indexAmong(b: Builder, places: ReadonlyMap<unknown, number>, value: Value, otherwise = 0): Operand {
  const indices = optionsOf(value).map((option) => places.get(keyFor(option)) ?? otherwise);
  if (!(value instanceof Choice)) return indices[0];
  return indices.every((index, i) => index === i) ? value.index : operandOf(choose(b, value.index, indices) as Simple);
}

/** A map takes −0 for 0, so −0 has a key of its own. */
const MINUS_ZERO = Symbol("-0");
const keyFor = (value: Value): unknown => (Object.is(value, -0) ? MINUS_ZERO : value);

/** The different options of some values, and the place of each. */
export function gatherOptions(values: readonly Value[]): { options: Value[]; places: Map<unknown, number> } {
  const options: Value[] = [],
    places = new Map<unknown, number>();
  for (const option of values.flatMap(optionsOf)) {
    if (places.has(keyFor(option))) continue;
    places.set(keyFor(option), options.length);
    options.push(option);
  }
  return { options, places };
}

/** `values[index]`, for an index that is in range in every trial that uses the result. */
export function choose(b: Builder, index: Operand, values: readonly Value[]): Value {
  if (typeof index === "number") return values[index];
  b.spend(values.length >> 3);
  if (values.every((value) => isSame(value, values[0]))) return values[0];
  if (values.every(isSimple)) return chooseSimple(b, index, values);
  const unknown = values.find((value) => value instanceof Unknown);
  if (unknown) return unknown;
  return chooseAmongOthers(b, index, values);
}

const isNumberRegister = (value: Value): value is Register => value instanceof Register && value.kinds === NUMBER;

/** The same, as a `Choice`. Numbers that are not known become one option, so that options do not pile up from branch to branch. */
export function chooseAmongOthers(b: Builder, index: Register, given: readonly Value[]): Value {
  let values = given;
  if (new Set(given.flatMap(optionsOf).filter(isNumberRegister)).size > 1) {
    const numberIn = (value: Value): Value =>
      value instanceof Choice
        ? choose(b, value.index, value.options.map(numberIn))
        : isNumberRegister(value)
          ? value
          : 0;
    const number = choose(b, index, given.map(numberIn)),
      joined = (value: Value): Value =>
        value instanceof Choice
          ? new Choice(value.index, value.options.map(joined))
          : isNumberRegister(value)
            ? number
            : value;
    values = given.map(joined);
  }
  const { options, places } = gatherOptions(values);
  if (options.length === 1) return options[0];
  if (options.length === values.length && !values.some((value) => value instanceof Choice))
    return new Choice(index, options);
  return new Choice(
    choose(
      b,
      index,
      values.map((value) => indexAmong(b, places, value)),
    ) as Register,
    options,
  );
}

/** What `Number` makes of a value that is a number, a boolean, null or undefined in every trial. */
export function numberOf(b: Builder, value: Value): Operand {
  if (value instanceof Register) return value.kinds === NUMBER ? value : new Register(value.id, NUMBER);
  if (value instanceof Choice)
    return choose(
      b,
      value.index,
      value.options.map((option) => numberOf(b, option)),
    ) as Operand;
  if (isSimple(value) || value === null) return Number(value);
  const advice = typeof value === "string" ? ON_TEXT : "calculate only with numbers and booleans";
  return b.refuse(`${titleOf(value)} is used as a number; ${advice}`);
}

/** A choice among simple values as one register, in which `undefined` is NaN. Any other value stays as it is. */
export function collapsed(b: Builder, value: Value): Value {
  return value instanceof Choice && value.options.every(isSimple) ? choose(b, value.index, value.options) : value;
}

const isMissingOption = (option: Value): boolean => option === null || option === undefined;

/** A value as it is in the trials in which it is neither null nor undefined. */
export function ifPresent(b: Builder, value: Value): Value {
  if (!(value instanceof Choice) || !value.options.some(isMissingOption)) return value;
  const present = value.options.find((option) => !isMissingOption(option));
  return choose(
    b,
    value.index,
    value.options.map((option) => option ?? present),
  );
}

/** The same, with an error in the other trials. `describe` gets what they have. */
export function checkPresent(b: Builder, value: Value, describe: (missing: string) => string): Value {
  const options = optionsOf(value);
  if (!options.some(isMissingOption)) return value;
  const codes = options.map((option) => (option === null ? 1 : option === undefined ? 2 : 0)),
    code = value instanceof Choice ? (choose(b, value.index, codes) as Operand) : codes[0];
  b.check("CheckRange", code, 0, 0, (found) => describe(found === 1 ? "null" : "undefined"));
  return ifPresent(b, value);
}
