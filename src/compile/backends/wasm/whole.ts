// A program as one function that takes each trial from start to end, with its values in registers. Regions and loops become
// WebAssembly's own. Where all trials take the same way, it does two in each vector. Otherwise it does one, in both lanes.

import { linkToPasses } from "../../../core/kernel/index.js";
import { Input, type Instruction, type Memory, effectOf } from "../../ir/instructions.js";
import { OPERATIONS } from "../../ir/operations.js";
import type { Setting } from "../../ir/prologue.js";
import { INT32, type Range, exactly, holds, withLeeway } from "../../ir/range-rules.js";
import { LONGEST_FUSED } from "../../ir/runs.js";
import { type Assembled } from "../machine/assemble.js";
import type { WholeTrials } from "../machine/engines.js";
import { COLUMN, DOUBLE, FRAME } from "../machine/layout.js";
import {
  BLOCK,
  type Code,
  END,
  LOOP,
  branchIf,
  get,
  i32,
  joined,
  leaveWith,
  moduleOf,
  onlyIf,
  set,
} from "./encoding.js";
import { Trials, field } from "./trials.js";
import { BASE, Writer } from "./writer.js";

/** The time and memory that an engine takes to compile a function grow faster than its length. */
const MOST_BYTES = 150000;
/** One trial at a time would make each batch of so many distributions again and again. */
const MOST_BUFFERED = 200;

function isAllowed(instruction: Instruction): boolean {
  if (instruction.op === "Task") return instruction.direct !== undefined;
  return instruction.op === "Buffered" ? instruction.memory === undefined : instruction.op !== "Quantile";
}

/** Whether a program can be a whole-trial function. */
export function canBeWhole({ code, buffered }: Assembled): boolean {
  return code.length <= LONGEST_FUSED && buffered.length <= MOST_BUFFERED && code.every(isAllowed);
}

/** It gives nothing for a program that passes the budget. */
function functionFor(program: Assembled, lanes: 1 | 2, wholeInputs: ReadonlyMap<Input, Range>): Code | undefined {
  const { code, columnsOffset, arrays } = program,
    w = new Writer(program.scratchOffset),
    [trial, iterationsLeft] = [w.local("i32"), w.local("i32")];
  const offsets = new Map<Memory, number>(),
    trials = new Trials(w, program, lanes, get(trial), offsets, wholeInputs);
  let free = program.freeOffset;
  for (const memory of arrays) {
    offsets.set(memory, free);
    free += DOUBLE * lanes * Math.max(memory.length, 1);
  }
  const stopAt = (at: number): Code =>
      joined([i32.store(BASE, FRAME.next, get(trial)), leaveWith(i32.of(program.offsetAt(at)))]),
    open: number[] = [],
    depthOf = (label: number): number => open.length - 1 - open.indexOf(label);
  // A loop that every trial leaves in its first iteration has no `Repeat` to end it, so it is not opened.
  const repeated = new Set(code.flatMap((instruction) => (instruction.op === "Repeat" ? instruction.label : [])));
  function endUpTo(label: number): void {
    for (let inside = depthOf(label); inside >= 0; inside--, open.pop()) w.write(END);
  }

  w.write(LOOP, set(iterationsLeft, field(FRAME.iterationsAllowed)));
  if (code.some((instruction) => effectOf(instruction) === "draws" || instruction.op === "Task"))
    trials.generators.start(i32.add(BASE, i32.shiftLeft(get(trial), i32.of(3))), columnsOffset + DOUBLE * COLUMN);
  code.forEach((instruction, at) => {
    if (w.size > MOST_BYTES) return;
    w.release();
    switch (instruction.op) {
      case "Open":
      case "Loop":
        if (instruction.op === "Loop" && !repeated.has(instruction.label)) break;
        open.push(instruction.label);
        w.write(instruction.op === "Open" ? BLOCK : LOOP);
        break;
      case "Repeat":
        w.write(set(iterationsLeft, i32.sub(get(iterationsLeft), i32.of(1))));
        w.write(branchIf(depthOf(instruction.label), i32.less(get(iterationsLeft), i32.of(0x7fffffff))), stopAt(at));
        endUpTo(instruction.label);
        break;
      case "Close":
        endUpTo(instruction.label);
        break;
      case "Exit": {
        const test = trials.isTrue(instruction.args[0]);
        return w.write(branchIf(depthOf(instruction.label), instruction.unless ? i32.isZero(test) : test));
      }
      case "CheckRange":
      case "CheckIndex":
        return w.write(onlyIf(trials.fails(instruction), stopAt(at)));
      case "Fused":
      case "End":
        return;
      default:
        if (!OPERATIONS[instruction.op].form) w.live = trials.liveAt(at);
        return trials.add(instruction);
    }
    trials.locals.forgetMasks();
  });
  if (w.size > MOST_BYTES) return undefined;
  w.write(set(trial, i32.add(get(trial), i32.of(lanes))), branchIf(0, i32.less(get(trial), field(FRAME.active))), END);
  w.write(i32.of(program.offsetAt(code.length - 1)));
  return w.finish();
}

/** The inputs that a setting has as whole numbers. */
function wholeInputsOf({ code }: Assembled, setting: Setting): Map<Input, Range> {
  const inputs = code.flatMap(({ args }) => args.filter((arg) => arg instanceof Input));
  const whole = inputs.filter((input) => !input.isWhole && holds(INT32, setting.valueOf(input)));
  return new Map(whole.map((input) => [input, withLeeway(exactly(setting.valueOf(input)))]));
}

export function writeWhole(program: Assembled, setting: Setting, takesOne: boolean): WholeTrials | undefined {
  if (!canBeWhole(program)) return undefined;
  const width = program.partsWays || takesOne ? 1 : 2;
  const wholeInputs = width === 1 ? wholeInputsOf(program, setting) : new Map<Input, Range>();
  const main = functionFor(program, width, wholeInputs);
  const run = main && linkToPasses(moduleOf(main));
  const serves = (other: Setting): boolean =>
    [...wholeInputs].every(([input, range]) => holds(range, other.valueOf(input)));
  return run && { run, width, serves };
}
