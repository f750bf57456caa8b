// Sorts that keep equal elements in order, as JavaScript's does. Neither branches, so trials stay together.

import type { Operand } from "../../ir/instructions.js";
import { BEFORE_TRIALS, type Builder } from "../../lower/builder.js";
import { LocalList } from "../../lower/lists.js";
import { forEachIndex } from "../../lower/loops.js";
import { callValue } from "../../lower/members.js";
import { binary } from "../../lower/operators.js";
import { branch } from "../../lower/regions.js";
import {
  choose,
  demand,
  isNumberOrBoolean,
  narrow,
  numberOf,
  present,
  tabulateOptions,
  truthOf,
} from "../../lower/unions.js";
import { ELEMENTS } from "../../plan/allocations.js";
import { Frame } from "../../plan/sites.js";
import { HOLE, type Value, isUndefined, optionsOf } from "../../plan/values.js";

/** Up to so many numbers are quicker to sort in registers. */
const MOST_IN_REGISTERS = 28;

/** Whether the later of two elements must go first. */
type Overtakes = (later: Value, earlier: Value) => Operand;

/** A typed array's own order, with −0 before 0 and NaN last. */
function numericOrder(b: Builder): Overtakes {
  return (later, earlier) => {
    const [x, y] = [numberOf(b, later), numberOf(b, earlier)];
    const isBelow = b.all(b.calculate("Equal", x, x), b.calculate("Not", b.calculate("AtMost", y, x)));
    const bySign = b.calculate("Less", b.calculate("Divide", 1, x), b.calculate("Divide", 1, y));
    return b.calculate("Select", b.calculate("Equal", x, y), bySign, isBelow);
  };
}

function textOrder(b: Builder): Overtakes {
  const describe = (): string => "`sort` with no comparator orders numbers as text; pass (a, b) => a - b";
  const textOf = (item: Value): Value => demand(b, item, (option) => typeof option === "string", describe);
  return (later, earlier) => truthOf(b, binary(b, "<", textOf(later), textOf(earlier)));
}

/** The comparator runs in a frame of its own, outside which it can change nothing. */
function orderOf(b: Builder, comparator: Value): Overtakes {
  return (later, earlier) => {
    const frame = new Frame();
    frame.parent = b.frame;
    b.frame = frame;
    const order = numberOf(b, callValue(b, comparator, [later, earlier]));
    b.frame = frame.parent;
    return b.calculate("Less", order, 0);
  };
}

/** No comparator sees `undefined`, which goes after all else but the empty slots. */
function withGapsLast(b: Builder, overtakes: Overtakes): Overtakes {
  const rankOf = (option: Value): number => (option === HOLE ? 2 : Number(isUndefined(option)));
  const inPlay = (item: Value): Value =>
    present(
      b,
      narrow(item, (option) => rankOf(option) === 0),
    );
  return (later, earlier) => {
    const [x, y] = [later, earlier].map((item) => tabulateOptions(b, item, rankOf) as Operand);
    const compare = (): Operand => overtakes(inPlay(later), inPlay(earlier));
    return branch(b, b.calculate("Add", x, y), () => b.calculate("Less", x, y), compare) as Operand;
  };
}

function sortInRegisters(b: Builder, items: Value[], overtakes: Overtakes): Value[] {
  for (let end = 1; end < items.length; end++) {
    for (let i = end; i > 0; i--) {
      const pair = [items[i - 1], items[i]];
      const swaps = overtakes(pair[1], pair[0]);
      if (swaps === 0 && b.round === BEFORE_TRIALS) break;
      items[i - 1] = choose(b, swaps, pair);
      items[i] = choose(b, swaps, pair.toReversed());
    }
  }
  return items;
}

/** Merges each two neighbouring runs of `width` elements into `target`. */
function mergeRuns(b: Builder, list: LocalList, target: LocalList, width: Operand, overtakes: Overtakes): void {
  const length = list.length(b);
  const last = b.calculate("Subtract", length, 1);
  const cells = ["left", "right", "middle", "end"].map((role) => b.cell(role, 0));
  const endAfter = (start: Operand): Operand => b.calculate("Min", b.calculate("Add", start, width), length);
  forEachIndex(b, { role: "merge", to: length }, (place) => {
    const before = cells.map(({ value }) => value as Operand);
    const isNewPair = b.calculate("Equal", place, before[3]);
    const starts = [place, endAfter(place), endAfter(place), endAfter(endAfter(place))];
    const [left, right, middle, end] = before.map((value, i) => b.calculate("Select", isNewPair, starts[i], value));
    // Neither passes the length. Saying so gives the optimiser a bound.
    const within = [left, right].map((index) => b.calculate("Min", index, length));
    const pair = [left, right].map((index) => list.at(b, b.calculate("Min", index, last)));
    const isRightFirst = b.calculate("Select", b.calculate("Less", left, middle), overtakes(pair[1], pair[0]), 1);
    const takesRight = b.all(isRightFirst, b.calculate("Less", right, end));
    target.put(b, place, choose(b, takesRight, pair));
    const after = [b.calculate("Not", takesRight), takesRight].map((step, i) => b.calculate("Add", within[i], step));
    [...after, middle, end].forEach((value, i) => b.write(cells[i], value));
  });
}

function sortInMemory(b: Builder, list: LocalList, overtakes: Overtakes): void {
  const length = list.length(b);
  const spare = LocalList.make(b, "Array", true, "spare");
  const width = b.cell("width", 1);
  const last = b.calculate("Max", b.calculate("Subtract", length, 1), 0);
  const rounds = b.calculate("Subtract", 32, b.calculate("Clz32", last));
  list.store(b, ELEMENTS);
  spare.setLength(b, length, list.most);
  forEachIndex(b, { role: "rounds", to: rounds }, () => {
    mergeRuns(b, list, spare, width.value as Operand, overtakes);
    forEachIndex(b, { role: "copy back", to: length }, (i) => list.put(b, i, spare.at(b, i)));
    b.write(width, b.calculate("Min", b.calculate("Multiply", width.value as Operand, 2), length));
  });
}

export function sort(b: Builder, list: LocalList, comparator: Value): LocalList {
  const order =
    comparator !== undefined ? orderOf(b, comparator) : list.arrayKind === "Array" ? textOrder(b) : numericOrder(b);
  const overtakes = withGapsLast(b, order);
  const length = list.length(b);
  const isConstant = b.round === BEFORE_TRIALS;
  const items = typeof length === "number" && (length <= MOST_IN_REGISTERS || isConstant) ? list.items(b) : undefined;
  if (items && (isConstant || items.flatMap(optionsOf).every(isNumberOrBoolean)))
    sortInRegisters(b, items, overtakes).forEach((item, i) => list.put(b, i, item));
  else sortInMemory(b, list, overtakes);
  return list;
}
