// Loops. A short one whose length is known is written out pass by pass. Any other repeats in the kernel, and carries
// the cells that it changes in registers.

import type { Node } from "acorn";
import type { Block } from "./regions.js";
import type { Builder, Journal } from "../values/builder.js";
import { choose, gatherOptions, indexAmong, kindsOfAll, optionsOf } from "../values/choose.js";
import { refusal } from "../syntax/errors.js";
import { type Instruction, type Operand, Register } from "../ir/instructions.js";
import {
  type Cell,
  Choice,
  type Simple,
  Thing,
  Unknown,
  type Value,
  isSame,
  isSimple,
  operandOf,
} from "../values/values.js";

/** The passes of all its loops that one trial may make. */
export const MOST_PASSES = 1e7;
/** A loop is written out unasked if it has at most this many passes and instructions. */
const SHORT_PASSES = 12;
const SHORT_CODE = 400;

export interface Loop {
  readonly node: Node;
  /** The block that its trials leave by, and every other that they may leave from inside it. */
  readonly block: Block;
  readonly outer: readonly Block[];
  /** Runs one pass, and gives `goesOn` its test. `isWrittenOut` says that the pass is lowered once for each time it runs. */
  pass(goesOn: (test: Operand) => boolean, isWrittenOut: boolean): void;
}

/** Starts a trial run, and returns its journal and the way to take it back. */
function attempt(b: Builder, blocks: readonly Block[]): { journal: Journal; undo(): void } {
  const journal: Journal = new Map(),
    start = b.code.length,
    edges = blocks.map(({ edges }) => edges.length);
  b.journals.push(journal);
  function undo(): void {
    b.journals.pop();
    for (const [cell, before] of journal) cell.value = before;
    b.code.length = start;
    blocks.forEach((block, i) => (block.edges.length = edges[i]));
  }
  return { journal, undo };
}

/** Writes passes out while the test is known and `hasRoom` holds. It returns only if that ends before the loop does. */
function writeOut(loop: Loop, hasRoom: (passes: number) => boolean): void {
  let isKnown = true;
  function goesOn(test: Operand): boolean {
    if (typeof test === "number") loop.block.leaveIf(test, true);
    return (isKnown = typeof test === "number");
  }
  for (let passes = 0; isKnown && hasRoom(passes); passes++) loop.pass(goesOn, true);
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
  "this is a new array or object in each pass of a loop whose length is not known from params; keep numbers in variables, or change one array or object in place";

const isOther = (option: Value): boolean => option === undefined || !isSimple(option);

/** The shape that also takes in `value`. It is the same one if that already does. */
function widened(shape: Shape, value: Value, cell: Cell, loop: Loop): Shape {
  if (shape instanceof Unknown) return shape;
  if (value instanceof Unknown) return value;
  if (cell.ifVarying) return new Unknown(cell.ifVarying, loop.node);
  const options = optionsOf(value),
    kinds = shape.kinds | kindsOfAll(options.filter((option) => !isOther(option)) as Simple[]),
    { options: others } = gatherOptions([...shape.others, ...options.filter(isOther)]);
  if (others.some((option) => option instanceof Thing && option.born > loop.block.label))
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
    if (others.every((option) => option === undefined)) {
      this.value = this.#simple = b.register(kinds | kindsOfAll(others as undefined[]));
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

/** Lowers the pass again and again, until the shapes at its top take in what its end gives. */
function repeat(b: Builder, loop: Loop): void {
  const shapes = new Map<Cell, Shape>(),
    fault = { place: b.place, describe: () => `its loops made more than ${MOST_PASSES} passes` };
  for (;;) {
    const { journal, undo } = attempt(b, [loop.block, ...loop.outer]);
    const carriers = new Map<Cell, Carrier>();
    const moves = (): [Register, Operand][] =>
      Array.from(carriers).flatMap(([cell, carrier]) => carrier.movesFrom(b, cell.value));
    for (const [cell, shape] of shapes) if (!(shape instanceof Unknown)) carriers.set(cell, new Carrier(b, shape));
    moveAll(b, moves());
    for (const [cell, shape] of shapes) b.write(cell, shape instanceof Unknown ? shape : carriers.get(cell)?.value);
    const top: Instruction = b.emit({ op: "Top", args: [], label: b.tick() });
    loop.pass((test) => (loop.block.leaveIf(test, true), true), false);

    const changed = Array.from(journal).flatMap(([cell, before]) =>
      cell.born < loop.block.label && (shapes.has(cell) || !isSame(before, cell.value))
        ? [{ cell, before, last: cell.value }]
        : [],
    );
    let isSettled = true;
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

/** Lowers a loop inside its block. Every trial leaves by an exit, so nothing that follows this call is reached. */
export function lowerLoop(b: Builder, loop: Loop): void {
  const need = b.lessons.unrolled.get(loop.node),
    { place } = b,
    start = b.code.length;
  if (need) {
    writeOut(loop, (passes) => passes < 1e5 && b.code.length < 9e4);
    throw refusal(need.place, need.reason, TypeError);
  }
  const { undo } = attempt(b, [loop.block, ...loop.outer]);
  writeOut(loop, (passes) => passes <= SHORT_PASSES && b.code.length - start < SHORT_CODE);
  undo();
  b.place = place;
  repeat(b, loop);
}
