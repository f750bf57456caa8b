// The methods that change their array. An empty slot moves as any element does.

import type { Operand } from "../../ir/instructions.js";
import { copyOf, eachInRange, hasElements, listOf } from "../../lower/elements.js";
import type { LocalList } from "../../lower/lists.js";
import { branch } from "../../lower/regions.js";
import { present } from "../../lower/unions.js";
import type { Value } from "../../plan/values.js";
import { append } from "../arrays.js";
import { type Call, type Method, placeOf, wholeOf } from "./call.js";
import { sort } from "./sort.js";

export function reverse({ b, list }: Call<LocalList>): Value {
  const last = b.calculate("Subtract", list.length(b), 1);
  eachInRange(b, list, 0, b.calculate("Ceil", b.calculate("Multiply", last, 0.5)), (index) => {
    const mirror = b.calculate("Subtract", last, index);
    const [low, high] = [list.at(b, index), list.at(b, mirror)];
    list.put(b, index, high);
    list.put(b, mirror, low);
  });
  return list;
}

function fill(call: Call<LocalList>, value: Value, start?: Value, end?: Value): Value {
  const { b, list } = call;
  eachInRange(b, list, placeOf(call, start, 0), placeOf(call, end, list.length(b)), (index) =>
    list.put(b, index, value),
  );
  return list;
}

/** Takes so many elements out, from an index on, and moves down those that follow. */
function remove({ b, list }: Call<LocalList>, from: Operand, count: Operand): void {
  const left = b.calculate("Subtract", list.length(b), count);
  eachInRange(b, list, from, left, (index) => list.put(b, index, list.at(b, b.calculate("Add", index, count))));
  list.resize(b, left);
}

function takeOff(call: Call<LocalList>, end: "first" | "last"): Value {
  const { b, list } = call;
  const last = b.calculate("Subtract", list.length(b), 1);
  function take(): Value {
    const item = present(b, list.at(b, end === "last" ? last : 0));
    if (end === "last") list.resize(b, last);
    else remove(call, 0, 1);
    return item;
  }
  return branch(b, hasElements(b, list), take, () => undefined);
}

/** Puts items in at an index, and moves up the elements from there on. */
function insert({ b, list }: Call<LocalList>, from: Operand, items: readonly Value[]): void {
  const length = list.length(b);
  const last = b.calculate("Subtract", length, 1);
  append(b, list, items);
  eachInRange(b, list, 0, b.calculate("Subtract", length, from), (moved) => {
    const index = b.calculate("Subtract", last, moved);
    list.put(b, b.calculate("Add", index, items.length), list.at(b, index));
  });
  items.forEach((item, i) => list.put(b, b.calculate("Add", from, i), item));
}

function splice(call: Call<LocalList>, ...args: Value[]): Value {
  const { b, list } = call;
  const from = placeOf(call, args[0], 0);
  const rest = b.calculate("Subtract", list.length(b), from);
  const asked = args.length === 1 ? rest : b.calculate("Max", b.knownSize(wholeOf(b, args[1])), 0);
  const count = asked === 0 ? 0 : b.calculate("Min", asked, rest);
  const taken = copyOf(b, list, from, count);
  if (count !== 0) remove(call, from, count);
  if (args.length > 2) insert(call, from, args.slice(2));
  return taken;
}

/** No two arrays share memory, so the source can overlap the target only where it is the target. */
function set({ b, list }: Call<LocalList>, given: Value, offset?: Value): Value {
  const source = listOf(b, given);
  const from = b.knownSize(wholeOf(b, offset));
  const to = b.calculate("Add", from, source.length(b));
  const fits = b.all(b.calculate("AtMost", 0, from), b.calculate("AtMost", to, list.length(b)));
  const describe = ([, start, end, length]: readonly number[]): string =>
    `\`set\` would write from ${start} up to ${end} in an array of length ${length}`;
  b.check("CheckRange", fits, [1, 1], describe, [from, to, list.length(b)]);
  eachInRange(b, list, from, to, (index) =>
    list.put(b, index, present(b, source.at(b, b.calculate("Subtract", index, from)))),
  );
  return undefined;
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
  set,
  reverse,
  sort: ({ b, list }, comparator) => sort(b, list, comparator),
};
