// A Poisson of a constant mean below 10, by a guide table (Chen and Asau, 1974) that gives what `InvertPoisson` does.

import { kernel } from "../../kernel/index.js";
import { GUIDE_CELLS } from "../ir/instructions.js";
import { OPCODES } from "../ir/operations.js";

/** Uniforms are multiples of this. */
const STEP = Number.EPSILON;
/** Rounding keeps a threshold within so many steps of the sum of the masses before it. */
const REACH = 128;
const MOST_KEPT = 64;
const kept = new Map<number, Float64Array>();

/** The least uniform that gives each count from 1 on. The count never falls as the uniform rises. */
function thresholdsOf(mean: number): number[] {
  const massAtZero = kernel.computeOne(OPCODES.Exp, 0 - mean, 0, 0),
    countAt = (steps: number): number => kernel.computeOne(OPCODES.InvertPoisson, steps * STEP, mean, massAtZero),
    last = 1 / STEP - 1,
    thresholds: number[] = [];
  for (let k = 1, most = countAt(last), mass = massAtZero, sum = mass; k <= most; sum += mass *= mean / k++) {
    let high = Math.min(Math.floor(sum / STEP) + REACH, last);
    for (let low = Math.max(high - 2 * REACH, 0); low < high;) {
      const middle = low + Math.floor((high - low) / 2);
      if (countAt(middle) >= k) high = middle;
      else low = middle + 1;
    }
    thresholds.push(high * STEP);
  }
  return thresholds;
}

/** The table of a `Search`: a byte for each cell, with the thresholds up to its start; then the thresholds, and one that is never reached. */
export function poissonTable(mean: number): Float64Array {
  if (!kept.has(mean)) {
    const thresholds = [...thresholdsOf(mean), Infinity],
      table = new Float64Array(GUIDE_CELLS / 8 + thresholds.length),
      guide = new Uint8Array(table.buffer, 0, GUIDE_CELLS);
    table.set(thresholds, GUIDE_CELLS / 8);
    thresholds.forEach((threshold, i) => guide.fill(i + 1, Math.ceil(threshold * GUIDE_CELLS)));
    if (kept.size >= MOST_KEPT) kept.clear();
    kept.set(mean, table);
  }
  return kept.get(mean) as Float64Array;
}
