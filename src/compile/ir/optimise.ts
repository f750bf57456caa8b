// Passes over the list of instructions, each of which keeps every value bit for bit.

import { type Instruction, type Operand, Register, isCalculation } from "./instructions.js";

/** Puts each move before the exit or the end that it belongs to. */
export function flatten(code: readonly Instruction[]): Instruction[] {
  return code.flatMap((instruction) =>
    instruction.op === "Nothing" ? [] : [...(instruction.moves ?? []), instruction],
  );
}

export function idsOf(operands: readonly Operand[]): number[] {
  return operands.filter((operand) => operand instanceof Register).map(({ id }) => id);
}

const isControl = ({ label }: Instruction): boolean => label !== undefined;
const hasNoEffect = ({ op }: Instruction): boolean => isCalculation(op) || op === "Read" || op === "Load";

function countUses(code: readonly Instruction[]): { reads: Map<number, number>; writes: Map<number, number> } {
  const reads = new Map<number, number>(),
    writes = new Map<number, number>();
  for (const { out, args } of code) {
    if (out) writes.set(out.id, (writes.get(out.id) ?? 0) + 1);
    for (const arg of args) if (arg instanceof Register) reads.set(arg.id, (reads.get(arg.id) ?? 0) + 1);
  }
  return { reads, writes };
}

/** Drops the instructions on which no effect depends. */
export function dropUnused(code: readonly Instruction[]): Instruction[] {
  const writers = new Map<number, Instruction[]>();
  for (const instruction of code) {
    const id = instruction.out?.id;
    if (id !== undefined && !writers.get(id)?.push(instruction)) writers.set(id, [instruction]);
  }
  const needed = new Set(code.filter((instruction) => !hasNoEffect(instruction)));
  for (const { args } of needed) {
    for (const id of idsOf(args)) {
      for (const writer of writers.get(id) ?? []) needed.add(writer);
      writers.delete(id);
    }
  }
  return code.filter((instruction) => needed.has(instruction));
}

/** Copies are looked for this far back. */
const WINDOW = 200;

/** Where a value is made only to be copied, in the same straight run, has it made in its place. */
export function dropCopies(given: readonly Instruction[]): Instruction[] {
  const code = given.map((instruction) => ({ ...instruction })),
    { reads, writes } = countUses(code);
  code.forEach((copy, at) => {
    const {
      op,
      out: target,
      args: [source],
    } = copy;
    if (op !== "Copy" || !target || !(source instanceof Register) || writes.get(source.id) !== 1) return;
    const isSource = (arg: Operand | undefined): boolean => arg instanceof Register && arg.id === source.id;
    let unseen = (reads.get(source.id) as number) - 1;
    for (let i = at - 1; i >= Math.max(0, at - WINDOW) && !isControl(code[i]); i--) {
      const { out, args } = code[i];
      if (code[i].op === "Nothing") continue;
      if (isSource(out) && unseen === 0) {
        for (let j = i + 1; j < at; j++) code[j].args = code[j].args.map((arg) => (isSource(arg) ? target : arg));
        reads.set(target.id, (reads.get(target.id) ?? 0) + (reads.get(source.id) as number) - 1);
        code[i].out = target;
        copy.op = "Nothing";
      }
      if (isSource(out) || out?.id === target.id || idsOf(args).includes(target.id)) return;
      unseen -= args.filter(isSource).length;
    }
  });
  return code.filter(({ op }) => op !== "Nothing");
}
