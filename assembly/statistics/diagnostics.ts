// What an estimate looks at, besides its sums, to judge whether its error can be trusted.

import { at, bytes, put } from "../layout";
import { sortByKeys } from "./sort";
import { add, both, inRegister, laneSum, mul } from "../math/lanes";

/**
 * Writes the sums of the second, third and fourth powers of the values, the sum of their sizes, and the
 * largest size. It clears the padding after them.
 */
export function sumPowers(out: usize, values: usize, count: i32): void {
  const end = values + bytes(count);
  v128.store(end, both(0));
  v128.store(end, both(0), 16);
  const sign = inRegister(both(-0.0));
  let squares = both(0),
    cubes = both(0),
    fourths = both(0),
    sizes = both(0),
    largest = both(0);
  do {
    const x = v128.load(values),
      y = v128.load(values, 16);
    const x2 = mul(x, x),
      y2 = mul(y, y);
    const xSize = v128.andnot(x, sign),
      ySize = v128.andnot(y, sign);
    squares = add(squares, add(x2, y2));
    cubes = add(cubes, add(mul(x2, x), mul(y2, y)));
    fourths = add(fourths, add(mul(x2, x2), mul(y2, y2)));
    sizes = add(sizes, add(xSize, ySize));
    largest = f64x2.pmax(largest, f64x2.pmax(xSize, ySize));
  } while ((values += 32) < end);
  put(out, 0, laneSum(squares));
  put(out, 1, laneSum(cubes));
  put(out, 2, laneSum(fourths));
  put(out, 3, laneSum(sizes));
  put(out, 4, max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)));
}

/** A step is a jump if it is this many times the sum of the steps near it. */
const STANDS_OUT: f64 = 4;
const NEAR_STEPS = 3;

/** The largest jump of the values in the order of their keys, or 0. It sorts both arrays. For an event, any step from 0 is one. */
export function largestJump(keys: usize, values: usize, count: i32, spare: usize, isEvent: bool): f64 {
  sortByKeys(keys, values, count, spare);
  let jump = 0.0;
  // The outermost steps are wide in any tail.
  for (let i = 2; i < count - 1; i++) {
    const step = abs(at(values, i) - at(values, i - 1));
    let near = -step;
    for (let j = max(i - NEAR_STEPS, 1); j <= min(i + NEAR_STEPS, count - 1); j++) {
      near += abs(at(values, j) - at(values, j - 1));
    }
    if (step > STANDS_OUT * near || (isEvent && at(values, i) * at(values, i - 1) == 0)) jump = max(jump, step);
  }
  return jump;
}
