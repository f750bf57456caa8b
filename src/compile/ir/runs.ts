// Finds the runs of instructions that one fused loop can do, and moves instructions so that those are longer.

import { LONGEST_RUN, hasForm } from "../wasm/fusion.js";
import { idsOf } from "./optimise.js";
import { type Instruction, type Operand, isCalculation, isCheck } from "./instructions.js";

const LONGEST_PROGRAM = 20000;

/** Moves each draw that needs no argument up past calculations, which then make longer runs. It needs each to have its own register. */
export function hoistDraws(code: readonly Instruction[]): Instruction[] {
  const hoisted: Instruction[] = [];
  let place = 0;
  for (const instruction of code) {
    const { op } = instruction;
    if (op === "Uniform" || op === "Normal" || op === "Exponential") {
      // Each waiting draw takes a column, so they do not pile up.
      if (hoisted.length - place > LONGEST_RUN / 8) place = hoisted.length;
      hoisted.splice(place++, 0, instruction);
    } else if (hoisted.push(instruction) && !isCalculation(op) && !isCheck(instruction)) place = hoisted.length;
  }
  return hoisted;
}

/** Moves calculations out of the loops in which their arguments do not change. It needs each to have its own register. */
export function hoistInvariants(code: readonly Instruction[]): Instruction[] {
  const done: Instruction[] = [],
    tops: number[] = [];
  for (const instruction of code) {
    if (instruction.op === "Top") tops.push(done.length);
    done.push(instruction);
    if (instruction.op !== "Repeat") continue;
    const top = tops.findLast((at) => done[at].label === instruction.label) as number,
      body = done.splice(top),
      changing = new Set(idsOf(body.flatMap(({ out }) => out ?? [])));
    const stays = body.filter((inner) => {
      const { op, out, args } = inner;
      if (!out || op === "Copy" || !isCalculation(op) || idsOf(args).some((id) => changing.has(id))) return true;
      changing.delete(out.id);
      return !done.push(inner);
    });
    for (const inner of stays) done.push(inner);
    tops.length = tops.indexOf(top);
  }
  return done;
}

/** Puts a `Fused` before each run. A run may be the whole of a loop that all trials leave together. */
export function markRuns(code: readonly Instruction[], varying: ReadonlySet<number>): Instruction[] {
  if (code.length > LONGEST_PROGRAM) return [...code];
  const isShared = (operand: Operand): boolean => typeof operand === "number" || !varying.has(operand.id);
  // Trials that change lanes use scattered places. Points that fail are read again, and may share the results' memory.
  const staysInOrder = code.every(({ op, args }) => op !== "Exit" || isShared(args[0])),
    mayRereadResults = code.some(({ op }) => op === "Read") && code.some(({ fault }) => fault);
  function fits(instruction: Instruction): boolean {
    const { op, args } = instruction;
    if (op === "Load" || op === "Store") return staysInOrder && isShared(args[args.length - 1]);
    return op === "Write" ? staysInOrder && !mayRereadResults : op === "Read" || hasForm(instruction);
  }
  function lengthFrom(at: number, test: (instruction: Instruction) => boolean): number {
    let length = 0;
    while (length < LONGEST_RUN && test(code[at + length])) length++;
    return length;
  }
  const marked: Instruction[] = [];
  for (let at = 0, runs = 0, length; at < code.length; at += length) {
    const { op, label } = code[at - 1] ?? {},
      pass = op === "Top" ? lengthFrom(at, (each) => (each.op === "Exit" ? isShared(each.args[0]) : fits(each))) : 0;
    const isLoop = pass > 0 && code[at + pass].op === "Repeat" && code[at + pass].label === label;
    length = isLoop ? pass + 1 : Math.max(lengthFrom(at, fits), 1);
    if (length > 1) marked.push({ op: "Fused", args: [], run: { number: runs++, length } });
    marked.push(...code.slice(at, at + length));
  }
  return marked;
}
