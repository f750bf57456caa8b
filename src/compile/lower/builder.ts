// Collects the instructions of one round, and folds those whose arguments are known.

import type { Node } from "acorn";
import { kernel } from "../../core/kernel/index.js";
import { type Fault, Input, type Instruction, type Operand, Register, type Table } from "../ir/instructions.js";
import { type Calculation, OPCODES } from "../ir/operations.js";
import { type Prologue, isFixed } from "../ir/prologue.js";
import { rangeOfAll } from "../ir/range-rules.js";
import type { Allocation } from "../plan/allocations.js";
import type { Plan } from "../plan/plan.js";
import { Cell, type Frame, type Site } from "../plan/sites.js";
import { Unreadable, type Value } from "../plan/values.js";
import { type Place, refusal } from "../syntax/errors.js";

export const MOST_INSTRUCTIONS = 1e5;
const MOST_STEPS = 3e6;
/** What a loop of unknown length is expected to make, in iterations. */
const USUAL_COUNT = 128;
/** The round of what a model's constants make, which all rounds share. */
export const BEFORE_TRIALS = Infinity;

/** Engines differ in which pairs they compare, so a comparator with an effect has no one meaning. */
const IN_COMPARATOR =
  "a comparator must not draw, or change anything; to shuffle, swap each element with one at a drawn index";

const TESTS: ReadonlySet<Calculation> = new Set(["Less", "AtMost", "Equal", "Unequal", "Not"] as const);

/** Thrown where no trial goes on, as after a `return`, so that the code which follows is not lowered. */
export const UNREACHABLE = Symbol("unreachable");

/** Lowers some code, and returns whether any trial may go on after it. */
export function goesOnAfter(lower: () => unknown): boolean {
  try {
    lower();
    return true;
  } catch (signal) {
    if (signal === UNREACHABLE) return false;
    throw signal;
  }
}

/** The cells that were written since some point, with what they held there. */
export type Journal = Map<Cell, Value>;

type Check = "CheckRange" | "CheckIndex";
/** An instruction that gives a value, before it has a register for that. */
type Unplaced<I = Instruction> = I extends { out: Register } ? Omit<I, "out"> : never;

/** What the rounds of one lowering share. */
export class Lowering {
  steps = 0;
  registers = 0;
  readonly #made = new Map<unknown, unknown>();

  constructor(
    readonly plan: Plan,
    readonly prologue: Prologue,
    /** Whether a trial that fails a check ends there, with no result and no error. */
    readonly skipsFailures: boolean,
  ) {}

  /** What `make` gave when this key was first asked for. */
  once<T>(key: unknown, make: () => T): T {
    if (!this.#made.has(key)) this.#made.set(key, make());
    return this.#made.get(key) as T;
  }
}

/** The label of the region around the whole program, which a trial leaves where its failure is skipped. */
export const WHOLE_PROGRAM = 0;

export class Builder {
  readonly code: Instruction[] = [];
  /** What stands in the finished code in place of an instruction. Closing a region edits its exits in this way. */
  readonly replacements = new Map<Instruction, Instruction[]>();
  /** Those of the open regions and loops, outermost first. */
  readonly journals: Journal[] = [];
  readonly plan: Plan;
  readonly prologue: Prologue;
  /** Where the compiler is: in which call or iteration, in which loop that repeats, and how deep in calls and in syntax. */
  context: Site;
  frame: Frame | undefined;
  calls = 0;
  nesting = 0;
  /** Under a design: the next coordinate of the trial's point. */
  coordinate: Cell | undefined;
  /** The first reason why the function cannot be compiled under the plan as it stands, and loops whose unrolling may mend it. */
  refused: { error: Error; loops: Site[] } | undefined;
  /** Whether the code is for one of several things that a value may be. It may be for none, so it fails and is not refused. */
  isInDoubt = false;
  /** A field that was read and is not there, but looks like one that is. It may be why a value is NaN or undefined. */
  misspelling: string | undefined;
  readonly #parts = new Map<unknown, unknown>();

  constructor(
    readonly lowering: Lowering,
    /** The node that errors point at. */
    public place: Place & { readonly node: Node },
    /** The plan's round; or `BEFORE_TRIALS`, where every loop is unrolled, and what is made can never change afterwards. */
    readonly round: number,
  ) {
    this.plan = lowering.plan;
    this.prologue = lowering.prologue;
    this.context = this.plan.root.child(round === BEFORE_TRIALS);
  }

  /** A builder for the plan's next round, which goes on from the constants that this one has made. */
  nextRound(place: Builder["place"]): Builder {
    const next = new Builder(this.lowering, place, this.plan.round);
    for (const instruction of this.finished()) next.code.push(instruction);
    next.misspelling = this.misspelling;
    return next;
  }

  finished(): Instruction[] {
    return this.code.flatMap((instruction) => this.replacements.get(instruction) ?? instruction);
  }

  /** The one instance of a class that this round has, for a part of the compiler that keeps a state of its own. */
  part<T>(Part: new () => T): T {
    if (!this.#parts.has(Part)) this.#parts.set(Part, new Part());
    return this.#parts.get(Part) as T;
  }

  /** Counts work, so that no text can keep the compiler busy for long. */
  spend(steps: number): void {
    this.lowering.steps += steps;
    if (this.lowering.steps <= MOST_STEPS && this.code.length <= MOST_INSTRUCTIONS) return;
    const reason = "the function is too large once its calls and arrays are written out; make them fewer or shorter";
    throw refusal(this.place, reason, RangeError);
  }

  /** Ends this way through the function. The refusal stands if the plan has nothing more to offer. */
  refuse(reason: string, loops: Site[] = [], Kind = TypeError): never {
    if (this.isInDoubt) this.fail(reason);
    this.refused ??= { error: refusal(this.place, this.#withMisspelling(reason), Kind), loops };
    throw UNREACHABLE;
  }

  /** The same where a value must be constant, as unrolling the loops around it may make it. */
  refuseVarying(reason: string): never {
    const loops: Site[] = [];
    for (let { frame } = this; frame; frame = frame.parent) if (frame.site) loops.push(frame.site);
    return this.refuse(reason, loops);
  }

  #withMisspelling(reason: string): string {
    return this.misspelling && /\b(NaN|undefined)\b/.test(reason) ? `${reason} (${this.misspelling})` : reason;
  }

  /** The site of something that the node does, such as the loop in a call of `map`. */
  site(role: unknown): Site {
    return this.siteAhead(role).visit(this.plan.round);
  }

  /** The same, with no visit counted. */
  siteAhead(role: unknown): Site {
    return this.context.child(this.place.node).child(role);
  }

  allocate(site: Site): Allocation {
    const allocation = this.plan.allocationAt(site);
    allocation.round = this.round;
    allocation.frame = this.frame;
    return allocation;
  }

  /** About how many times the code here runs, for each time that a frame around it does. */
  repetitionsIn(outer: Frame | undefined): number {
    let count = 1;
    let isKnown = true;
    for (let { frame } = this; frame && frame !== outer; frame = frame.parent) {
      count *= frame.count ?? 1;
      isKnown &&= frame.count !== undefined;
    }
    return isKnown ? count : count * USUAL_COUNT;
  }

  register(): Register {
    return new Register(++this.lowering.registers);
  }

  emit<I extends Instruction>(instruction: I): I {
    this.spend(1);
    this.code.push(instruction);
    return instruction;
  }

  /** Emits an instruction that gives a value. */
  produce(instruction: Unplaced): Register {
    return this.emit(Object.assign(instruction, { out: this.register() })).out;
  }

  /** An operand as a constant, if it follows from the parameters. The program then holds only where it has that value. */
  known(operand: Operand): Operand {
    return operand instanceof Input ? this.prologue.pin(operand) : operand;
  }

  /** The same for a number that decides a shape. */
  knownSize(operand: Operand): Operand {
    return operand instanceof Input ? this.prologue.pinWithSources(operand) : operand;
  }

  /** The same for a test, of which only the truth is pinned. */
  knownTruth(test: Operand): Operand {
    return test instanceof Input ? 1 - (this.calculate("Not", test) as number) : test;
  }

  calculate(op: Calculation, ...args: Operand[]): Operand {
    const [x, y = 0, z = 0] = args;
    if (op === "Select" && isFixed(x)) return this.knownTruth(x) ? y : z;
    if (typeof x === "number" && typeof y === "number" && typeof z === "number")
      return kernel.computeOne(OPCODES[op], x, y, z);
    if (args.every(isFixed)) {
      const result = this.prologue.derive(op, args, (a, b = 0, c = 0) => kernel.computeOne(OPCODES[op], a, b, c));
      return TESTS.has(op) ? this.known(result) : result;
    }
    if (op === "Power" && y instanceof Input && [2, 3, 4].includes(y.value))
      return this.calculate(op, x, this.known(y));
    if (op === "Power" && y === 2) return this.calculate("Multiply", x, x);
    if (op === "Power" && (y === 3 || y === 4)) return this.calculate(y === 3 ? "Cube" : "FourthPower", x);
    // The reciprocal of a power of two is exact.
    if (op === "Divide" && typeof y === "number" && Number.isInteger(y) && y > 1 && y < 1e9 && (y & (y - 1)) === 0)
      return this.calculate("Multiply", x, 1 / y);
    if ((op === "Multiply" || op === "Divide") && y === 1) return x;
    return op === "Multiply" && x === 1 ? y : this.produce({ op, args });
  }

  /** 1 where all of some tests, each 0 or 1, hold. */
  all(...tests: Operand[]): Operand {
    return tests.includes(0) ? 0 : tests.reduce((all, test) => this.calculate("Multiply", all, test));
  }

  table(operands: readonly (number | Input)[]): Table {
    if (operands.some((operand) => typeof operand !== "number"))
      return this.prologue.table((setting) => Float64Array.from(operands, (operand) => setting.valueOf(operand)));
    const values = new Float64Array(operands as number[]);
    return { values, range: rangeOfAll(values) };
  }

  /** 1 where a value is in a range, and for an index, is whole. */
  isWithin(op: Check, value: Operand, min: number, max: number): Operand {
    const tests = [this.calculate("AtMost", min, value)];
    if (max < Infinity) tests.push(this.calculate("AtMost", value, max));
    if (op === "CheckIndex") tests.push(this.calculate("Equal", value, this.calculate("Trunc", value)));
    return this.all(...tests);
  }

  /** An error in each trial whose value is not within a range. `describe` gets the value, and then `shown`. */
  check(
    op: Check,
    value: Operand,
    [min, max]: readonly [number, number],
    describe: Fault["describe"],
    shown: readonly Operand[] = [],
  ): void {
    if (isFixed(value) && this.isWithin(op, value, min, max) === 1) {
      if (op === "CheckIndex" && value instanceof Input) value.isWhole = true;
      return;
    }
    if (this.lowering.skipsFailures) this.skipUnless(this.isWithin(op, value, min, max));
    else this.assume(op, value, [min, max], { describe }, shown);
    if (isFixed(value)) throw UNREACHABLE;
  }

  /** A check that stops the run even where failures are skipped, so that the plan can learn from it. */
  assume(
    op: Check,
    value: Operand,
    [min, max]: readonly [number, Operand],
    { describe, learn, isOfShape }: Omit<Fault, "place">,
    shown: readonly Operand[] = [],
  ): void {
    const own = (values: readonly number[]): number[] => [values[0], ...values.slice(3)];
    const fault: Fault = {
      place: this.place,
      describe: (values) => this.#withMisspelling(describe(own(values))),
      learn: learn && ((values) => learn(own(values))),
      isOfShape,
    };
    this.emit({ op, args: [value, min, max, ...shown], fault });
  }

  /** Ends the trials in which `test` is false, where failures are skipped. */
  skipUnless(test: Operand): void {
    const exit = typeof test === "number" ? { args: [1], unless: false } : { args: [test], unless: true };
    this.emit({ op: "Exit", ...exit, label: WHOLE_PROGRAM });
  }

  /** An error in each trial that gets here. */
  fail(reason: string): never {
    this.check("CheckRange", NaN, [0, 0], () => reason);
    throw UNREACHABLE;
  }

  /** Starts a cell's life in this round. */
  start(cell: Cell, value: Value, { frame, position } = { frame: this.frame, position: this.code.length }): Cell {
    cell.value = value;
    cell.round = this.round;
    cell.frame = frame;
    cell.position = position;
    return cell;
  }

  cell(role: unknown, value: Value): Cell {
    const site = this.site(role);
    site.cell ??= new Cell();
    return this.start(site.cell, value);
  }

  read({ value }: Cell): Value {
    return value instanceof Unreadable ? this.refuse(value.title, value.cause ? [value.cause as Site] : []) : value;
  }

  /** Refuses a change to what was made in some round and frame, where that cannot be allowed. */
  checkChange({ round, frame }: Pick<Cell, "round" | "frame">): void {
    if (round > this.round) this.refuse("a trial cannot change what is outside it; make a copy inside the trial");
    for (let open = this.frame; open && open !== frame; open = open.parent)
      if (!open.site && !open.contains(frame)) this.refuse(IN_COMPARATOR);
  }

  write(cell: Cell, value: Value): void {
    this.checkChange(cell);
    for (let i = this.journals.length - 1; i >= 0 && !this.journals[i].has(cell); i--)
      this.journals[i].set(cell, cell.value);
    cell.value = value;
  }
}
