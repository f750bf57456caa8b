// The exponential in registers, as `expPass` in assembly/passes/elementary.ts has it.

import { tablesOfPasses } from "../../../core/kernel/index.js";
import { ROUNDER } from "../../ir/fast-paths.js";
import { type Code, f64x2, i32, i64x2, v128 } from "./encoding.js";
import type { Writer } from "./writer.js";

const STEPS = 512;
const STEP_SHIFT = 43;
const ORDINARY = 600;
export const LOG_2_HIGH = 0.6931471803691238;
export const LOG_2_LOW = 1.9082149292705877e-10;

/** It holds where no step leaves the normal doubles. */
export function exp(w: Writer, x: Code, lanes: number): { value: Code; holds: Code } {
  const { add, sub, mul } = f64x2,
    mulAdd = (a: Code, b: Code, c: Code): Code => add(mul(a, b), c),
    { powers } = tablesOfPasses();
  const rounded = w.keep(mulAdd(x, w.constant(STEPS * Math.LOG2E), w.constant(ROUNDER))),
    k = w.keep(sub(rounded, w.constant(ROUNDER))),
    r = w.keep(sub(sub(x, mul(k, w.constant(LOG_2_HIGH / STEPS))), mul(k, w.constant(LOG_2_LOW / STEPS)))),
    square = w.keep(mul(r, r));
  const entryOf = (lane: number): Code =>
      i32.shiftLeft(i32.and(v128.lowWord(rounded, lane), i32.of(STEPS - 1)), i32.of(3)),
    first = v128.loadIntoBoth(entryOf(0), powers),
    entries = lanes === 1 ? first : v128.loadIntoSecond(entryOf(1), powers, first);
  const power = w.keep(i64x2.add(entries, i64x2.shiftLeft(rounded, i32.of(STEP_SHIFT)))),
    growth = mulAdd(mulAdd(w.constant(1 / 24), square, mulAdd(w.constant(1 / 6), r, w.constant(1 / 2))), square, r);
  return {
    value: add(power, mul(power, growth)),
    holds: f64x2.le(v128.andNot(x, w.constant(-0)), w.constant(ORDINARY)),
  };
}
