// A pass reads and writes whole columns for one operation. A run of such operations is quicker as one loop that keeps its
// values in registers, so a program that is used much gets a module of those loops. Their bits are the passes'.

import { type Resume, linkToPasses } from "../../../core/kernel/index.js";
import type { Form } from "../../ir/forms.js";
import { type Instruction, type Memory, type Operand, Register, isCheck } from "../../ir/instructions.js";
import { OPCODES, OPERATIONS } from "../../ir/operations.js";
import { LONGEST_RUN } from "../../ir/runs.js";
import { type Assembled, ROUNDER } from "../machine/assemble.js";
import { COLUMN, DOUBLE, FRAME, INSTRUCTION } from "../machine/layout.js";
import {
  type Code,
  call,
  callHelper,
  doWhile,
  f64x2,
  functionOf,
  get,
  i32,
  leaveWith,
  moduleOf,
  onlyIf,
  set,
  v128,
} from "./encoding.js";
import { type Pair, simdOf } from "./simd.js";

/** The integer locals of a loop. A cursor is followed by its stride, and the offsets of elements come after those. */
const [BASE, LANE, LAST, INPUT, OUTPUT, OFFSETS] = [0, 1, 2, 3, 5, 7];
/** The first vector local. Those before it leave room for two offsets for each instruction of the longest run. */
const ALL_HOLD = OFFSETS + 2 * LONGEST_RUN;

/** The next free local of each kind. */
interface Locals {
  integers: number;
  vectors: number;
}

/** Code in which each value has a local of its own. */
class Section {
  readonly code: Code[] = [];
  readonly #values = new Map<unknown, Code>();
  readonly #masks = new Map<number, Code | undefined>();
  readonly #simd = simdOf(
    (value) => this.#valueOf(value),
    (value) => this.#keep(value),
  );
  readonly #written = new Map<number, Register>();

  constructor(
    readonly program: Assembled,
    readonly locals: Locals,
    /** The lanes that it does at a time. What all lanes share is done once, in the section before the loop, which has 0. */
    readonly lanes: number,
    readonly uniform?: Section,
  ) {}

  #keep(value: Code): Code {
    this.code.push(set(this.locals.vectors, value));
    return get(this.locals.vectors++);
  }

  #valueOf(operand: Operand): Code {
    const { offset, isUniform } = this.program.placeOf(operand),
      key = operand instanceof Register ? operand.id : `at ${offset}`;
    if (isUniform && this.uniform) return this.uniform.#valueOf(operand);
    if (!this.#values.has(key)) this.#values.set(key, this.#keep(this.#load(get(isUniform ? BASE : LANE), offset)));
    return this.#values.get(key) as Code;
  }

  /** An index's offset. One that is out of range stands for the last, as it does in a pass. */
  #offsetOf(index: Code, lane: number, length: number, stride: number): Code {
    const whole = v128.lowWord(f64x2.add(index, this.#valueOf(ROUNDER)), lane);
    return i32.mul(i32.select(whole, i32.of(Math.max(length - 1, 0)), i32.less(whole, i32.of(length))), i32.of(stride));
  }

  /** The address of these lanes in an array's element, less the array's offset. */
  #elementOf(memory: Memory, index: Operand): Code {
    const uniform = this.uniform as Section,
      offset = uniform.#offsetOf(uniform.#valueOf(index), 0, memory.length, DOUBLE * COLUMN);
    uniform.code.push(set(this.locals.integers, offset));
    return i32.add(get(LANE), get(this.locals.integers++));
  }

  #load(address: Code, offset: number): Code {
    return (this.lanes === 1 ? v128.loadIntoBoth : v128.load)(address, offset);
  }

  #store(address: Code, offset: number, value: Code): Code {
    return this.lanes === 2 ? v128.store(address, offset, value) : v128.storeLane(address, offset, value, 0);
  }

  /** One value from each of two addresses. */
  #gather(addressOf: (lane: number) => Code, offset: number): Code {
    const one = v128.loadIntoBoth(addressOf(0), offset);
    return this.lanes === 2 ? v128.loadIntoSecond(addressOf(1), offset, one) : one;
  }

  #pairOf(operand: Operand): Pair {
    const code = this.#valueOf(operand);
    return operand instanceof Register ? { code, mask: this.#masks.get(operand.id) } : { code, constant: operand };
  }

  #calculate(instruction: Instruction, args: Pair[]): Pair {
    switch (instruction.op) {
      case "LookUp": {
        const { table } = instruction,
          addressOf = (lane: number): Code =>
            i32.add(get(BASE), this.#offsetOf(args[0].code, lane, table.values.length, DOUBLE));
        return { code: this.#gather(addressOf, this.program.offsetOfTable(table)) };
      }
      case "Load": {
        const { memory } = instruction;
        return { code: this.#load(this.#elementOf(memory, instruction.args[0]), this.program.placeOf(memory).offset) };
      }
      case "Read": {
        const addressOf = (lane: number): Code => (lane === 0 ? get(INPUT) : i32.add(get(INPUT), get(INPUT + 1)));
        return { code: this.#gather(addressOf, DOUBLE * instruction.column) };
      }
      default:
        return (OPERATIONS[instruction.op].form as Form)(this.#simd, args[0], args[1], args[2]);
    }
  }

  add(instruction: Instruction): void {
    const { out } = instruction,
      args = instruction.args.slice(0, OPERATIONS[instruction.op].arity).map((operand) => this.#pairOf(operand)),
      [x, low, high] = args.map(({ code }) => code);
    if (out) {
      const { code, mask } = this.#calculate(instruction, args);
      this.#values.set(out.id, this.#keep(code));
      this.#masks.set(out.id, mask);
      this.#written.set(out.id, out);
    } else if (instruction.op === "Store") {
      const { memory } = instruction;
      this.code.push(this.#store(this.#elementOf(memory, instruction.args[1]), this.program.placeOf(memory).offset, x));
    } else if (instruction.op === "Write") {
      const offset = DOUBLE * instruction.column;
      this.code.push(v128.storeLane(get(OUTPUT), offset, x, 0));
      if (this.lanes === 2) this.code.push(v128.storeLane(i32.add(get(OUTPUT), get(OUTPUT + 1)), offset, x, 1));
    } else {
      const tests = [f64x2.ge(x, low), f64x2.le(x, high)];
      if (instruction.op === "CheckIndex") tests.push(f64x2.eq(x, f64x2.trunc(x)));
      this.code.push(
        set(
          ALL_HOLD,
          tests.reduce((all, test) => v128.and(all, test), get(ALL_HOLD)),
        ),
      );
    }
  }

  /** Its code, and then the stores of what is needed after position `end`. */
  finish(end: number): Code {
    const stores = [...this.#written.values()]
      .filter((register) => (this.program.liveness.last.get(register.id) as number) > end)
      .flatMap((register) => {
        const { offset } = this.program.placeOf(register),
          value = this.#valueOf(register);
        if (this.lanes === 0)
          return [0, 1, 2, 3].map((pair) => v128.store(get(BASE), offset + 2 * DOUBLE * pair, value));
        return [this.#store(get(LANE), offset, value)];
      });
    return [...this.code, ...stores].flat();
  }
}

const CURSORS = [
  { local: INPUT, rows: FRAME.inputs, width: FRAME.inputWidth },
  { local: OUTPUT, rows: FRAME.outputs, width: FRAME.outputWidth },
];

const field = (offset: number): Code => i32.load(get(BASE), offset);

/** Code that does some instructions, which end at position `end`, for all active lanes. */
function sweep(run: readonly Instruction[], end: number, program: Assembled, locals: Locals): Code {
  const uniform = new Section(program, locals, 0),
    [pair, single] = [2, 1].map((lanes) => new Section(program, locals, lanes, uniform));
  const isUniform = (instruction: Instruction): boolean =>
    isCheck(instruction)
      ? instruction.args.slice(0, 3).every((arg) => program.placeOf(arg).isUniform)
      : instruction.out !== undefined && program.placeOf(instruction.out).isUniform;
  for (const instruction of run)
    for (const section of isUniform(instruction) ? [uniform] : [pair, single]) section.add(instruction);
  if (run.every(isUniform)) return uniform.finish(end);
  const cursors = (["Read", "Write"] as const).flatMap((op, i) =>
    run.some((each) => each.op === op) ? CURSORS[i] : [],
  );
  const hasPairs = i32.less(get(LANE), get(LAST));
  const steps = [
    set(LANE, i32.add(get(LANE), i32.of(2 * DOUBLE))),
    ...cursors.map(({ local }) => set(local, i32.add(get(local), i32.add(get(local + 1), get(local + 1))))),
  ];
  return [
    set(LANE, get(BASE)),
    ...cursors.flatMap(({ local, rows, width }) => [
      set(local, field(rows)),
      set(local + 1, i32.mul(field(width), i32.of(DOUBLE))),
    ]),
    uniform.finish(end),
    onlyIf(hasPairs, doWhile([pair.finish(end), ...steps].flat(), hasPairs)),
    onlyIf(i32.and(field(FRAME.active), i32.of(1)), single.finish(end)),
  ].flat();
}

/**
 * A function of a program's address that does the run from position `start` on, and returns whether its checks held.
 * It leaves to the machine an exit that is taken, and a repeat that is past the budget.
 */
function loopOf(run: readonly Instruction[], start: number, program: Assembled): Code {
  const locals = { integers: OFFSETS, vectors: ALL_HOLD + 1 },
    allHold = v128.allTrue(get(ALL_HOLD)),
    parts: Code[] = [];
  let from = 0;
  run.forEach((instruction, i) => {
    const { op } = instruction;
    if (op !== "Exit" && op !== "Repeat") return;
    parts.push(sweep(run.slice(from, i), start + i - 1, program, locals));
    from = i + 1;
    const handOver = [...i32.store(get(BASE), FRAME.next, i32.of(program.offsetAt(start + i))), ...leaveWith(allHold)];
    if (instruction.op === "Exit") {
      const uniform = (operand: Operand): Code => v128.load(get(BASE), program.placeOf(operand).offset),
        isTrue = v128.allTrue(f64x2.gt(f64x2.abs(uniform(instruction.args[0])), uniform(0)));
      parts.push(onlyIf(instruction.unless ? i32.isZero(isTrue) : isTrue, handOver));
    } else {
      parts.push(
        onlyIf(i32.isZero(field(FRAME.iterationsLeft)), handOver),
        i32.store(get(BASE), FRAME.iterationsLeft, i32.sub(field(FRAME.iterationsLeft), i32.of(1))),
      );
    }
  });
  const body = [
    set(ALL_HOLD, f64x2.eq(get(ALL_HOLD), get(ALL_HOLD))),
    set(LAST, i32.add(get(BASE), i32.mul(i32.and(field(FRAME.active), i32.of(0xfffe)), i32.of(DOUBLE)))),
    from > 0 ? doWhile(parts.flat(), allHold) : sweep(run, start + run.length - 1, program, locals),
    allHold,
  ];
  return functionOf(
    [
      [ALL_HOLD - 1, "i32"],
      [locals.vectors - ALL_HOLD, "v128"],
    ],
    body.flat(),
  );
}

/** Resumes a program, and runs the loop of each `Fused` that it stops at. It returns where anything else, or a failed check, stops it. */
function driver(): Code {
  const [STOP, step] = [1, i32.add(get(BASE), get(1))];
  const isOther = i32.differs(i32.load(step, INSTRUCTION.op), i32.of(OPCODES.Fused));
  const round = [set(STOP, call("resumeProgram", get(BASE))), onlyIf(isOther, leaveWith(get(STOP)))];
  return functionOf(
    [[1, "i32"]],
    [doWhile(round.flat(), callHelper(i32.load(step, INSTRUCTION.out), get(BASE))), get(STOP)].flat(),
  );
}

/** Resumes a program with its runs fused. It gives nothing if there are none, or the host compiles no new WebAssembly. */
export function fuse(program: Assembled): Resume | undefined {
  const { code } = program,
    loops = code.flatMap((each, at) =>
      each.op === "Fused" ? [loopOf(code.slice(at + 1, at + 1 + each.length), at + 1, program)] : [],
    );
  return loops.length > 0 ? linkToPasses(moduleOf(driver(), loops)) : undefined;
}
