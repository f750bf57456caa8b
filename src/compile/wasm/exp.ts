// The exponential in registers, as `expPass` in assembly/passes/elementary.ts has it.

import { tablesOfPasses } from "../../kernel/index.js";
import { type Code, f64x2, get, i32, i64x2, onlyIf, set, v128 } from "./encoding.js";
import { ROUNDER, type Writer } from "./writer.js";

const STEPS = 512;
const STEP_SHIFT = 43;
const ORDINARY = 600;
const LOG_2_HIGH = 0.6931471803691238;
const LOG_2_LOW = 1.9082149292705877e-10;

/** `byKernel` gives the code that stores x for the kernel and calls it, and the code that then reads its result. */
export function exp(w: Writer, x: Code, lanes: number, byKernel: () => [call: Code, result: Code]): Code {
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
    growth = mulAdd(mulAdd(w.constant(1 / 24), square, mulAdd(w.constant(1 / 6), r, w.constant(1 / 2))), square, r),
    result = w.temporary(add(power, mul(power, growth)));
  const [call, extreme] = byKernel(),
    isExtreme = f64x2.gt(v128.andNot(x, w.constant(-0)), w.constant(ORDINARY));
  w.write(onlyIf(i64x2.bitmask(isExtreme), w.rareCall([...call, ...set(result, extreme)], [result])));
  return get(result);
}
