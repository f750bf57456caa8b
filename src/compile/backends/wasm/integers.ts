// In a function that takes one trial at a time, whole numbers of 32 bits stay in integer registers. A branch or an index
// is then ready in a cycle or two, where doubles take a dozen.

import { Input, type Instruction, type Memory, type Operand, Register } from "../../ir/instructions.js";
import type { Op } from "../../ir/operations.js";
import { INT32, exactly, holdsAllOf } from "../../ir/range-rules.js";
import type { Ranges } from "../../ir/ranges.js";
import { type Code, i32 } from "./encoding.js";

/** The registers and the arrays that hold nothing else. */
export class Integers {
  readonly #members = new Set<number | Memory>();

  constructor(code: readonly Instruction[], ranges: Ranges | undefined) {
    const others = new Set<number | Memory>(),
      note = (place: number | Memory, isInteger: boolean): unknown => (isInteger ? this.#members : others).add(place);
    ranges?.forEach(({ args, out }, at) => {
      const instruction = code[at];
      instruction.args.forEach((arg, i) => arg instanceof Input && note(arg.id, holdsAllOf(INT32, args[i])));
      if (instruction.out && out) note(instruction.out.id, holdsAllOf(INT32, out));
      else if ("memory" in instruction && instruction.memory)
        note(instruction.memory, instruction.op === "Store" && holdsAllOf(INT32, args[0]));
    });
    for (const place of others) this.#members.delete(place);
  }

  has(place: Operand | Memory): boolean {
    if (typeof place === "number") return holdsAllOf(INT32, exactly(place));
    return this.#members.has(place instanceof Register ? place.id : place);
  }
}

const same = (x: Code): Code => x;
const negative = (x: Code): Code => i32.sub(i32.of(0), x);

/** What operations are where their arguments and their result are all such numbers. */
export const ON_INTEGERS: Partial<Record<Op, (...args: Code[]) => Code>> = {
  Copy: same,
  Floor: same,
  Ceil: same,
  Trunc: same,
  Round: same,
  Add: i32.add,
  Subtract: i32.sub,
  Multiply: i32.mul,
  // The range of a remainder is known only for a positive divisor. Rubbish in its place must not trap.
  Remainder: (x, y) => i32.remainder(x, i32.select(y, i32.of(1), y)),
  Negate: negative,
  Abs: (x) => i32.select(negative(x), x, i32.signedLess(x, i32.of(0))),
  Min: (x, y) => i32.select(x, y, i32.signedLess(x, y)),
  Max: (x, y) => i32.select(y, x, i32.signedLess(x, y)),
  Less: i32.signedLess,
  AtMost: i32.signedAtMost,
  Equal: i32.equals,
  Unequal: i32.differs,
  Not: i32.isZero,
  Select: (test, x, y) => i32.select(x, y, test),
  And: i32.and,
  Or: i32.or,
  Xor: i32.xor,
  ShiftLeft: i32.shiftLeft,
  ShiftRight: i32.signedShiftRight,
};
