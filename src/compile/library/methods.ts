// The methods of arrays, in terms of loops over indices. Each has JavaScript's meaning, and calls its callback in the same order.

import { BOOLEAN, type Operand } from "../ir/instructions.js";
import { SHORT_ITERATIONS, forEachIndex } from "../lower/loops.js";
import { callValue, listOf } from "../lower/members.js";
import { binary, isMissing, truthOf } from "../lower/operators.js";
import { type Region, branch, eachOption, onlyIf } from "../lower/regions.js";
import { RUN_PLAIN, didYouMean } from "../syntax/advice.js";
import type { Builder } from "../values/builder.js";
import { asKinds, checkPresent, numberOf, optionsOf } from "../values/choose.js";
import { List, ListIterator, LocalList } from "../values/lists.js";
import { Spread, method } from "../values/objects.js";
import { Choice, type Value, isSame, isSimple } from "../values/values.js";
import { append, arrayOf, fillRange, tabulate } from "./arrays.js";
import { sort } from "./sort.js";

/** A call of a method. `self` is the array as its callbacks get it. */
interface Call<Self extends List = List> {
  readonly b: Builder;
  readonly list: Self;
  readonly self: Value;
}

type Method<Self extends List> = (call: Call<Self>, ...args: Value[]) => Value;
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

/** An index as `slice` takes it: whole, counted from the end if it is negative, and within the array. */
function placeOf({ b, list }: Call, given: Value, usual: Operand): Operand {
  const length = list.length(b);
  return branch(
    b,
    isMissing(b, given, false),
    () => usual,
    () => {
      const cut = b.calculate("Trunc", numberOf(b, given)),
        whole = b.calculate("Select", cut, cut, 0);
      return branch(
        b,
        b.calculate("Less", whole, 0),
        () => b.calculate("Max", b.calculate("Add", length, whole), 0),
        () => b.calculate("Min", whole, length),
      );
    },
  ) as Operand;
}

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

function reverse({ b, list }: Call<LocalList>): Value {
  const last = b.calculate("Subtract", list.length(b), 1);
  fillRange(b, list, 0, b.calculate("Ceil", b.calculate("Multiply", last, 0.5)), (index) => {
    const mirror = b.calculate("Subtract", last, index),
      [low, high] = [list.at(b, index), list.at(b, mirror)];
    list.put(b, index, high);
    list.put(b, mirror, low);
  });
  return list;
}

function fill(call: Call<LocalList>, value: Value, start?: Value, end?: Value): Value {
  const { b, list } = call;
  fillRange(b, list, placeOf(call, start, 0), placeOf(call, end, list.length(b)), (index) => list.put(b, index, value));
  if (start === undefined && end === undefined) b.write(list.holes, false);
  return list;
}

/** Takes the last element off, or the first. */
function takeOff({ b, list }: Call<LocalList>, end: "first" | "last"): Value {
  const length = list.length(b),
    last = b.calculate("Subtract", length, 1);
  return branch(
    b,
    b.calculate("Less", 0, length),
    () => {
      const item = list.at(b, end === "last" ? last : 0);
      if (end === "first")
        fillRange(b, list, 0, last, (index) => list.put(b, index, list.at(b, b.calculate("Add", index, 1))));
      list.resize(b, last, list.capacity(b));
      return item;
    },
    () => undefined,
  );
}

/** Puts items in at an index, and moves up the elements from there on. */
function insert({ b, list }: Call<LocalList>, from: Operand, items: readonly Value[]): void {
  const length = list.length(b),
    last = b.calculate("Subtract", length, 1);
  append(b, list, items);
  fillRange(b, list, 0, b.calculate("Subtract", length, from), (moved) => {
    const index = b.calculate("Subtract", last, moved);
    list.put(b, b.calculate("Add", index, items.length), list.at(b, index));
  });
  items.forEach((item, i) => list.put(b, b.calculate("Add", from, i), item));
}

function splice(call: Call<LocalList>, ...args: Value[]): Value {
  const { b, list } = call;
  if (args.length === 0) b.refuse("`splice` needs a start; pass one");
  const length = list.length(b),
    from = placeOf(call, args[0], 0),
    rest = b.calculate("Subtract", length, from),
    asked = args.length > 1 ? b.calculate("Trunc", numberOf(b, args[1])) : rest,
    count = b.calculate("Min", b.calculate("Select", b.calculate("Less", 0, asked), asked, 0), rest);
  const taken = tabulate(
      b,
      "Array",
      count,
      Math.min(typeof asked === "number" ? asked || 0 : Infinity, list.capacity(b)),
      (index) => list.at(b, b.calculate("Add", from, index)),
    ),
    left = b.calculate("Subtract", length, count);
  fillRange(b, list, from, left, (index) => list.put(b, index, list.at(b, b.calculate("Add", index, count))));
  list.resize(b, left, list.capacity(b));
  if (args.length > 2) insert(call, from, args.slice(2));
  return taken;
}

const iterator =
  (elementAt: (call: Call, index: Operand) => Value): Method<List> =>
  (call) =>
    new ListIterator(call.b, call.list, (_, index) => elementAt(call, index));

const READERS: Record<string, Method<List>> = {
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

const CHANGERS: Record<string, Method<LocalList>> = {
  push: ({ b, list }, ...items) => append(b, list, items).length(b),
  pop: (call) => takeOff(call, "last"),
  shift: (call) => takeOff(call, "first"),
  unshift(call, ...items) {
    insert(call, 0, items);
    return call.list.length(call.b);
  },
  splice,
  fill,
  reverse,
  sort: ({ b, list }, comparator) => sort(b, list, comparator),
};

const NUMBER_TO_TEXT = ["toFixed", "toPrecision"];
const UNTYPED_ONLY = ["push", "pop", "shift", "unshift", "splice", "concat", "flat", "flatMap"];

function callOn(b: Builder, self: Value, name: string, args: readonly Value[]): Value {
  const list = listOf(b, self),
    isPlain = (option: Value): boolean => (option as List).kind === list.kind && !(option instanceof ListIterator);
  if (self instanceof ListIterator) self.get(b);
  if (self instanceof Choice && (name in CHANGERS || !self.options.every(isPlain)))
    return eachOption(b, self, (option) => callOn(b, option, name, args));
  if (list.kind !== "Array" && UNTYPED_ONLY.includes(name))
    b.refuse(`a typed array has no \`${name}\`; use a plain array`);
  if (name in READERS) return READERS[name]({ b, list, self }, ...args);
  if (!(list instanceof LocalList))
    return b.refuse(`${list.title} cannot be changed; change a copy that is made inside the function`);
  return CHANGERS[name]({ b, list, self }, ...args);
}

export function methodOf(b: Builder, object: Value, name: string): Value {
  if (NUMBER_TO_TEXT.includes(name) && isSimple(object) && object !== undefined)
    b.refuse(`\`${name}\` gives text, which a compiled function cannot build; round with Math.round(100 * x) / 100`);
  if (name === "length" || !optionsOf(object).some((option) => option instanceof List)) return undefined;
  if (!Object.hasOwn(READERS, name) && !Object.hasOwn(CHANGERS, name)) {
    const guess = didYouMean(name, ["length", ...Object.keys(READERS), ...Object.keys(CHANGERS)]);
    b.refuse(
      `an array has no \`${name}\` in a compiled function; ${guess ? `${guess}? If not, ` : ""}write it out with a loop, or ${RUN_PLAIN}`,
    );
  }
  const self = checkPresent(b, object, (missing) => `${missing} has no fields or elements`),
    bound = method(b, `\`${name}\``, (_, args) => callOn(b, self, name, args));
  // Only `push` looks for spreads among its arguments.
  if (name === "push") bound.callWithSpreads = (_, args) => callOn(b, self, name, args as Value[]);
  return bound;
}
