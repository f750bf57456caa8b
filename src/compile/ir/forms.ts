// The terms in which an operation is written for two lanes at a time. The build turns a form into AssemblyScript, for the
// operation's pass, and wasm/ turns it into WebAssembly, for fused code. So the two cannot differ.

/** Arithmetic on pairs of doubles. A mask has every bit of a lane set, or none. */
export interface Simd<Pair> {
  constant(value: number): Pair;
  add(x: Pair, y: Pair): Pair;
  sub(x: Pair, y: Pair): Pair;
  mul(x: Pair, y: Pair): Pair;
  div(x: Pair, y: Pair): Pair;
  neg(x: Pair): Pair;
  abs(x: Pair): Pair;
  sqrt(x: Pair): Pair;
  floor(x: Pair): Pair;
  ceil(x: Pair): Pair;
  trunc(x: Pair): Pair;
  /** As JavaScript's. */
  min(x: Pair, y: Pair): Pair;
  max(x: Pair, y: Pair): Pair;
  /** `y < x ? y : x`, which is one instruction. */
  pmin(x: Pair, y: Pair): Pair;
  /** These give masks. */
  lt(x: Pair, y: Pair): Pair;
  le(x: Pair, y: Pair): Pair;
  eq(x: Pair, y: Pair): Pair;
  ne(x: Pair, y: Pair): Pair;
  /** The lanes that JavaScript takes for true: neither zero nor NaN. */
  truthOf(x: Pair): Pair;
  /** 1 where the mask is set, and 0 elsewhere. */
  oneWhere(mask: Pair): Pair;
  not(mask: Pair): Pair;
  and(x: Pair, y: Pair): Pair;
  or(x: Pair, y: Pair): Pair;
  xor(x: Pair, y: Pair): Pair;
  select(ifSet: Pair, ifClear: Pair, mask: Pair): Pair;
  /** These take the bits for 64-bit integers. */
  addBits(x: Pair, y: Pair): Pair;
  subBits(x: Pair, y: Pair): Pair;
  shiftBits(x: Pair, placesLeft: number): Pair;
  /** The same value, computed once however often it is used. */
  keep(x: Pair): Pair;
}

export type Form = <Pair>(simd: Simd<Pair>, a: Pair, b: Pair, c: Pair) => Pair;

/** Halves go up, and a result of zero keeps the sign. */
export const round: Form = (v, x) => v.sub(v.ceil(x), v.oneWhere(v.lt(x, v.sub(v.ceil(x), v.constant(0.5)))));

/** A zero and NaN stay as they are. */
export const sign: Form = (v, x) => v.select(v.or(v.and(x, v.constant(-0)), v.constant(1)), x, v.truthOf(x));

/** x, or the double before `limit` if x has reached it. */
export const below: Form = (v, x, limit) => {
  const lastBit = v.constant(Number.MIN_VALUE),
    ifPositive = v.subBits(limit, lastBit),
    otherwise = v.addBits(v.or(limit, v.constant(-0)), lastBit);
  return v.pmin(x, v.select(ifPositive, otherwise, v.lt(v.constant(0), limit)));
};
