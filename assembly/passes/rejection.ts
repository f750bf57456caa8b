// Counts of a mean of 10 or more, by transformed rejection. Each round tries once in every lane that has no draw yet.

import { HAT_MARGIN, SQUEEZE_MARGIN } from "../engine/poisson";
import { bytes, intAt, putInt } from "../layout";
import { BELOW_ONE, add, both, clamp, div, mul, mulAdd, spread, sub } from "../math/lanes";
import { PI } from "../math/scalar";
import { logEach } from "../math/vector";
import { COUNTS, ROUNDING_ERROR, drawBySampler } from "./counts";
import { COLUMN_BYTES, LANES } from "./generated/layout";
import { nextWordsAt } from "./generators";
import { massesAt, reach, tabulateMasses } from "./masses";
import { gather, placeOf, scatter, startOf, valueOf } from "./operand";

// The set-up has six columns, under the samplers' names; or six pairs, if all lanes share it.
const SET_UP = memory.data(6 * COLUMN_BYTES, 16);
const A = SET_UP;
const B = SET_UP + COLUMN_BYTES;
const C = SET_UP + 2 * COLUMN_BYTES;
const WHOLE = SET_UP + 3 * COLUMN_BYTES;
const VR = SET_UP + 4 * COLUMN_BYTES;
const HAT = SET_UP + 5 * COLUMN_BYTES;
/** Each try's height under the hat, which is accepted if it is under the mass. */
const HEIGHTS = memory.data(COLUMN_BYTES, 16);
/** Lists of the lanes' offsets, with room for a last one that is given twice. */
const TO_TRY = memory.data(4 * (LANES + 2), 16);
const TO_TEST = memory.data(4 * (LANES + 2), 16);


@inline function setUp(isPoisson: bool, sizes: usize, ps: usize, offset: usize): void {
  const size = v128.load(placeOf(sizes, offset)),
    p = v128.load(placeOf(ps, offset)),
    mean = isPoisson ? size : mul(size, p);
  const sd = f64x2.sqrt(isPoisson ? mean : mul(mean, sub(both(1), p))),
    b = mulAdd(both(2.53), sd, both(isPoisson ? 0.931 : 1.15)),
    whole = f64x2.floor(mean);
  v128.store(B + offset, b);
  v128.store(WHOLE + offset, whole);
  if (isPoisson) {
    v128.store(A + offset, mulAdd(both(0.02483), b, both(-0.059)));
    v128.store(C + offset, sub(mean, whole));
    v128.store(VR + offset, mul(both(SQUEEZE_MARGIN), sub(both(0.9277), div(both(3.6224), sub(b, both(2))))));
    v128.store(HAT + offset, mul(both(HAT_MARGIN), add(both(1.1239), div(both(1.1328), sub(b, both(3.4))))));
  } else {
    v128.store(A + offset, add(mulAdd(both(0.0248), b, both(-0.0873)), mul(both(0.01), p)));
    v128.store(C + offset, add(sub(mean, whole), both(0.5)));
    v128.store(VR + offset, sub(both(0.92), div(both(4.2), b)));
    v128.store(HAT + offset, mul(add(both(2.83), div(both(5.1), b)), sd));
  }
}

/** An operand's values in two lanes. */
@inline function valuesOf(operand: usize, first: usize, second: usize, areNeighbours: bool = false): v128 {
  const mask = (operand & 1) - 1;
  return gather(startOf(operand), first & mask, second & mask, areNeighbours);
}

/** One try in each of two lanes. It returns a bit for each that the squeeze does not accept. */
@inline function tryPair(
  isPoisson: bool,
  sizes: usize,
  states: usize,
  isShared: usize,
  first: usize,
  second: usize,
  areNeighbours: bool,
): i32 {
  const half = both(0.5),
    step = i64x2.splat(1),
    u = sub(spread(nextWordsAt(states, step, first, second, areNeighbours), both(1), both(BELOW_ONE)), half),
    v = spread(nextWordsAt(states, step, first, second, areNeighbours), both(1), both(BELOW_ONE)),
    us = sub(half, f64x2.abs(u));
  const a = valuesOf(A | isShared, first, second, areNeighbours),
    b = valuesOf(B | isShared, first, second, areNeighbours),
    whole = valuesOf(WHOLE | isShared, first, second, areNeighbours),
    x = mulAdd(add(div(add(a, a), us), b), u, valuesOf(C | isShared, first, second, areNeighbours)),
    k = add(whole, f64x2.floor(isPoisson ? add(x, both(0.43)) : x));
  const isRefused = v128.or(
      f64x2.lt(k, both(0)),
      isPoisson
        ? v128.and(f64x2.lt(us, both(0.013)), f64x2.gt(v, us))
        : f64x2.gt(k, valuesOf(sizes, first, second, areNeighbours)),
    ),
    isSqueezed = v128.and(f64x2.ge(us, both(0.07)), f64x2.le(v, valuesOf(VR | isShared, first, second, areNeighbours)));
  const us2 = mul(us, us),
    height = div(mul(mul(v, us2), valuesOf(HAT | isShared, first, second, areNeighbours)), mulAdd(b, us2, a));
  // A try that is refused outright goes on as one that no test accepts.
  scatter(COUNTS, first, second, areNeighbours, v128.bitselect(whole, k, isRefused));
  scatter(HEIGHTS, first, second, areNeighbours, v128.bitselect(both(1e100), height, isRefused));
  return i64x2.bitmask(v128.andnot(isSqueezed, isRefused)) ^ 3;
}

/** Adds to a list the lanes that have a bit. */
@inline function note(list: usize, length: i32, first: usize, second: usize, bits: i32): i32 {
  putInt(list, length, <i32>first);
  length += bits & 1;
  putInt(list, length, <i32>second);
  return length + ((bits >> 1) & i32(first != second));
}

// A try is accepted where REST + Σ FACTORS·log(ARGUMENTS) is above 0. That is the log mass less the log height, by Stirling's series.
const MOST_TERMS = 4;
const ARGUMENTS = memory.data(MOST_TERMS * COLUMN_BYTES, 16);
const FACTORS = memory.data(MOST_TERMS * COLUMN_BYTES, 16);
const REST = memory.data(COLUMN_BYTES, 16);
/** The series is wrong by 0.0023 for 0!, and by less from there on. */
const SERIES_ERROR: f64 = 0.003;


@inline function putTerm(place: usize, factor: v128, argument: v128): void {
  v128.store(FACTORS + place, factor);
  v128.store(ARGUMENTS + place, argument);
}


@inline function writeTerms(isPoisson: bool, sizes: usize, ps: usize, i: i32): void {
  const first = <usize>intAt(TO_TEST, i),
    second = <usize>intAt(TO_TEST, i + 1),
    place = bytes(i) * (isPoisson ? 2 : MOST_TERMS);
  const one = both(1),
    size = valuesOf(sizes, first, second),
    height = gather(HEIGHTS, first, second, false),
    k = gather(COUNTS, first, second, false),
    x = add(k, one),
    overX = div(one, x);
  if (isPoisson) {
    putTerm(place, both(-0.5), mul(mul(height, height), mul(x, both(2 * PI))));
    putTerm(place + 16, k, mul(size, overX));
    v128.store(REST + bytes(i), sub(sub(x, size), mul(overX, both(1.0 / 12))));
    return;
  }
  const p = valuesOf(ps, first, second),
    y = add(sub(size, k), one),
    overY = div(one, y),
    mode = f64x2.floor(mul(add(size, one), p)),
    modeX = add(mode, one),
    modeY = add(sub(size, mode), one);
  putTerm(place, both(-1), height);
  putTerm(place + 16, add(mode, both(0.5)), mul(modeX, overX));
  putTerm(place + 32, sub(modeY, both(0.5)), mul(modeY, overY));
  putTerm(place + 48, sub(k, mode), div(mul(mul(p, y), overX), sub(one, p)));
  v128.store(REST + bytes(i), mul(sub(div(add(modeX, modeY), mul(modeX, modeY)), add(overX, overY)), both(1.0 / 12)));
}

/** Has the sampler draw, in place of their last try, the lanes that have no bit in `isSure`. */
@inline function drawUnsure(
  isPoisson: bool,
  sizes: usize,
  ps: usize,
  states: usize,
  first: usize,
  second: usize,
  isSure: i32,
): void {
  if (isSure == 3) return;
  if (!(isSure & 1)) drawBySampler(isPoisson, sizes, ps, states, first, 2);
  if (!(isSure & 2) && second != first) drawBySampler(isPoisson, sizes, ps, states, second, 2);
}

/** Tests the listed tries, lists the lanes that must try again, and returns their number. */
@inline function testTries(isPoisson: bool, sizes: usize, ps: usize, states: usize, tests: i32): i32 {
  const terms = isPoisson ? 2 : MOST_TERMS;
  let left = 0;
  putInt(TO_TEST, tests, intAt(TO_TEST, tests - 1));
  for (let i = 0; i < tests; i += 2) writeTerms(isPoisson, sizes, ps, i);
  logEach(ARGUMENTS, terms * ((tests + 1) & ~1));
  for (let i = 0; i < tests; i += 2) {
    const first = <usize>intAt(TO_TEST, i),
      second = <usize>intAt(TO_TEST, i + 1),
      margin = mulAdd(valuesOf(sizes, first, second), both(ROUNDING_ERROR), both(SERIES_ERROR));
    let sum = v128.load(REST + bytes(i));
    for (let place = bytes(i) * terms, end = place + 16 * terms; place < end; place += 16)
      sum = mulAdd(v128.load(FACTORS + place), v128.load(ARGUMENTS + place), sum);
    const isSure = i64x2.bitmask(f64x2.gt(f64x2.abs(sum), margin));
    left = note(TO_TRY, left, first, second, isSure & i64x2.bitmask(sum));
    drawUnsure(isPoisson, sizes, ps, states, first, second, isSure);
  }
  return left;
}

/** The table's masses are wrong by less than this share, and `ROUNDING_ERROR` times the size. */
const TABLE_ERROR: f64 = 1e-9;

/** The same by the table of masses. Past its reach a mass is less than the last, which is enough to refuse nearly every try. */
function testByTable(isPoisson: bool, sizes: usize, ps: usize, states: usize, tests: i32): i32 {
  const whole = v128.load(WHOLE),
    margin = both(TABLE_ERROR + ROUNDING_ERROR * valueOf(sizes, 0));
  let left = 0;
  putInt(TO_TEST, tests, intAt(TO_TEST, tests - 1));
  for (let i = 0; i < tests; i += 2) {
    const first = <usize>intAt(TO_TEST, i),
      second = <usize>intAt(TO_TEST, i + 1);
    const steps = sub(gather(COUNTS, first, second, false), whole),
      nearest = clamp(steps, both(-reach), both(reach)),
      mass = massesAt(nearest),
      excess = sub(gather(HEIGHTS, first, second, false), mass),
      doubt = mul(mass, margin);
    const isRefused = f64x2.gt(excess, doubt),
      isAccepted = v128.and(f64x2.lt(excess, f64x2.neg(doubt)), f64x2.eq(steps, nearest));
    left = note(TO_TRY, left, first, second, i64x2.bitmask(isRefused));
    drawUnsure(isPoisson, sizes, ps, states, first, second, i64x2.bitmask(v128.or(isRefused, isAccepted)));
  }
  return left;
}

/** A table pays from this many lanes on. */
const LANES_FOR_TABLE = 16;

/** So few lanes are quicker by the sampler than by another round. */
const FEW_LANES = 2;

/** `sizes` are a Poisson's means, or a binomial's trials. The mean is at least 10, and a binomial's p at most a half. */
@inline function rejectionPass(isPoisson: bool, out: usize, sizes: usize, ps: usize, states: usize, end: usize): void {
  const isShared = sizes & ps & 1,
    paired = end & ~15,
    hasTable =
      isShared && end >= bytes(LANES_FOR_TABLE) && tabulateMasses(isPoisson, valueOf(sizes, 0), valueOf(ps, 0));
  for (let offset: usize = 0, last: usize = isShared ? 16 : end; offset < last; offset += 16)
    setUp(isPoisson, sizes, ps, offset);
  let tests = 0;
  for (let offset: usize = 0; offset < paired; offset += 16)
    tests = note(
      TO_TEST,
      tests,
      offset,
      offset + 8,
      tryPair(isPoisson, sizes, states, isShared, offset, offset + 8, true),
    );
  if (paired < end) drawBySampler(isPoisson, sizes, ps, states, paired, 0);
  while (tests > 0) {
    let left = hasTable
      ? testByTable(isPoisson, sizes, ps, states, tests)
      : testTries(isPoisson, sizes, ps, states, tests);
    for (; left > 0 && (left <= FEW_LANES || left & 1); left--)
      drawBySampler(isPoisson, sizes, ps, states, intAt(TO_TRY, left - 1), 0);
    tests = 0;
    for (let i = 0; i < left; i += 2) {
      const first = <usize>intAt(TO_TRY, i),
        second = <usize>intAt(TO_TRY, i + 1);
      tests = note(TO_TEST, tests, first, second, tryPair(isPoisson, sizes, states, isShared, first, second, false));
    }
  }
  memory.copy(out, COUNTS, end);
}

export function poissonRejectionPass(out: usize, means: usize, _b: usize, states: usize, end: usize): void {
  rejectionPass(true, out, means, means, states, end);
}

export function binomialRejectionPass(out: usize, ns: usize, ps: usize, states: usize, end: usize): void {
  rejectionPass(false, out, ns, ps, states, end);
}
