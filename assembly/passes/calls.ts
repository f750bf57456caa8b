// What a whole-trial function leaves to this module. src/compile/backends/wasm/whole.ts writes those.

import { integerFrom } from "../engine/bounded";
import { moveLane } from "../engine/engine";
import { nextFromOne, passesExactTest } from "../engine/gamma";
import { exponentialFrom, normalFrom } from "../engine/ziggurat";
import { countOnLane } from "./counts";
import { applyExpression, calculatePass } from "./generated/dispatch";
import { Op, SCRATCH_A, SCRATCH_B, SCRATCH_C, SCRATCH_GENERATORS, SCRATCH_RESULT } from "./generated/layout";

export { EXPONENTIAL_EDGES as EXPONENTIAL_LAYERS, NORMAL_EDGES as NORMAL_LAYERS } from "../engine/ziggurat";
export { LOG_TERMS } from "../math/coefficients";
export { POWERS as EXP_POWERS } from "./elementary";

export function calculateLane(op: i32, x: f64, y: f64): f64 {
  return applyExpression(op, x, y);
}

export function calculatePair(op: i32, scratch: usize): void {
  calculatePass(op, scratch + SCRATCH_RESULT, scratch + SCRATCH_A, scratch + SCRATCH_B, scratch + SCRATCH_C, 16);
}

/** A gamma comes with its shape less a third, its scaled normal and its uniform. Any other draw has its arguments, and then its word. */
function repaired(op: i32, lane: usize): f64 {
  const a = load<f64>(lane, SCRATCH_A),
    b = load<f64>(lane, SCRATCH_B),
    word = load<u64>(lane, SCRATCH_C);
  if (op == Op.DrawNormal) return normalFrom(word);
  if (op == Op.DrawExponential) return exponentialFrom(word);
  if (op == Op.DrawInteger) return integerFrom(word, a, b);
  return passesExactTest(a, b, load<f64>(lane, SCRATCH_C)) ? load<f64>(lane, SCRATCH_RESULT) : nextFromOne(a);
}

/** Finishes the draws whose first try missed. `missed` has a bit for each lane. */
export function repairPair(op: i32, scratch: usize, missed: i32): void {
  for (let lane = scratch; missed != 0; lane += 8, missed >>= 1) {
    if ((missed & 1) == 0) continue;
    moveLane(lane + SCRATCH_GENERATORS, 16, false);
    store<f64>(lane, repaired(op, lane), SCRATCH_RESULT);
    moveLane(lane + SCRATCH_GENERATORS, 16, true);
  }
}

/** A count for the lane whose generator is there, with its words 16 bytes apart. */
export function drawCount(op: i32, lane: usize, size: f64, p: f64): f64 {
  return countOnLane(op == Op.DrawLargePoisson, lane, 16, size, p);
}
