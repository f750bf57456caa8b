// The form between the syntax tree and the kernel: a list of instructions on registers, in nested blocks.

import type { Source } from "../../distributions/base/source.js";
import { OPS, type Op, type Span } from "../../kernel/index.js";
import type { Place } from "../syntax/errors.js";

/** What a number in the kernel may stand for, as bits. A boolean is 0 or 1, and `undefined` is NaN. */
export const NUMBER = 1,
  BOOLEAN = 2,
  UNDEFINED = 4;

/** A value that is known only when a trial runs. */
export class Register {
  constructor(
    readonly id: number,
    readonly kinds: number,
  ) {}
}

export type Operand = number | Register;

/** An array that is indexed as a trial runs. Each trial has its own. */
export interface Memory {
  length: number;
}

/** What went wrong in a trial, given the value that failed a check. */
export interface Fault {
  readonly place: Place;
  describe(value: number): string;
}

/** Work that the passes leave to the core. It may overwrite its arguments, and returns what is wrong, if anything is. */
export type Task = (out: Span, args: Span[], generators: Span) => string | void;

/** A distribution from the parameters, with the number of its place there. */
export interface Supplied {
  readonly source: Source;
  readonly number: number;
}

export interface Instruction {
  op: Op | "Nothing";
  out?: Register;
  args: Operand[];
  /** The block that is opened, closed or left, or the loop that starts or repeats. */
  label?: number;
  /** An exit is taken where its argument is true, or with this set, false. Its moves come first. */
  unless?: boolean;
  moves?: Instruction[];
  table?: Float64Array;
  memory?: Memory;
  /** The column of the inputs or of the outputs. */
  column?: number;
  fault?: Fault;
  task?: Task;
  supplied?: Supplied;
  /** The distribution to invert, at the coordinates from the argument on. */
  driven?: Source;
  /** For a `Fused`: the number of its loop, and how many of the next instructions that does. */
  run?: { readonly number: number; readonly length: number };
}

export const OPCODES = Object.fromEntries(OPS.map((op, code) => [op, code])) as Record<Op, number>;

/** Whether an operation is a function of its arguments alone. */
export function isCalculation(op: Instruction["op"]): boolean {
  return op === "LookUp" || (op !== "Nothing" && OPCODES[op] < OPCODES.Uniform);
}

export function isCheck({ op }: Instruction): boolean {
  return op === "CheckRange" || op === "CheckIndex";
}

/** About what a calculation costs, in additions. */
export function costOf(op: Op): number {
  return OPCODES[op] > OPCODES.Log && op !== "LookUp"
    ? 40
    : OPCODES[op] >= OPCODES.Exp
      ? 6
      : op === "Sqrt" || op === "Divide"
        ? 3
        : 1;
}
