// The methods that leave their array as it is.

import { BOOLEAN, type Operand } from "../../ir/instructions.js";
import { SHORT_ITERATIONS, forEachIndex } from "../../lower/loops.js";
import { callValue, listOf } from "../../lower/members.js";
import { binary, truthOf } from "../../lower/operators.js";
import { type Region, branch, eachOption, onlyIf } from "../../lower/regions.js";
import type { Builder } from "../../values/builder.js";
import { asKinds, numberOf, optionsOf } from "../../values/choose.js";
import { List, ListIterator, LocalList } from "../../values/lists.js";
import { Spread } from "../../values/objects.js";
import { type Choice, type Value, isSame, isSimple } from "../../values/values.js";
import { arrayOf, tabulate } from "../arrays.js";
import { sort } from "../sort.js";
import { type Call, type Method, placeOf } from "./call.js";
import { reverse } from "./changers.js";

type Visit = (item: Value, index: Operand, region: Region) => void;

/** A callback must not shorten the array that it is called for. */
function itemAt({ b, list }: Call, index: Operand, length: Operand): Value {
  const now = list.length(b);
  if (list instanceof LocalList && !isSame(now, length))
    b.check(
      "CheckRange",
      b.calculate("Less", index, now),
      1,
      1,
      () => "a callback has shortened the array that it is called for",
    );
  return list.presentAt(b, index);
}

/** Visits the elements from `start` on, or all of them backwards. The result is what a visit leaves with, or else `last`. */
function visitEach(call: Call, visit: Visit, last?: Value, start: Operand | "backwards" = 0): Value {
  const { b, list } = call,
    length = list.length(b),
    range =
      start === "backwards" ? ([b.calculate("Subtract", length, 1), -1, -1] as const) : ([start, length] as const);
  return forEachIndex(
    b,
    b.requirements.partOf(b.place.node, "visit"),
    range,
    (index, region) => visit(itemAt(call, index, length), index, region),
    () => last,
  );
}

const holds = ({ b, self }: Call, test: Value, item: Value, index: Operand): Operand =>
  truthOf(b, callValue(b, test, [item, index, self]));

function slice(call: Call, start?: Value, end?: Value): LocalList {
  const { b, list } = call,
    from = placeOf(call, start, 0),
    length = b.calculate("Max", b.calculate("Subtract", placeOf(call, end, list.length(b)), from), 0),
    elementAt = (index: Operand): Value => list.presentAt(b, from === 0 ? index : b.calculate("Add", from, index));
  // Copying cells costs nothing.
  if (typeof from === "number" && typeof length === "number" && list instanceof LocalList && !list.storage)
    return LocalList.of(
      b,
      Array.from({ length }, (_, i) => elementAt(i)),
      list.kind,
    );
  return tabulate(b, list.kind, length, typeof length === "number" ? length : list.capacity(b), elementAt);
}

function filter(call: Call, test: Value): Value {
  const { b, list } = call,
    capacity = list.capacity(b),
    varies =
      typeof list.length(b) !== "number" ||
      (capacity > SHORT_ITERATIONS && b.requirements.mayTake("filters vary in length")),
    kept = new LocalList(b, list.kind, { varies });
  visitEach(call, (item, index) => {
    const passes = holds(call, test, item, index);
    if (typeof passes === "number" || !kept.varies) return onlyIf(b, passes, () => kept.push(b, item, capacity));
    // Storing every element, and counting only those that pass, takes no branch.
    const place = kept.length(b);
    kept.resize(b, b.calculate("Add", place, b.calculate("Select", passes, 1, 0)), capacity);
    kept.put(b, place, item);
  });
  return kept;
}

function reduce(call: Call, args: readonly Value[]): Value {
  const { b, list, self } = call,
    hasStart = args.length > 1;
  if (!hasStart)
    b.check("CheckRange", list.length(b), 1, Infinity, () => "`reduce` of an empty array needs a first value");
  const total = b.cell(hasStart ? args[1] : list.presentAt(b, 0));
  visitEach(
    call,
    (item, index) => b.write(total, callValue(b, args[0], [b.read(total), item, index, self])),
    undefined,
    hasStart ? 0 : 1,
  );
  return b.read(total);
}

const finding =
  (gives: "item" | "index", start?: "backwards"): Method<List> =>
  (call, test) =>
    visitEach(
      call,
      (item, index, region) => region.leaveIf(holds(call, test, item, index), false, gives === "item" ? item : index),
      gives === "item" ? undefined : -1,
      start,
    );

const isEqual = (b: Builder, x: Value, y: Value): Operand => truthOf(b, binary(b, "===", x, y));

function includes(call: Call, wanted: Value, start?: Value): Value {
  const { b } = call,
    isNaN = (value: Value): Operand =>
      optionsOf(value).some(isSimple) ? b.calculate("Not", isEqual(b, value, value)) : 0,
    wantsNaN = isNaN(wanted);
  const matches = (item: Value): Operand => b.calculate("Select", wantsNaN, isNaN(item), isEqual(b, item, wanted));
  return visitEach(
    call,
    (item, _, region) => region.leaveIf(matches(item), false, true),
    false,
    placeOf(call, start, 0),
  );
}

function at({ b, list }: Call, given: Value): Value {
  const length = list.length(b),
    cut = b.calculate("Trunc", numberOf(b, given)),
    index = b.calculate(
      "Select",
      b.calculate("Less", cut, 0),
      b.calculate("Add", length, cut),
      b.calculate("Select", cut, cut, 0),
    ),
    isWithin = b.calculate("Multiply", b.calculate("AtMost", 0, index), b.calculate("Less", index, length));
  return branch(
    b,
    isWithin,
    () => list.at(b, index),
    () => undefined,
  );
}

const isPlainArray = (value: Value): boolean =>
  value instanceof List && value.kind === "Array" && !(value instanceof ListIterator);

function concat({ b, list }: Call, ...others: Value[]): Value {
  const itemsOf = (part: Value): (Value | Spread)[] => {
    if (!optionsOf(part).some(isPlainArray)) return [part];
    const source = listOf(b, part),
      length = source.length(b);
    return typeof length === "number" ? Array.from({ length }, (_, i) => source.presentAt(b, i)) : [new Spread(source)];
  };
  return arrayOf(b, [list, ...others].flatMap(itemsOf));
}

/** The array of what `partOf` gives for each element. A part that is an array gives its own elements. */
function flatten(call: Call, partOf: (item: Value, index: Operand) => Value): Value {
  const { b, list } = call,
    most = list.capacity(b),
    loop = b.requirements.partOf(b.place.node, "flatten"),
    all = new LocalList(b, "Array", { varies: typeof list.length(b) !== "number" });
  let widest = 1;
  function add(part: Value): void {
    const areArrays = optionsOf(part).map(isPlainArray);
    if (!areArrays.includes(true)) return all.push(b, part, most * widest);
    if (areArrays.includes(false)) return void eachOption(b, part as Choice, add);
    const inner = listOf(b, part);
    widest = Math.max(widest, inner.capacity(b));
    forEachIndex(b, loop, [0, inner.length(b)], (i) => all.push(b, inner.presentAt(b, i), most * widest));
  }
  visitEach(call, (item, index) => add(partOf(item, index)));
  return all;
}

const iterator =
  (elementAt: (call: Call, index: Operand) => Value): Method<List> =>
  (call) =>
    new ListIterator(call.b, call.list, (_, index) => elementAt(call, index));

export const READERS: Record<string, Method<List>> = {
  forEach: (call, visit) => visitEach(call, (item, index) => void callValue(call.b, visit, [item, index, call.self])),
  map(call, make) {
    const { b, list, self } = call,
      length = list.length(b);
    return tabulate(b, list.kind, length, list.capacity(b), (index) =>
      callValue(b, make, [itemAt(call, index, length), index, self]),
    );
  },
  filter,
  reduce: (call, ...args) => reduce(call, args),
  some: (call, test) =>
    visitEach(call, (item, index, region) => region.leaveIf(holds(call, test, item, index), false, true), false),
  every: (call, test) =>
    visitEach(call, (item, index, region) => region.leaveIf(holds(call, test, item, index), true, false), true),
  find: finding("item"),
  findIndex: finding("index"),
  findLast: finding("item", "backwards"),
  findLastIndex: finding("index", "backwards"),
  indexOf: (call, wanted, start) =>
    visitEach(
      call,
      (item, index, region) => region.leaveIf(isEqual(call.b, item, wanted), false, index),
      -1,
      placeOf(call, start, 0),
    ),
  lastIndexOf(call, wanted, ...more) {
    if (more.length > 0) call.b.refuse("`lastIndexOf` takes no start here; slice the array first");
    return visitEach(
      call,
      (item, index, region) => region.leaveIf(isEqual(call.b, item, wanted), false, index),
      -1,
      "backwards",
    );
  },
  includes: (call, wanted, start) => asKinds(numberOf(call.b, includes(call, wanted, start)), BOOLEAN),
  slice,
  at,
  concat,
  flat(call, ...depth) {
    if (depth.length > 0) call.b.refuse("`flat` takes no depth here; call it once for each level");
    return flatten(call, (item) => item);
  },
  flatMap: (call, make) => flatten(call, (item, index) => callValue(call.b, make, [item, index, call.self])),
  toSorted: (call, comparator) => sort(call.b, slice(call), comparator),
  toReversed: (call) => reverse({ ...call, list: slice(call) }),
  keys: iterator((_, index) => index),
  values: iterator(({ b, list }, index) => list.at(b, index)),
  entries: iterator(({ b, list }, index) => LocalList.of(b, [index, list.at(b, index)])),
};
