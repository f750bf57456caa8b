// Paths of processes, each a row.

import { at, bytes, put } from "../layout";
import { add, both, mul, mulAdd } from "../math/lanes";
import { LARGEST } from "../math/scalar";
import { expPass } from "../passes/elementary";
import { LANES } from "../passes/generated/layout";

/** The same column of two rows. */
@inline function pairAt(place: usize, stride: usize): v128 {
  return v128.load64_lane(place + stride, v128.load64_zero(place), 1);
}


@inline function putPair(place: usize, stride: usize, pair: v128): void {
  v128.store64_lane(place, pair, 0);
  v128.store64_lane(place + stride, pair, 1);
}

/** A step takes the deviation y to decay·y + sd·z. The value there is mean + y. */
@unmanaged class Step {
  decay: f64;
  sd: f64;
  mean: f64;
}

/** Replaces rows of standard normals by Gaussian paths, four rows at a time. */
export function walkRows(steps: usize, rows: usize, width: i32, count: i32): void {
  const stride = bytes(width);
  for (let row = 0; row < count; row += 4) {
    let low = both(0),
      high = both(0);
    for (
      let place = rows + <usize>row * stride, end = place + stride, step = steps;
      place < end;
      place += 8, step += offsetof<Step>()
    ) {
      const decay = v128.load64_splat(step),
        sd = v128.load64_splat(step, offsetof<Step>("sd")),
        mean = v128.load64_splat(step, offsetof<Step>("mean"));
      low = mulAdd(decay, low, mul(sd, pairAt(place, stride)));
      high = mulAdd(decay, high, mul(sd, pairAt(place + 2 * stride, stride)));
      putPair(place, stride, add(mean, low));
      putPair(place + 2 * stride, stride, add(mean, high));
    }
  }
}

/** A value is a weighted sum of two that are known, a constant, and a normal. */
@unmanaged class Span {
  column: f64;
  left: f64;
  right: f64;
  leftWeight: f64;
  rightWeight: f64;
  constant: f64;
  sd: f64;
}

/** Builds Gaussian paths by a bridge. Normal number i of a row goes into span number i. `out` starts with finite values. */
export function bridgeRows(spans: usize, out: usize, width: i32, count: i32, normals: usize): void {
  const stride = bytes(width);
  for (let i = 0; i < width; i++) {
    const span = changetype<Span>(spans + <usize>i * offsetof<Span>());
    const column = bytes(<i32>span.column),
      left = bytes(<i32>span.left),
      right = bytes(<i32>span.right);
    const leftWeight = both(span.leftWeight),
      rightWeight = both(span.rightWeight),
      constant = both(span.constant),
      sd = both(span.sd);
    for (let offset: usize = 0; offset < <usize>count * stride; offset += 2 * stride) {
      const known = mulAdd(
        leftWeight,
        pairAt(out + offset + left, stride),
        mul(rightWeight, pairAt(out + offset + right, stride)),
      );
      putPair(
        out + offset + column,
        stride,
        add(known, mulAdd(sd, pairAt(normals + offset + bytes(i), stride), constant)),
      );
    }
  }
}

/** Replaces each x by factor·exp(x), kept finite. */
export function growEach(values: usize, count: i32, factor: f64): void {
  const factors = both(factor),
    largest = both(LARGEST);
  for (let done = 0; done < count; done += LANES) {
    const first = values + bytes(done),
      length = bytes(min(LANES, count - done));
    expPass(first, first, length);
    for (let place = first; place < first + length; place += 16)
      v128.store(place, f64x2.pmin(mul(v128.load(place), factors), largest));
  }
}

/** Replaces each value by the sum of those up to it in its row. */
export function accumulateRows(rows: usize, width: i32, count: i32): void {
  for (; count > 0; count--, rows += bytes(width))
    for (let i = 0, sum = 0.0; i < width; i++) put(rows, i, (sum += at(rows, i)));
}

/** Replaces rows of open uniforms by a chain's states. `totals` has a row of running totals for each state, which ends in 1. */
export function chainRows(totals: usize, states: i32, start: i32, rows: usize, width: i32, count: i32): void {
  // Step by step, so that the searches of neighbouring rows overlap.
  for (let i = 0; i < width; i++) {
    for (let place = rows + bytes(i), end = rows + bytes(count * width); place < end; place += bytes(width)) {
      const row = totals + bytes(states * (i == 0 ? start : <i32>at(place, -1))),
        u = at(place, 0);
      let state = 0;
      for (let left = states; left > 1; left -= left >> 1)
        state += (left >> 1) & -i32(at(row, state + (left >> 1) - 1) < u);
      put(place, 0, state);
    }
  }
}
