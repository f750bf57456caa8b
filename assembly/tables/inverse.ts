// A quantile function as polynomial pieces, found through a guide table.
//
// A table is the pieces, one more that holds only the last x, and the guide.

import { fillWords } from "../engine/engine";
import { Fn } from "../functions";
import { WORDS, at, bytes, intAt, put, putInt } from "../layout";
import { BELOW_ONE, both, firsts, inRegister, mulAdd, openUnit, seconds, spread, sub } from "../math/lanes";
import { between, log, polynomial } from "../math/scalar";
import { fourBits, listMisses, missAt, noteMisses } from "../misses";

const DEGREE = 5;

/** On [from, to), x is the polynomial in u − from whose terms, constant first, start at `x`. */
@unmanaged class Piece {
  from: f64;
  to: f64;
  x: f64;
}
const TERMS = 16;
const PIECE_BYTES = 64;


@inline function pieceAt(table: usize, index: i32): Piece {
  return changetype<Piece>(table + <usize>index * PIECE_BYTES);
}


@inline function guideOf(table: usize, pieces: i32): usize {
  return table + <usize>(pieces + 1) * PIECE_BYTES;
}


@inline function valueIn(piece: Piece, s: f64): f64 {
  return polynomial(changetype<usize>(piece) + TERMS, DEGREE, s);
}

function slopeIn(piece: Piece, s: f64): f64 {
  let sum = 0.0;
  for (let i = DEGREE; i > 0; i--) sum = sum * s + i * at(changetype<usize>(piece) + TERMS, i);
  return sum;
}

/** Cell c of the guide holds the byte offset of the piece that c / cells lies in. */
export function buildGuide(table: usize, pieces: i32, cells: i32): void {
  for (let cell = 0, index = 0; cell <= cells; cell++) {
    while (index < pieces - 1 && pieceAt(table, index).to <= <f64>cell / cells) index++;
    putInt(guideOf(table, pieces), cell, index * PIECE_BYTES);
  }
}

function quantile(table: usize, pieces: i32, cells: i32, u: f64): f64 {
  if (u == 0 || u == 1) return pieceAt(table, u == 0 ? 0 : pieces).x;
  let index = intAt(guideOf(table, pieces), <i32>(u * cells)) / PIECE_BYTES;
  while (pieceAt(table, index).to <= u) index++;
  const piece = pieceAt(table, index);
  return between(valueIn(piece, u - piece.from), piece.x, pieceAt(table, index + 1).x);
}

/** Two more steps of Horner's rule, on the terms at `offset` in each of two pieces. */
@inline function twoTerms(sum: v128, s: v128, first: usize, second: usize, offset: usize): v128 {
  const a = v128.load(first + offset),
    b = v128.load(second + offset);
  return mulAdd(mulAdd(sum, s, seconds(a, b)), s, firsts(a, b));
}

/** Evaluates the pieces that the guide points to, and returns which uniforms lie past theirs. */
@inline function tryPair(
  table: usize,
  guide: usize,
  drop: i32,
  base: v128,
  shift: v128,
  out: usize,
  offset: usize,
): v128 {
  const u = spread(v128.load(offset, WORDS), base, shift);
  const first = table + intAt(guide, load<u32>(offset, WORDS + 4) >> drop);
  const second = table + intAt(guide, load<u32>(offset, WORDS + 12) >> drop);
  const a = v128.load(first),
    b = v128.load(second);
  const s = sub(u, firsts(a, b));
  const topA = v128.load(first, TERMS + 32),
    topB = v128.load(second, TERMS + 32);
  const top = mulAdd(seconds(topA, topB), s, firsts(topA, topB));
  v128.store(out + offset, twoTerms(twoTerms(top, s, first, second, TERMS + 16), s, first, second, TERMS));
  return f64x2.ge(u, seconds(a, b));
}

function fillGuided(table: usize, guide: usize, cells: i32, out: usize, count: i32): i32 {
  // A word's top bits are its cell.
  const drop = clz(cells) + 1;
  const base = inRegister(both(1));
  const shift = inRegister(both(BELOW_ONE));
  let notes = 0;
  let offset: usize = 0;
  do {
    const low = tryPair(table, guide, drop, base, shift, out, offset);
    const high = tryPair(table, guide, drop, base, shift, out, offset + 16);
    notes = noteMisses(notes, offset, fourBits(low, high));
  } while ((offset += 32) < bytes(count));
  return listMisses(notes);
}

/** `cells` is a power of two, from 2. */
export function fillInverse(table: usize, pieces: i32, cells: i32, out: usize, count: i32): void {
  fillWords(WORDS, count);
  const misses = fillGuided(table, guideOf(table, pieces), cells, out, count);
  for (let i = 0; i < misses; i++) {
    store<f64>(out + missAt(i), quantile(table, pieces, cells, openUnit(load<u64>(missAt(i), WORDS))));
  }
}

/** The s at which a piece reaches x: Newton's method inside a bracket. */
function offsetOf(piece: Piece, x: f64): f64 {
  let low = 0.0,
    high = piece.to - piece.from,
    s = 0.5 * high;
  for (let step = 0; step < 60; step++) {
    const miss = valueIn(piece, s) - x;
    if (miss > 0) high = s;
    else low = s;
    const next = s - miss / slopeIn(piece, s);
    if (abs(next - s) <= 1e-15 * s) break;
    s = next > low && next < high ? next : 0.5 * (low + high);
  }
  return s;
}

function evaluate(table: usize, pieces: i32, cells: i32, fn: Fn, x: f64): f64 {
  if (isNaN(x)) return x;
  if (fn >= Fn.Quantile) return quantile(table, pieces, cells, fn == Fn.Isf ? 1 - x : x);
  let below = x < pieceAt(table, 0).x ? 0.0 : 1.0,
    density = 0.0;
  if (below == 1 && x < pieceAt(table, pieces).x) {
    let index = 0;
    for (let high = pieces; high - index > 1;) {
      const middle = (index + high) >> 1;
      if (pieceAt(table, middle).x <= x) index = middle;
      else high = middle;
    }
    const piece = pieceAt(table, index),
      end = valueIn(piece, piece.to - piece.from);
    // A piece of no length is an atom, which its own point has passed.
    const inGap = x > end || end == piece.x;
    const s = x == piece.x ? 0 : offsetOf(piece, x);
    below = inGap ? piece.to : piece.from + s;
    density = inGap ? 0 : max(0, 1 / slopeIn(piece, s));
  }
  return fn == Fn.Cdf ? below : fn == Fn.Sf ? 1 - below : fn == Fn.Pdf ? density : log(density);
}

export function evaluateInverse(table: usize, pieces: i32, cells: i32, fn: Fn, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(values, i, evaluate(table, pieces, cells, fn, at(values, i)));
}
