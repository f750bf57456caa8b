// The methods that leave their array as it is.

import type { Operand } from "../../ir/instructions.js";
import type { Builder } from "../../lower/builder.js";
import { ListIterator, copyOf, elementOr, tabulate } from "../../lower/elements.js";
import { List, LocalList, asOneList, isList } from "../../lower/lists.js";
import { SHORT_ITERATIONS, forEachIndex } from "../../lower/loops.js";
import { callValue } from "../../lower/members.js";
import { Spread } from "../../lower/objects.js";
import { equality, primitiveOf } from "../../lower/operators.js";
import { type Region, branch, eachGroup, onlyIf } from "../../lower/regions.js";
import { concatenate } from "../../lower/text.js";
import { demand, mapOptions, narrow, present, testOptions, truthOf } from "../../lower/unions.js";
import { LENGTH } from "../../plan/allocations.js";
import { MOST_EAGER } from "../../plan/plan.js";
import { HOLE, NOTHING, type Value, isMissing, isNumber, isUndefined, optionsOf } from "../../plan/values.js";
import { append } from "../arrays.js";
import { type Call, type Method, placeOf, wholeOf } from "./call.js";
import { reverse } from "./changers.js";
import { sort } from "./sort.js";

const isThere = (option: Value): boolean => option !== HOLE;

/** An element as a method finds it after callbacks, which may have made the array shorter than `length`. */
function itemAt({ b, list }: Call, index: Operand, length: Operand): Value {
  return list.canChange && list.length(b) !== length ? elementOr(b, list, index, () => HOLE) : list.at(b, index);
}

/** What `use` makes of an element. An empty slot stays one. */
function unlessHole(b: Builder, item: Value, use: (item: Value) => Value | void): Value {
  return branch(
    b,
    testOptions(b, item, isThere),
    () => use(present(b, narrow(item, isThere))),
    () => HOLE,
  );
}

interface Visits {
  /** Where they start, unless they go backwards. */
  readonly from?: Operand | "backwards";
  /** Whether an empty slot is visited, as `undefined`. */
  readonly withHoles?: boolean;
  /** The result, unless a visit leaves with another. */
  readonly last?: Value;
}

function visitEach(
  call: Call,
  { from = 0, withHoles, last }: Visits,
  visit: (item: Value, index: Operand, region: Region) => void,
): Value {
  const { b, list } = call;
  const length = list.length(b);
  const ends =
    from === "backwards"
      ? ({ from: b.calculate("Subtract", length, 1), to: -1, step: -1 } as const)
      : { from, to: length };
  function body(index: Operand, region: Region): void {
    const item = itemAt(call, index, length);
    if (withHoles) visit(present(b, item), index, region);
    else unlessHole(b, item, (own) => visit(own, index, region));
  }
  return forEachIndex(b, { role: "visit", most: list.most || undefined, ...ends }, body, () => last);
}

/** A callback, with its `this`. */
function callback({ b, self }: Call, fn: Value, that: Value): (item: Value, index: Operand) => Value {
  return (item, index) => callValue(b, fn, [item, index, self], that);
}

/** A method that visits until a callback's truth is `stopsAt`, and then gives what `found` does. */
const searching =
  (visits: Visits, stopsAt: boolean, found: (item: Value, index: Operand) => Value): Method<List> =>
  (call, test, that) =>
    visitEach(call, visits, (item, index, region) =>
      region.leaveIf(truthOf(call.b, callback(call, test, that)(item, index)), !stopsAt, found(item, index)),
    );

function slice(call: Call, start?: Value, end?: Value): LocalList {
  const { b, list } = call;
  const from = placeOf(call, start, 0);
  const to = placeOf(call, end, list.length(b));
  return copyOf(b, list, from, from === 0 ? to : b.calculate("Max", b.calculate("Subtract", to, from), 0));
}

/** A copy with `undefined` for each empty slot. */
const filledCopy = ({ b, list }: Call): LocalList =>
  copyOf(b, list, 0, list.length(b), (item) => (item === NOTHING ? item : present(b, item)));

function filter(call: Call, test: Value, that?: Value): Value {
  const { b, list } = call;
  const length = list.length(b);
  const isLong = typeof length !== "number" || (length > SHORT_ITERATIONS && b.plan.eagerness < MOST_EAGER);
  const kept = LocalList.make(b, list.arrayKind, isLong);
  visitEach(call, {}, (item, index) => {
    const passes = b.knownTruth(truthOf(b, callback(call, test, that)(item, index)));
    if (typeof passes === "number" || !kept.isStored) return onlyIf(b, passes, () => kept.push(b, item, MOST_EAGER));
    // Storing every element, and counting only those that pass, takes no branch.
    const place = kept.length(b);
    kept.push(b, item, MOST_EAGER);
    kept.slots.put(b, LENGTH, b.calculate("Add", place, b.calculate("Select", passes, 1, 0)));
  });
  return kept;
}

function reduce(call: Call, ...args: Value[]): Value {
  const { b, list, self } = call;
  const describe = (): string => "`reduce` of an empty array needs a first value";
  if (args.length < 2) b.check("CheckRange", list.length(b), [1, Infinity], describe);
  const total = b.cell("total", args.length < 2 ? list.at(b, 0) : args[1]);
  visitEach(call, { from: Number(args.length < 2) }, (item, index) => {
    const before = b.read(total);
    const step = (): Value => callValue(b, args[0], [narrow(before, isThere), item, index, self]);
    b.write(
      total,
      branch(b, testOptions(b, before, isThere), step, () => item),
    );
  });
  return present(b, demand(b, b.read(total), isThere, describe));
}

function includes(call: Call, wanted: Value, start?: Value): Value {
  const { b } = call;
  const isNaN = (value: Value): Operand =>
    mapOptions(b, value, (option) => (isNumber(option) ? b.calculate("Unequal", option, option) : 0)) as Operand;
  const wantsNaN = isNaN(wanted);
  return visitEach(call, { from: placeOf(call, start, 0), withHoles: true, last: false }, (item, _, region) =>
    region.leaveIf(b.calculate("Select", wantsNaN, isNaN(item), equality(b, item, wanted)), false, true),
  );
}

const indexOf = (call: Call, wanted: Value, from: Visits["from"]): Value =>
  visitEach(call, { from, last: -1 }, (item, index, region) =>
    region.leaveIf(equality(call.b, item, wanted), false, index),
  );

function at({ b, list }: Call, given: Value): Value {
  const whole = wholeOf(b, given);
  const fromEnd = (): Operand => b.calculate("Add", list.length(b), whole);
  const index = branch(b, b.calculate("Less", whole, 0), fromEnd, () => whole) as Operand;
  return present(
    b,
    elementOr(b, list, index, () => undefined, true),
  );
}

/** Runs one thing on the options of a value that are plain arrays, and another on the rest. */
function ifArray(b: Builder, value: Value, ofArray: (list: List) => void, ofOther: (value: Value) => void): void {
  const isPlain = (option: Value): boolean => isList(option) && option.arrayKind === "Array";
  eachGroup(b, value, isPlain, (part) => (isPlain(optionsOf(part)[0]) ? ofArray(asOneList(part)) : ofOther(part)));
}

function concat({ b, self }: Call, ...others: Value[]): Value {
  const all = LocalList.make(b, "Array");
  function addAll(list: List): void {
    const length = list.length(b);
    const isShort = typeof length === "number" && (length <= SHORT_ITERATIONS || b.plan.eagerness > 0);
    append(b, all, isShort ? list.items(b) : [new Spread(list, length)]);
  }
  for (const part of [self, ...others]) ifArray(b, part, addAll, (item) => all.push(b, item));
  return all;
}

/** The array of what `partOf` gives for each element. A part that is an array gives its own elements. */
function flatten(call: Call, partOf: (item: Value, index: Operand) => Value): Value {
  const { b } = call;
  const all = LocalList.make(b, "Array");
  const add = (item: Value): void => all.push(b, item);
  const addAll = (list: List): void => void visitEach({ b, list, self: list }, {}, add);
  visitEach(call, {}, (item, index) => ifArray(b, partOf(item, index), addAll, add));
  return all;
}

function join({ b, list }: Call, given?: Value): Value {
  const separator = mapOptions(b, given, (option) => (isUndefined(option) ? "," : option));
  const texts = list
    .items(b)
    .map((item) => mapOptions(b, primitiveOf(b, present(b, item)), (x) => (isMissing(x) ? "" : x)));
  return concatenate(
    b,
    texts.flatMap((text, i) => (i === 0 ? [text] : [primitiveOf(b, separator), text])),
  );
}

/** An array as an iterator shows it. */
class View extends List {
  readonly arrayKind = "Array";
  readonly most: number;
  readonly canChange: boolean;

  constructor(
    readonly list: List,
    readonly at: List["at"],
  ) {
    super();
    this.most = list.most;
    this.canChange = list.canChange;
  }

  length(b: Builder): Operand {
    return this.list.length(b);
  }
}

const iterator =
  (elementAt: (b: Builder, list: List, index: Operand) => Value): Method<List> =>
  ({ b, list }) =>
    new ListIterator(b, new View(list, (own, index) => elementAt(own, list, index)));

function entryAt(b: Builder, list: List, index: Operand): Value {
  const item = list.at(b, index);
  return LocalList.of(b, [index, item === NOTHING ? item : present(b, item)], "Array", "entry");
}

export const READERS: Record<string, Method<List>> = {
  forEach: (call, visit, that) => visitEach(call, {}, (item, index) => void callback(call, visit, that)(item, index)),
  map(call, make, that) {
    const { b, list } = call;
    const length = list.length(b);
    return tabulate(b, list.arrayKind, { length, most: list.most }, (index) =>
      unlessHole(b, itemAt(call, index, length), (item) => callback(call, make, that)(item, index)),
    );
  },
  filter,
  reduce,
  some: searching({ last: false }, true, () => true),
  every: searching({ last: true }, false, () => false),
  find: searching({ withHoles: true }, true, (item) => item),
  findIndex: searching({ withHoles: true, last: -1 }, true, (_, index) => index),
  findLast: searching({ withHoles: true, from: "backwards" }, true, (item) => item),
  findLastIndex: searching({ withHoles: true, from: "backwards", last: -1 }, true, (_, index) => index),
  indexOf: (call, wanted, start) => indexOf(call, wanted, placeOf(call, start, 0)),
  lastIndexOf(call, wanted, ...more) {
    if (more.length > 0) call.b.refuse("`lastIndexOf` takes no start here; slice the array first");
    return indexOf(call, wanted, "backwards");
  },
  includes,
  slice,
  at,
  concat,
  join,
  flat(call, ...depth) {
    if (depth.length > 0) call.b.refuse("`flat` takes no depth here; call it once for each level");
    return flatten(call, (item) => item);
  },
  flatMap: (call, make, that) => flatten(call, callback(call, make, that)),
  toSorted: (call, comparator) => sort(call.b, filledCopy(call), comparator),
  toReversed: (call) => reverse({ ...call, list: filledCopy(call) }),
  keys: iterator((_b, _list, index) => index),
  values: iterator((b, list, index) => list.at(b, index)),
  entries: iterator(entryAt),
};
