// Reading and writing an array by an index, and making one by a loop.
//
// Nearly every index is in range, and code for one that is not would slow all the rest. So an index is first assumed to be in
// range. A trial in which it is not teaches the plan so, and is run again by a program that allows for it.

import type { Operand } from "../ir/instructions.js";
import type { Cell, Site } from "../plan/sites.js";
import { HOLE, PastEnd, Union, type Value, optionsOf, titleOf } from "../plan/values.js";
import type { Builder } from "./builder.js";
import { GivenList, type List, LocalList, PickedList, asOneList, isList } from "./lists.js";
import { SHORT_ITERATIONS, forEachIndex, mustBeUnrolled } from "./loops.js";
import { Transient } from "./objects.js";
import { eachOption, onlyIf } from "./regions.js";
import { type ArrayKind, asElement } from "./typed.js";
import { choose, demand, mapOptions, present } from "./unions.js";

/** What `keys`, `values` and `entries` give. It can be looped over, spread or copied, once. */
export class ListIterator extends Transient {
  readonly title = "an iterator";
  readonly #isUsed: Cell;

  constructor(
    b: Builder,
    readonly list: List,
  ) {
    super(b, "iterator");
    this.#isUsed = b.cell("is used", false);
  }

  isSameIn(): boolean {
    return false;
  }

  override get(b: Builder): Value {
    return b.refuse("an iterator can only be looped over or spread; make an array of it with [...iterator]");
  }

  take(b: Builder): List {
    if (this.#isUsed.value !== false)
      b.refuse("an iterator can be used only once; make an array of it with [...iterator]");
    b.write(this.#isUsed, true);
    return this.list;
  }
}

/** A value as one array to read, though it may be another in each trial. */
export function listOf(b: Builder, value: Value): List {
  const describe = (option: Value): string =>
    `an array is needed here, and this is ${titleOf(option)}; check the expression`;
  return asOneList(demand(b, value, isList, describe));
}

/** The same for all that `for…of` takes. */
export function iterableOf(b: Builder, value: Value): List {
  const listIn = (option: Value): Value =>
    typeof option === "string"
      ? b.lowering.once(`letters of ${option}`, () => new GivenList([...option]))
      : option instanceof ListIterator
        ? option.take(b)
        : option;
  return value instanceof ListIterator ? value.take(b) : listOf(b, mapOptions(b, value, listIn));
}

/** 1 where an index is whole, and from 0 up to but not including `end`. */
export function isIndex(b: Builder, index: Operand, end: Operand): Operand {
  return b.all(b.isWithin("CheckIndex", index, 0, Infinity), b.calculate("Less", index, end));
}

/** Checks an index against an end. `learn` is given the index of a trial that fails, and that end. */
function checkIndex(b: Builder, index: Operand, end: Operand, learn?: (index: number, end: number) => boolean): void {
  const describe = ([, value, length]: readonly number[]): string =>
    `index ${value} is out of range for an array of length ${length}`;
  const within = typeof end === "number" ? index : b.calculate("Select", b.calculate("Less", index, end), index, -1);
  const range = [0, typeof end === "number" ? end - 1 : Infinity] as const;
  if (!learn) b.check("CheckIndex", within, range, describe, [index, end]);
  else b.assume("CheckIndex", within, range, { describe, learn: ([, x, y]) => learn(x, y) }, [index, end]);
}

function overreach(site: Site, how: 1 | 2): true {
  site.overreach = Math.max(site.overreach, how);
  return true;
}

/** An element, or `outside` for an index that is out of range. `mayMiss` says that the text expects that. */
export function elementOr(b: Builder, list: List, given: Operand, outside: () => Value, mayMiss = false): Value {
  const length = list.length(b);
  const index = typeof length === "number" ? b.known(given) : given;
  if (typeof index === "number" && typeof length === "number")
    return isIndex(b, index, length) ? list.at(b, index) : outside();
  const site = b.site("read").template;
  if (mayMiss || site.overreach > 0 || length === 0)
    return choose(b, isIndex(b, index, length), [outside(), list.at(b, index)]);
  checkIndex(b, index, length, () => overreach(site, 2));
  return list.at(b, index);
}

/** 1 where an array is not empty. As with an index, that is first assumed. */
export function hasElements(b: Builder, list: List): Operand {
  const length = list.length(b);
  const site = b.site("empty").template;
  if (typeof length === "number" || site.overreach > 0) return b.calculate("Less", 0, length);
  b.assume("CheckRange", length, [1, Infinity], {
    describe: () => "the array is empty",
    learn: () => overreach(site, 2),
  });
  return 1;
}

/** `list[index]`. */
export function readElement(b: Builder, list: List, index: Operand, mayMiss: boolean): Value {
  function pastEnd(): Value {
    const length = list.length(b);
    const known = typeof length === "number" ? length : undefined;
    return b.lowering.once(`past ${known}`, () => new PastEnd(known)).make(index);
  }
  return present(b, elementOr(b, list, index, pastEnd, mayMiss));
}

/** Sets the elements from one index up to another. Cells are set one by one, which keeps them cells. */
export function eachInRange(
  b: Builder,
  list: LocalList,
  from: Operand,
  to: Operand,
  put: (index: Operand) => void,
): void {
  if (list.isStored || typeof from !== "number" || typeof to !== "number")
    return void forEachIndex(b, { role: "fill", from, to, most: list.most }, put);
  b.spend(Math.max(to - from, 0));
  for (let index = from; index < to; index++) put(index);
}

/** Lengthens an array, if it must, so that it has an index. Any slots that it gains before that get `blank`, unless it has none. */
export function reach(b: Builder, list: LocalList, index: Operand, blank?: { readonly value: Value }): void {
  const length = list.length(b);
  onlyIf(b, b.calculate("AtMost", length, index), () => {
    list.resize(b, b.calculate("Add", index, 1), 1);
    if (blank) eachInRange(b, list, length, index, (i) => list.setElement(b, i, blank.value));
  });
}

/** The arrays that a value may be, if a trial may change them. */
export function changeable(b: Builder, value: Value): Value {
  const describe = (option: Value): string =>
    `${titleOf(option)} cannot be changed; change a copy that is made inside the function`;
  return demand(b, value, (option) => option instanceof LocalList, describe);
}

/** `lists[index] = value`, for arrays of one kind. A typed array must have the index. */
export function writeElement(b: Builder, given: Value, givenIndex: Operand, value: Value): void {
  const lists = changeable(b, given);
  const list = asOneList(lists);
  const length = list.length(b);
  const index = typeof length === "number" ? b.known(givenIndex) : givenIndex;
  const isKnown = typeof index === "number" && typeof length === "number";
  const site = b.site("write").template;
  const mayGrow = list.arrayKind === "Array";
  if (mayGrow && !isKnown && (length === 0 || index === length)) overreach(site, 1);
  const how = !mayGrow ? 0 : isKnown ? 2 * Number(index >= length) : site.overreach;
  const learn = (x: number, end: number): boolean =>
    Number.isInteger(x) && x >= 0 && overreach(site, how === 0 && x === end ? 1 : 2);
  if (how < 2)
    checkIndex(b, index, how === 0 ? length : b.calculate("Add", length, 1), mayGrow && !isKnown ? learn : undefined);
  else b.check("CheckIndex", index, [0, Infinity], ([x]) => `index ${x} is out of range for any array`);
  if (how === 0 && lists instanceof Union && new PickedList(lists).tryToPut(b, index, value)) return;
  eachOption(b, lists, (option) => {
    if (how > 0) reach(b, option as LocalList, index, how === 2 ? { value: HOLE } : undefined);
    (option as LocalList).put(b, index, value);
  });
}

/** `lists.length = length`. */
export function writeLength(b: Builder, lists: Value, given: Operand): void {
  if (optionsOf(lists).some((list) => (list as List).arrayKind !== "Array"))
    b.refuse("the length of a typed array cannot be set; use a plain array");
  const length = b.knownSize(given);
  const site = b.site("length").template;
  b.check("CheckIndex", length, [0, Infinity], ([x]) => `an array's length must be a whole number, got ${x}`);
  eachOption(b, changeable(b, lists), (option) => {
    const list = option as LocalList;
    const before = list.length(b);
    const mayGrow = typeof length === "number" && typeof before === "number" ? length > before : site.overreach > 0;
    if (!mayGrow && length !== 0 && !(typeof length === "number" && typeof before === "number"))
      checkIndex(b, length, b.calculate("Add", before, 1), () => overreach(site, 2));
    list.resize(b, length);
    if (mayGrow) eachInRange(b, list, before, length, (i) => list.setElement(b, i, HOLE));
  });
}

/** A new array whose elements the caller sets by a loop. They are in memory from the start, if that loop will repeat. */
export function newList(
  b: Builder,
  arrayKind: ArrayKind,
  length: Operand,
  most: number,
  isUnrolled = false,
): LocalList {
  const isLong = typeof length !== "number" || (length > SHORT_ITERATIONS && b.plan.eagerness === 0 && !isUnrolled);
  return LocalList.ofLength(b, arrayKind, { length, most }, isLong);
}

/** A new array whose elements are made in turn. */
export function tabulate(
  b: Builder,
  arrayKind: ArrayKind,
  { length, most }: { readonly length: Operand; readonly most: number },
  elementAt: (index: Operand) => Value,
): LocalList {
  const to = b.knownSize(length);
  const list = newList(b, arrayKind, to, most, mustBeUnrolled(b, "elements"));
  forEachIndex(b, { role: "elements", to, most }, (i) => list.setElement(b, i, asElement(b, arrayKind, elementAt(i))));
  return list;
}

/** A new array of so many of another's elements, from an index on. Copying cells costs nothing. */
export function copyOf(
  b: Builder,
  list: List,
  from: Operand,
  length: Operand,
  change = (item: Value): Value => item,
  arrayKind = list.arrayKind,
): LocalList {
  const elementAt = (i: Operand): Value => change(list.at(b, from === 0 ? i : b.calculate("Add", from, i)));
  const isInCells = list instanceof LocalList ? !list.isStored : list.most <= SHORT_ITERATIONS;
  if (typeof from !== "number" || typeof length !== "number" || !isInCells)
    return tabulate(b, arrayKind, { length, most: list.most }, elementAt);
  return LocalList.of(
    b,
    Array.from({ length }, (_, i) => elementAt(i)),
    arrayKind,
  );
}
