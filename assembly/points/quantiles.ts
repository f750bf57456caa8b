// A quantile function as polynomials on a grid that is found from the bits of a probability, with no search.
//
// A signed tail is p for the lower tail, and −p for the upper. Each octave of each side is cut into a power of two of equal
// cells. A cell that has no fit, and all beyond the last octave, give NaN, and the host finds those quantiles exactly.

import { BLOCK_BYTES, at, bytes, put } from "../layout";
import { TWO_52, add, both, clamp, firsts, inRegister, mul, mulAdd, seconds, sub } from "../math/lanes";
import { normalAbove, normalDensity } from "../math/normal";

// A table starts with an entry for each octave below 1/2 and one for the rest, with the two sides in turn. An entry is a
// scale, which takes a tail to the number of its cell and its place there; and where cell 0 would be, counted in cells.
const OCTAVES = 14;
const TOP_EXPONENT = 1021;

/** A cell is six terms, constant first; the place at which a discrete quantile steps; and its value after that. */
const CELL_SHIFT = 6;
const STEP = 48;
/** So near a step, rounding would decide the side. */
const NEAR_STEP: f64 = 1e-9;


@inline function octaveAt(table: usize, place: usize): v128 {
  const high = load<u32>(place, 4);
  return v128.load(table + (min<u32>(TOP_EXPONENT - ((high << 1) >> 21), OCTAVES) << 5) + ((high >> 31) << 4));
}

/** A cell's even terms and its odd ones, each as a polynomial in the square. */
@inline function evenAndOdd(cell: usize, squares: v128): v128 {
  return mulAdd(mulAdd(v128.load(cell, 32), squares, v128.load(cell, 16)), squares, v128.load(cell));
}

/** The polynomials of two cells, each at its own place. */
@inline function quintics(first: usize, second: usize, s: v128): v128 {
  const squares = mul(s, s),
    a = evenAndOdd(first, firsts(squares, squares)),
    b = evenAndOdd(second, seconds(squares, squares));
  return mulAdd(seconds(a, b), s, firsts(a, b));
}

/** The offset of each value's cell, in the low half of a word. Finding them in a loop of their own keeps the chains short. */
const CELLS = memory.data(BLOCK_BYTES, 16);

/** Replaces signed tails by their places within their cells. */
function findCells(table: usize, values: usize, end: usize): void {
  const rounder = inRegister(both(TWO_52));
  let offset: usize = 0;
  do {
    const one = octaveAt(table, values + offset),
      other = octaveAt(table, values + offset + 8);
    const place = mul(v128.load(values + offset), firsts(one, other)),
      cell = f64x2.floor(place);
    v128.store(values + offset, sub(place, cell));
    v128.store(offset, i32x4.shl(add(f64x2.pmax(rounder, add(cell, rounder)), seconds(one, other)), CELL_SHIFT), CELLS);
  } while ((offset += 16) < end);
}


@inline function readCells(table: usize, values: usize, end: usize, low: f64, high: f64, hasSteps: bool): bool {
  const near = inRegister(both(NEAR_STEP)),
    lows = both(low),
    highs = both(high);
  let missed = i64x2.splat(0),
    offset: usize = 0;
  do {
    const first = table + load<u32>(offset, CELLS),
      second = table + load<u32>(offset, CELLS + 8),
      s = v128.load(values + offset);
    let x: v128;
    if (hasSteps) {
      const a = v128.load(first, STEP),
        b = v128.load(second, STEP),
        past = sub(s, firsts(a, b));
      x = v128.bitselect(seconds(a, b), firsts(v128.load(first), v128.load(second)), f64x2.gt(past, near));
      x = v128.or(x, f64x2.le(f64x2.abs(past), near));
    } else x = clamp(quintics(first, second, s), lows, highs);
    v128.store(values + offset, x);
    missed = v128.or(missed, f64x2.ne(x, x));
  } while ((offset += 16) < end);
  return v128.any_true(missed);
}

/** Replaces up to a block of signed tails by their quantiles, kept from `low` to `high`. It returns whether any may have missed. */
export function lookUpQuantiles(table: usize, hasSteps: bool, values: usize, count: i32, low: f64, high: f64): bool {
  const end = bytes(count);
  // The value past an odd count must lead to a cell too.
  put(values, count, 0.3);
  findCells(table, values, end);
  return hasSteps ? readCells(table, values, end, low, high, true) : readCells(table, values, end, low, high, false);
}

/** Writes the signed tails of probabilities: those of the lower tail, or with `upper` of the other. */
export function probabilitiesToTails(out: usize, count: i32, probabilities: usize, upper: bool): void {
  const one = inRegister(both(1)),
    half = inRegister(both(0.5)),
    sign = inRegister(both(-0.0)),
    flip = upper ? sign : i64x2.splat(0);
  let offset: usize = 0;
  do {
    const u = v128.load(probabilities + offset);
    v128.store(out + offset, v128.xor(v128.xor(f64x2.pmin(u, sub(one, u)), v128.and(f64x2.gt(u, half), sign)), flip));
  } while ((offset += 16) < bytes(count));
}

// The normal's tail is a Taylor polynomial in each of these cells, within 1e-13. The last cell holds NaN.
const SCORE_CELLS = 128;
const CELLS_PER_UNIT: f64 = 32;
const SCORES = memory.data((SCORE_CELLS + 1) << CELL_SHIFT, 64);

for (let cell = 0; cell < SCORE_CELLS; cell++) {
  const z = <f64>cell / CELLS_PER_UNIT,
    terms = SCORES + (cell << CELL_SHIFT);
  put(terms, 0, normalAbove(z));
  // Derivative k is (−1)^k·He(k − 1, z) times the density.
  for (let k = 1, factor = normalDensity(z), hermite = 1.0, before = 0.0; k <= 5; k++) {
    factor /= -k * CELLS_PER_UNIT;
    put(terms, k, factor * hermite);
    const next = z * hermite - (k - 1) * before;
    before = hermite;
    hermite = next;
  }
}
put(SCORES + (SCORE_CELLS << CELL_SHIFT), 0, NaN);

/** Writes the signed tails of normal scores, and NaN for those beyond 4. */
export function scoresToTails(out: usize, count: i32, scores: usize): void {
  const perUnit = inRegister(both(CELLS_PER_UNIT)),
    last = inRegister(both(SCORE_CELLS)),
    rounder = inRegister(both(TWO_52)),
    sign = inRegister(both(-0.0));
  let offset: usize = 0;
  do {
    const z = v128.load(scores + offset),
      place = f64x2.pmin(last, mul(v128.andnot(z, sign), perUnit)),
      rounded = add(place, rounder);
    const first = SCORES + (i32x4.extract_lane(rounded, 0) << CELL_SHIFT),
      second = SCORES + (i32x4.extract_lane(rounded, 2) << CELL_SHIFT);
    v128.store(out + offset, v128.or(quintics(first, second, sub(place, sub(rounded, rounder))), v128.andnot(sign, z)));
  } while ((offset += 16) < bytes(count));
}

/** Lists the places of the NaNs among `values`, with the arguments that gave them. It returns their count. */
export function listMissed(missed: usize, places: usize, originals: usize, values: usize, count: i32): i32 {
  let found = 0;
  for (let i = 0; i < count; i += 4) {
    const low = v128.load(values + bytes(i)),
      high = v128.load(values + bytes(i), 16);
    if (!v128.any_true(v128.or(f64x2.ne(low, low), f64x2.ne(high, high)))) continue;
    for (let j = i; j < min(i + 4, count); j++) {
      if (!isNaN(at(values, j))) continue;
      put(missed, found, at(originals, j));
      put(places, found++, j);
    }
  }
  return found;
}

export function putAtPlaces(target: usize, places: usize, values: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(target, <i32>at(places, i), at(values, i));
}
