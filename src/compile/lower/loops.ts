// Loops. A short one whose length is known is unrolled. Any other repeats in the kernel, and carries
// the cells that it changes in registers.

import type { Node } from "acorn";
import { MOST_ITERATIONS, type Operand, Register } from "../ir/instructions.js";
import { refusal } from "../syntax/errors.js";
import { type Builder, type Journal, type OpenLoop, Unreachable, goesOnAfter } from "../values/builder.js";
import { choose, gatherOptions, indexAmong, kindsOfAll, optionsOf } from "../values/choose.js";
import type { List } from "../values/lists.js";
import { LONGEST_ARRAY, LocalList } from "../values/lists.js";
import { ObjectValue } from "../values/objects.js";
import { type Cell, Choice, type Simple, Unknown, type Value, isSame, isSimple, operandOf } from "../values/values.js";
import { Homes } from "./homes.js";
import { type Region, inRegion } from "./regions.js";

/** A loop is unrolled unasked if it has at most this many iterations and instructions. */
export const SHORT_ITERATIONS = 12;
const SHORT_CODE = 400;

export interface Loop {
  readonly node: Node;
  /** The region that its trials leave by, and every other that they may leave from inside it. */
  readonly region: Region;
  readonly outer: readonly Region[];
  /** Set if it is known not to be short. */
  readonly isLong?: boolean;
  /** Runs one iteration, and gives `goesOn` its test. `isUnrolled` says that the iteration is lowered once for each time it runs. */
  iterate(goesOn: (test: Operand) => boolean, isUnrolled: boolean): void;
}

/** Starts a trial run, and returns its journal and the way to take it back. */
function attempt(b: Builder, loop: Loop, repeats: boolean): { journal: Journal; open: OpenLoop; undo(): void } {
  const journal: Journal = new Map(),
    open = { node: loop.node, label: loop.region.label, repeats, isSettled: true },
    regions = [loop.region, ...loop.outer],
    start = b.code.length,
    edges = regions.map(({ edges }) => edges.length);
  b.journals.push(journal);
  b.loops.push(open);
  function undo(): void {
    b.journals.pop();
    b.loops.pop();
    for (const [cell, before] of journal) cell.value = before;
    b.code.length = start;
    regions.forEach((region, i) => (region.edges.length = edges[i]));
  }
  return { journal, open, undo };
}

/** Lowers one iteration after another while the test is known and `hasRoom` holds. It returns whether it got to the loop's end. */
function unroll(loop: Loop, hasRoom: (iterations: number) => boolean): boolean {
  let isKnown = true;
  function goesOn(test: Operand): boolean {
    isKnown = typeof test === "number";
    if (isKnown) loop.region.leaveIf(test, true);
    return isKnown;
  }
  for (let iterations = 0; isKnown && hasRoom(iterations); iterations++)
    if (!goesOnAfter(() => loop.iterate(goesOn, true))) return true;
  return false;
}

/** What a cell may hold at the top of a loop, unless that is nothing that can be read. */
interface Holds {
  /** The kinds of its simple values, or 0 if it has none. */
  readonly kinds: number;
  /** Its other values, such as objects, text and null. `undefined` is one of them too. */
  readonly others: readonly Value[];
}
type Shape = Holds | Unknown;

const NOTHING: Holds = { kinds: 0, others: [] };
const CHANGES =
  "this is a new function or distribution in each iteration of a loop whose length is not known from params; keep its parameters in variables";

const isOther = (option: Value): boolean => option === undefined || !isSimple(option);

/** The shape that also takes in `value`. It is the same one if that already does. */
function widened(shape: Shape, value: Value, cell: Cell, loop: Loop): Shape {
  if (shape instanceof Unknown) return shape;
  if (value instanceof Unknown) return value;
  if (cell.lengthOf) return new Unknown("", loop.node, cell.lengthOf);
  const options = optionsOf(value),
    kinds = shape.kinds | kindsOfAll(options.filter((option) => !isOther(option)) as Simple[]),
    { options: others } = gatherOptions([...shape.others, ...options.filter(isOther)]);
  if (others.some((option) => option instanceof ObjectValue && option.born > loop.region.label))
    return new Unknown(CHANGES, loop.node);
  return kinds === shape.kinds && others.length === shape.others.length ? shape : { kinds, others };
}

/** The registers that carry a cell round a loop: one for a simple value, and one that says which of its options it has. */
class Carrier {
  /** What the cell holds at the top of the loop. */
  readonly value: Value;
  readonly #simple: Register | undefined;
  readonly #index: Register | undefined;
  readonly #places: ReadonlyMap<unknown, number>;

  constructor(b: Builder, { kinds, others }: Holds) {
    this.#places = gatherOptions(others).places;
    if (others.length === 0) {
      this.value = this.#simple = b.register(kinds);
      return;
    }
    this.#simple = kinds === 0 ? undefined : b.register(kinds);
    this.#index = b.register();
    this.value = new Choice(this.#index, this.#simple ? [...others, this.#simple] : others);
  }

  movesFrom(b: Builder, value: Value): [Register, Operand][] {
    const pick = (ofOption: (option: Value) => Value): Operand =>
      operandOf(choose(b, value instanceof Choice ? value.index : 0, optionsOf(value).map(ofOption)) as Simple);
    const moves: [Register, Operand][] = [];
    if (this.#simple) moves.push([this.#simple, pick((option) => (isSimple(option) ? option : 0))]);
    if (this.#index) moves.push([this.#index, indexAmong(b, this.#places, value, this.#places.size)]);
    return moves;
  }
}

/** Moves that happen at once. A source that is also a target is copied first. */
function moveAll(b: Builder, moves: readonly [Register, Operand][]): void {
  const needed = moves.filter(([to, from]) => !(from instanceof Register && from.id === to.id)),
    targets = new Set(needed.map(([{ id }]) => id));
  const sources = needed.map(([, from]) =>
    from instanceof Register && targets.has(from.id) ? b.produce({ op: "Copy", args: [from] }) : from,
  );
  needed.forEach(([out], i) => b.emit({ op: "Copy", out, args: [sources[i]] }));
}

/** Lowers the iteration again and again, until the shapes at its top take in what its end gives. */
function repeat(b: Builder, loop: Loop): void {
  const shapes = new Map<Cell, Shape>(),
    homes = new Homes(b, loop.node, loop.region.label, (list, home) => copyInto(b, home, list)),
    fault = { place: b.place, describe: () => `its loops made more than ${MOST_ITERATIONS} iterations` };
  for (;;) {
    const { journal, open, undo } = attempt(b, loop, true);
    const carriers = new Map<Cell, Carrier>();
    const moves = (): [Register, Operand][] =>
      Array.from(carriers).flatMap(([cell, carrier]) => carrier.movesFrom(b, cell.value));
    for (const [cell, shape] of shapes) if (!(shape instanceof Unknown)) carriers.set(cell, new Carrier(b, shape));
    moveAll(b, moves());
    for (const [cell, shape] of shapes) b.write(cell, shape instanceof Unknown ? shape : carriers.get(cell)?.value);
    const top = b.emit({ op: "Loop", args: [], label: b.tick() });
    const goesRound = goesOnAfter(() =>
      loop.iterate((test) => {
        loop.region.leaveIf(test, true);
        return true;
      }, false),
    );
    if (!goesRound) return;

    homes.takeIn(journal);

    const changed = Array.from(journal).flatMap(([cell, before]) =>
      cell.born < loop.region.label && (shapes.has(cell) || !isSame(before, cell.value))
        ? [{ cell, before, last: cell.value }]
        : [],
    );
    let { isSettled } = open;
    for (const { cell, before, last } of changed) {
      const old = shapes.get(cell);
      shapes.set(cell, widened(old ?? widened(NOTHING, before, cell, loop), last, cell, loop));
      isSettled &&= shapes.get(cell) === old;
    }
    if (isSettled) {
      moveAll(b, moves());
      return void b.emit({ op: "Repeat", args: [], label: top.label, fault });
    }
    undo();
  }
}

/** Lowers a loop inside its region. Every trial leaves by an exit, so nothing that follows this call is reached. */
export function lowerLoop(b: Builder, loop: Loop): void {
  const need = b.requirements.unrolled.get(loop.node),
    { place } = b,
    start = b.code.length;
  if (need || b.isInConstants) {
    // An array that grows until a trial breaks off has no one length, however far the loop is unrolled.
    const isInVain = (): boolean => need?.site !== undefined && loop.region.edges.length > 0;
    if (unroll(loop, (iterations) => iterations < 1e5 && b.code.length < 9e4 && !isInVain())) return;
    if (need?.site) b.requirements.letVary(need.site);
    throw refusal(
      need?.place ?? place,
      need?.reason ?? "this loop is too long for a constant; pass its result in params",
      TypeError,
    );
  }
  if (loop.isLong) return repeat(b, loop);
  const { undo } = attempt(b, loop, false);
  if (unroll(loop, (iterations) => iterations <= SHORT_ITERATIONS && b.code.length - start < SHORT_CODE)) return;
  undo();
  b.place = place;
  repeat(b, loop);
}

/** An index is uniform where its ends are. `body` may leave the loop's region with a value, and otherwise the result is `last()`. */
export function forEachIndex(
  b: Builder,
  node: Node,
  [from, to, step = 1]: readonly [from: Operand, to: Operand, step?: 1 | -1],
  body: (index: Operand, region: Region) => void,
  last: () => Value = () => undefined,
): Value {
  const { place } = b,
    next = b.cell(from),
    isLong = typeof from !== "number" || typeof to !== "number" || Math.abs(to - from) > SHORT_ITERATIONS;
  return inRegion(b, (outer) => {
    inRegion(b, (region) => {
      function iterate(goesOn: (test: Operand) => boolean): void {
        const index = b.read(next) as Operand;
        if (!goesOn(step > 0 ? b.calculate("Less", index, to) : b.calculate("Less", to, index))) return;
        body(index, outer);
        b.place = place;
        b.write(next, b.calculate("Add", index, step));
      }
      lowerLoop(b, { node, region, outer: [outer], isLong, iterate });
      throw new Unreachable();
    });
    b.place = place;
    return last();
  });
}

/** Gives an array the length and the elements of another. */
export function copyInto(b: Builder, target: LocalList, source: List): LocalList {
  const length = source.length(b),
    room = target.storage?.values.length ?? 0;
  // An array that outgrows its earlier copy would do so at each attempt.
  target.resize(b, length, room > 0 && source.capacity(b) > room ? LONGEST_ARRAY : source.capacity(b));
  forEachIndex(b, b.requirements.partOf(target.site, "copy"), [0, length], (i) => target.put(b, i, source.at(b, i)));
  if (source instanceof LocalList && target.kind === "Array") b.write(target.holes, b.read(source.holes));
  return target;
}
