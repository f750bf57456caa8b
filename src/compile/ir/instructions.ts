// The form between the syntax tree and the kernel: a list of instructions on registers, in nested regions.

import type { Source } from "../../core/distributions/base/source.js";
import type { Fn, KernelLaw, Span } from "../../core/kernel/index.js";
import type { Place } from "../syntax/errors.js";
import { type Calculation, type Draw, OPERATIONS } from "./operations.js";
import type { Range } from "./range-rules.js";

/** A number that is not known when the program is compiled. */
export class Register {
  constructor(readonly id: number) {}
}

/** One that follows from the parameters alone. No instruction writes it: prologue.ts finds it once for each setting. */
export class Input extends Register {
  /** Whether the program holds only for settings that give it `value`. */
  isPinned = false;
  /** If instructions read it: the values for which the program holds. */
  range: Range | undefined;
  /** Whether the program holds only where it is whole. */
  isWhole = false;

  constructor(
    /** Its place among the inputs. */
    readonly index: number,
    /** What it is in the setting that is being compiled. */
    readonly value: number,
    readonly args: readonly Operand[],
  ) {
    super(-1 - index);
  }
}

export type Operand = number | Register;

/** An array that is indexed as a trial runs. Each trial has its own. */
export interface Memory {
  length: number;
}

/** The iterations of all its loops that one trial may make. */
export const MOST_ITERATIONS = 1e7;

/** The cells in the guide of a `Search`. The build passes this on to the kernel. */
export const GUIDE_CELLS = 1024;

/** What went wrong in a trial, given the arguments of the instruction that failed. */
export interface Fault {
  readonly place: Place;
  describe(values: readonly number[]): string;
  /** Set if the check is of something that the plan assumed. It amends the plan, or returns false if the fault must stand. */
  learn?(values: readonly number[]): boolean;
  /** Whether what was assumed is the shape of the result. */
  readonly isOfShape?: boolean;
}

/** Work that the kernel's passes leave to JavaScript. It may overwrite its arguments, and returns what is wrong, if anything is. */
export type Task = (out: Span, args: Span[], generators: Span) => string | void;

/** What a task does, where that is one call of a family in the kernel: its draw, or else its function `fn`. */
export interface Direct {
  readonly law: KernelLaw;
  readonly fn?: Fn;
}

/** A distribution from the parameters, with the number of its place there. */
export interface Buffered {
  readonly source: Source;
  readonly number: number;
}

/** Numbers to look up. Those that follow from the parameters are made again for each setting, and must stay in the range. */
export interface Table {
  readonly values: Float64Array;
  readonly range: Range;
}

type Gives<Op, More = unknown> = { readonly op: Op; readonly out: Register; readonly args: readonly Operand[] } & More;
type Does<Op, More = unknown> = { readonly op: Op; readonly out?: undefined; readonly args: readonly Operand[] } & More;
/** A draw of a distribution: a number goes to `out`, and a row to `memory`. */
type Draws<Op, More> = Gives<Op, More & { readonly memory?: undefined }> | Does<Op, More & { readonly memory: Memory }>;

interface Labelled {
  readonly label: number;
}

/** The trials whose argument is true, or with `unless` false, leave the region with this label. */
export type Exit = Does<"Exit", Labelled & { readonly unless: boolean }>;

export type Instruction =
  | Gives<Calculation | Draw>
  // A search counts the thresholds that a uniform has reached. library/thresholds.ts makes its table.
  | Gives<"LookUp" | "Search", { readonly table: Table }>
  // A column of the inputs, and one of the outputs. A further argument, which must be uniform, is added to the column.
  | Gives<"Read", { readonly column: number }>
  | Does<"Write", { readonly column: number }>
  // The index is the last argument.
  | Gives<"Load", { readonly memory: Memory }>
  | Does<"Store", { readonly memory: Memory }>
  // A value, and its least and greatest. Any further arguments, and then the elements of `memory`, are for the fault.
  | Does<"CheckRange" | "CheckIndex", { readonly fault: Fault; readonly memory?: Memory }>
  | Gives<"Task", { readonly task: Task; readonly title: string; readonly place: Place; readonly direct?: Direct }>
  // The argument is the place of a distribution among the program's buffered ones.
  | Draws<"Buffered", { readonly title: string }>
  // The first argument is the first of the trial's coordinates to take. The others say of which distribution.
  | Draws<"Quantile", { readonly title: string; sourceOf(values: readonly number[]): Source }>
  // A region runs from its `Open` to its `Close`, and a loop from its `Loop` to its `Repeat`.
  | Does<"Open" | "Close" | "Loop", Labelled>
  | Exit
  | Does<"Repeat", Labelled & { readonly fault: Fault }>
  // So many of the next instructions are one fused loop, which has this number.
  | Does<"Fused", { readonly number: number; readonly length: number }>
  | Does<"End">;

export const effectOf = ({ op }: Instruction): (typeof OPERATIONS)[typeof op]["effect"] => OPERATIONS[op].effect;

/** Whether it is a function of its arguments alone. */
export const isPure = (instruction: Instruction): boolean => effectOf(instruction) === "none";

export const isCheck = (instruction: Instruction): boolean => effectOf(instruction) === "checks";

export function memoryOf(instruction: Instruction): Memory | undefined {
  return "memory" in instruction ? instruction.memory : undefined;
}

export function idsOf(operands: readonly Operand[]): number[] {
  const ids: number[] = [];
  for (const operand of operands) if (typeof operand !== "number") ids.push(operand.id);
  return ids;
}
