// Branches. All control flow is a region that trials leave early, each with a value and the state of its cells.
//
// A cheap calculation is quicker to do for all trials than to move some of them aside. So a region that holds nothing else
// becomes a row of selections.

import { type Exit, type Instruction, type Operand, isPure } from "../ir/instructions.js";
import { OPERATIONS } from "../ir/operations.js";
import type { Cell } from "../plan/sites.js";
import { NOTHING, Union, type Value, alternativeOf } from "../plan/values.js";
import { type Builder, type Journal, UNREACHABLE, goesOnAfter } from "./builder.js";
import { type Join, joinValues, narrow, testOptions } from "./unions.js";

/** The most that is spent on calculations for trials that do not need them. */
const MOST_WASTED = 24;

/** A way to a region's end. The one that falls through has no exit. */
interface Edge {
  readonly exit: Exit | undefined;
  readonly value: Value;
  readonly cells: Map<Cell, Value>;
  readonly position: number;
}

export class Region {
  readonly label: number;
  readonly journal: Journal = new Map();
  readonly edges: Edge[] = [];

  constructor(readonly b: Builder) {
    this.label = b.register().id;
  }

  addEdge(exit: Exit | undefined, value: Value): void {
    const cells = new Map<Cell, Value>();
    for (const cell of this.journal.keys()) cells.set(cell, cell.value);
    this.b.spend(cells.size >> 3);
    this.edges.push({ exit, value, cells, position: this.b.code.length - Number(exit !== undefined) });
  }

  /** The trials for which `test` is true leave, or with `unless` the others. */
  leaveIf(given: Operand, unless = false, value?: Value): void {
    const test = this.b.knownTruth(given);
    if (typeof test !== "number")
      this.addEdge(this.b.emit({ op: "Exit", args: [test], unless, label: this.label }), value);
    else if (Boolean(test) !== unless) this.leave(value);
  }

  leave(value?: Value): never {
    this.addEdge(this.b.emit({ op: "Exit", args: [1], unless: false, label: this.label }), value);
    throw UNREACHABLE;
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

function bySelecting(b: Builder, edges: readonly Edge[]): Join {
  return (operandOf) =>
    edges.reduceRight<Operand | undefined>((later, { exit }, i) => {
      const operand = operandOf(i);
      if (operand === undefined || later === undefined || Object.is(operand, later)) return later ?? operand;
      const { args, unless } = exit as Exit;
      return b.produce({ op: "Select", args: unless ? [args[0], later, operand] : [args[0], operand, later] });
    }, undefined) as Operand;
}

/** Each trial copies its operand as it leaves, or as it reaches `close`. */
function byMoving(b: Builder, edges: readonly Edge[], close: Instruction): Join {
  const ends = edges.map(({ exit = close }) => {
    const withMoves = [exit];
    b.replacements.set(exit, withMoves);
    return withMoves;
  });
  return (operandOf) => {
    const out = b.register();
    b.spend(edges.length);
    ends.forEach((end, i) => {
      const start = b.code.length;
      const operand = operandOf(i) ?? 0;
      end.splice(-1, 0, ...b.code.splice(start), { op: "Copy", out, args: [operand] });
    });
    return out;
  };
}

/** Gives each cell its value after the region, and returns the region's own. */
function merge(b: Builder, { edges, journal }: Region, join: Join): Value {
  for (const [cell, before] of journal) {
    const heldAt = ({ cells, position }: Edge): Value =>
      position < cell.position ? NOTHING : cells.has(cell) ? cells.get(cell) : before;
    cell.value = joinValues(b, edges.map(heldAt), join);
  }
  return joinValues(
    b,
    edges.map(({ value }) => value),
    join,
  );
}

/** Turns "skip unless test; calculate; leave an outer region" into "calculate; leave it if test". */
function forwardTest(b: Builder, { edges, label }: Region, first: number): boolean {
  const { code } = b;
  const { exit } = edges[0];
  const last = code[code.length - 1];
  const leavesOuter = last.op === "Exit" && last.label !== label && last.args[0] === 1;
  if (edges.length > 1 || !exit || !leavesOuter || !isCheap(b, first + 1, code.length - 1)) return false;
  // The outer region's edge holds this very instruction, so it is changed in place.
  Object.assign(last, { args: exit.args, unless: !exit.unless });
  return true;
}

function close(b: Builder, region: Region, open: Instruction): Value {
  const { code } = b;
  const { edges, label } = region;
  const final = edges[edges.length - 1];
  if (final?.exit === code[code.length - 1] && final.exit.args[0] === 1) {
    code.pop();
    edges[edges.length - 1] = { ...final, exit: undefined };
  }
  if (edges.length === 0) {
    b.emit({ op: "Close", args: [], label });
    throw UNREACHABLE;
  }
  const first = edges[0].exit ? edges[0].position : code.length;
  const fallsThrough = !edges[edges.length - 1].exit;
  if ((fallsThrough && isCheap(b, first, code.length, label)) || forwardTest(b, region, first)) {
    b.replacements.set(open, []);
    for (const { exit } of edges) if (exit) b.replacements.set(exit, []);
    return merge(b, region, bySelecting(b, edges));
  }
  return merge(b, region, byMoving(b, edges, b.emit({ op: "Close", args: [], label })));
}

/** Runs `body` in a region, and returns the value with which each trial reaches its end. */
export function inRegion(b: Builder, body: (region: Region) => Value | void): Value {
  const region = new Region(b);
  const open = b.emit({ op: "Open", args: [], label: region.label });
  const { journals, context, frame, calls, nesting, isInDoubt } = b;
  const outer = journals.length;
  journals.push(region.journal);
  goesOnAfter(() => region.addEdge(undefined, body(region) as Value));
  journals.length = outer;
  b.context = context;
  b.frame = frame;
  b.calls = calls;
  b.nesting = nesting;
  b.isInDoubt = isInDoubt;
  return close(b, region, open);
}

/** Runs `body` for the trials in which `test` is true. */
export function onlyIf(b: Builder, given: Operand, body: () => void): void {
  const test = b.knownTruth(given);
  if (typeof test === "number") return test ? body() : undefined;
  inRegion(b, (region) => {
    region.leaveIf(test, true);
    body();
  });
}

export function branch(b: Builder, given: Operand, ifTrue: () => Value | void, ifFalse: () => Value | void): Value {
  const test = b.knownTruth(given);
  if (typeof test === "number") return (test ? ifTrue() : ifFalse()) as Value;
  return inRegion(b, (region) => {
    onlyIf(b, test, () => region.leave(ifTrue() as Value));
    return ifFalse();
  });
}

/** Sorts a value's options into groups, and runs `body` on each group, for the trials that have one of it. */
export function eachGroup(
  b: Builder,
  value: Value,
  groupOf: (option: Value) => unknown,
  body: (group: Value) => Value | void,
): Value {
  if (!(value instanceof Union)) return body(value) as Value;
  const groups = new Map<unknown, Set<Value>>();
  for (const option of value.options) {
    const key = groupOf(option);
    groups.set(key, (groups.get(key) ?? new Set<Value>()).add(option));
  }
  const { place } = b;
  function run(members: Set<Value>): Value {
    b.place = place;
    b.spend(groups.size >> 4);
    return body(narrow(value, (option) => members.has(option))) as Value;
  }
  const all = [...groups.values()];
  if (all.length === 1) return run(all[0]);
  return inRegion(b, (region) => {
    for (const members of all.slice(0, -1)) {
      const isMember = testOptions(b, value, (option) => members.has(option));
      onlyIf(b, isMember, () => region.leave(run(members)));
    }
    return run(all[all.length - 1]);
  });
}

export function eachOption(b: Builder, value: Value, body: (option: Value) => Value | void): Value {
  return eachGroup(b, value, alternativeOf, body);
}
