// A pass reads and writes whole columns for one operation. A run of such operations is quicker as one loop that keeps its
// values in registers, so a program that is used much gets a module of those loops. Their bits are the passes'.

import type { Op } from "../../kernel/index.js";
import {
  type Code,
  callHelper,
  callImport,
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
import { COLUMN, FRAME, INSTRUCTION } from "../machine/layout.js";
import { type Instruction, type Memory, OPCODES, type Operand, Register, isCheck } from "../ir/instructions.js";

/** Adding this leaves a whole number in the low bits. */
const ROUNDER = 4503599627370496;
/** The constants that loops need, besides the program's own. */
export const CONSTANTS = [0, 0.5, 1, ROUNDER];

export const LONGEST_RUN = 256;

type Constant = (value: number) => Code;
type Form = (args: Code[], constant: Constant, operands: readonly Operand[]) => Code;

const direct =
  (operator: (...args: Code[]) => Code): Form =>
  (args) =>
    operator(...args);
const truthOf = (x: Code, constant: Constant): Code => f64x2.gt(f64x2.abs(x), constant(0));

/** Against a constant, one instruction does the work of eight. It keeps a NaN, and adding 0 mends the sign of a zero. */
function extreme(exact: (...args: Code[]) => Code, quick: (...args: Code[]) => Code): Form {
  return (args, constant, operands) => {
    const side = operands.findIndex((each) => typeof each === "number" && !Number.isNaN(each) && !Object.is(each, -0));
    if (side < 0) return exact(...args);
    const result = quick(args[1 - side], args[side]);
    return quick === f64x2.pmax && operands[side] === 0 ? f64x2.add(result, constant(0)) : result;
  };
}

/** Each does what assembly/passes/arithmetic.ts does. */
const FORMS: Partial<Record<string, Form>> = {
  Copy: ([x]) => x,
  Add: direct(f64x2.add),
  Subtract: direct(f64x2.sub),
  Multiply: direct(f64x2.mul),
  Divide: direct(f64x2.div),
  Negate: direct(f64x2.neg),
  Abs: direct(f64x2.abs),
  Sqrt: direct(f64x2.sqrt),
  Floor: direct(f64x2.floor),
  Ceil: direct(f64x2.ceil),
  Trunc: direct(f64x2.trunc),
  Round: ([x], constant) =>
    f64x2.sub(f64x2.ceil(x), v128.and(f64x2.gt(f64x2.sub(f64x2.ceil(x), constant(0.5)), x), constant(1))),
  Min: extreme(f64x2.min, f64x2.pmin),
  Max: extreme(f64x2.max, f64x2.pmax),
} satisfies Partial<Record<Op, Form>>;

/** These give a mask, which a selection can use as it is. */
const COMPARISONS: Partial<Record<string, typeof f64x2.lt>> = {
  Less: f64x2.lt,
  AtMost: f64x2.le,
  Equal: f64x2.eq,
  Unequal: f64x2.ne,
};

/** Whether a fused loop has a form for an operation on numbers alone. */
export function hasForm(instruction: Instruction): boolean {
  const { op } = instruction;
  return op in FORMS || op in COMPARISONS || op === "Not" || op === "Select" || op === "LookUp" || isCheck(instruction);
}

/** Where the assembler put things. */
export interface Places {
  /** An operand's offset in bytes, and whether it is one value for all lanes. */
  of(operand: Operand | Memory): { offset: number; isShared: boolean };
  ofTable(table: Float64Array): number;
  ofInstruction(at: number): number;
  /** Whether a register is needed after this position. */
  outlives(register: Register, at: number): boolean;
}

/** The integer locals of a loop. A cursor is followed by its stride, and the offsets of elements come after those. */
const [BASE, LANE, LAST, INPUT, OUTPUT, OFFSETS] = [0, 1, 2, 3, 5, 7];
/** The first vector local. Those before it leave room for two offsets for each instruction of the longest run. */
const PASSED = OFFSETS + 2 * LONGEST_RUN;

/** The next free local of each kind. */
interface Locals {
  integers: number;
  vectors: number;
}

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

/** Code in which each value has a local of its own. */
class Section {
  readonly code: Code[] = [];
  readonly #values = new Map<unknown, Code>();
  readonly #masks = new Map<unknown, Code>();
  readonly #written = new Map<number, Register>();

  constructor(
    readonly places: Places,
    readonly locals: Locals,
    /** The lanes that it does at a time. What all lanes share is done once, in the section before the loop, which has 0. */
    readonly lanes: number,
    readonly shared?: Section,
  ) {}

  #keep(value: Code): Code {
    this.code.push(set(this.locals.vectors, value));
    return get(this.locals.vectors++);
  }

  #valueOf(operand: Operand): Code {
    const { offset, isShared } = this.places.of(operand),
      key = operand instanceof Register ? operand.id : `at ${offset}`;
    if (isShared && this.shared) return this.shared.#valueOf(operand);
    if (!this.#values.has(key)) this.#values.set(key, this.#keep(this.#load(get(isShared ? BASE : LANE), offset)));
    return this.#values.get(key) as Code;
  }

  /** An index's offset. One that is out of range stands for the last, as it does in a pass. */
  #offsetOf(index: Code, lane: number, length: number, stride: number): Code {
    const whole = v128.lowWord(f64x2.add(index, this.#valueOf(ROUNDER)), lane);
    return i32.mul(i32.select(whole, i32.of(Math.max(length - 1, 0)), i32.less(whole, i32.of(length))), i32.of(stride));
  }

  /** The address of these lanes in an array's element, less the array's offset. */
  #elementOf(memory: Memory, index: Operand): Code {
    const shared = this.shared as Section,
      offset = shared.#offsetOf(shared.#valueOf(index), 0, memory.length, DOUBLE * COLUMN);
    shared.code.push(set(this.locals.integers, offset));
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

  #calculate({ op, out, args: operands, column = 0, table, memory }: Instruction, args: Code[]): Code {
    const constant: Constant = (value) => this.#valueOf(value);
    const [first] = operands,
      { id } = out as Register;
    const known = first instanceof Register ? this.#masks.get(first.id) : undefined,
      compare = COMPARISONS[op];
    this.#masks.delete(id);
    if (op === "Select") return v128.select(args[1], args[2], known ?? truthOf(args[0], constant));
    if (op === "Not") return v128.andNot(constant(1), known ?? truthOf(args[0], constant));
    if (compare) return v128.and(this.#masks.set(id, this.#keep(compare(...args))).get(id) as Code, constant(1));
    if (table)
      return this.#gather(
        (lane) => i32.add(get(BASE), this.#offsetOf(args[0], lane, table.length, DOUBLE)),
        this.places.ofTable(table),
      );
    if (memory) return this.#load(this.#elementOf(memory, first), this.places.of(memory).offset);
    if (op !== "Read") return (FORMS[op] as Form)(args, constant, operands);
    return this.#gather((lane) => (lane === 0 ? get(INPUT) : i32.add(get(INPUT), get(INPUT + 1))), DOUBLE * column);
  }

  add(instruction: Instruction): void {
    const { op, out, column = 0, memory } = instruction,
      args = instruction.args.map((operand) => this.#valueOf(operand)),
      [x, low, high] = args;
    if (out) {
      this.#values.set(out.id, this.#keep(this.#calculate(instruction, args)));
      this.#written.set(out.id, out);
    } else if (memory) {
      this.code.push(this.#store(this.#elementOf(memory, instruction.args[1]), this.places.of(memory).offset, x));
    } else if (op === "Write") {
      this.code.push(v128.storeLane(get(OUTPUT), DOUBLE * column, x, 0));
      if (this.lanes === 2)
        this.code.push(v128.storeLane(i32.add(get(OUTPUT), get(OUTPUT + 1)), DOUBLE * column, x, 1));
    } else {
      const tests = [
        f64x2.ge(x, low),
        f64x2.le(x, high),
        ...(op === "CheckIndex" ? [f64x2.eq(x, f64x2.trunc(x))] : []),
      ];
      this.code.push(
        set(
          PASSED,
          v128.and(
            get(PASSED),
            tests.reduce((all, test) => v128.and(all, test)),
          ),
        ),
      );
    }
  }

  /** Its code, and then the stores of what is needed after position `end`. */
  finish(end: number): Code {
    const stores = [...this.#written.values()]
      .filter((register) => this.places.outlives(register, end))
      .flatMap((register) => {
        const { offset } = this.places.of(register),
          value = this.#valueOf(register);
        if (this.lanes === 0)
          return [0, 1, 2, 3].map((pair) => v128.store(get(BASE), offset + 2 * DOUBLE * pair, value));
        return [this.#store(get(LANE), offset, value)];
      });
    return [...this.code, ...stores].flat();
  }
}

const field = (offset: number): Code => i32.load(get(BASE), offset);

/** Code that does some instructions, which end at position `end`, for all active lanes. */
function sweep(run: readonly Instruction[], end: number, places: Places, locals: Locals): Code {
  const shared = new Section(places, locals, 0),
    [pair, single] = [2, 1].map((lanes) => new Section(places, locals, lanes, shared));
  const isShared = ({ op, out, args }: Instruction): boolean =>
    op !== "Write" && op !== "Store" && places.of(out ?? args[0]).isShared;
  for (const instruction of run)
    for (const section of isShared(instruction) ? [shared] : [pair, single]) section.add(instruction);
  if (run.every(isShared)) return shared.finish(end);
  const cursors = (["Read", "Write"] as const).flatMap((op, i) =>
    run.some((each) => each.op === op) ? { local: [INPUT, OUTPUT][i], at: [FRAME.inputs, FRAME.outputs][i] } : [],
  );
  const hasPairs = i32.less(get(LANE), get(LAST));
  const steps = [
    set(LANE, i32.add(get(LANE), i32.of(2 * DOUBLE))),
    ...cursors.map(({ local }) => set(local, i32.add(get(local), i32.add(get(local + 1), get(local + 1))))),
  ];
  return [
    set(LANE, get(BASE)),
    ...cursors.flatMap(({ local, at }) => [
      set(local, field(at)),
      set(local + 1, i32.mul(field(at + 4), i32.of(DOUBLE))),
    ]),
    shared.finish(end),
    onlyIf(hasPairs, doWhile([pair.finish(end), ...steps].flat(), hasPairs)),
    onlyIf(i32.and(field(FRAME.active), i32.of(1)), single.finish(end)),
  ].flat();
}

/**
 * A function of a program's address that does the run from position `start` on, and returns whether its checks were passed.
 * It leaves to the machine an exit that is taken, and a repeat that is past the budget.
 */
function loopOf(run: readonly Instruction[], start: number, places: Places): Code {
  const locals = { integers: OFFSETS, vectors: PASSED + 1 },
    passed = v128.allTrue(get(PASSED)),
    parts: Code[] = [];
  let from = 0;
  run.forEach(({ op, args: [test], unless }, i) => {
    if (op !== "Exit" && op !== "Repeat") return;
    parts.push(sweep(run.slice(from, i), start + i - 1, places, locals));
    from = i + 1;
    const handOver = [
      ...i32.store(get(BASE), FRAME.next, i32.of(places.ofInstruction(start + i))),
      ...leaveWith(passed),
    ];
    if (op === "Repeat")
      return parts.push(
        onlyIf(i32.isZero(field(FRAME.passesLeft)), handOver),
        i32.store(get(BASE), FRAME.passesLeft, i32.sub(field(FRAME.passesLeft), i32.of(1))),
      );
    const shared = (operand: Operand): Code => v128.load(get(BASE), places.of(operand).offset),
      isTrue = v128.allTrue(truthOf(shared(test), shared));
    return parts.push(onlyIf(unless ? i32.isZero(isTrue) : isTrue, handOver));
  });
  const body = [
    set(PASSED, f64x2.eq(get(PASSED), get(PASSED))),
    set(LAST, i32.add(get(BASE), i32.mul(i32.and(field(FRAME.active), i32.of(0xfffe)), i32.of(DOUBLE)))),
    from > 0 ? doWhile(parts.flat(), passed) : sweep(run, start + run.length - 1, places, locals),
    passed,
  ];
  return functionOf(PASSED - 1, locals.vectors - PASSED, body.flat());
}

/** Resumes a program, and runs the loop of each `Fused` that it stops at. It returns where anything else, or a failed check, stops it. */
function driver(): Code {
  const [STOP, step] = [1, i32.add(get(BASE), get(1))];
  const isOther = i32.less(i32.load(step, INSTRUCTION.op), i32.of(OPCODES.Fused));
  const round = [set(STOP, callImport(get(BASE))), onlyIf(isOther, leaveWith(get(STOP)))];
  return functionOf(
    1,
    0,
    [doWhile(round.flat(), callHelper(i32.load(step, INSTRUCTION.out), get(BASE))), get(STOP)].flat(),
  );
}

/** The module of a program's loops, or nothing if it has no runs. */
export function fusedModule(code: readonly Instruction[], places: Places): Uint8Array<ArrayBuffer> | undefined {
  const loops = code.flatMap(({ run }, at) =>
    run ? [loopOf(code.slice(at + 1, at + 1 + run.length), at + 1, places)] : [],
  );
  return loops.length > 0 ? moduleOf(driver(), loops) : undefined;
}
