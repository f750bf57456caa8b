// Branches. All control flow is a region that trials leave early, each with a value and the state of its cells.
//
// A cheap calculation is quicker to do for all trials than to move some of them aside. So a region that holds nothing else
// becomes a row of selections.

import { type Exit, type Instruction, type Operand, type Register, isPure } from "../ir/instructions.js";
import { OPERATIONS } from "../ir/operations.js";
import { type Builder, type Journal, Unreachable, goesOnAfter } from "../values/builder.js";
import { chooseAmongOthers, kindsOfAll } from "../values/choose.js";
import { type Cell, type Choice, Unknown, type Value, isSame, isSimple, operandOf } from "../values/values.js";

/** The most that is spent on calculations for trials that do not need them. */
const MOST_WASTED = 24;

/** A way to a region's end. The one that falls through has no exit. */
interface Edge {
  readonly exit: Exit | undefined;
  readonly value: Value;
  readonly cells: Map<Cell, Value>;
  readonly taken: number;
}

export class Region {
  readonly label: number;
  readonly journal: Journal = new Map();
  readonly edges: Edge[] = [];

  constructor(readonly b: Builder) {
    this.label = b.tick();
  }

  addEdge(exit: Exit | undefined, value: Value): void {
    const cells = new Map<Cell, Value>();
    for (const cell of this.journal.keys()) cells.set(cell, cell.value);
    this.b.spend(cells.size >> 3);
    this.edges.push({ exit, value, cells, taken: this.b.tick() });
  }

  /** The trials for which `test` is true leave, or with `unless` the others. */
  leaveIf(test: Operand, unless = false, value?: Value): void {
    if (typeof test !== "number")
      this.addEdge(this.b.emit({ op: "Exit", args: [test], unless, label: this.label }), value);
    else if (Boolean(test) !== unless) this.leave(value);
  }

  leave(value?: Value): never {
    this.addEdge(this.b.emit({ op: "Exit", args: [1], unless: false, label: this.label }), value);
    throw new Unreachable();
  }
}

/** Whether the code from one position up to another is a few calculations, and exits from the region with this label. */
function isCheap(b: Builder, from: number, to: number, label?: number): boolean {
  let cost = 0;
  for (let i = from; i < to && cost <= MOST_WASTED; i++) {
    for (const instruction of b.replacements.get(b.code[i]) ?? [b.code[i]]) {
      if (instruction.op === "Exit" && instruction.label === label) continue;
      cost += isPure(instruction) ? OPERATIONS[instruction.op].cost : Infinity;
    }
  }
  return cost <= MOST_WASTED;
}

/** Gives the register that holds, for each trial, the operand of the edge that it took. */
type Join = (operands: Operand[], kinds: number) => Register;

function bySelecting(b: Builder, edges: readonly Edge[]): Join {
  const tests = edges.slice(0, -1).map(({ exit }) => exit as Exit);
  return (operands, kinds) =>
    tests.reduceRight<Operand>(
      (later, { args: [test], unless }, i) =>
        b.produce({ op: "Select", args: unless ? [test, later, operands[i]] : [test, operands[i], later] }, kinds),
      operands[tests.length],
    ) as Register;
}

/** Each trial copies its operand as it leaves, or as it reaches `close`. */
function byMoving(b: Builder, edges: readonly Edge[], close: Instruction): Join {
  const ends = edges.map(({ exit = close }) => {
    const withMoves = [exit];
    b.replacements.set(exit, withMoves);
    return withMoves;
  });
  return (operands, kinds) => {
    const out = b.register(kinds);
    b.spend(edges.length);
    ends.forEach((end, i) => end.splice(-1, 0, { op: "Copy", out, args: [operands[i]] }));
    return out;
  };
}

/** Gives each cell its value after the region, and returns the region's own. */
function merge(b: Builder, { edges, journal }: Region, join: Join): Value {
  let taken: Register | undefined;
  function merged(values: Value[], lengthOf?: Cell["lengthOf"]): Value {
    if (values.every((value) => isSame(value, values[0]))) return values[0];
    const unknown = values.find((value) => value instanceof Unknown);
    if (unknown || lengthOf) return unknown ?? new Unknown("", undefined, lengthOf);
    // Undefined stays an option of its own, which a test can tell from NaN.
    if (values.every(isSimple) && !values.includes(undefined)) return join(values.map(operandOf), kindsOfAll(values));
    taken ??= join(
      edges.map((_, i) => i),
      kindsOfAll([0]),
    );
    return chooseAmongOthers(b, taken, values);
  }
  for (const [cell, before] of journal) {
    // A cell that did not exist yet when a trial left may hold anything there.
    const held = (edge: Edge): Value => (edge.cells.has(cell) ? edge.cells.get(cell) : before);
    const later = edges.find((edge) => edge.taken > cell.born);
    if (later)
      cell.value = merged(
        edges.map((edge) => held(edge.taken > cell.born ? edge : later)),
        cell.lengthOf,
      );
  }
  return merged(edges.map(({ value }) => value));
}

/** Turns "skip unless test; calculate; leave an outer region" into "calculate; leave it if test". */
function forwardTest(b: Builder, { edges, label }: Region, first: number): boolean {
  const { code } = b,
    { exit } = edges[0],
    last = code[code.length - 1];
  const leavesOuter = last.op === "Exit" && last.label !== label && last.args[0] === 1;
  if (edges.length > 1 || !exit || !leavesOuter || !isCheap(b, first + 1, code.length - 1)) return false;
  // The outer region's edge holds this very instruction, so it is changed in place.
  Object.assign(last, { args: exit.args, unless: !exit.unless });
  return true;
}

function close(b: Builder, region: Region, open: Instruction): Value {
  const { code } = b,
    { edges, label } = region,
    final = edges[edges.length - 1];
  if (final?.exit === code[code.length - 1] && final.exit.args[0] === 1) {
    code.pop();
    edges[edges.length - 1] = { ...final, exit: undefined };
  }
  if (edges.length === 0) {
    b.emit({ op: "Close", args: [], label });
    throw new Unreachable();
  }
  const first = edges[0].exit ? code.lastIndexOf(edges[0].exit) : code.length;
  const fallsThrough = !edges[edges.length - 1].exit;
  if ((fallsThrough && isCheap(b, first, code.length, label)) || forwardTest(b, region, first)) {
    const join = bySelecting(b, edges);
    for (const exit of [open, ...edges.map(({ exit }) => exit)]) if (exit) b.replacements.set(exit, []);
    return merge(b, region, join);
  }
  return merge(b, region, byMoving(b, edges, b.emit({ op: "Close", args: [], label })));
}

/** Runs `body` in a region, and returns the value with which each trial reaches its end. */
export function inRegion(b: Builder, body: (region: Region) => Value | void): Value {
  const region = new Region(b),
    open = b.emit({ op: "Open", args: [], label: region.label });
  const { journals, depth } = b,
    loops = b.loops.length,
    outer = journals.length;
  journals.push(region.journal);
  goesOnAfter(() => region.addEdge(undefined, body(region) as Value));
  journals.length = outer;
  b.loops.length = loops;
  b.depth = depth;
  return close(b, region, open);
}

/** Runs `body` for the trials in which `test` is true. */
export function onlyIf(b: Builder, test: Operand, body: () => void): void {
  if (typeof test === "number") return test ? body() : undefined;
  inRegion(b, (region) => {
    region.leaveIf(test, true);
    body();
  });
}

export function branch(b: Builder, test: Operand, ifTrue: () => Value | void, ifFalse: () => Value | void): Value {
  if (typeof test === "number") return (test ? ifTrue() : ifFalse()) as Value;
  return inRegion(b, (region) => {
    onlyIf(b, test, () => region.leave(ifTrue() as Value));
    return ifFalse();
  });
}

/** Runs `body` on each option of a choice, for the trials that have it. */
export function eachOption(b: Builder, { index, options }: Choice, body: (option: Value) => Value | void): Value {
  const { place } = b;
  function run(option: Value): Value {
    b.place = place;
    return body(option) as Value;
  }
  return inRegion(b, (region) => {
    options
      .slice(0, -1)
      .forEach((option, i) => onlyIf(b, b.calculate("Equal", index, i), () => region.leave(run(option))));
    return run(options[options.length - 1]);
  });
}
