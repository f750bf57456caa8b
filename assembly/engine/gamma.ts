// Standard gamma variates by Marsaglia and Tsang (2000), which many other laws are built on.
//
// With d = shape − 1/3 and t = Z / √(9d), the candidate d·(1 + t)³ is kept with probability
// exp(3d·(log(1 + t) − t + t²/2 − t³/3)), which is at least 1 − ¾·d·t⁴ / min(1, 1 + t).
// That squeeze tightens as the shape grows.

import { BLOCK_BYTES, FIRST, WORDS, bytes, put } from "../layout";
import { multiplyEach } from "../math/arrays";
import { add, both, div, inRegister, mul, sub } from "../math/lanes";
import { exp, log, log1p, log1pMinus } from "../math/scalar";
import { expEach } from "../math/vector";
import { fourBits, listMisses, missAt, noteMisses } from "../misses";
import { fillOpenUniform, nextUniform } from "./engine";
import { fillExponential, fillNormal, nextExponential, nextNormal } from "./ziggurat";

/** Below this shape a variate may underflow, so ratios of them are taken in logarithms. */
export const TINY_SHAPE: f64 = 0.1;

const THIRD: f64 = 1.0 / 3;

/** Each value's d and 1 / √(9d), and two copies of a shape that all values share. */
const DS = memory.data(BLOCK_BYTES, 16);
const CS = memory.data(BLOCK_BYTES, 16);
const SHARED_SHAPE = memory.data(16, 16);

/** Candidates rejected so far. A caller that counts trials clears it first. */
export let gammaRejections: f64 = 0;

export function clearGammaRejections(): void {
  gammaRejections = 0;
}

/** `w` is one minus the uniform of the acceptance test. */
@inline export function passesExactTest(d: f64, t: f64, w: f64): bool {
  return t > -1 && log1p(-w) < 3 * d * (log1pMinus(t) + t * t * (0.5 - t / 3));
}


@inline function candidate(d: f64, t: f64): f64 {
  return d * (1 + t) * (1 + t) * (1 + t);
}

/** For a shape of d + 1/3, which is at least 1. */
export function nextFromOne(d: f64): f64 {
  const c = 1 / sqrt(9 * d);
  while (true) {
    const t = c * nextNormal(),
      w = nextUniform();
    // This is exactly min(1, 1 + t), for which V8 would branch on the sign, and mispredict half the time.
    const divisor = 1 + 0.5 * (t - abs(t));
    if (w * divisor > 0.75 * d * (t * t) * (t * t) || passesExactTest(d, t, w)) return candidate(d, t);
    gammaRejections += 1;
  }
}

/** A shape below 1 is the shape above it times U^(1/shape). */
export function nextGamma(shape: f64): f64 {
  return shape >= 1 ? nextFromOne(shape - THIRD) : nextFromOne(shape - THIRD + 1) * exp(-nextExponential() / shape);
}

export function nextLogGamma(shape: f64): f64 {
  return shape >= 1 ? log(nextFromOne(shape - THIRD)) : log(nextFromOne(shape - THIRD + 1)) - nextExponential() / shape;
}

/** Fills `DS` and `CS`, and returns whether any shape is below 1. */
function prepareShapes(shapes: usize, count: i32): bool {
  let small = both(0);
  for (let offset: usize = 0; offset < bytes(count); offset += 16) {
    const shape = v128.load(shapes + offset),
      below = f64x2.lt(shape, both(1));
    const d = add(sub(shape, both(THIRD)), v128.and(below, both(1)));
    v128.store(offset, d, DS);
    v128.store(offset, div(both(1), f64x2.sqrt(mul(d, both(9)))), CS);
    small = v128.or(small, below);
  }
  return v128.any_true(small);
}

/** Stores the two candidates at `offset`, and returns which of them the squeeze left undecided. */
@inline function tryPair(out: usize, offset: usize, mask: usize, squeeze: v128, one: v128): v128 {
  const d = v128.load(offset & mask, DS);
  const t = mul(v128.load(offset, FIRST), v128.load(offset & mask, CS));
  const root = add(t, one);
  const t2 = mul(t, t);
  v128.store(out + offset, mul(mul(d, root), mul(root, root)));
  return f64x2.le(mul(v128.load(offset, WORDS), f64x2.pmin(root, one)), mul(mul(squeeze, d), mul(t2, t2)));
}

/** The value at a byte offset has the shape at that offset masked by `mask`. */
function fillShapes(out: usize, count: i32, shapes: usize, mask: usize): void {
  const anySmall = prepareShapes(shapes, mask == 0 ? 2 : (count + 3) & ~3);
  fillNormal(FIRST, count);
  fillOpenUniform(WORDS, count);
  const squeeze = inRegister(both(0.75));
  const one = inRegister(both(1));
  let notes = 0;
  let next: usize = 0;
  do {
    const missed = fourBits(tryPair(out, next, mask, squeeze, one), tryPair(out, next + 16, mask, squeeze, one));
    notes = noteMisses(notes, next, missed);
  } while ((next += 32) < bytes(count));
  for (let i = 0, misses = listMisses(notes); i < misses; i++) {
    const offset = missAt(i),
      d = load<f64>(offset & mask, DS);
    if (passesExactTest(d, load<f64>(offset & mask, CS) * load<f64>(offset, FIRST), load<f64>(offset, WORDS))) continue;
    gammaRejections += 1;
    store<f64>(out + offset, nextFromOne(d));
  }
  if (!anySmall) return;
  fillExponential(FIRST, count);
  for (let offset: usize = 0; offset < bytes(count); offset += 16) {
    const shape = v128.load(shapes + (offset & mask));
    v128.store(offset, v128.and(div(v128.load(offset, FIRST), shape), f64x2.lt(shape, one)), FIRST);
  }
  expEach(FIRST, count, -1);
  multiplyEach(out, FIRST, count);
}

/** Overwrites `FIRST`, and leaves `SECOND` alone. */
export function fillGamma(out: usize, count: i32, shape: f64): void {
  v128.store(SHARED_SHAPE, both(shape));
  fillShapes(out, count, SHARED_SHAPE, 0);
}

/** `fillGamma` with a shape for each value. */
export function fillGammaEach(out: usize, count: i32, shapes: usize): void {
  // The padding is drawn too, so it must hold the same valid shape every time.
  for (let i = count; i & 3; i++) put(shapes, i, 1);
  fillShapes(out, count, shapes, <usize>-1);
}

/** X / Y for independent gamma variates. */
export function nextGammaRatio(a: f64, b: f64): f64 {
  return min(a, b) < TINY_SHAPE ? exp(nextLogGamma(a) - nextLogGamma(b)) : nextGamma(a) / nextGamma(b);
}
