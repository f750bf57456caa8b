// JavaScript's operators.

import type { Operand } from "../ir/instructions.js";
import { MEANINGS } from "../ir/operations.js";
import { Allocation } from "../plan/allocations.js";
import {
  type Alternative,
  Kind,
  NUMBER,
  NUMERAL,
  Type,
  type Value,
  alternativeOf,
  isBoolean,
  isMissing,
  isNumber,
  isPastEnd,
  isText,
  isUndefined,
  optionsOf,
  payloadOf,
  titleOf,
} from "../plan/values.js";
import { ON_TEXT } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { ObjectValue, Transient } from "./objects.js";
import { eachGroup } from "./regions.js";
import { isLocal } from "./slots.js";
import { Rounded, byTable, concatenate, finiteOf, isAnyText, isBuiltText } from "./text.js";
import {
  type Test,
  asBoolean,
  choose,
  demand,
  isArithmetic,
  isNumberOrBoolean,
  mapOptions,
  numberOf,
  tabulateOptions,
  truthOf,
} from "./unions.js";

/** The number that JavaScript writes as this text, if there is one. */
export const numberNamed = (text: string): number | undefined =>
  String(Number(text)) === text && text !== "NaN" ? Number(text) : undefined;

const hasOption = (value: Value, test: Test): boolean => optionsOf(value).some(test);
const isObject: Test = (option) => option instanceof ObjectValue;
const isNumeral: Test = (option) => alternativeOf(option) === NUMERAL;

/** Two options are equal if they have the same first part, and the same second unless that is nothing. */
type Identity = readonly [Alternative, Operand | undefined];

function identityOf(option: Value, isStrict: boolean, hasNumerals: boolean): Identity {
  if (isStrict ? isUndefined(option) : isMissing(option)) return [undefined, undefined];
  if (!isStrict && isBoolean(option)) return [NUMBER, payloadOf(option)];
  if (hasNumerals && typeof option === "string" && numberNamed(option) !== undefined) return [NUMERAL, Number(option)];
  const alternative = option instanceof ObjectValue && option.original ? option.original : alternativeOf(option);
  const isOneOfMany = alternative instanceof Allocation ? alternative.outlives : alternative instanceof Kind;
  return [alternative, isOneOfMany ? payloadOf(option) : undefined];
}

function checkComparable(b: Builder, x: Value, y: Value, isStrict: boolean): void {
  if (hasOption(x, isBuiltText) && hasOption(y, isAnyText)) b.refuse(`${titleOf(x)} is compared; ${ON_TEXT}`);
  const converts = (one: Test, other: Test): boolean => !isStrict && hasOption(x, one) && hasOption(y, other);
  if (
    converts(isAnyText, isNumberOrBoolean) ||
    converts(isObject, (option) => isAnyText(option) || isNumberOrBoolean(option))
  )
    b.refuse("`==` would convert one side; use `===`");
  if (!hasOption(y, isObject)) return;
  for (const option of optionsOf(x)) {
    if (isLocal(option)) option.slots.observe(b);
    if (
      option instanceof Transient &&
      option.kind.isSameIn &&
      hasOption(y, (other) => alternativeOf(other) === option.kind)
    )
      b.refuse("the functions or distributions that a loop makes cannot be told apart; compare a number or a name");
  }
}

/** 1 where two values are equal, and 0 elsewhere. */
export function equality(b: Builder, x: Value, y: Value, isStrict = true): Operand {
  if (isNumber(x) && isNumber(y)) return b.calculate("Equal", x, y);
  checkComparable(b, x, y, isStrict);
  checkComparable(b, y, x, isStrict);
  const hasNumerals = hasOption(x, isNumeral) || hasOption(y, isNumeral);
  const identity = (option: Value): Identity => identityOf(option, isStrict, hasNumerals);
  const ofY = new Set(optionsOf(y).map((option) => identity(option)[0]));
  const common = new Type();
  for (const [alternative] of optionsOf(x).map(identity)) if (ofY.has(alternative)) common.add(alternative);
  if (common.alternatives.length === 0) return 0;
  const tags = new Map(common.alternatives.map((alternative, tag) => [alternative, tag]));
  // What the other side cannot be gets a tag that it never has.
  const [tagOfX, tagOfY] = [x, y].map(
    (side, i) => tabulateOptions(b, side, (option) => tags.get(identity(option)[0]) ?? tags.size + i, true) as Operand,
  );
  const [payloadOfX, payloadOfY] = [x, y].map(
    (side) =>
      tabulateOptions(b, side, (option) => {
        const [alternative, payload] = identity(option);
        return tags.has(alternative) ? (payload ?? 0) : undefined;
      }) as Operand,
  );
  return b.all(b.calculate("Equal", tagOfX, tagOfY), b.calculate("Equal", payloadOfX, payloadOfY));
}

/** Text on either side of `+` joins the two. An option that cannot be listed is an error only in the trials that have it. */
function plus(b: Builder, x: Value, y: Value): Value {
  if (!hasOption(x, isAnyText) && !hasOption(y, isAnyText)) return b.calculate("Add", numberOf(b, x), numberOf(b, y));
  const isSure = optionsOf(x).every(isAnyText) || optionsOf(y).every(isAnyText);
  if (isSure)
    return concatenate(
      b,
      [x, y].map((side) => primitiveOf(b, side)),
    );
  return eachGroup(b, x, isAnyText, (first) =>
    eachGroup(b, y, isAnyText, (second) => {
      const sum = plus(b, first, second);
      return isBuiltText(sum) ? b.fail(`text is added to a number; ${ON_TEXT}`) : sum;
    }),
  );
}

export function primitiveOf(b: Builder, value: Value): Value {
  return demand(
    b,
    value,
    (option) => !isObject(option),
    (option) => `${titleOf(option)} is used as text; ${ON_TEXT}`,
  );
}

/** What is read past the end of an array is in no order with anything, as any other `undefined` is. */
function numberToCompare(b: Builder, value: Value): Operand {
  return numberOf(
    b,
    mapOptions(b, value, (option) => (isPastEnd(option) ? NaN : option)),
  );
}

/** Whether `x` is less than `y`, or with `orEqual` at most that. Two texts go by their code units, and all else as numbers. */
function precedes(b: Builder, x: Value, y: Value, orEqual: boolean): Value {
  if (!hasOption(x, isAnyText) || !hasOption(y, isAnyText))
    return asBoolean(b.calculate(orEqual ? "AtMost" : "Less", numberToCompare(b, x), numberToCompare(b, y)));
  return eachGroup(b, x, isAnyText, (first) =>
    eachGroup(b, y, isAnyText, (second) => {
      if (!hasOption(first, isAnyText) || !hasOption(second, isAnyText)) return precedes(b, first, second, orEqual);
      const texts = [first, second].flatMap(optionsOf);
      if (!texts.every((text) => typeof text === "string")) b.refuse(`this text cannot be put in order; ${ON_TEXT}`);
      const ranks = new Map((texts as string[]).toSorted().map((text, rank) => [text as Value, rank]));
      return precedes(
        b,
        ...([first, second].map((side) => mapOptions(b, side, (text) => ranks.get(text))) as [Value, Value]),
        orEqual,
      );
    }),
  );
}

export const not = (b: Builder, truth: Operand): Value => asBoolean(b.calculate("Not", truth));

export function binary(b: Builder, operator: string, x: Value, y: Value): Value {
  switch (operator) {
    case "+":
      return plus(b, x, y);
    case "===":
    case "==":
      return asBoolean(equality(b, x, y, operator === "==="));
    case "!==":
    case "!=":
      return not(b, equality(b, x, y, operator === "!=="));
    case "<":
    case "<=":
      return precedes(b, x, y, operator === "<=");
    case ">":
    case ">=":
      return precedes(b, y, x, operator === ">=");
    default:
      return b.calculate(MEANINGS.get(operator) as "Add", numberOf(b, x), numberOf(b, y));
  }
}

/** What `Number` and a plus sign make of a value. They take any text. */
export const toNumber = (b: Builder, value: Value): Operand =>
  value instanceof Rounded ? value.number : numberOf(b, value, (option) => isArithmetic(option) || isText(option));

/** A function of constants, for values that must each be one of a finite set. */
export function applyToFinite(
  b: Builder,
  title: string,
  args: readonly Value[],
  apply: (args: never[]) => unknown,
): Value {
  const finites = args.map((arg) => finiteOf(b, arg));
  const table = byTable(b, finites, apply as () => Value);
  return table ? choose(b, table.index, table.results) : b.refuseVarying(`${title} cannot take this; ${ON_TEXT}`);
}

function typeOf(option: Value): string {
  if (option instanceof ObjectValue) return option.isFunction ? "function" : "object";
  if (isNumberOrBoolean(option)) return isNumber(option) ? "number" : "boolean";
  return isAnyText(option) ? "string" : option === null ? "object" : "undefined";
}

export function unary(b: Builder, operator: string, value: Value): Value {
  if (operator === "void") return undefined;
  if (operator === "typeof") return mapOptions(b, value, typeOf);
  if (operator === "!") return not(b, truthOf(b, value));
  if (operator === "+") return toNumber(b, value);
  const x = numberOf(b, value);
  return operator === "-" ? b.calculate("Negate", x) : b.calculate("Xor", x, -1);
}
