// Standard draws for a column.

import { integerFrom } from "../engine/bounded";
import { moveLane, nextWord } from "../engine/engine";
import { nextFromOne, passesExactTest } from "../engine/gamma";
import { exponentialFrom, normalFrom, tryPair } from "../engine/ziggurat";
import { WORDS } from "../layout";
import { BELOW_ONE, ONE_BITS, add, anyLane, both, inRegister, mantissa, mul, spread, sub } from "../math/lanes";
import { NEGLIGIBLE } from "../math/scalar";
import { COLUMN_BYTES, Op } from "./generated/layout";
import { nextWords } from "./generators";
import { listMissed, missedAt, noteMissed } from "./misses";
import { placeOf, valueOf } from "./operand";

/** Draws for the whole pairs of lanes. */
@inline function drawPairs(op: Op, out: usize, states: usize, end: usize): void {
  const one = inRegister(i64x2.splat(1));
  const base = inRegister(both(op == Op.DrawNormal ? 2 : 1)),
    shift = inRegister(both(op == Op.DrawNormal ? 3 : op == Op.DrawUniform ? 1 : BELOW_ONE));
  let offset: usize = 0;
  do {
    const words = nextWords(states, one, offset);
    if (op == Op.DrawUniform) v128.store(out + offset, spread(words, base, shift));
    else noteMissed(offset, tryPair(out, offset, words, base, shift, op == Op.DrawNormal));
  } while ((offset += 16) < end);
}

/** One lane's draw: a repair of the word that it has, or a new one. */
function drawLane(op: Op, out: usize, states: usize, offset: usize, isRepair: bool): void {
  moveLane(states + offset, COLUMN_BYTES, false);
  const word = isRepair ? load<u64>(WORDS + offset) : nextWord();
  store<f64>(
    out + offset,
    op == Op.DrawUniform
      ? mantissa(word, ONE_BITS) - 1
      : op == Op.DrawNormal
        ? normalFrom(word)
        : exponentialFrom(word),
  );
  moveLane(states + offset, COLUMN_BYTES, true);
}

// Each loop has a function of its own. Side by side in one, Binaryen would fold them into a single loop that tests `op`.
function drawUniformPairs(out: usize, states: usize, end: usize): void {
  drawPairs(Op.DrawUniform, out, states, end);
}

function drawNormalPairs(out: usize, states: usize, end: usize): void {
  drawPairs(Op.DrawNormal, out, states, end);
}

function drawExponentialPairs(out: usize, states: usize, end: usize): void {
  drawPairs(Op.DrawExponential, out, states, end);
}

/** It steps no generator past `end`. */
export function drawPass(op: Op, out: usize, states: usize, end: usize): void {
  const paired = end & ~15;
  if (paired < end) drawLane(op, out, states, paired, false);
  if (paired == 0) return;
  if (op == Op.DrawUniform) return drawUniformPairs(out, states, paired);
  if (op == Op.DrawNormal) drawNormalPairs(out, states, paired);
  else drawExponentialPairs(out, states, paired);
  for (let i = 0, misses = listMissed(paired); i < misses; i++) drawLane(op, out, states, missedAt(i), true);
}

const NORMALS = memory.data(COLUMN_BYTES, 16);
const UNIFORMS = memory.data(COLUMN_BYTES, 16);
const CANDIDATES = memory.data(COLUMN_BYTES, 16);

/** Writes the candidates of engine/gamma.ts, and notes those that miss its squeeze. */
function tryGammas(ds: usize, cs: usize, end: usize): void {
  const one = inRegister(both(1)),
    threeQuarters = inRegister(both(0.75));
  let offset: usize = 0;
  do {
    const d = v128.load(placeOf(ds, offset)),
      t = mul(v128.load(placeOf(cs, offset)), v128.load(offset, NORMALS));
    const root = add(one, t),
      t2 = mul(t, t);
    v128.store(offset, t, NORMALS);
    v128.store(offset, mul(mul(d, root), mul(root, root)), CANDIDATES);
    noteMissed(
      offset,
      f64x2.le(mul(v128.load(offset, UNIFORMS), f64x2.pmin(root, one)), mul(mul(threeQuarters, d), mul(t2, t2))),
    );
  } while ((offset += 16) < end);
}

function repairGamma(ds: usize, states: usize, offset: usize): void {
  const d = valueOf(ds, offset);
  if (passesExactTest(d, load<f64>(NORMALS + offset), load<f64>(UNIFORMS + offset))) return;
  moveLane(states + offset, COLUMN_BYTES, false);
  store<f64>(CANDIDATES + offset, nextFromOne(d));
  moveLane(states + offset, COLUMN_BYTES, true);
}

/** Standard gamma variates of shape d + 1/3, which is at least 1, given d and 1 / √(9d). */
export function gammaPass(out: usize, ds: usize, cs: usize, states: usize, end: usize): void {
  drawPass(Op.DrawNormal, NORMALS, states, end);
  drawPass(Op.DrawUniform, UNIFORMS, states, end);
  tryGammas(ds, cs, end);
  for (let i = 0, misses = listMissed(end); i < misses && missedAt(i) < end; i++) repairGamma(ds, states, missedAt(i));
  memory.copy(out, CANDIDATES, end);
}

/** A uniform times a count is wrong by less than this times the count. */
export const PRODUCT_ERROR: f64 = 8.881784197001252e-16;

/** The whole part of a uniform times the count is Lemire's integer, unless the product is too near a whole number to tell. */
function tryIntegers(mins: usize, maxes: usize, states: usize, end: usize): void {
  const step = inRegister(i64x2.splat(1)),
    one = inRegister(both(1)),
    half = inRegister(both(0.5)),
    error = inRegister(both(PRODUCT_ERROR));
  for (let offset: usize = 0; offset < end; offset += 16) {
    const words = nextWords(states, step, offset),
      min = v128.load(placeOf(mins, offset)),
      count = add(sub(v128.load(placeOf(maxes, offset)), min), one);
    const product = mul(spread(words, one, one), count),
      whole = f64x2.floor(product);
    v128.store(offset, words, WORDS);
    v128.store(offset, add(min, whole), CANDIDATES);
    noteMissed(offset, f64x2.ge(add(f64x2.abs(sub(sub(product, whole), half)), mul(count, error)), half));
  }
}

function integerLane(mins: usize, maxes: usize, states: usize, offset: usize, isRepair: bool): void {
  moveLane(states + offset, COLUMN_BYTES, false);
  const word = isRepair ? load<u64>(WORDS + offset) : nextWord();
  store<f64>(CANDIDATES + offset, integerFrom(word, valueOf(mins, offset), valueOf(maxes, offset)));
  moveLane(states + offset, COLUMN_BYTES, true);
}

export function integerPass(out: usize, mins: usize, maxes: usize, states: usize, end: usize): void {
  const paired = end & ~15;
  tryIntegers(mins, maxes, states, paired);
  for (let i = 0, misses = listMissed(paired); i < misses; i++) integerLane(mins, maxes, states, missedAt(i), true);
  if (paired < end) integerLane(mins, maxes, states, paired, false);
  memory.copy(out, CANDIDATES, end);
}

/** No Poisson variate of a mean below 10 gets here before its masses have become negligible. */
const MOST_EVENTS = 60;

/** Inverts the Poisson distribution, for means below 10: it counts the running totals of the masses that a uniform reaches. */
export function poissonPass(out: usize, uniforms: usize, means: usize, massesAtZero: usize, end: usize): void {
  const one = inRegister(both(1)),
    negligible = inRegister(both(NEGLIGIBLE));
  for (let offset: usize = 0; offset < end; offset += 32) {
    const u = placeOf(uniforms, offset),
      mean = placeOf(means, offset),
      first = placeOf(massesAtZero, offset);
    let lowMass = v128.load(first),
      highMass = v128.load(first, 16);
    let lowRest = v128.load(u),
      highRest = v128.load(u, 16),
      lowCount = both(0),
      highCount = both(0);
    for (let k = 1; k < MOST_EVENTS; k++) {
      lowRest = sub(lowRest, lowMass);
      highRest = sub(highRest, highMass);
      const low = f64x2.ge(f64x2.pmin(lowRest, sub(lowMass, negligible)), both(0)),
        high = f64x2.ge(f64x2.pmin(highRest, sub(highMass, negligible)), both(0));
      lowCount = add(lowCount, v128.and(low, one));
      highCount = add(highCount, v128.and(high, one));
      if (!anyLane(low, high)) break;
      const share = both(1.0 / k);
      lowMass = mul(lowMass, mul(v128.load(mean), share));
      highMass = mul(highMass, mul(v128.load(mean, 16), share));
    }
    v128.store(out + offset, lowCount);
    v128.store(out + offset, highCount, 16);
  }
}
