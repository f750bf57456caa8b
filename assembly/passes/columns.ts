// The passes of calculations. Each writes `end` bytes of a column from three operands.

import { both, inRegister } from "../math/lanes";
import { applyExpression, applyForm, applyFastPath } from "./generated/dispatch";
import { COLUMN_BYTES, Op } from "./generated/layout";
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

/** For each pair in which a fast path did not hold: its operands, as `out` may be their column; its place; and the lanes that held. */
const LEFT_OVER = memory.data(3 * COLUMN_BYTES, 16);

function finishLeftOver(op: Op, end: usize): void {
  for (let entry = LEFT_OVER; entry < end; entry += 48) {
    for (let lanes = load<i32>(entry, 36) ^ 3; lanes != 0; lanes &= lanes - 1) {
      const lane = <usize>ctz(lanes) * 8;
      store<f64>(
        load<usize>(entry, 32) + lane,
        applyExpression(op, load<f64>(entry + lane), load<f64>(entry + lane, 16)),
      );
    }
  }
}

/** `op` is a constant wherever this is inlined. `applyFastPath` stores a pair, and returns the lanes in which that holds. */
@inline export function fastPathPass(op: Op, out: usize, a: usize, b: usize, _c: usize, end: usize): void {
  let entry = LEFT_OVER,
    offset: usize = 0;
  do {
    const x = v128.load(placeOf(a, offset)),
      y = v128.load(placeOf(b, offset)),
      held = i64x2.bitmask(applyFastPath(op, out + offset, x, y));
    if (held != 3) {
      v128.store(entry, x);
      v128.store(entry, y, 16);
      store<usize>(entry, out + offset, 32);
      store<i32>(entry, held, 36);
      entry += 48;
    }
  } while ((offset += 16) < end);
  finishLeftOver(op, entry);
}
