// Finds the runs of instructions that one fused loop can do.

import { type Instruction, type Operand, isCheck } from "./instructions.js";
import { OPERATIONS } from "./operations.js";

export const LONGEST_RUN = 256;
/** A longer program would take longer to fuse than it saves. */
export const LONGEST_FUSED = 20000;

/** Puts a `Fused` before each run. A run may be the whole of a loop that all trials leave together. */
export function markRuns(code: readonly Instruction[], varying: ReadonlySet<number>): readonly Instruction[] {
  if (code.length > LONGEST_FUSED) return code;
  const isUniform = (operand: Operand): boolean => typeof operand === "number" || !varying.has(operand.id);
  // Trials that change lanes use scattered places. Points that fail are read again, and may share the results' memory.
  const staysInOrder = code.every(({ op, args }) => op !== "Exit" || isUniform(args[0])),
    mayRereadResults =
      code.some(({ op }) => op === "Read") && code.some((each) => "fault" in each || each.op === "Task");
  function fits(instruction: Instruction): boolean {
    const { op, args } = instruction;
    if (op === "Load" || op === "Store") return staysInOrder && isUniform(args[args.length - 1]);
    if (op === "Write") return staysInOrder && !mayRereadResults && args.length === 1;
    return (
      (op === "Read" && args.length === 0) ||
      op === "LookUp" ||
      isCheck(instruction) ||
      OPERATIONS[op].form !== undefined
    );
  }
  function lengthFrom(at: number, test: (instruction: Instruction) => boolean): number {
    let length = 0;
    while (length < LONGEST_RUN && test(code[at + length])) length++;
    return length;
  }
  /** The length of a loop's body and its `Repeat`, if they start here and all fit; or 0. */
  function loopFrom(at: number): number {
    const start = code[at - 1];
    if (start?.op !== "Loop") return 0;
    const length = lengthFrom(at, (each) => (each.op === "Exit" ? isUniform(each.args[0]) : fits(each))),
      end = code[at + length];
    return length > 0 && end.op === "Repeat" && end.label === start.label ? length + 1 : 0;
  }
  const marked: Instruction[] = [];
  for (let at = 0, runs = 0, length; at < code.length; at += length) {
    length = loopFrom(at) || Math.max(lengthFrom(at, fits), 1);
    if (length > 1) marked.push({ op: "Fused", args: [], number: runs++, length });
    marked.push(...code.slice(at, at + length));
  }
  return marked;
}
