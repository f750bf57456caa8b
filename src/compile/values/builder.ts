// Collects instructions, and folds those whose arguments are known.

import type { Node } from "acorn";
import { kernel } from "../../kernel/index.js";
import { type Fault, type Instruction, NUMBER, type Operand, Register } from "../ir/instructions.js";
import { type Calculation, OPCODES } from "../ir/operations.js";
import { type Place, refusal } from "../syntax/errors.js";
import { Pools } from "./pools.js";
import { type Requirements, Restart } from "./requirements.js";
import { Cell, Unknown, type Value } from "./values.js";

const MOST_INSTRUCTIONS = 1e5;
const MOST_STEPS = 3e6;

/** Thrown where no trial goes on, as after a `return`, so that the code which follows is not lowered. */
export class Unreachable {}

/** Lowers some code, and returns whether any trial may go on after it. */
export function goesOnAfter(lower: () => unknown): boolean {
  try {
    lower();
    return true;
  } catch (signal) {
    if (signal instanceof Unreachable) return false;
    throw signal;
  }
}

/** The cells that were written since some point, with what they held there. */
export type Journal = Map<Cell, Value>;

/** A loop that is being lowered, and whose code may yet be taken back. */
export interface OpenLoop {
  readonly node: Node;
  readonly label: number;
  /** Whether its body is lowered once for all iterations, and whether what that assumed has held so far. */
  readonly repeats: boolean;
  isSettled: boolean;
}

/** An instruction that gives a value, before it has a register for that. */
type Unplaced<I = Instruction> = I extends { out: Register } ? Omit<I, "out"> : never;

export class Builder {
  readonly code: Instruction[] = [];
  /** What stands in the finished code in place of an instruction. Closing a region edits its exits in this way. */
  readonly replacements = new Map<Instruction, Instruction[]>();
  /** Those of the regions and trial runs of loops that are open, outermost first. */
  readonly journals: Journal[] = [];
  /** Outermost first. */
  readonly loops: OpenLoop[] = [];
  readonly pools = new Pools();
  /** While the constants before a model's trial are lowered, every loop is unrolled. What they make, up to this time, cannot change. */
  isInConstants = false;
  constantsEnd = 0;
  /** The calls in progress. */
  depth = 0;
  /** Under a design: the next coordinate of the trial's point. */
  coordinate: Cell | undefined;
  /** Where failures are skipped: the region around the whole program, which a trial that fails leaves. */
  failureLabel: number | undefined;
  /** A field that was read and is not there, but looks like one that is. It may be why a value is NaN or undefined. */
  slip: string | undefined;
  #clock = 0;

  constructor(
    readonly requirements: Requirements,
    /** Where the compiler is, for its errors. */
    public place: Place & { readonly node: Node },
  ) {}

  /** A number that is greater than all before it. */
  tick(): number {
    return ++this.#clock;
  }

  /** Counts work, so that no text can keep the compiler busy for long. */
  spend(steps: number): void {
    if ((this.requirements.steps += steps) > MOST_STEPS || this.code.length > MOST_INSTRUCTIONS)
      throw refusal(
        this.place,
        `the function is too large once its calls and arrays are written out; make them fewer or shorter`,
        RangeError,
      );
  }

  refuse(reason: string): never {
    throw refusal(this.place, this.#withSlip(reason), TypeError);
  }

  #withSlip(reason: string): string {
    return this.slip && /\b(NaN|undefined)\b/.test(reason) ? `${reason} (${this.slip})` : reason;
  }

  register(kinds = NUMBER): Register {
    return new Register(this.tick(), kinds);
  }

  emit<I extends Instruction>(instruction: I): I {
    this.spend(1);
    this.code.push(instruction);
    return instruction;
  }

  /** Emits an instruction that gives a value. */
  produce(instruction: Unplaced, kinds = NUMBER): Register {
    return this.emit(Object.assign(instruction, { out: this.register(kinds) })).out;
  }

  finish(): Instruction[] {
    const code = this.code.flatMap((instruction) => this.replacements.get(instruction) ?? instruction);
    return this.pools.join(code, () => this.register());
  }

  calculate(op: Calculation, ...args: Operand[]): Operand {
    const [x, y = 0, z = 0] = args;
    if (typeof x === "number" && typeof y === "number" && typeof z === "number")
      return kernel.computeOne(OPCODES[op], x, y, z);
    if (op === "Select" && typeof x === "number") return this.#asNumber(x ? y : z);
    if (op === "Power" && y === 2) return this.calculate("Multiply", x, x);
    if (op === "Power" && (y === 3 || y === 4)) return this.calculate(y === 3 ? "Cube" : "FourthPower", x);
    // The reciprocal of a power of two is exact.
    if (op === "Divide" && typeof y === "number" && Number.isInteger(y) && y > 1 && y < 1e9 && (y & (y - 1)) === 0)
      return this.calculate("Multiply", x, 1 / y);
    const kept = (op === "Multiply" || op === "Divide") && y === 1 ? x : op === "Multiply" && x === 1 ? y : undefined;
    return kept instanceof Register ? new Register(kept.id, NUMBER) : this.produce({ op, args });
  }

  #asNumber(operand: Operand): Operand {
    return operand instanceof Register ? new Register(operand.id, NUMBER) : operand;
  }

  /** An error in each trial whose value is outside a range, or for an index, is not whole. `describe` gets those three, and then `shown`. */
  check(
    op: "CheckRange" | "CheckIndex",
    value: Operand,
    min: number,
    max: number,
    describe: Fault["describe"],
    shown: readonly Operand[] = [],
  ): void {
    const isKnown = typeof value === "number";
    if (isKnown && value >= min && value <= max && (op === "CheckRange" || Number.isInteger(value))) return;
    if (this.failureLabel === undefined)
      this.emit({
        op,
        args: [value, min, max, ...shown],
        fault: { place: this.place, describe: (...values) => this.#withSlip(describe(...values)) },
      });
    else this.skipUnless(this.#isWithin(value, min, max, op === "CheckIndex"));
    if (isKnown) throw new Unreachable();
  }

  #isWithin(value: Operand, min: number, max: number, isWhole: boolean): Operand {
    const tests = [this.calculate("AtMost", min, value), this.calculate("AtMost", value, max)];
    if (isWhole) tests.push(this.calculate("Equal", value, this.calculate("Trunc", value)));
    return tests.reduce((all, test) => this.calculate("Multiply", all, test));
  }

  /** Ends the trials in which `test` is false, where failures are skipped. */
  skipUnless(test: Operand): void {
    const exit = typeof test === "number" ? { args: [1], unless: false } : { args: [test], unless: true };
    this.emit({ op: "Exit", ...exit, label: this.failureLabel as number });
  }

  /** An error in each trial that gets here. */
  fail(reason: string): never {
    this.check("CheckRange", NaN, 0, 0, () => reason);
    throw new Unreachable();
  }

  cell(value: Value, lengthOf?: Node): Cell {
    return new Cell(value, this.tick(), lengthOf);
  }

  read({ value }: Cell): Value {
    if (!(value instanceof Unknown)) return value;
    const { reason, loop, site } = value;
    if (loop && !this.requirements.unrolled.has(loop)) this.needUnrolled(loop, reason, site);
    return site ? this.requirements.letVary(site) : this.refuse(reason);
  }

  needUnrolled(loop: Node, reason: string, site?: Node): never {
    this.requirements.unrolled.set(loop, { place: this.place, reason, site });
    throw new Restart();
  }

  /** Refuses a change to what was made at some time, if that is among a model's constants. */
  checkChange(born: number): void {
    if (born < this.constantsEnd) this.refuse("a trial cannot change what is outside it; make a copy inside the trial");
  }

  write(cell: Cell, value: Value): void {
    this.checkChange(cell.born);
    for (let i = this.journals.length - 1; i >= 0 && !this.journals[i].has(cell); i--)
      this.journals[i].set(cell, cell.value);
    cell.value = value;
  }

  /** Has the loops that began after some time lowered again, as what was made then can now hold more than they assumed. */
  unsettle(born: number): void {
    for (const loop of this.loops) if (loop.label > born) loop.isSettled = false;
  }

  /** Whether a loop that repeats has begun since some time. */
  repeatsSince(born: number): boolean {
    return this.loops.some(({ label, repeats }) => repeats && label > born);
  }
}
