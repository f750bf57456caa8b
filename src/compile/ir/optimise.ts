// Rewrites of a list of instructions, each of which keeps every value bit for bit.

import { type Spend, findLiveness } from "./analysis.js";
import {
  type Instruction,
  type Memory,
  type Operand,
  Register,
  effectOf,
  idsOf,
  isCheck,
  isPure,
  memoryOf,
} from "./instructions.js";
import { ANY, truthIn } from "./range-rules.js";
import { findRanges } from "./ranges.js";
import { LONGEST_FUSED } from "./runs.js";

/** Drops the instructions on which no effect depends. */
function dropUnused(code: readonly Instruction[]): Instruction[] {
  const writers = new Map<number, Instruction[]>();
  for (const instruction of code) {
    if (!instruction.out) continue;
    const own = writers.get(instruction.out.id) ?? [];
    own.push(instruction);
    writers.set(instruction.out.id, own);
  }
  const stores = new Map<Memory, Instruction[]>();
  for (const instruction of code) {
    if (instruction.op !== "Store") continue;
    const own = stores.get(instruction.memory) ?? [];
    own.push(instruction);
    stores.set(instruction.memory, own);
  }
  const needed = new Set(code.filter((each) => !isPure(each) && effectOf(each) !== "reads" && each.op !== "Store"));
  for (const instruction of needed) {
    for (const id of idsOf(instruction.args)) {
      for (const writer of writers.get(id) ?? []) needed.add(writer);
      writers.delete(id);
    }
    const read = instruction.op === "Load" || isCheck(instruction) ? memoryOf(instruction) : undefined;
    if (!read) continue;
    for (const store of stores.get(read) ?? []) needed.add(store);
    stores.delete(read);
  }
  return code.filter((instruction) => needed.has(instruction));
}

/**
 * Has a calculation that was done before, on every way to here, stand for its repeat; and drops a check that was made before. Only
 * registers that are written once take part, so none has changed in between.
 */
function shareValues(code: readonly Instruction[]): Instruction[] {
  const { writes } = countUses(code),
    standIns = new Map<number, Register>(),
    known = new Map<string, Register | undefined>(),
    /** What each open region has added to `known`, which is not known after it. */
    added: string[][] = [[]],
    kept: Instruction[] = [];
  const standIn = (arg: Operand): Operand => (arg instanceof Register ? (standIns.get(arg.id) ?? arg) : arg),
    isFixed = (arg: Operand): boolean => !(arg instanceof Register) || (writes.get(arg.id) ?? 0) <= 1,
    nameOf = (arg: Operand): string =>
      arg instanceof Register ? `r${arg.id}` : Object.is(arg, -0) ? "-0" : String(arg);
  for (const given of code) {
    const instruction = given.args.some((arg) => standIn(arg) !== arg)
        ? { ...given, args: given.args.map(standIn) }
        : given,
      { op, out, args } = instruction;
    if (op === "Open") added.push([]);
    if (op === "Close") for (const key of added.pop() ?? []) known.delete(key);
    const canShare =
        (isCheck(instruction) || (isPure(instruction) && op !== "Copy" && !("table" in instruction))) &&
        args.every(isFixed) &&
        (!out || isFixed(out)),
      key = canShare ? `${op} ${args.map(nameOf).join()}` : "";
    if (canShare && known.has(key)) {
      if (out) standIns.set(out.id, known.get(key) as Register);
      continue;
    }
    if (canShare) {
      known.set(key, out);
      added[added.length - 1].push(key);
    }
    kept.push(instruction);
  }
  return kept;
}

/** Moves calculations out of the loops in which their arguments do not change. It needs each to have its own register. */
function hoistInvariants(code: readonly Instruction[]): Instruction[] {
  const done: Instruction[] = [],
    starts = new Map<number, number>();
  for (const instruction of code) {
    if (instruction.op === "Loop") starts.set(instruction.label, done.length);
    done.push(instruction);
    if (instruction.op !== "Repeat") continue;
    const body = done.splice(starts.get(instruction.label) as number),
      changing = new Set(idsOf(body.flatMap(({ out }) => out ?? []))),
      staying: Instruction[] = [];
    for (const inner of body) {
      const { op, out, args } = inner,
        isInvariant = out && op !== "Copy" && isPure(inner) && !idsOf(args).some((id) => changing.has(id));
      if (isInvariant) changing.delete(out.id);
      (isInvariant ? done : staying).push(inner);
    }
    for (const inner of staying) done.push(inner);
  }
  return done;
}

/** Drops the checks that cannot fail, and makes copies of the calculations whose results the ranges decide. */
function useRanges(code: readonly Instruction[], spend: Spend): readonly Instruction[] {
  const ranges = code.length <= LONGEST_FUSED && findRanges(code, findLiveness(code, spend));
  if (!ranges) return code;
  return code.flatMap((instruction, at): Instruction[] => {
    const { op, out, args } = instruction,
      [first] = ranges[at].args,
      result = ranges[at].out;
    if (isCheck(instruction)) {
      const isWithin = first !== ANY && first.min >= (args[1] as number) && first.max <= (args[2] as number);
      return isWithin && (op === "CheckRange" || first.isWhole) ? [] : [instruction];
    }
    if (!out || !result || op === "Copy" || !(isPure(instruction) || op === "Load")) return [instruction];
    const copyOf = (source: Operand): Instruction[] => [{ op: "Copy", out, args: [source] }];
    if (result.min === result.max && !result.hasMinusZero) return copyOf(result.min + 0);
    if (op === "Add" && Object.is(args[1], 0) && !first.hasMinusZero) return copyOf(args[0]);
    if (op === "Select" && truthIn(first) !== undefined) return copyOf(args[truthIn(first) ? 1 : 2]);
    const isBoolean = first.isWhole && first.min >= 0 && first.max <= 1 && !first.hasMinusZero;
    if (op === "Select" && isBoolean && args[1] === 1 && Object.is(args[2], 0)) return copyOf(args[0]);
    return (op === "Floor" || op === "Trunc") && first.isWhole ? copyOf(args[0]) : [instruction];
  });
}

/** Each draw that waits takes a column, so none is moved further than this. */
const FURTHEST_DRAW = 32;

/** Moves each draw that needs no argument up past calculations, which then make longer runs. It needs each to have its own register. */
function hoistDraws(code: readonly Instruction[]): Instruction[] {
  const hoisted: Instruction[] = [];
  let place = 0;
  for (const instruction of code) {
    if (effectOf(instruction) === "draws" && instruction.args.length === 0) {
      if (hoisted.length - place > FURTHEST_DRAW) place = hoisted.length;
      hoisted.splice(place++, 0, instruction);
      continue;
    }
    hoisted.push(instruction);
    if (!isPure(instruction) && !isCheck(instruction)) place = hoisted.length;
  }
  return hoisted;
}

function countUses(code: readonly Instruction[]): { reads: Map<number, number>; writes: Map<number, number> } {
  const reads = new Map<number, number>(),
    writes = new Map<number, number>();
  for (const { out, args } of code) {
    if (out) writes.set(out.id, (writes.get(out.id) ?? 0) + 1);
    for (const id of idsOf(args)) reads.set(id, (reads.get(id) ?? 0) + 1);
  }
  return { reads, writes };
}

/** Copies are looked for this far back. */
const WINDOW = 200;

/** Where a value is made only to be copied, in the same straight run, has it made in its place. */
function dropCopies(given: readonly Instruction[]): Instruction[] {
  const code: (Instruction | undefined)[] = [...given],
    { reads, writes } = countUses(given);

  /** The position that writes `source`, if its other reads all lie between there and the copy, and `target` is not used there. */
  function writerOf(source: Register, target: Register, copy: number): number | undefined {
    let unseen = (reads.get(source.id) as number) - 1;
    for (let at = copy - 1; at >= Math.max(0, copy - WINDOW); at--) {
      const instruction = code[at];
      if (!instruction) continue;
      const { out } = instruction,
        read = idsOf(instruction.args);
      if (out?.id === source.id) return unseen === 0 ? at : undefined;
      if (effectOf(instruction) === "steers" || out?.id === target.id || read.includes(target.id)) return undefined;
      for (const id of read) if (id === source.id) unseen--;
    }
    return undefined;
  }

  code.forEach((copy, at) => {
    if (copy?.op !== "Copy") return;
    const { out: target } = copy,
      [source] = copy.args;
    if (!(source instanceof Register) || writes.get(source.id) !== 1) return;
    const writer = writerOf(source, target, at);
    if (writer === undefined) return;
    const renamed = (arg: Operand): Operand => (arg instanceof Register && arg.id === source.id ? target : arg);
    for (let between = writer + 1; between < at; between++) {
      const reader = code[between];
      if (reader?.args.some((arg) => renamed(arg) !== arg))
        code[between] = { ...reader, args: reader.args.map(renamed) };
    }
    reads.set(target.id, (reads.get(target.id) ?? 0) + (reads.get(source.id) as number) - 1);
    code[writer] = { ...code[writer], out: target } as Instruction;
    code[at] = undefined;
  });
  return code.filter((instruction) => instruction !== undefined);
}

const REWRITES: ((code: readonly Instruction[], spend: Spend) => readonly Instruction[])[] = [
  dropUnused,
  shareValues,
  hoistInvariants,
  useRanges,
  dropUnused,
  hoistDraws,
  dropCopies,
];

/** The tests put `verify` here. */
export const inspection: { afterPass?: (code: readonly Instruction[], pass: string) => void } = {};

export function optimise(code: readonly Instruction[], spend: Spend): readonly Instruction[] {
  inspection.afterPass?.(code, "lowering");
  return REWRITES.reduce((before, rewrite) => {
    const after = rewrite(before, spend);
    inspection.afterPass?.(after, rewrite.name);
    return after;
  }, code);
}
