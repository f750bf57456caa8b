// Branches. All control flow is a block that trials leave early, each with a value and the state of its cells.
//
// A cheap calculation is quicker to do for all trials than to move some of them aside. So a block that holds nothing else
// becomes a row of selections.

import type { Op } from "../../kernel/index.js";
import { type Builder, type Journal, UNREACHED } from "../values/builder.js";
import { choose, kindsOfAll } from "../values/choose.js";
import { type Instruction, type Operand, type Register, costOf, isCalculation } from "../ir/instructions.js";
import { type Cell, type Choice, Unknown, type Value, isSame, isSimple, operandOf } from "../values/values.js";

/** The most that is spent on calculations for trials that do not need them. */
const MOST_WASTED = 24;

/** A way to a block's end. The one that falls through has no exit. */
interface Edge {
  readonly exit: Instruction | undefined;
  readonly value: Value;
  readonly cells: Map<Cell, Value>;
  readonly taken: number;
}

export class Block {
  readonly label: number;
  readonly journal: Journal = new Map();
  readonly edges: Edge[] = [];

  constructor(readonly b: Builder) {
    this.label = b.tick();
  }

  addEdge(exit: Instruction | undefined, value: Value): void {
    const cells = new Map<Cell, Value>();
    for (const cell of this.journal.keys()) cells.set(cell, cell.value);
    this.b.spend(cells.size >> 3);
    this.edges.push({ exit, value, cells, taken: this.b.tick() });
  }

  /** The trials for which `test` is true leave, or with `unless` the others. */
  leaveIf(test: Operand, unless = false, value?: Value): void {
    if (typeof test !== "number")
      this.addEdge(this.b.emit({ op: "Exit", args: [test], unless, label: this.label, moves: [] }), value);
    else if (Boolean(test) !== unless) this.leave(value);
  }

  leave(value?: Value): never {
    this.addEdge(this.b.emit({ op: "Exit", args: [1], unless: false, label: this.label, moves: [] }), value);
    throw UNREACHED;
  }
}

function isCheap(code: readonly Instruction[], from: number, to: number, label?: number): boolean {
  let cost = 0;
  for (let i = from; i < to && cost <= MOST_WASTED; i++) {
    const { op } = code[i];
    if (op !== "Nothing" && !(op === "Exit" && code[i].label === label))
      cost += isCalculation(op) ? costOf(op as Op) : Infinity;
  }
  return cost <= MOST_WASTED;
}

/** Gives the register that holds, for each trial, the operand of the edge that it took. */
type Join = (operands: Operand[], kinds: number) => Register;

function bySelecting(b: Builder, edges: readonly Edge[]): Join {
  const tests = edges.slice(0, -1).map(({ exit }) => ({ ...(exit as Instruction) }));
  return (operands, kinds) =>
    tests.reduceRight<Operand>(
      (later, { args: [test], unless }, i) =>
        b.produce({ op: "Select", args: unless ? [test, later, operands[i]] : [test, operands[i], later] }, kinds),
      operands[tests.length],
    ) as Register;
}

function byMoving(b: Builder, edges: readonly Edge[], last: Instruction[]): Join {
  return (operands, kinds) => {
    const out = b.register(kinds);
    b.spend(edges.length);
    edges.forEach(({ exit }, i) => (exit?.moves ?? last).push({ op: "Copy", out, args: [operands[i]] }));
    return out;
  };
}

/** Gives each cell its value after the block, and returns the block's own. */
function merge(b: Builder, { edges, journal }: Block, join: Join): Value {
  let taken: Register | undefined;
  function merged(values: Value[], ifVarying?: string): Value {
    if (values.every((value) => isSame(value, values[0]))) return values[0];
    if (ifVarying) return values.find((value) => value instanceof Unknown) ?? new Unknown(ifVarying);
    if (values.every(isSimple)) return join(values.map(operandOf), kindsOfAll(values));
    return choose(
      b,
      (taken ??= join(
        edges.map((_, i) => i),
        kindsOfAll([0]),
      )),
      values,
    );
  }
  for (const [cell, before] of journal) {
    // A cell that did not exist yet when a trial left may hold anything there.
    const held = (edge: Edge): Value => (edge.cells.has(cell) ? edge.cells.get(cell) : before);
    const later = edges.find((edge) => edge.taken > cell.born);
    if (later)
      cell.value = merged(
        edges.map((edge) => held(edge.taken > cell.born ? edge : later)),
        cell.ifVarying,
      );
  }
  return merged(edges.map(({ value }) => value));
}

/** Turns "skip unless test; calculate; leave an outer block" into "calculate; leave it if test". */
function passTestOn(code: Instruction[], { edges, label }: Block, first: number): boolean {
  const { exit } = edges[0],
    last = code[code.length - 1];
  const leavesOuter = last.op === "Exit" && last.label !== label && last.args[0] === 1;
  if (edges.length > 1 || !exit || !leavesOuter || !isCheap(code, first + 1, code.length - 1)) return false;
  Object.assign(last, { args: exit.args, unless: !exit.unless });
  exit.op = "Nothing";
  return true;
}

function close(b: Builder, block: Block, open: Instruction): Value {
  const { code } = b,
    { edges, label } = block,
    final = edges[edges.length - 1];
  if (final?.exit === code[code.length - 1] && final.exit.args[0] === 1) {
    code.pop();
    edges[edges.length - 1] = { ...final, exit: undefined };
  }
  if (edges.length === 0) {
    b.emit({ op: "Close", args: [], label });
    throw UNREACHED;
  }
  const first = edges[0].exit ? code.lastIndexOf(edges[0].exit) : code.length;
  const fallsThrough = !edges[edges.length - 1].exit;
  if ((fallsThrough && isCheap(code, first, code.length, label)) || passTestOn(code, block, first)) {
    const join = bySelecting(b, edges);
    for (const exit of [open, ...edges.map(({ exit }) => exit)]) if (exit) exit.op = "Nothing";
    return merge(b, block, join);
  }
  const moves: Instruction[] = [];
  b.emit({ op: "Close", args: [], label, moves });
  return merge(b, block, byMoving(b, edges, moves));
}

/** Runs `body` in a block, and returns the value with which each trial reaches its end. */
export function inBlock(b: Builder, body: (block: Block) => Value | void): Value {
  const block = new Block(b),
    open = b.emit({ op: "Open", args: [], label: block.label });
  const { journals, depth } = b,
    outer = journals.push(block.journal) - 1;
  try {
    block.addEdge(undefined, body(block) as Value);
  } catch (signal) {
    if (signal !== UNREACHED) throw signal;
  }
  journals.length = outer;
  b.depth = depth;
  return close(b, block, open);
}

/** Runs `body` for the trials in which `test` is true. */
export function onlyIf(b: Builder, test: Operand, body: () => void): void {
  if (typeof test === "number") return test ? body() : undefined;
  inBlock(b, (block) => {
    block.leaveIf(test, true);
    body();
  });
}

export function branch(b: Builder, test: Operand, ifTrue: () => Value | void, ifFalse: () => Value | void): Value {
  if (typeof test === "number") return (test ? ifTrue() : ifFalse()) as Value;
  return inBlock(b, (block) => {
    onlyIf(b, test, () => block.leave(ifTrue() as Value));
    return ifFalse();
  });
}

/** Runs `body` on each option of a choice, for the trials that have it. */
export function eachOption(b: Builder, { index, options }: Choice, body: (option: Value) => Value | void): Value {
  const { place } = b;
  const run = (option: Value): Value => ((b.place = place), body(option) as Value);
  return inBlock(b, (block) => {
    options
      .slice(0, -1)
      .forEach((option, i) => onlyIf(b, b.calculate("Equal", index, i), () => block.leave(run(option))));
    return run(options[options.length - 1]);
  });
}
