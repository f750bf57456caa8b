// The power curve (exp(shape·h) − 1) / shape of Box and Cox (1964), which is h itself at a shape of 0. The extreme value
// families are this curve of an exponential, and of a Gumbel.

import { SECOND, bytes } from "../layout";
import { multiplyEach } from "./arrays";
import { both, div, mul, mulAdd, sub } from "./lanes";
import { expm1, expm1Over, log, log1pOver } from "./scalar";
import { EXP_SERIES_REACH, expEach, expSeries } from "./vector";

/** 2^27 + 1, which splits a double into two halves whose products are exact (Dekker, 1971). */
const SPLITTER: f64 = 134217729;


@inline function highHalf(x: f64): f64 {
  return x * SPLITTER - (x * SPLITTER - x);
}

/** x·y less its rounded value. */
function productError(x: f64, y: f64): f64 {
  const a = highHalf(x),
    b = highHalf(y);
  const error = a * b - x * y + a * (y - b) + (x - a) * b + (x - a) * (y - b);
  return isFinite(error) ? error : 0;
}

export function powerCurve(h: f64, shape: f64): f64 {
  return abs(shape * h) < 1 ? h * expm1Over(shape * h) : expm1(shape * h) / shape;
}

/** The h at which the curve is z. Near the end of the curve, 1 + shape·z needs the exact product. */
export function inversePowerCurve(z: f64, shape: f64): f64 {
  const product = shape * z;
  if (product < -0.5) return log(max(0, 1 + product + productError(shape, z))) / shape;
  return product < Infinity ? z * log1pOver(product) : (log(abs(shape)) + log(abs(z))) / shape;
}

/** `powerCurve` of each value, with a shape for each. */
export function powerCurveEach(values: usize, shapes: usize, count: i32): void {
  memory.copy(SECOND, values, bytes(count + 1));
  multiplyEach(SECOND, shapes, count);
  expEach(SECOND, count, 1);
  for (let i: usize = 0, end = bytes(count); i < end; i += 16) {
    const h = v128.load(values + i),
      shape = v128.load(shapes + i),
      x = mul(shape, h);
    const near = mulAdd(mul(h, x), expSeries(x), h),
      far = div(sub(v128.load(SECOND + i), both(1)), shape);
    v128.store(values + i, v128.bitselect(near, far, f64x2.lt(f64x2.abs(x), both(EXP_SERIES_REACH))));
  }
}
