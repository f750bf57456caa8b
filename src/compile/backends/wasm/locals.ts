// Where a whole-trial function keeps its registers: in vectors, or as integers.

import { Input, type Operand, Register } from "../../ir/instructions.js";
import type { Assembled } from "../machine/assemble.js";
import { type Code, f64, get, i32, set, v128 } from "./encoding.js";
import type { Integers } from "./integers.js";
import type { Pair } from "./simd.js";
import { BASE, type Writer, fromInteger } from "./writer.js";

export class Locals {
  readonly #numbers = { v128: new Map<number, number>(), i32: new Map<number, number>() };
  /** The masks that comparisons were made from, for as long as those are known. */
  readonly #masks = new Map<number, Code>();

  constructor(
    readonly w: Writer,
    readonly program: Assembled,
    readonly integers: Integers,
  ) {}

  #localOf({ id }: Register, type: "v128" | "i32"): number {
    if (!this.#numbers[type].has(id)) this.#numbers[type].set(id, this.w.local(type));
    return this.#numbers[type].get(id) as number;
  }

  /** The vector locals that are needed at a position, or after it. */
  liveAt(at: number): number[] {
    const { last } = this.program.liveness;
    return Array.from(this.#numbers.v128).flatMap(([id, local]) => ((last.get(id) as number) >= at ? local : []));
  }

  /** Where ways join, a register may have been written on any of them. */
  forgetMasks(): void {
    this.#masks.clear();
  }

  /** A constant is read from the image, so programs that differ only in their doubles share a module. */
  pairOf(operand: Operand): Pair {
    if (!(operand instanceof Register))
      return { code: v128.load(BASE, this.program.placeOf(operand).offset), constant: operand };
    if (operand instanceof Input) return { code: v128.load(BASE, this.program.placeOf(operand).offset) };
    const mask = this.#masks.get(operand.id);
    if (!this.integers.has(operand)) return { code: get(this.#localOf(operand, "v128")), mask };
    return { code: mask ? v128.and(mask, this.w.constant(1)) : fromInteger(this.integerOf(operand)), mask };
  }

  /** A whole number of 32 bits, from either kind of local. */
  integerOf(operand: Operand, lane = 0): Code {
    if (typeof operand === "number") return i32.of(operand);
    if (operand instanceof Input) {
      const { offset } = this.program.placeOf(operand);
      return this.w.once(operand, () => i32.fromDouble(f64.load(BASE, offset)), "i32");
    }
    return this.integers.has(operand)
      ? get(this.#localOf(operand, "i32"))
      : this.w.toInteger(this.pairOf(operand).code, lane);
  }

  #set(out: Register, pair: Code, integer: () => Code): void {
    const isInteger = this.integers.has(out);
    this.w.write(set(this.#localOf(out, isInteger ? "i32" : "v128"), isInteger ? integer() : pair));
    this.#masks.delete(out.id);
  }

  setPair(out: Register, { code, mask }: Pair): void {
    this.#set(out, code, () => (mask ? i32.and(v128.lowWord(mask, 0), i32.of(1)) : this.w.toInteger(code)));
    if (mask) this.#masks.set(out.id, mask);
  }

  setInteger(out: Register, integer: Code): void {
    this.#set(out, fromInteger(integer), () => integer);
  }
}
