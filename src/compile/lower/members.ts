// The members of any value, which may be another array or object in each trial.

import { BOOLEAN, NUMBER, type Operand, Register } from "../ir/instructions.js";
import { ON_TEXT } from "../syntax/advice.js";
import type { Builder } from "../values/builder.js";
import { checkPresent, choose, collapsed, optionsOf } from "../values/choose.js";
import { Fields, NOT_FIXED } from "../values/fields.js";
import { FEW, GivenList, List, LocalList, checkIndex, isUnknown } from "../values/lists.js";
import { ObjectValue } from "../values/objects.js";
import { PickedStorage, Storage } from "../values/storage.js";
import { asElement } from "../values/typed.js";
import { Cell, Choice, type Key, type Value, isSimple, titleOf } from "../values/values.js";
import { Dictionary } from "./dictionary.js";
import { branch, eachOption } from "./regions.js";

const NO_MEMBERS = "has no fields or elements";

function keyOf(b: Builder, key: Value): Key {
  if (typeof key === "string" || typeof key === "number") return key;
  if (key instanceof Register && !(key.kinds & BOOLEAN)) return key;
  return b.refuse(
    `${key instanceof Register ? "what may be a boolean" : titleOf(key)} is used as an index; use a number`,
  );
}

/** A name that is a number in every trial that has one becomes a register. */
function narrowed(b: Builder, name: Value): Value {
  return name instanceof Choice
    ? collapsed(
        b,
        checkPresent(b, name, (missing) => `${missing} is used as an index`),
      )
    : name;
}

function objectValueOf(b: Builder, value: Value, what: string): ObjectValue {
  if (value instanceof ObjectValue) return value;
  if (typeof value === "string" && what === NO_MEMBERS) b.refuse(`${titleOf(value)} cannot be taken apart; ${ON_TEXT}`);
  return b.refuse(`${titleOf(value)} ${what}; check the expression before it`);
}

/** Reads a matrix of known values as one long array. */
function entryOf(b: Builder, { index, options }: Choice, column: Register): Value | undefined {
  const isKnown = (row: Value): row is List =>
    row instanceof GivenList || (row instanceof LocalList && row.born < b.constantsEnd);
  if (!options.every(isKnown)) return undefined;
  const width = options[0].capacity(b);
  if (width === 0 || options.some((row) => row.capacity(b) !== width)) return undefined;
  checkIndex(b, column, width);
  const entries = options.flatMap((row) => (row instanceof GivenList ? Array.from<Value>(row.values) : row.items(b)));
  return choose(b, b.calculate("Add", b.calculate("Multiply", index, width), column), entries);
}

/** Where a member of a choice among many arrays or objects lies, if they are in memory. `isWritten` says that they had better be. */
function pickedMember(
  b: Builder,
  object: Choice,
  key: Key,
  isWritten: boolean,
): [PickedStorage, index: Operand] | undefined {
  const { index, options } = object;
  if (
    options.length <= FEW ||
    options.some((option) => !(option instanceof ObjectValue) || option.isAliased || option.born <= b.constantsEnd)
  )
    return undefined;
  if (typeof key === "string" && options.every((option) => option instanceof Fields)) {
    const slots = options.map(({ slots }) => slots.get(key)),
      values = slots.flatMap((slot) => (slot instanceof Cell ? [slot.value] : []));
    if (values.every(isSimple) && (isWritten || values.filter(isUnknown).length > 2 * FEW))
      Fields.store(b, options, key);
    const picked = PickedStorage.of(
      slots.map((slot) => (slot instanceof Storage ? slot : undefined)),
      index,
    );
    return picked && [picked, 0];
  }
  if (typeof key === "string" || !options.every((option): option is LocalList => option instanceof LocalList))
    return undefined;
  if (
    options.some(
      ({ kind, holes, cells }) =>
        kind !== options[0].kind || holes.value !== false || !cells.every(({ value }) => isSimple(value)),
    )
  )
    return undefined;
  const inCells = options.find(({ storage }) => !storage);
  if (inCells && (isWritten || inCells.cells.some(({ value }) => isUnknown(value)) || key instanceof Register))
    inCells.needMemory(b);
  const picked = PickedStorage.of(
    options.map(({ storage }) => storage),
    index,
  );
  if (picked) checkIndex(b, key, lengthOf(b, object));
  return picked && [picked, key];
}

export function getMember(b: Builder, given: Value, givenName: Value): Value {
  if (given instanceof Dictionary) return given.get(b, givenName);
  const name = narrowed(b, givenName);
  if (name instanceof Choice) return eachOption(b, name, (option) => getMember(b, given, option));
  const key = keyOf(b, name),
    object = checkPresent(b, given, (missing) => `${missing} ${NO_MEMBERS}`);
  if (!(object instanceof Choice)) return objectValueOf(b, object, NO_MEMBERS).get(b, key);
  const entry = key instanceof Register ? entryOf(b, object, key) : undefined;
  if (entry !== undefined) return entry;
  const [picked, index = 0] = pickedMember(b, object, key, false) ?? [];
  if (picked) return picked.get(b, index);
  const canPeek = (option: Value): boolean =>
    option instanceof LocalList
      ? key === "length" || (typeof key === "number" && key in option.cells && key < option.capacity(b))
      : option instanceof ObjectValue && option.canPeek(key);
  if (!object.options.every(canPeek)) return eachOption(b, object, (option) => getMember(b, option, key));
  return choose(
    b,
    object.index,
    object.options.map((option) => (option as ObjectValue).get(b, key)),
  );
}

/** The same where the text is ready for `undefined`, as before `??` or `?.`. An index out of range is then no error. */
export function getMemberIfAny(b: Builder, object: Value, key: Value): Value {
  const isIndex = typeof key === "number" || (key instanceof Register && key.kinds === NUMBER);
  if (!isIndex || !optionsOf(object).every((option) => option instanceof List)) return getMember(b, object, key);
  const tests = [
    b.calculate("AtMost", 0, key),
    b.calculate("Less", key, lengthOf(b, object)),
    b.calculate("Equal", key, b.calculate("Trunc", key)),
  ];
  return branch(
    b,
    tests.reduce((all, test) => b.calculate("Multiply", all, test)),
    () => getMember(b, object, key),
    () => undefined,
  );
}

export function setMember(b: Builder, given: Value, givenName: Value, value: Value): void {
  if (given instanceof Dictionary) return given.set(b, givenName, value);
  const name = narrowed(b, givenName);
  if (name instanceof Choice) return void eachOption(b, name, (option) => setMember(b, given, option, value));
  const key = keyOf(b, name),
    object = checkPresent(b, given, (missing) => `${missing} ${NO_MEMBERS}`);
  if (!(object instanceof Choice)) return objectValueOf(b, object, NO_MEMBERS).set(b, key, value);
  const [first] = object.options,
    element = first instanceof List && first.kind !== "Array" ? asElement(b, first.kind, value) : value,
    isAppended = typeof key === "number" && first instanceof List && key >= first.capacity(b);
  const [picked, index = 0] = (isSimple(element) && !isAppended && pickedMember(b, object, key, true)) || [];
  if (picked && isSimple(element)) picked.put(b, index, element);
  else eachOption(b, object, (option) => setMember(b, option, key, value));
}

export function callValue(b: Builder, given: Value, args: readonly Value[]): Value {
  const callee = checkPresent(b, given, (missing) => `${missing} is not a function`);
  return callee instanceof Choice
    ? eachOption(b, callee, (option) => callValue(b, option, args))
    : objectValueOf(b, callee, "is not a function").call(b, args);
}

/** Many arrays, of which each trial has picked one, seen as one. */
class PickedList extends List {
  readonly kind: List["kind"];

  constructor(readonly choice: Choice) {
    super();
    this.kind = this.#lists[0].kind;
    this.born = Math.max(...this.#lists.map(({ born }) => born));
  }

  get #lists(): readonly List[] {
    return this.choice.options as List[];
  }

  length(b: Builder): Operand {
    return choose(
      b,
      this.choice.index,
      this.#lists.map((list) => list.length(b)),
    ) as Operand;
  }

  capacity(b: Builder): number {
    return Math.max(...this.#lists.map((list) => list.capacity(b)));
  }

  at(b: Builder, index: Operand): Value {
    return getMember(b, this.choice, index);
  }

  override presentAt(b: Builder, index: Operand): Value {
    const mayHaveHoles = this.#lists.some((list) => list instanceof LocalList && list.holes.value !== false);
    return mayHaveHoles ? eachOption(b, this.choice, (list) => (list as List).presentAt(b, index)) : this.at(b, index);
  }
}

/** A value as one array to read, though it may be another in each trial. */
export function listOf(b: Builder, given: Value): List {
  const value =
      given instanceof Choice
        ? checkPresent(b, given, (missing) => `an array is needed here, and this is ${missing}`)
        : given,
    stranger = optionsOf(value).findIndex((option) => !(option instanceof List));
  if (stranger >= 0) {
    const found = optionsOf(value)[stranger],
      advice = typeof found === "string" ? "write its letters as an array" : "check the expression";
    b.refuse(`an array is needed here, and this is ${titleOf(found)}; ${advice}`);
  }
  return value instanceof Choice ? new PickedList(value) : (value as List);
}

/** The length of an array, which may differ between trials. */
export function lengthOf(b: Builder, list: Value): Operand {
  return listOf(b, list).length(b);
}

export function itemsOf(b: Builder, list: Value): Value[] {
  return listOf(b, list).items(b);
}

export function entriesOf(b: Builder, given: Value): [string, Value][] {
  const object =
    given instanceof Choice
      ? checkPresent(b, given, (missing) => `an object is needed here, and this is ${missing}`)
      : given;
  if (optionsOf(object).some((option) => option instanceof Dictionary)) b.refuse(NOT_FIXED);
  const names = optionsOf(object).map((option) =>
    option instanceof Fields
      ? option.entries(b).map(([name]) => name)
      : b.refuse(`an object is needed here, and this is ${titleOf(option)}; check the expression`),
  );
  if (new Set(names.map((list) => JSON.stringify(list.toSorted()))).size > 1)
    b.refuse("these objects differ in their fields from trial to trial; give them the same ones");
  return names[0].map((name) => [name, getMember(b, object, name)]);
}
