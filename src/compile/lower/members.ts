// The members of any value, which may be another array or object in each trial.

import type { Operand, Register } from "../ir/instructions.js";
import {
  HOLE,
  NUMERAL,
  Union,
  type Value,
  alternativeOf,
  isMissing,
  isNumber,
  isText,
  optionsOf,
  payloadOf,
  titleOf,
} from "../plan/values.js";
import { ON_TEXT, didYouMean } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { Dictionary } from "./dictionary.js";
import { elementOr, readElement, writeElement, writeLength } from "./elements.js";
import { Fields, LocalObject, checkOwnName } from "./fields.js";
import { GivenList, asOneList, isList } from "./lists.js";
import { columnOf } from "./memory.js";
import { ObjectValue } from "./objects.js";
import { numberNamed } from "./operators.js";
import { eachGroup, eachOption } from "./regions.js";
import { FEW, readShared, sharedRow } from "./slots.js";
import { stateOf } from "./state.js";
import { followedCell, forgetMember, isOutsideTrial } from "./tallies.js";
import { isBuiltText } from "./text.js";
import { asBoolean, choose, demand, mapOptions, numberOf, present, testOptions } from "./unions.js";

/** Whole numbers that lie within this of each other are found in a table. */
const WIDEST_TABLE = 4096;
/** An object of which a trial picks one of more fields than this is a dictionary. */
const MOST_PICKED = 24;

/** A name as numbers and text. Text that spells a number is that number, so that 3 and "3" are one. */
export function keyOf(b: Builder, given: Value): Value {
  const describe = (option: Value): string =>
    `${titleOf(option)} is used as an index or a name; ${isBuiltText(option) ? ON_TEXT : "use a number or text"}`;
  if (isBuiltText(given)) b.refuseVarying(describe(given));
  const key = demand(b, given, (option) => isNumber(option) || isText(option), describe);
  return mapOptions(b, key, (option) =>
    typeof option === "string"
      ? (numberNamed(option) ?? option)
      : alternativeOf(option) === NUMERAL
        ? payloadOf(option)
        : option,
  );
}

/** What is read and written alike. */
function classOf(option: Value): unknown {
  if (isList(option)) return option.arrayKind;
  return option instanceof Dictionary ? option.kind : option instanceof Fields ? Fields : typeof option;
}

/** Runs `body` on each class of objects that a value may be, with each class of keys. */
function eachCase(
  b: Builder,
  given: Value,
  key: Value,
  body: (objects: Value, key: Value, first: Value) => Value | void,
): Value {
  const describe = (option: Value): string =>
    `${titleOf(option)} has no fields or elements; ${isText(option) || isBuiltText(option) ? ON_TEXT : "check the expression before it"}`;
  const object = demand(b, given, (option) => option instanceof ObjectValue || typeof option === "string", describe);
  b.isInDoubt =
    given instanceof Union && new Set(given.options.filter((option) => !isMissing(option)).map(classOf)).size > 1;
  const result = eachGroup(b, object, classOf, (objects) => {
    const [first] = optionsOf(objects);
    return first instanceof Dictionary
      ? body(first, key, first)
      : eachGroup(b, key, isNumber, (part) => body(objects, part, first));
  });
  b.isInDoubt = false;
  return result;
}

/** The place of a number among some others, from 1; or 0. */
function placeAmong(b: Builder, numbers: readonly number[], key: Register): Operand {
  const least = numbers.reduce((x, y) => Math.min(x, y));
  const width = numbers.reduce((x, y) => Math.max(x, y)) - least + 1;
  if (width > WIDEST_TABLE || !numbers.every(Number.isSafeInteger))
    return numbers.reduce<Operand>(
      (place, x, i) => b.calculate("Select", b.calculate("Equal", key, x), i + 1, place),
      0,
    );
  const places = new Array<number>(width).fill(0);
  numbers.forEach((x, i) => places.fill(i + 1, x - least, x - least + 1));
  const nearest = b.calculate("Min", b.calculate("Max", b.calculate("Trunc", key), least), least + width - 1);
  const place = choose(b, b.calculate("Subtract", nearest, least), places) as Operand;
  return b.calculate("Select", b.calculate("Equal", key, nearest), place, 0);
}

function fieldNamed(b: Builder, objects: Value, name: string): Value {
  const peek = (object: Value): Value => (object as Fields).peek(b, name);
  const isInAll = optionsOf(objects).every((object) => object instanceof LocalObject && object.initial.has(name));
  return isInAll ? readShared(b, objects, name, peek) : mapOptions(b, objects, peek);
}

/** The field that a key names, or `HOLE` where there is none. */
function fieldOf(b: Builder, objects: Value, given: Value): Value {
  const key = isNumber(given) ? b.known(given) : given;
  if (objects instanceof LocalObject && !objects.slots.isConstant && optionsOf(key).length > MOST_PICKED)
    objects.needDictionary(b);
  if (typeof key === "number" || !isNumber(key))
    return mapOptions(b, key, (name) => fieldNamed(b, objects, String(name)));
  const names = [...new Set(optionsOf(objects).flatMap((object) => (object as Fields).names()))];
  for (const object of optionsOf(objects)) if (object instanceof LocalObject) object.checkAbsence(b);
  if (names.includes("NaN")) b.refuse("a field that is named NaN cannot be picked by a number; give it another name");
  const numbers = names.flatMap((name) => numberNamed(name) ?? []);
  if (numbers.length === 0) return HOLE;
  return choose(b, placeAmong(b, numbers, key), [HOLE, ...numbers.map((x) => fieldNamed(b, objects, String(x)))]);
}

function noteAbsence(b: Builder, object: Fields, name: string): void {
  const guess = didYouMean(checkOwnName(b, name), object.names());
  if (guess) b.misspelling ??= `${object.title} has no \`${name}\`: ${guess}?`;
}

const unitsOf = (b: Builder, text: Value): Value =>
  b.lowering.once(`units of ${text}`, () => new GivenList((text as string).split("")));

/** `object[key]`. `mayMiss` says that what uses the value is ready for `undefined`. */
export function getMember(b: Builder, object: Value, givenKey: Value, mayMiss = false): Value {
  return eachCase(b, object, keyOf(b, givenKey), (objects, key, first) => {
    if (first instanceof Dictionary) return present(b, first.lookUp(b, key));
    if (first instanceof Fields) {
      const value = fieldOf(b, objects, key);
      for (const name of optionsOf(key))
        if (
          typeof name === "string" &&
          (value === HOLE || (name in Object.prototype && optionsOf(value).includes(HOLE)))
        )
          noteAbsence(b, first, name);
      return present(b, value);
    }
    if (typeof first !== "string" && !isList(first)) {
      if (isNumber(key)) b.refuse(`${titleOf(first)} has no elements; index an array`);
      return mapOptions(b, objects, (each) =>
        mapOptions(b, key, (name) => (each as ObjectValue).get(b, name as string)),
      );
    }
    const list = asOneList(isList(first) ? objects : mapOptions(b, objects, (text) => unitsOf(b, text)));
    if (isNumber(key)) return readElement(b, list, key, mayMiss);
    return mapOptions(b, key, (name) => (name === "length" ? list.length(b) : list.get(b, name as string)));
  });
}

/** `key in object`. */
export function hasMember(b: Builder, object: Value, givenKey: Value): Value {
  const isThere = (value: Value): Value => asBoolean(testOptions(b, value, (option) => option !== HOLE));
  return eachCase(b, object, keyOf(b, givenKey), (objects, key, first) => {
    if (first instanceof Dictionary) return isThere(first.lookUp(b, key));
    if (first instanceof Fields) {
      const isInherited = testOptions(b, key, (name) => typeof name === "string" && name in Object.prototype);
      return choose(b, isInherited, [isThere(fieldOf(b, objects, key)), true]);
    }
    if (!isList(first))
      return b.refuse(`\`in\` needs an array or an object, and this is ${titleOf(first)}; check the expression`);
    if (isNumber(key)) return isThere(elementOr(b, asOneList(objects), key, () => HOLE, true));
    return mapOptions(b, key, (name) => (name as string) in globalThis[first.arrayKind].prototype);
  });
}

function setField(b: Builder, objects: Value, name: string, value: Value): void {
  const all = optionsOf(objects) as LocalObject[];
  const isInAll = objects instanceof Union && all.every(({ initial }) => initial.has(name));
  const row = isInAll ? sharedRow(b, objects, name, all.length > FEW) : undefined;
  if (row === undefined) return void eachOption(b, objects, (object) => (object as LocalObject).set(b, name, value));
  for (const { slots } of all) slots.change(b);
  columnOf(b, all[0].kind, name).store(b, row, value);
}

/** `object[key] = value`. */
export function setMember(b: Builder, object: Value, givenKey: Value, value: Value): void {
  if (isOutsideTrial(b, object)) {
    const cell = followedCell(object, givenKey);
    return cell ? stateOf(b).write(b, cell, value) : forgetMember(b, object, givenKey);
  }
  eachCase(b, object, keyOf(b, givenKey), (given, part, first) => {
    if (first instanceof Dictionary) return first.set(b, part, value);
    if (isList(first) && isNumber(part)) return writeElement(b, given, part, value);
    // Adding 0 turns −0 into 0.
    if (isList(first) && part === "length") return writeLength(b, given, b.calculate("Add", numberOf(b, value), 0));
    if (isList(first))
      b.refuse(`\`${optionsOf(part)[0]}\` of an array cannot be set; make a new array, or use an object`);
    const describe = (option: Value): string =>
      `${titleOf(option)} cannot be changed; change a copy that is made inside the function`;
    const objects = demand(b, given, (option) => option instanceof LocalObject, describe);
    const key = isNumber(part) ? b.known(part) : part;
    if ((isNumber(key) && typeof key !== "number") || optionsOf(key).length > MOST_PICKED / 2)
      eachOption(b, objects, (each) => (each as LocalObject).needDictionary(b));
    eachOption(b, key, (name) => setField(b, objects, String(name), value));
  });
}

export function functionIn(b: Builder, given: Value): Value {
  const describe = (option: Value): string => `${titleOf(option)} is not a function; check the call`;
  return demand(b, given, (option) => option instanceof ObjectValue && option.isFunction, describe);
}

export function callValue(b: Builder, given: Value, args: readonly Value[], self?: Value): Value {
  return eachOption(b, functionIn(b, given), (option) => (option as ObjectValue).call(b, args, self));
}
