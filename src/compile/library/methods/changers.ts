// The methods that change their array.

import type { Operand } from "../../ir/instructions.js";
import { branch } from "../../lower/regions.js";
import { numberOf } from "../../values/choose.js";
import type { LocalList } from "../../values/lists.js";
import type { Value } from "../../values/values.js";
import { append, fillRange, tabulate } from "../arrays.js";
import { sort } from "../sort.js";
import { type Call, type Method, placeOf } from "./call.js";

export function reverse({ b, list }: Call<LocalList>): Value {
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

export const CHANGERS: Record<string, Method<LocalList>> = {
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
