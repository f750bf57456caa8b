// A pass reads and writes whole columns for one operation. A run of such operations is quicker as one loop that keeps its
// values in registers, so a program that is used much gets a module of those loops. Their bits are the passes'.

import type { Op } from "../kernel/index.js";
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
import { FRAME, INSTRUCTION } from "./layout.js";
import { type Instruction, OPCODES, type Operand, Register, isCalculation } from "./program.js";

/** The constants that loops need, besides the program's own. */
export const CONSTANTS = [0, 0.5, 1];
const LONGEST_RUN = 256;
const LONGEST_PROGRAM = 20000;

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

const isCheck = ({ op }: Instruction): boolean => op === "CheckRange" || op === "CheckIndex";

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

/** Puts a `Fused` before each run that one loop can do. */
export function markRuns(code: readonly Instruction[]): Instruction[] {
  if (code.length > LONGEST_PROGRAM) return [...code];
  // Trials that change lanes write to scattered places. Points that fail are read again, and may share the results' memory.
  const has = (test: (instruction: Instruction) => unknown): boolean => code.some(test);
  const canWrite = !has(({ op }) => op === "Exit") && !(has(({ op }) => op === "Read") && has(({ fault }) => fault));
  const fits = (instruction: Instruction | undefined, op = instruction?.op ?? "End"): boolean =>
    op in FORMS ||
    op in COMPARISONS ||
    ["Not", "Select", "Read"].includes(op) ||
    (op === "Write" ? canWrite : op !== "End" && isCheck(instruction as Instruction));
  const marked: Instruction[] = [];
  for (let at = 0, runs = 0, length; at < code.length; at += length) {
    for (length = 1; length < LONGEST_RUN && fits(code[at]) && fits(code[at + length]);) length++;
    if (length > 1) marked.push({ op: "Fused", args: [], run: { number: runs++, length } });
    marked.push(...code.slice(at, at + length));
  }
  return marked;
}

/** Where the assembler put things. */
export interface Places {
  /** An operand's offset in bytes, and whether it is one value for all lanes. */
  of(operand: Operand): { offset: number; isShared: boolean };
  /** Whether a register is needed after this position. */
  outlives(register: Register, at: number): boolean;
}

/** The integer locals of a loop. A cursor is followed by its stride. */
const [BASE, LANE, LAST, INPUT, OUTPUT, INTEGERS] = [0, 1, 2, 3, 5, 7];
const PASSED = INTEGERS;
const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

/** Code in which each value has a local of its own. */
class Section {
  readonly code: Code[] = [];
  readonly #values = new Map<unknown, Code>();
  readonly #masks = new Map<unknown, Code>();
  readonly #written = new Map<number, Register>();

  constructor(
    readonly places: Places,
    readonly locals: { count: number },
    /** The lanes that it does at a time. What all lanes share is done once, in the section before the loop, which has 0. */
    readonly lanes: number,
    readonly shared?: Section,
  ) {}

  #keep(value: Code): Code {
    this.code.push(set(this.locals.count, value));
    return get(this.locals.count++);
  }

  #valueOf(operand: Operand): Code {
    const { offset, isShared } = this.places.of(operand),
      key = operand instanceof Register ? operand.id : `at ${offset}`;
    if (isShared && this.shared) return this.shared.#valueOf(operand);
    if (!this.#values.has(key))
      this.#values.set(
        key,
        this.#keep((this.lanes === 1 ? v128.loadIntoBoth : v128.load)(get(isShared ? BASE : LANE), offset)),
      );
    return this.#values.get(key) as Code;
  }

  #calculate({ op, out, args: operands, column = 0 }: Instruction, args: Code[]): Code {
    const constant: Constant = (value) => this.#valueOf(value);
    const [first] = operands,
      { id } = out as Register;
    const known = first instanceof Register ? this.#masks.get(first.id) : undefined,
      compare = COMPARISONS[op];
    this.#masks.delete(id);
    if (op === "Select") return v128.select(args[1], args[2], known ?? truthOf(args[0], constant));
    if (op === "Not") return v128.andNot(constant(1), known ?? truthOf(args[0], constant));
    if (compare) return v128.and(this.#masks.set(id, this.#keep(compare(...args))).get(id) as Code, constant(1));
    if (op !== "Read") return (FORMS[op] as Form)(args, constant, operands);
    const one = v128.loadIntoBoth(get(INPUT), DOUBLE * column);
    return this.lanes === 1 ? one : v128.loadIntoSecond(i32.add(get(INPUT), get(INPUT + 1)), DOUBLE * column, one);
  }

  add(instruction: Instruction): void {
    const { op, out, column = 0 } = instruction,
      args = instruction.args.map((operand) => this.#valueOf(operand)),
      [x, low, high] = args;
    if (out) {
      this.#values.set(out.id, this.#keep(this.#calculate(instruction, args)));
      this.#written.set(out.id, out);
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
        return [this.lanes === 2 ? v128.store(get(LANE), offset, value) : v128.storeLane(get(LANE), offset, value, 0)];
      });
    return [...this.code, ...stores].flat();
  }
}

/** A function of a program's address that does a run for the active lanes, and returns whether they passed its checks. */
function loopOf(run: readonly Instruction[], end: number, places: Places): Code {
  const locals = { count: PASSED + 1 },
    shared = new Section(places, locals, 0);
  const [pair, single] = [2, 1].map((lanes) => new Section(places, locals, lanes, shared));
  for (const instruction of run) {
    const { op, out, args } = instruction;
    for (const section of op !== "Write" && places.of(out ?? args[0]).isShared ? [shared] : [pair, single])
      section.add(instruction);
  }
  const field = (offset: number): Code => i32.load(get(BASE), offset);
  const cursors = (["Read", "Write"] as const).flatMap((op, i) =>
    run.some((each) => each.op === op) ? { local: [INPUT, OUTPUT][i], at: [FRAME.inputs, FRAME.outputs][i] } : [],
  );
  const hasPairs = i32.less(get(LANE), get(LAST));
  const steps = [
    set(LANE, i32.add(get(LANE), i32.of(2 * DOUBLE))),
    ...cursors.map(({ local }) => set(local, i32.add(get(local), i32.add(get(local + 1), get(local + 1))))),
  ];
  const body = [
    set(PASSED, f64x2.eq(get(PASSED), get(PASSED))),
    set(LANE, get(BASE)),
    set(LAST, i32.add(get(BASE), i32.mul(i32.and(field(FRAME.active), i32.of(0xfffe)), i32.of(DOUBLE)))),
    ...cursors.flatMap(({ local, at }) => [
      set(local, field(at)),
      set(local + 1, i32.mul(field(at + 4), i32.of(DOUBLE))),
    ]),
    shared.finish(end),
    onlyIf(hasPairs, doWhile([pair.finish(end), ...steps].flat(), hasPairs)),
    onlyIf(i32.and(field(FRAME.active), i32.of(1)), single.finish(end)),
    v128.allTrue(get(PASSED)),
  ];
  return functionOf(INTEGERS - 1, locals.count - INTEGERS, body.flat());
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
    run ? [loopOf(code.slice(at + 1, at + 1 + run.length), at + run.length, places)] : [],
  );
  return loops.length > 0 ? moduleOf(driver(), loops) : undefined;
}
