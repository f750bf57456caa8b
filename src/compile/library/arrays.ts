// The ways to make an array: literals, constructors and `from`.

import { NUMBER, type Operand, Register } from "../ir/instructions.js";
import { SHORT_ITERATIONS, forEachIndex } from "../lower/loops.js";
import { callValue, getMember, listOf } from "../lower/members.js";
import type { Builder } from "../values/builder.js";
import { collapsed, numberOf, optionsOf } from "../values/choose.js";
import { Fields } from "../values/fields.js";
import { LONGEST_ARRAY, List, LocalList } from "../values/lists.js";
import { Native, Spread } from "../values/objects.js";
import type { ArrayKind } from "../values/typed.js";
import type { Value } from "../values/values.js";

/** A new array whose elements are made in turn. A long one is in memory, unless its elements are objects, for which its loop is unrolled. */
export function tabulate(
  b: Builder,
  kind: ArrayKind,
  length: Operand,
  capacity: number,
  elementAt: (index: Operand) => Value,
): LocalList {
  const loop = b.requirements.partOf(b.place.node, "elements"),
    varies = typeof length !== "number",
    list = new LocalList(b, kind, {
      varies,
      isStored: capacity > SHORT_ITERATIONS && !b.requirements.unrolled.has(loop),
    });
  list.resize(b, length, capacity);
  forEachIndex(b, loop, [0, length], (index) => list.put(b, index, elementAt(index)));
  return list;
}

/** Sets the elements from one index up to another. Cells are set one by one, which keeps them cells. */
export function fillRange(
  b: Builder,
  list: LocalList,
  from: Operand,
  to: Operand,
  put: (index: Operand) => void,
): void {
  if (list.storage || typeof from !== "number" || typeof to !== "number")
    return void forEachIndex(b, b.requirements.partOf(b.place.node, "fill"), [from, to], put);
  b.spend(to - from);
  for (let index = from; index < to; index++) put(index);
}

export function append(b: Builder, list: LocalList, items: readonly (Value | Spread)[]): LocalList {
  items.forEach((item, i) => {
    if (!(item instanceof Spread)) return list.push(b, item);
    const source = listOf(b, item.list),
      [start, count] = [list.length(b), source.length(b)];
    list.resize(
      b,
      b.calculate("Add", start, count),
      b.repeatsSince(list.born) ? Infinity : list.capacity(b) + source.capacity(b),
    );
    forEachIndex(b, b.requirements.partOf(b.place.node, `spread ${i}`), [0, count], (index) =>
      list.put(b, b.calculate("Add", start, index), source.at(b, index)),
    );
  });
  return list;
}

export function arrayOf(b: Builder, items: readonly (Value | Spread)[]): LocalList {
  const spreads = items.filter((item) => item instanceof Spread),
    varies = spreads.some(({ list }) => typeof listOf(b, list).length(b) !== "number");
  return append(b, new LocalList(b, "Array", { varies, isStored: spreads.length > 0 }), items);
}

/** The most that a checked length can be. */
function checkLength(b: Builder, length: Operand): number {
  const rule = `an array's length must be a whole number up to ${LONGEST_ARRAY}`;
  if (typeof length === "number" && !(Number.isInteger(length) && length >= 0 && length <= LONGEST_ARRAY))
    b.refuse(`${rule}, got ${length}; pass long data in params`);
  b.check("CheckIndex", length, 0, LONGEST_ARRAY, (x) => `${rule}, got ${x}`);
  return typeof length === "number" ? length : LONGEST_ARRAY;
}

/** `{ length }` takes its length as JavaScript does: cut to a whole number, with 0 for NaN and for less. */
function wholeLength(b: Builder, given: Value): Operand {
  if (given === undefined) b.refuse("an array's length is undefined; check its name in params");
  const whole = b.calculate("Trunc", numberOf(b, given));
  return b.calculate("Select", b.calculate("Less", 0, whole), whole, 0);
}

function from(b: Builder, kind: ArrayKind, [source, make]: readonly Value[]): LocalList {
  const list = optionsOf(source).every((option) => option instanceof Fields) ? undefined : listOf(b, source),
    length = list?.length(b) ?? wholeLength(b, getMember(b, source, "length"));
  if (source instanceof Fields && source.slots.size > 1)
    b.refuse("`from` takes an array, or { length } alone; use one of those");
  return tabulate(b, kind, length, list?.capacity(b) ?? checkLength(b, length), (index) => {
    const element = list?.at(b, index);
    return make === undefined ? element : callValue(b, make, [element, index]);
  });
}

function construct(b: Builder, kind: ArrayKind, args: readonly Value[]): LocalList {
  const first = collapsed(b, args[0]),
    isLength = typeof first === "number" || (first instanceof Register && first.kinds & NUMBER);
  if (kind !== "Array" && optionsOf(first).every((option) => option instanceof List)) return from(b, kind, [first]);
  if (args.length === 1 && first === undefined) b.refuse("an array's length is undefined; check its name in params");
  if (args.length === 0 || (kind === "Array" && (args.length > 1 || !isLength))) return LocalList.of(b, args, kind);
  const length = numberOf(b, first),
    list = new LocalList(b, kind, { varies: typeof length !== "number" }),
    // An empty slot in memory is NaN, but adds nothing to the kinds that are there.
    blank = kind !== "Array" ? 0 : list.storage && new Register(b.produce({ op: "Copy", args: [NaN] }).id, 0);
  list.resize(b, length, checkLength(b, length));
  fillRange(b, list, 0, length, (index) => list.put(b, index, blank));
  b.write(list.holes, kind === "Array");
  return list;
}

export function arrayMaker(kind: ArrayKind): Native {
  const members = new Map<string, Value>([
    ["from", new Native("`from`", (b, args) => from(b, kind, args))],
    ["of", new Native("`of`", (b, args) => LocalList.of(b, args, kind))],
  ]);
  const maker = new Native(kind, (b, args) => construct(b, kind, args), members);
  maker.withNew = kind === "Array" ? "may" : "must";
  return maker;
}
