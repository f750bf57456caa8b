// The logarithm in registers, as `logEach` in assembly/math/vector.ts has it.

import { tablesOfPasses } from "../../../core/kernel/index.js";
import { DOUBLE } from "../machine/layout.js";
import { type Code, f64x2, i32, i64x2, v128 } from "./encoding.js";
import { LOG_2_HIGH, LOG_2_LOW } from "./exp.js";
import type { Writer } from "./writer.js";

const TWO_52 = 4503599627370496;
const EXPONENT_BIAS = 1023;
const LEAST_NORMAL = 2.2250738585072014e-308;
/** The bits of a mantissa. */
const MANTISSA = LEAST_NORMAL - Number.MIN_VALUE;

/** It holds for positive, normal, finite numbers. */
export function log(w: Writer, x: Code): { value: Code; holds: Code } {
  const { add, sub, mul, div } = f64x2,
    mulAdd = (a: Code, b: Code, c: Code): Code => add(mul(a, b), c),
    term = (index: number): Code => v128.loadIntoBoth(i32.of(0), tablesOfPasses().logTerms + DOUBLE * index);
  const shifted = w.keep(i64x2.sub(i64x2.add(x, w.constant(1)), w.constant(Math.SQRT1_2))),
    k = w.keep(
      sub(v128.or(i64x2.shiftRight(shifted, i32.of(52)), w.constant(TWO_52)), w.constant(TWO_52 + EXPONENT_BIAS)),
    ),
    f = w.keep(sub(i64x2.add(v128.and(shifted, w.constant(MANTISSA)), w.constant(Math.SQRT1_2)), w.constant(1))),
    s = w.keep(div(f, add(f, w.constant(2)))),
    s2 = w.keep(mul(s, s)),
    s4 = w.keep(mul(s2, s2));
  const series = [4, 2, 0].reduce((sum, index) => mulAdd(sum, s4, mulAdd(term(index + 1), s2, term(index))), term(6)),
    shortfall = mul(s, sub(f, mul(s2, series)));
  return {
    value: mulAdd(k, w.constant(LOG_2_HIGH), sub(f, sub(shortfall, mul(k, w.constant(LOG_2_LOW))))),
    holds: v128.and(f64x2.ge(x, w.constant(LEAST_NORMAL)), f64x2.le(x, w.constant(Number.MAX_VALUE))),
  };
}
