// The instructions of a whole-trial function that give or store a value.

import type { FastPath } from "../../ir/fast-paths.js";
import type { Form } from "../../ir/forms.js";
import {
  GUIDE_CELLS,
  type Input,
  type Instruction,
  type Memory,
  type Operand,
  Register,
} from "../../ir/instructions.js";
import { OPCODES, OPERATIONS, isDraw } from "../../ir/operations.js";
import { INT32, type Range } from "../../ir/range-rules.js";
import { findRanges } from "../../ir/ranges.js";
import type { Assembled } from "../machine/assemble.js";
import { LEDGER_BYTES, VALUES } from "../machine/buffers.js";
import { DOUBLE, FRAME, SCRATCH } from "../machine/layout.js";
import { Generators } from "./draws.js";
import {
  type Code,
  END,
  LOOP,
  branch,
  call,
  f64,
  f64x2,
  get,
  i32,
  i64x2,
  joined,
  onlyIf,
  set,
  v128,
} from "./encoding.js";
import { exp } from "./exp.js";
import { Integers, ON_INTEGERS } from "./integers.js";
import { Locals } from "./locals.js";
import { log } from "./log.js";
import { type Pair, simdOf } from "./simd.js";
import { BASE, type Writer } from "./writer.js";

type Of<Op extends Instruction["op"], I = Instruction> = I extends { op: infer Ops }
  ? Op extends Ops
    ? I
    : never
  : never;

export const field = (offset: number): Code => i32.load(BASE, offset);

/** The trials that share a vector. */
export class Trials {
  readonly generators: Generators;
  readonly locals: Locals;

  constructor(
    readonly w: Writer,
    readonly program: Assembled,
    readonly lanes: 1 | 2,
    /** The number, in its group, of the first. */
    readonly first: Code,
    readonly arrayOffsets: ReadonlyMap<Memory, number>,
    /** The inputs that are taken to be whole, with their ranges. */
    wholeInputs: ReadonlyMap<Input, Range>,
  ) {
    this.generators = new Generators(w, lanes, program.scratchOffset);
    const ranges = lanes === 1 ? findRanges(program.code, program.liveness, wholeInputs) : undefined;
    this.locals = new Locals(w, program, new Integers(program.code, ranges));
  }

  /** The vector locals that are needed at a position, or after it. */
  liveAt(at: number): number[] {
    return [...this.locals.liveAt(at), ...(this.lanes === 2 ? this.generators.words : [])];
  }

  /** A pair from a number for each lane. */
  #gather(valueOf: (lane: number) => Code): Code {
    const first = f64x2.splat(valueOf(0));
    return this.lanes === 1 ? first : f64x2.withSecond(this.w.keep(first), valueOf(1));
  }

  #loadEach(addressOf: (lane: number) => Code, offset: number): Code {
    const first = v128.loadIntoBoth(addressOf(0), offset);
    return this.lanes === 1 ? first : v128.loadIntoSecond(addressOf(1), offset, first);
  }

  /** An index's offset. One that is out of range stands for the last, as it does in a pass. */
  #offsetOf(index: Operand, lane: number, length: number): Code {
    const whole = this.w.keep(this.locals.integerOf(index, lane), "i32");
    return i32.shiftLeft(
      i32.select(whole, i32.of(Math.max(length - 1, 0)), i32.less(whole, i32.of(length))),
      i32.of(3),
    );
  }

  /** The address of a lane's element, less its array's offset. Each lane has a whole array. */
  #elementOf({ length }: Memory, index: Operand, lane: number): Code {
    const offset =
      typeof index === "number"
        ? i32.of(DOUBLE * Math.min(index >>> 0, length - 1))
        : this.#offsetOf(index, lane, length);
    return i32.add(lane === 0 ? BASE : this.w.addressOf(DOUBLE * length), offset);
  }

  /** The address of a lane's row of inputs or of outputs, or of the place in it that is `skipped` columns on. */
  #rowOf(rows: number, width: number, lane: number, skipped?: Operand): Code {
    if (skipped !== undefined)
      return i32.add(this.#rowOf(rows, width, lane), i32.shiftLeft(this.locals.integerOf(skipped), i32.of(3)));
    const { w } = this,
      stride = w.once(`width ${width}`, () => i32.mul(field(width), i32.of(DOUBLE)), "i32");
    return i32.add(
      w.once(`rows ${rows}`, () => field(rows), "i32"),
      i32.mul(i32.add(this.first, i32.of(lane)), stride),
    );
  }

  /** The code that has the kernel's pass do an operation, and the code that reads its result. */
  #byPass(op: Instruction["op"], args: readonly Code[]): [Code, Code] {
    const scratch = this.program.scratchOffset,
      stores = args.map((arg, i) => v128.store(BASE, scratch + [SCRATCH.a, SCRATCH.b, SCRATCH.c][i], arg));
    return [
      joined([...stores, call("calculatePair", i32.of(OPCODES[op]), this.w.addressOf(scratch))]),
      v128.load(BASE, scratch + SCRATCH.result),
    ];
  }

  /** A value where it holds, and otherwise the pass's. */
  #orByPass(op: Instruction["op"], args: readonly Code[], { value, holds }: { value: Code; holds: Code }): Code {
    const { w } = this,
      fails = w.keep(i32.differs(i64x2.bitmask(holds), i32.of(3)), "i32"),
      result = w.temporary(value),
      [calling, exact] = this.#byPass(op, args);
    w.write(onlyIf(fails, w.rareCall(joined([calling, set(result, exact)]), [result], false)));
    return get(result);
  }

  #byFastPath(op: Instruction["op"], fastPath: FastPath, x: Code, y: Code): Code {
    const { w } = this,
      simd = simdOf(
        (value) => w.constant(value),
        (value) => w.keep(value),
      ),
      { value, holds } = fastPath(simd, { code: x }, { code: y });
    return this.#orByPass(op, [x, y], { value: value.code, holds: holds.code });
  }

  #search({ table }: Of<"Search">, u: Code, lane: number): Code {
    const { w } = this,
      guide = this.program.offsetOfTable(table),
      topBits = i32.shiftRight(
        v128.highWord(f64x2.add(u, w.constant(1)), lane),
        i32.of(20 - Math.clz32(1) + Math.clz32(GUIDE_CELLS)),
      );
    const count = w.temporary(i32.loadByte(i32.add(BASE, i32.and(topBits, i32.of(GUIDE_CELLS - 1))), guide), "i32"),
      threshold = f64.load(i32.add(BASE, i32.shiftLeft(get(count), i32.of(3))), guide + GUIDE_CELLS);
    w.write(
      LOOP,
      onlyIf(f64.ge(f64x2.lane(u, lane), threshold), joined([set(count, i32.add(get(count), i32.of(1))), branch(1)])),
      END,
    );
    return f64.fromInteger(get(count));
  }

  #takeBuffered({ args }: Of<"Buffered">, lane: number): Code {
    const { w, program } = this,
      which = w.keep(this.locals.integerOf(args[0], lane), "i32"),
      buffers = w.once("buffers", () => field(FRAME.buffers), "i32"),
      trial = i32.add(this.first, i32.of(lane));
    const take = call("takeNumber", i32.add(buffers, i32.mul(which, i32.of(LEDGER_BYTES))), trial, i32.of(VALUES)),
      place = w.temporary(take, "i32");
    w.write(onlyIf(i32.isZero(get(place)), joined([call("refill", which, trial), set(place, take)])));
    return f64.load(i32.add(buffers, i32.shiftLeft(get(place), i32.of(3))), program.buffered.length * LEDGER_BYTES);
  }

  #callLaw({ direct }: Of<"Task">, args: readonly Code[]): Code {
    const { law, fn } = direct as NonNullable<typeof direct>,
      lanesOf = (lane: number): Code[] => args.map((arg) => f64x2.lane(arg, lane));
    if (fn !== undefined)
      return this.#gather((lane) => call("evaluateMember", i32.of(law.number), i32.of(fn), ...lanesOf(lane)));
    return this.generators.byKernel((lane, generator) =>
      call("drawMember", i32.of(law.number), generator, ...lanesOf(lane)),
    );
  }

  #calculate(instruction: Instruction, args: readonly Code[]): Code {
    const { w, program } = this,
      { op } = instruction,
      [x, y = x] = args;
    if (isDraw(op)) return this.generators.draw(op, args);
    switch (instruction.op) {
      case "Read":
        return this.#loadEach(
          (lane) => this.#rowOf(FRAME.inputs, FRAME.inputWidth, lane, instruction.args[0]),
          DOUBLE * instruction.column,
        );
      case "LookUp":
        return this.#loadEach(
          (lane) => i32.add(BASE, this.#offsetOf(instruction.args[0], lane, instruction.table.values.length)),
          program.offsetOfTable(instruction.table),
        );
      case "Load":
        return this.#loadEach(
          (lane) => this.#elementOf(instruction.memory, instruction.args[0], lane),
          this.arrayOffsets.get(instruction.memory) as number,
        );
      case "Search":
        return this.#gather((lane) => this.#search(instruction, x, lane));
      case "Buffered":
        return this.#gather((lane) => this.#takeBuffered(instruction, lane));
      case "Task":
        return this.#callLaw(instruction, args);
      case "Exp":
        return this.#orByPass(op, args, exp(w, x, this.lanes));
      case "Log":
        return this.#orByPass(op, args, log(w, x));
    }
    const { pass } = OPERATIONS[op];
    if (pass.by === "expression" && pass.fastPath) return this.#byFastPath(op, pass.fastPath, x, y);
    if (pass.by === "expression")
      return this.#gather((lane) =>
        call("calculateLane", i32.of(OPCODES[op]), f64x2.lane(x, lane), f64x2.lane(y, lane)),
      );
    const [calling, result] = this.#byPass(op, args);
    w.write(calling);
    return result;
  }

  /** The code of an instruction's result in integer arithmetic, if it can be done so. */
  #calculateInteger(instruction: Instruction, out: Register): Code | undefined {
    const { integers } = this.locals,
      { op, args } = instruction;
    if (op === "Load" && integers.has(instruction.memory))
      return i32.load(
        this.#elementOf(instruction.memory, args[0], 0),
        this.arrayOffsets.get(instruction.memory) as number,
      );
    if (!integers.has(out) || !args.every((arg) => integers.has(arg))) return undefined;
    const codes = args.map((arg) => this.locals.integerOf(arg));
    return op === "DrawInteger" ? this.generators.narrowInteger(codes[0], codes[1]) : ON_INTEGERS[op]?.(...codes);
  }

  /** Writes an instruction that gives a value, or stores one. */
  add(instruction: Instruction): void {
    const { out, args } = instruction,
      integer = out && this.#calculateInteger(instruction, out);
    if (integer) {
      this.locals.setInteger(out, integer);
    } else if (instruction.op === "Store" && this.locals.integers.has(instruction.memory)) {
      const { memory } = instruction;
      this.w.write(
        i32.store(
          this.#elementOf(memory, args[1], 0),
          this.arrayOffsets.get(memory) as number,
          this.locals.integerOf(args[0]),
        ),
      );
    } else {
      this.#addOnPairs(instruction);
    }
  }

  #addOnPairs(instruction: Instruction): void {
    const { w } = this,
      { out } = instruction,
      { form } = OPERATIONS[instruction.op],
      pairs = instruction.args.map((arg) => this.locals.pairOf(arg)),
      args = pairs.map(({ code }) => code);
    if (out) {
      const keepMask = (value: Code): Code => {
        const local = w.local("v128");
        w.write(set(local, value));
        return get(local);
      };
      const result: Pair = form
        ? (form as Form)(
            simdOf((value) => w.constant(value), keepMask),
            pairs[0],
            pairs[1],
            pairs[2],
          )
        : { code: this.#calculate(instruction, args) };
      this.locals.setPair(out, result);
    }
    for (let lane = 0; lane < this.lanes; lane++) {
      if (instruction.op === "Write")
        w.write(
          v128.storeLane(
            this.#rowOf(FRAME.outputs, FRAME.outputWidth, lane, instruction.args[1]),
            DOUBLE * instruction.column,
            args[0],
            lane,
          ),
        );
      if (instruction.op === "Store") {
        const { memory } = instruction;
        w.write(
          v128.storeLane(
            this.#elementOf(memory, instruction.args[1], lane),
            this.arrayOffsets.get(memory) as number,
            args[0],
            lane,
          ),
        );
      }
    }
  }

  /** Whether a check fails in any lane. */
  fails({ op, args }: Instruction): Code {
    if (args[0] instanceof Register && this.locals.integers.has(args[0])) {
      const least = Math.max(Math.ceil(args[1] as number), INT32.min),
        most = Math.min(Math.floor(args[2] as number), INT32.max);
      if (!(least <= most)) return i32.of(1);
      return i32.less(i32.of((most - least) | 0), i32.sub(this.locals.integerOf(args[0]), i32.of(least)));
    }
    const [x, low, high] = args.slice(0, 3).map((arg) => this.locals.pairOf(arg).code),
      tests = [f64x2.ge(x, low), f64x2.le(x, high), ...(op === "CheckIndex" ? [f64x2.eq(x, f64x2.trunc(x))] : [])];
    return i32.differs(i64x2.bitmask(tests.reduce((all, test) => v128.and(all, test))), i32.of(3));
  }

  isTrue(test: Operand): Code {
    const { code, mask } = this.locals.pairOf(test);
    if (!mask && test instanceof Register && this.locals.integers.has(test)) return this.locals.integerOf(test);
    return i64x2.bitmask(mask ?? f64x2.gt(f64x2.abs(code), this.w.constant(0)));
  }
}
