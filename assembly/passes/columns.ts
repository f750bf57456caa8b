// The passes of calculations. Each writes `end` bytes of a column from three operands.

import { both, inRegister } from "../math/lanes";
import { applyExpression, applyForm } from "./generated/dispatch";
import { Op } from "./generated/layout";
import { STEP, placeOf, valueOf } from "./operand";

export { poissonPass } from "./draws";
export { expPass, logPass } from "./elementary";


@inline function applyAt(op: Op, out: usize, a: usize, b: usize, c: usize, one: v128, offset: usize): void {
  v128.store(out + offset, applyForm(op, v128.load(a + offset), v128.load(b + offset), v128.load(c + offset), one));
}

/** `op` is a constant wherever this is inlined, so one line of `applyForm` is left. */
@inline export function formPass(op: Op, out: usize, a: usize, b: usize, c: usize, end: usize): void {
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

export function scalarPass(op: Op, out: usize, a: usize, b: usize, _c: usize, end: usize): void {
  for (let offset: usize = 0; offset < end; offset += 8)
    store<f64>(out + offset, applyExpression(op, valueOf(a, offset), valueOf(b, offset)));
}
