// Standard draws. Each trial has an SFC64 generator of its own, whose four words lie in four columns, so its values do
// not depend on what the other lanes do.

import { moveLane, nextWord, rotate24 } from "../engine/engine";
import { exponentialFrom, normalFrom, tryPair } from "../engine/ziggurat";
import { WORDS, intAt, putInt } from "../layout";
import { BELOW_ONE, ONE_BITS, both, inRegister, mantissa, spread } from "../math/lanes";
import { COLUMN_BYTES, LANES } from "./operand";
import { Op } from "./ops";

/** The offset of each pair that missed the ziggurat, with a bit for each of its lanes. */
const MISSES = memory.data(LANES * 4, 16);


@inline function nextWords(state: usize, one: v128): v128 {
  const b = v128.load(state, COLUMN_BYTES),
    c = v128.load(state, 2 * COLUMN_BYTES),
    counter = v128.load(state, 3 * COLUMN_BYTES);
  const words = i64x2.add(i64x2.add(v128.load(state), counter), b);
  v128.store(state, v128.xor(b, i64x2.shr_u(b, 11)));
  v128.store(state, i64x2.add(c, i64x2.shl(c, 3)), COLUMN_BYTES);
  v128.store(state, i64x2.add(rotate24(c), words), 2 * COLUMN_BYTES);
  v128.store(state, i64x2.add(counter, one), 3 * COLUMN_BYTES);
  return words;
}

/** Draws for the whole pairs of lanes, and returns how many of those pairs need repair. */
@inline function drawPairs(op: Op, out: usize, states: usize, end: usize): i32 {
  const one = inRegister(i64x2.splat(1));
  const base = inRegister(both(op == Op.Normal ? 2 : 1)),
    shift = inRegister(both(op == Op.Normal ? 3 : op == Op.Uniform ? 1 : BELOW_ONE));
  let misses = 0,
    offset: usize = 0;
  do {
    const words = nextWords(states + offset, one);
    if (op == Op.Uniform) {
      v128.store(out + offset, spread(words, base, shift));
    } else {
      const missed = i64x2.bitmask(tryPair(out, offset, words, base, shift, op == Op.Normal));
      putInt(MISSES, misses, (<i32>offset) | missed);
      misses += (missed + 3) >> 2;
    }
  } while ((offset += 16) < end);
  return misses;
}

/** One lane's draw: a repair of the word that it has, or a new one. */
function drawLane(op: Op, out: usize, states: usize, offset: usize, isRepair: bool): void {
  moveLane(states + offset, COLUMN_BYTES, false);
  const word = isRepair ? load<u64>(WORDS + offset) : nextWord();
  store<f64>(
    out + offset,
    op == Op.Uniform ? mantissa(word, ONE_BITS) - 1 : op == Op.Normal ? normalFrom(word) : exponentialFrom(word),
  );
  moveLane(states + offset, COLUMN_BYTES, true);
}

function drawAllPairs(op: Op, out: usize, states: usize, end: usize): i32 {
  if (op == Op.Uniform) return drawPairs(Op.Uniform, out, states, end);
  return op == Op.Normal ? drawPairs(Op.Normal, out, states, end) : drawPairs(Op.Exponential, out, states, end);
}

/** It steps no generator past `end`. */
export function drawPass(op: Op, out: usize, states: usize, end: usize): void {
  const paired = end & ~15;
  for (let i = 0, misses = paired > 0 ? drawAllPairs(op, out, states, paired) : 0; i < misses; i++) {
    const miss = intAt(MISSES, i);
    if (miss & 1) drawLane(op, out, states, miss & ~15, true);
    if (miss & 2) drawLane(op, out, states, (miss & ~15) + 8, true);
  }
  if (paired < end) drawLane(op, out, states, paired, false);
}
