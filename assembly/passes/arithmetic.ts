// The passes whose results are JavaScript's, bit for bit. A truth value is 0 or 1.

import { add, both, div, inRegister, mul, sub } from "../math/lanes";
import { STEP, placeOf, truthOf } from "./operand";
import { Op } from "./ops";

/** Halves go up, and a result of zero keeps the sign. */
@inline function round(x: v128, one: v128): v128 {
  const up = f64x2.ceil(x);
  return sub(up, v128.and(f64x2.gt(sub(up, both(0.5)), x), one));
}

/** x, or the double before `limit` if x has reached it. */
@inline function below(x: v128, limit: v128): v128 {
  const isPositive = f64x2.gt(limit, both(0));
  const before = v128.bitselect(
    i64x2.sub(limit, i64x2.splat(1)),
    i64x2.add(v128.or(limit, both(-0.0)), i64x2.splat(1)),
    isPositive,
  );
  return f64x2.pmin(x, before);
}

/** `op` is a constant wherever this is inlined, so one line of it is left. */
@inline function apply(op: Op, a: v128, b: v128, c: v128, one: v128): v128 {
  if (op == Op.Add) return add(a, b);
  if (op == Op.Subtract) return sub(a, b);
  if (op == Op.Multiply) return mul(a, b);
  if (op == Op.Divide) return div(a, b);
  if (op == Op.Negate) return f64x2.neg(a);
  if (op == Op.Abs) return f64x2.abs(a);
  if (op == Op.Sqrt) return f64x2.sqrt(a);
  if (op == Op.Floor) return f64x2.floor(a);
  if (op == Op.Ceil) return f64x2.ceil(a);
  if (op == Op.Trunc) return f64x2.trunc(a);
  if (op == Op.Round) return round(a, one);
  if (op == Op.Min) return f64x2.min(a, b);
  if (op == Op.Max) return f64x2.max(a, b);
  if (op == Op.Below) return below(a, b);
  if (op == Op.Less) return v128.and(f64x2.lt(a, b), one);
  if (op == Op.AtMost) return v128.and(f64x2.le(a, b), one);
  if (op == Op.Equal) return v128.and(f64x2.eq(a, b), one);
  if (op == Op.Unequal) return v128.and(f64x2.ne(a, b), one);
  if (op == Op.Not) return v128.andnot(one, truthOf(a));
  if (op == Op.Select) return v128.bitselect(b, c, truthOf(a));
  return a;
}


@inline function applyAt(op: Op, out: usize, a: usize, b: usize, c: usize, one: v128, offset: usize): void {
  v128.store(out + offset, apply(op, v128.load(a + offset), v128.load(b + offset), v128.load(c + offset), one));
}


@inline function pass(op: Op, out: usize, a: usize, b: usize, c: usize, end: usize): void {
  const one = inRegister(both(1));
  let offset: usize = 0;
  do {
    const to = out + offset,
      x = placeOf(a, offset),
      y = placeOf(b, offset),
      z = placeOf(c, offset);
    applyAt(op, to, x, y, z, one, 0);
    applyAt(op, to, x, y, z, one, 16);
    applyAt(op, to, x, y, z, one, 32);
    applyAt(op, to, x, y, z, one, 48);
  } while ((offset += STEP) < end);
}

export function arithmeticPass(op: Op, out: usize, a: usize, b: usize, c: usize, end: usize): void {
  // prettier-ignore
  switch (op) {
    case Op.Copy: pass(Op.Copy, out, a, b, c, end); break;
    case Op.Add: pass(Op.Add, out, a, b, c, end); break;
    case Op.Subtract: pass(Op.Subtract, out, a, b, c, end); break;
    case Op.Multiply: pass(Op.Multiply, out, a, b, c, end); break;
    case Op.Divide: pass(Op.Divide, out, a, b, c, end); break;
    case Op.Negate: pass(Op.Negate, out, a, b, c, end); break;
    case Op.Abs: pass(Op.Abs, out, a, b, c, end); break;
    case Op.Sqrt: pass(Op.Sqrt, out, a, b, c, end); break;
    case Op.Floor: pass(Op.Floor, out, a, b, c, end); break;
    case Op.Ceil: pass(Op.Ceil, out, a, b, c, end); break;
    case Op.Trunc: pass(Op.Trunc, out, a, b, c, end); break;
    case Op.Round: pass(Op.Round, out, a, b, c, end); break;
    case Op.Min: pass(Op.Min, out, a, b, c, end); break;
    case Op.Max: pass(Op.Max, out, a, b, c, end); break;
    case Op.Below: pass(Op.Below, out, a, b, c, end); break;
    case Op.Less: pass(Op.Less, out, a, b, c, end); break;
    case Op.AtMost: pass(Op.AtMost, out, a, b, c, end); break;
    case Op.Equal: pass(Op.Equal, out, a, b, c, end); break;
    case Op.Unequal: pass(Op.Unequal, out, a, b, c, end); break;
    case Op.Not: pass(Op.Not, out, a, b, c, end); break;
    case Op.Select: pass(Op.Select, out, a, b, c, end); break;
  }
}
