// Exact strips: the composition method for any density that is monotone on each side of one point.
//
// Most slots are rectangles under the density, each of probability 1 / SLOTS, which take one
// multiplication. The other slots stand for all that is left: the cap above each rectangle, plain
// boxes where the density changes too fast for one, and the two far tails. Caps and boxes are sampled
// by rejection against the true density, and the tails by inversion, so nothing is cut off.

import { placeDraws, preparedLaw, standardise } from "../current";
import { fillWords, nextUniform, nextWord } from "../engine/engine";
import { Law, drawInTail, massBetween, quantileAt, tailAt } from "../law";
import { WORDS, bytes, inEights, put } from "../layout";
import { BELOW_ONE, both, firsts, inRegister, mulAdd, seconds, spread } from "../math/lanes";
import { between, square } from "../math/scalar";
import { eightBits, listMisses, missAt, noteMisses } from "../misses";
import { aliasIndex, buildAlias } from "./alias";

const SLOTS = 2048;
const AREA: f64 = 1.0 / SLOTS;
const PIECE_BITS = 12;
const MOST_PIECES = 1 << PIECE_BITS;
/** The share of the mass that each tail leaves to inversion. */
const TAIL_SHARE: f64 = 1e-6;
/** A table is given up if rounding leaves a tail this heavy, or rectangles cover less than this. */
const HEAVIEST_TAIL: f64 = 1e-4;
const LEAST_COVER: f64 = 0.9;
/** Heights are trusted to this relative error. Floors and tops keep that far from the density. */
const MARGIN: f64 = 1e-9;
/** The least width of a piece, relative to its position. */
const FINEST: f64 = 1e-13;

/**
 * A box from its taller side at `start` to `start + width`, or, as pieces 0 and 1, a tail of mass
 * `top` inside `floor`. Two rows of bytes follow a box, with one byte for each of its 16 cells:
 * how much of its height is known to be under the density, and how much above.
 */
@unmanaged class Piece {
  start: f64;
  width: f64;
  floor: f64;
  top: f64;
}
const UNDER = 32;
const ABOVE = 48;
const PIECE_BYTES = 64;
const CELLS = 16;
const STEPS = 255;

// A table is the slots' (start, width) pairs, an alias table of the pieces, and the pieces.
// A slot that is no rectangle has a NaN width.
const ALIAS = SLOTS * 16;
const PIECES = ALIAS + MOST_PIECES * 8;
const WEIGHTS = PIECES + MOST_PIECES * PIECE_BYTES;
/** The room that building needs. */
export const STRIP_ROOM = WEIGHTS + MOST_PIECES * 8;


@inline function pieceAt(table: usize, index: i32): Piece {
  return changetype<Piece>(table + PIECES + index * PIECE_BYTES);
}

let rectangles = 0;
let pieces = 0;

function addPiece(table: usize, start: f64, width: f64, floor: f64, top: f64, weight: f64): void {
  const piece = pieceAt(table, pieces);
  piece.start = start;
  piece.width = width;
  piece.floor = floor;
  piece.top = top;
  memory.fill(changetype<usize>(piece) + UNDER, 0, 2 * CELLS);
  put(table + WEIGHTS, pieces++, weight);
}

function addBox(table: usize, x: f64, next: f64, floor: f64, height: f64, nextHeight: f64): void {
  const top = max(height, nextHeight) * (1 + MARGIN);
  const falls = height >= nextHeight;
  addPiece(table, falls ? x : next, falls ? next - x : x - next, floor, top, abs(next - x) * (top - floor));
}


@inline function toward(x: f64, to: f64, width: f64): f64 {
  return to > x ? min(x + width, to) : max(x - width, to);
}

/** Covers the monotone stretch from x to `to` with rectangles of the given area, and boxes. */
function walk(law: Law, table: usize, x: f64, to: f64, area: f64): bool {
  for (let height = law.pdf(x); x != to;) {
    if (pieces == MOST_PIECES || !(height > 0 && height < Infinity)) return false;
    // The fall over a first guess at the width predicts the width that fits under the far end.
    const guess = area / height;
    const fall = between(1 - law.pdf(toward(x, to, guess)) / height, 0, 0.25);
    let next = toward(x, to, guess / ((1 - fall) * (1 - 4 * square(fall) - 1e-4)));
    let nextHeight = law.pdf(next);
    const floor = area / abs(next - x);

    if (floor <= min(height, nextHeight) * (1 - MARGIN) && nextHeight < 2 * height && rectangles < SLOTS - 1) {
      put(table, 2 * rectangles, min(x, next));
      put(table, 2 * rectangles++ + 1, abs(next - x));
      addBox(table, x, next, floor, height, nextHeight);
    } else {
      while (!(nextHeight > 0.5 * height && nextHeight < 2 * height) && next != x) {
        const nearer = 0.5 * x + 0.5 * next;
        next = nearer == next ? x : nearer;
        nextHeight = law.pdf(next);
      }
      addBox(table, x, next, 0, height, nextHeight);
    }
    if (next != to && !(abs(next - x) > FINEST * abs(x))) return false;
    x = next;
    height = nextHeight;
  }
  return true;
}

function addTail(law: Law, table: usize, end: f64, cut: f64, upper: bool): f64 {
  const beyond = tailAt(law, end, upper),
    mass = max(0, tailAt(law, cut, upper) - beyond);
  addPiece(table, end, cut, beyond, mass, mass);
  return mass;
}

/** Builds the selected law's table on [low, high]. Returns its size in bytes, or 0 if there is none. */
export function buildStrips(table: usize, low: f64, high: f64): i32 {
  const law = preparedLaw(),
    mode = law.mode();
  if (isNaN(mode)) return 0;
  low = max(standardise(low), law.min);
  high = min(standardise(high), law.max);
  const mass = massBetween(law, low, high);
  const left = max(low, quantileAt(law, TAIL_SHARE * mass, false));
  const right = min(high, quantileAt(law, TAIL_SHARE * mass, true));
  if (!(isFinite(right - left) && right - left > 1e7 * FINEST * abs(left))) return 0;

  rectangles = pieces = 0;
  if (addTail(law, table, low, left, false) + addTail(law, table, high, right, true) > HEAVIEST_TAIL * mass) return 0;
  const turn = between(mode, left, right);
  if (!walk(law, table, turn, left, AREA * mass) || !walk(law, table, turn, right, AREA * mass)) return 0;
  if (rectangles < LEAST_COVER * SLOTS) return 0;
  for (let slot = rectangles; slot < SLOTS; slot++) put(table, 2 * slot + 1, NaN);
  buildAlias(table + ALIAS, PIECE_BITS, table + WEIGHTS, pieces);
  return PIECES + pieces * PIECE_BYTES;
}

/** Raises the bytes of `row` to `steps`, in the cells that `cells` marks. */
@inline function raise(row: usize, cells: v128, steps: f64): void {
  v128.store(row, i8x16.max_u(v128.load(row), v128.and(cells, i8x16.splat(<i8>(<i32>between(steps, 0, STEPS))))));
}

/**
 * Whether a point of a box, given as shares of its width and height, is under the density.
 * Each value of the density bounds the cells on both sides of it, so later points seldom need one.
 * The bounds keep a whole step clear of the density, so they never change an answer.
 */
function isUnder(law: Law, piece: Piece, across: f64, up: f64): bool {
  const address = changetype<usize>(piece);
  const cell = <i32>(across * CELLS);
  if (up * STEPS < load<u8>(address + cell, UNDER)) return true;
  if ((1 - up) * STEPS < load<u8>(address + cell, ABOVE)) return false;
  const height = piece.top - piece.floor;
  const share = (law.pdf(piece.start + piece.width * across) - piece.floor) / height;
  const clearance = 1 + (STEPS * MARGIN * piece.top) / height;
  const cells = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  raise(address + UNDER, i8x16.lt_s(cells, i8x16.splat(<i8>cell)), STEPS * share - clearance);
  raise(address + ABOVE, i8x16.gt_s(cells, i8x16.splat(<i8>cell)), STEPS * (1 - share) - clearance);
  return up < share;
}

/** A draw from all that the rectangles leave. A rejected point starts again at the choice of piece. */
function drawRemainder(law: Law, table: usize): f64 {
  while (true) {
    const index = aliasIndex(table + ALIAS, PIECE_BITS, nextWord());
    const piece = pieceAt(table, index);
    if (index < 2) {
      const z = drawInTail(law, piece.floor, piece.top, index == 1);
      return between(z, min(piece.start, piece.width), max(piece.start, piece.width));
    }
    const across = nextUniform();
    if (isUnder(law, piece, across, nextUniform())) return piece.start + piece.width * across;
  }
}


@inline function slotAt(table: usize, offset: usize): v128 {
  return v128.load(table + ((load<u32>(offset, WORDS) & (SLOTS - 1)) << 4));
}

/** Stores the points for the two words at `offset`, and returns which slots were no rectangles. */
@inline function tryPair(table: usize, out: usize, offset: usize, base: v128, shift: v128): v128 {
  const first = slotAt(table, offset),
    second = slotAt(table, offset + 8);
  const widths = seconds(first, second);
  v128.store(out + offset, mulAdd(spread(v128.load(offset, WORDS), base, shift), widths, firsts(first, second)));
  return f64x2.ne(widths, widths);
}

function fillRectangles(table: usize, out: usize, count: i32): i32 {
  const base = inRegister(both(1));
  const shift = inRegister(both(BELOW_ONE));
  let notes = 0;
  let offset: usize = 0;
  do {
    const missed = eightBits(
      tryPair(table, out, offset, base, shift),
      tryPair(table, out, offset + 16, base, shift),
      tryPair(table, out, offset + 32, base, shift),
      tryPair(table, out, offset + 48, base, shift),
    );
    notes = noteMisses(notes, offset, missed);
  } while ((offset += 64) < bytes(count));
  return listMisses(notes);
}

export function fillStrips(table: usize, out: usize, count: i32): void {
  const law = preparedLaw();
  fillWords(WORDS, inEights(count));
  const misses = fillRectangles(table, out, count);
  for (let i = 0; i < misses; i++) store<f64>(out + missAt(i), drawRemainder(law, table));
  placeDraws(out, count);
}
