// The rules that every list of instructions obeys. The tests check them after each pass.

import { Input, type Instruction, effectOf } from "./instructions.js";
import { OPERATIONS } from "./operations.js";

function faultOf(instruction: Instruction, open: Instruction[], written: ReadonlySet<number>): string | undefined {
  const { op, args } = instruction;
  if (args.length < OPERATIONS[op].arity) return "lacks an argument";
  for (const arg of args) {
    if (typeof arg === "number") continue;
    if (arg instanceof Input ? arg.isPinned || !arg.range : !written.has(arg?.id))
      return "reads what nothing has written";
  }
  if (instruction.out instanceof Input) return "writes an input";
  if (effectOf(instruction) === "checks" && (typeof args[1] !== "number" || typeof args[2] !== "number"))
    return "has a bound that is not constant";
  if ("memory" in instruction && instruction.memory && !Number.isInteger(instruction.memory.length))
    return "uses an array of no length";
  if (!("label" in instruction)) return undefined;
  if (op === "Open" || op === "Loop") {
    open.push(instruction);
    return undefined;
  }
  const opening = op === "Repeat" ? "Loop" : "Open";
  const depth = open.findIndex((each) => each.op === opening && each.label === instruction.label);
  if (depth < 0) return "is outside its region";
  if (op === "Exit") return undefined;
  // A loop that every trial leaves in its first iteration has no `Repeat`.
  return open.splice(depth).some((inner, i) => i > 0 && inner.op === "Open")
    ? "ends before a region inside it"
    : undefined;
}

export function verify(code: readonly Instruction[], pass: string): void {
  const open: Instruction[] = [];
  const written = new Set<number>();
  code.forEach((instruction, at) => {
    const fault = faultOf(instruction, open, written);
    if (fault) throw new Error(`after ${pass}, instruction ${at}, a ${instruction.op}, ${fault}`);
    if (instruction.out) written.add(instruction.out.id);
  });
  if (open.length > 0) throw new Error(`after ${pass}, a region is left open`);
}
