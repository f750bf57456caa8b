// The ways to make an array: literals, constructors and `from`.

import type { Operand } from "../ir/instructions.js";
import type { Builder } from "../lower/builder.js";
import { Dictionary } from "../lower/dictionary.js";
import { eachInRange, iterableOf, newList, tabulate } from "../lower/elements.js";
import { Fields } from "../lower/fields.js";
import { LocalList } from "../lower/lists.js";
import { forEachIndex } from "../lower/loops.js";
import { callValue, functionIn, getMember } from "../lower/members.js";
import { Native, ObjectValue, Spread } from "../lower/objects.js";
import { eachGroup } from "../lower/regions.js";
import type { ArrayKind } from "../lower/typed.js";
import { demand, numberOf, present } from "../lower/unions.js";
import { MOST_IN_MEMORY } from "../plan/allocations.js";
import { HOLE, type Value, isNumber, isUndefined, optionsOf } from "../plan/values.js";
import { refusal } from "../syntax/errors.js";

/** The room that is first reserved for an array whose length is drawn. */
const USUAL_LENGTH = 256;

export function append(b: Builder, list: LocalList, items: readonly (Value | Spread)[]): LocalList {
  for (const item of items) {
    if (!(item instanceof Spread)) {
      list.push(b, item);
      continue;
    }
    const { list: source, length } = item;
    const start = list.length(b);
    list.resize(b, b.calculate("Add", start, length), source.most);
    forEachIndex(b, { role: "spread", to: length, most: source.most }, (index) =>
      list.put(b, b.calculate("Add", start, index), source.at(b, index)),
    );
  }
  return list;
}

export function arrayOf(b: Builder, items: readonly (Value | Spread)[]): LocalList {
  if (!items.some((item) => item instanceof Spread)) return LocalList.of(b, items as Value[]);
  return append(b, LocalList.make(b, "Array", b.plan.eagerness === 0), items);
}

function checkLength(b: Builder, given: Operand): { length: Operand; most: number } {
  const length = b.knownSize(given);
  const describe = ([x]: readonly number[]): string =>
    `an array's length must be a whole number up to ${MOST_IN_MEMORY}, got ${x}`;
  if (typeof length === "number" && length > MOST_IN_MEMORY)
    throw refusal(b.place, `${describe([length])}; pass long data in params`, RangeError);
  b.check("CheckIndex", length, [0, MOST_IN_MEMORY], describe);
  // Adding 0 turns −0 into 0.
  return { length: b.calculate("Add", length, 0), most: USUAL_LENGTH };
}

const definedLength = (b: Builder, value: Value): Value =>
  demand(
    b,
    value,
    (option) => !isUndefined(option),
    () => "an array's length is undefined; check its name in params",
  );

function from(b: Builder, arrayKind: ArrayKind, [given, make, self]: readonly Value[]): Value {
  const isArrayLike = (option: Value): boolean => option instanceof Fields || option instanceof Dictionary;
  const made = (item: Value, index: Operand): Value =>
    make === undefined ? item : callValue(b, make, [item, index], self);
  if (make !== undefined) functionIn(b, make);
  return eachGroup(b, given, isArrayLike, (source) => {
    if (isArrayLike(optionsOf(source)[0])) {
      // JavaScript cuts the length to a whole number, and takes 0 for NaN and for less.
      const whole = b.calculate("Trunc", numberOf(b, definedLength(b, getMember(b, source, "length"))));
      const size = checkLength(b, b.calculate("Select", b.calculate("Less", 0, whole), whole, 0));
      return tabulate(b, arrayKind, size, (index) => made(getMember(b, source, index), index));
    }
    const list = iterableOf(b, source);
    const length = list.length(b);
    function checkUnchanged(): void {
      const reason = "a callback has changed the length of the array that `from` reads; use a loop";
      if (make !== undefined && list.canChange && list.length(b) !== length)
        b.check("CheckRange", b.calculate("Equal", list.length(b), length), [1, 1], () => reason);
    }
    // A typed array reads all of its source before it calls the function.
    const items =
      arrayKind !== "Array" && make !== undefined && list.canChange ? (from(b, "Array", [list]) as LocalList) : list;
    return tabulate(b, arrayKind, { length, most: list.most }, (index) => {
      const item = made(present(b, items.at(b, index)), index);
      if (items === list) checkUnchanged();
      return item;
    });
  });
}

function filled(b: Builder, arrayKind: ArrayKind, given: Operand, value: Value): LocalList {
  const { length, most } = checkLength(b, given);
  const list = newList(b, arrayKind, length, most);
  eachInRange(b, list, 0, length, (index) => list.setElement(b, index, value));
  return list;
}

/** `new Array(length).fill(value)`. */
export function filledArray(b: Builder, length: Value, value: Value): Value {
  return eachGroup(b, definedLength(b, length), isNumber, (own) => filled(b, "Array", isNumber(own) ? own : 1, value));
}

function construct(b: Builder, arrayKind: ArrayKind, args: readonly Value[]): Value {
  if (args.length === 0 || (arrayKind === "Array" && args.length > 1)) return LocalList.of(b, args, arrayKind);
  if (arrayKind === "Array")
    return eachGroup(b, definedLength(b, args[0]), isNumber, (only) =>
      isNumber(only) ? filled(b, arrayKind, only, HOLE) : LocalList.of(b, [only]),
    );
  const isSource = (option: Value): boolean => option instanceof ObjectValue;
  return eachGroup(b, definedLength(b, args[0]), isSource, (first) =>
    isSource(optionsOf(first)[0]) ? from(b, arrayKind, [first]) : filled(b, arrayKind, numberOf(b, first), 0),
  );
}

export function arrayMaker(arrayKind: ArrayKind): Native {
  const members = new Map<string, Value>([
    ["from", new Native("`from`", (b, args) => from(b, arrayKind, args))],
    ["of", new Native("`of`", (b, args) => LocalList.of(b, args, arrayKind))],
  ]);
  const maker = new Native(arrayKind, (b, args) => construct(b, arrayKind, args), members);
  maker.withNew = arrayKind === "Array" ? "may" : "must";
  return maker;
}
