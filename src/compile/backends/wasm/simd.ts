// The forms of operations, as WebAssembly.

import type { Simd } from "../../ir/forms.js";
import { type Code, f64x2, i32, i64x2, v128 } from "./encoding.js";

/** What is known of a pair, for which there is then quicker code. */
export interface Pair {
  readonly code: Code;
  readonly constant?: number;
  /** For a pair of ones and zeros: the mask that it was made from. */
  readonly mask?: Code;
}

type Operator = (...operands: Code[]) => Code;

const plain =
  (operator: Operator) =>
  (...pairs: Pair[]): Pair => ({ code: operator(...pairs.map(({ code }) => code)) });

/** `load` gives the code of a constant, and `keep` puts a value in a local and gives the code that reads it. */
export function simdOf(load: (value: number) => Code, keep: (value: Code) => Code): Simd<Pair> {
  /** Against a constant, one instruction does the work of eight. It keeps a NaN, and adding 0 mends the sign of a zero. */
  function extreme(exact: Operator, quick: Operator, x: Pair, y: Pair): Pair {
    const isOrdinary = ({ constant }: Pair): boolean =>
        constant === constant && constant !== undefined && !Object.is(constant, -0),
      [value, limit] = isOrdinary(x) ? [y, x] : [x, y];
    if (!isOrdinary(limit)) return { code: exact(x.code, y.code) };
    const code = quick(value.code, limit.code);
    return { code: quick === f64x2.pmax && limit.constant === 0 ? f64x2.add(code, load(0)) : code };
  }
  return {
    constant: (constant) => ({ code: load(constant), constant }),
    add: plain(f64x2.add),
    sub: plain(f64x2.sub),
    mul: plain(f64x2.mul),
    div: plain(f64x2.div),
    neg: plain(f64x2.neg),
    abs: plain(f64x2.abs),
    sqrt: plain(f64x2.sqrt),
    floor: plain(f64x2.floor),
    ceil: plain(f64x2.ceil),
    trunc: plain(f64x2.trunc),
    min: (x, y) => extreme(f64x2.min, f64x2.pmin, x, y),
    max: (x, y) => extreme(f64x2.max, f64x2.pmax, x, y),
    pmin: plain(f64x2.pmin),
    lt: plain(f64x2.lt),
    le: plain(f64x2.le),
    eq: plain(f64x2.eq),
    ne: plain(f64x2.ne),
    truthOf: ({ code, mask }) => ({ code: mask ?? f64x2.gt(f64x2.abs(code), load(0)) }),
    oneWhere({ code }) {
      const mask = keep(code);
      return { code: v128.and(mask, load(1)), mask };
    },
    not: plain(v128.not),
    and: plain(v128.and),
    or: plain(v128.or),
    xor: plain(v128.xor),
    select: plain(v128.select),
    addBits: plain(i64x2.add),
    subBits: plain(i64x2.sub),
    shiftBits: ({ code }, places) => ({ code: i64x2.shiftLeft(code, i32.of(places)) }),
    keep: ({ code }) => ({ code: keep(code) }),
  };
}
