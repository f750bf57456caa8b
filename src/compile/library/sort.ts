// Sorts that keep equal elements in order, as JavaScript's does. Neither branches, so trials stay together.

import { type Operand, effectOf } from "../ir/instructions.js";
import { forEachIndex } from "../lower/loops.js";
import { callValue } from "../lower/members.js";
import type { Builder, Journal } from "../values/builder.js";
import { choose, numberOf } from "../values/choose.js";
import { LocalList } from "../values/lists.js";
import { type Value, isSimple } from "../values/values.js";

/** Up to so many numbers are quicker to sort in registers. */
const MOST_IN_REGISTERS = 28;

/** Whether the later of two elements must go first. */
type Overtakes = (later: Value, earlier: Value) => Operand;

/** A typed array's own order, with −0 before 0 and NaN last. */
function numericOrder(b: Builder): Overtakes {
  return (later, earlier) => {
    const [x, y] = [numberOf(b, later), numberOf(b, earlier)],
      isBelow = b.calculate("Multiply", b.calculate("Equal", x, x), b.calculate("Not", b.calculate("AtMost", y, x)));
    return b.calculate(
      "Select",
      b.calculate("Equal", x, y),
      b.calculate("Less", b.calculate("Divide", 1, x), b.calculate("Divide", 1, y)),
      isBelow,
    );
  };
}

/** Engines differ in which pairs they compare, so a comparator with an effect has no one meaning. */
function orderOf(b: Builder, comparator: Value): Overtakes {
  return (later, earlier) => {
    const journal: Journal = new Map(),
      start = b.code.length,
      time = b.tick();
    b.journals.push(journal);
    const order = numberOf(b, callValue(b, comparator, [later, earlier]));
    b.journals.pop();
    const draws = b.code
      .slice(start)
      .some(
        (each) =>
          effectOf(each) === "draws" ||
          each.op === "Buffered" ||
          each.op === "Quantile" ||
          (each.op === "Task" && each.title.startsWith("draw")),
      );
    if (draws || [...journal.keys()].some(({ born }) => born < time))
      b.refuse(
        "a comparator must not draw, or change anything; to shuffle, swap each element with one at a drawn index",
      );
    return b.calculate("Less", order, 0);
  };
}

function sortInRegisters(b: Builder, items: Value[], overtakes: Overtakes): Value[] {
  for (let end = 1; end < items.length; end++) {
    for (let i = end; i > 0; i--) {
      const pair = [items[i - 1], items[i]],
        swaps = overtakes(pair[1], pair[0]);
      items[i - 1] = choose(b, swaps, pair);
      items[i] = choose(b, swaps, pair.toReversed());
    }
  }
  return items;
}

/** Merges each two neighbouring runs of `width` elements into `target`. */
function mergeRuns(b: Builder, list: LocalList, target: LocalList, width: Operand, overtakes: Overtakes): void {
  const length = list.length(b),
    last = b.calculate("Subtract", length, 1),
    cells = [0, 0, 0, 0].map((start) => b.cell(start)),
    endAfter = (start: Operand): Operand => b.calculate("Min", b.calculate("Add", start, width), length);
  forEachIndex(b, b.requirements.partOf(b.place.node, "merge"), [0, length], (place) => {
    const before = cells.map((cell) => b.read(cell) as Operand),
      isNewPair = b.calculate("Equal", place, before[3]),
      starts = [place, endAfter(place), endAfter(place), endAfter(endAfter(place))],
      [left, right, middle, end] = before.map((value, i) => b.calculate("Select", isNewPair, starts[i], value));
    // Neither passes the length. Saying so gives the optimiser a bound.
    const within = [left, right].map((index) => b.calculate("Min", index, length)),
      pair = [left, right].map((index) => list.presentAt(b, b.calculate("Min", index, last))),
      isRightFirst = b.calculate("Select", b.calculate("Less", left, middle), overtakes(pair[1], pair[0]), 1),
      takesRight = b.calculate("Multiply", isRightFirst, b.calculate("Less", right, end));
    target.put(b, place, choose(b, takesRight, pair));
    const after = [b.calculate("Not", takesRight), takesRight].map((step, i) => b.calculate("Add", within[i], step));
    after.push(middle, end);
    cells.forEach((cell, i) => b.write(cell, after[i]));
  });
}

export function sort(b: Builder, list: LocalList, comparator: Value): LocalList {
  if (comparator === undefined && list.kind === "Array")
    b.refuse("`sort` with no comparator orders numbers as text; pass (a, b) => a - b");
  const overtakes = comparator === undefined ? numericOrder(b) : orderOf(b, comparator),
    length = list.length(b),
    { node } = b.place;
  if (typeof length === "number" && (length <= MOST_IN_REGISTERS || b.isInConstants)) {
    const items = Array.from({ length }, (_, i) => list.presentAt(b, i));
    if (items.includes(undefined))
      b.refuse("an array with undefined in it cannot be sorted here; filter that out first");
    if (items.every(isSimple) || b.isInConstants) {
      sortInRegisters(b, items, overtakes).forEach((item, i) => list.put(b, i, item));
      return list;
    }
  }
  if (!list.storage) list.needMemory(b);
  const spare = new LocalList(b, "Array", { site: b.requirements.partOf(node, "spare"), varies: true }),
    width = b.cell(1),
    rounds =
      typeof length === "number"
        ? 32 - Math.clz32(Math.max(length - 1, 0))
        : b.calculate("Subtract", 32, b.calculate("Clz32", b.calculate("Max", b.calculate("Subtract", length, 1), 0)));
  spare.resize(b, length, list.capacity(b));
  forEachIndex(b, b.requirements.partOf(node, "rounds"), [0, rounds], () => {
    mergeRuns(b, list, spare, b.read(width) as Operand, overtakes);
    forEachIndex(b, b.requirements.partOf(node, "copy back"), [0, length], (i) => list.put(b, i, spare.at(b, i)));
    b.write(width, b.calculate("Min", b.calculate("Multiply", b.read(width) as Operand, 2), list.capacity(b)));
  });
  return list;
}
