// What the expressions in the table of operations call.

const TWO_32: f64 = 4294967296.0;

/** JavaScript's ToInt32. */
@inline export function toInt(x: f64): i32 {
  return abs(x) < 9e18 ? <i32>(<i64>x) : isFinite(x) ? <i32>(<i64>(x % TWO_32)) : 0;
}

export function remainder(x: f64, y: f64): f64 {
  const areSmallWholes = abs(x) < TWO_32 && abs(y) < TWO_32 && x == trunc(x) && y == trunc(y) && y != 0;
  return areSmallWholes ? copysign(x - trunc(x / y) * y, x) : x % y;
}

/** A square is a product, so that the compiler may write it as one. */
export function power(x: f64, y: f64): f64 {
  return y == 2 ? x * x : abs(x) == 1 && !isFinite(y) ? NaN : Math.pow(x, y);
}
