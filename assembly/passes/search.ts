// Binomials of a mean below 10, by a search from zero.

import { add, anyLane, both, div, inRegister, mul, sub } from "../math/lanes";
import { expEach, logEach } from "../math/vector";
import { COUNTS, ROUNDING_ERROR, drawBySampler } from "./counts";
import { drawPass } from "./draws";
import { COLUMN_BYTES, Op } from "./generated/layout";
import { placeOf, valueOf } from "./operand";

const UNIFORMS = memory.data(COLUMN_BYTES, 16);
const FIRST_MASSES = memory.data(COLUMN_BYTES, 16);
const ODDS = memory.data(COLUMN_BYTES, 16);
/** The square of how near each lane's uniform came to a running total of the masses. */
const GAPS = memory.data(COLUMN_BYTES, 16);
/** No binomial of a mean below 10 gets here but within rounding of its whole mass. */
const MOST_SUCCESSES = 60;
/** The running totals are wrong by less than this, and `ROUNDING_ERROR` times the trials. */
const TOTAL_ERROR: f64 = 1e-12;

function writeFirstMasses(ns: usize, ps: usize, end: usize): void {
  for (let offset: usize = 0; offset < end; offset += 16) {
    const p = v128.load(placeOf(ps, offset)),
      q = sub(both(1), p);
    v128.store(FIRST_MASSES + offset, q);
    v128.store(ODDS + offset, div(p, q));
  }
  logEach(FIRST_MASSES, <i32>(end >> 3));
  for (let offset: usize = 0; offset < end; offset += 16)
    v128.store(FIRST_MASSES + offset, mul(v128.load(FIRST_MASSES + offset), v128.load(placeOf(ns, offset))));
  expEach(FIRST_MASSES, <i32>(end >> 3), 1);
}

/** Counts the running totals that each uniform reaches, four lanes at a time. */
function countTotals(ns: usize, isShared: usize, end: usize): void {
  const zero = inRegister(both(0)),
    one = inRegister(both(1));
  for (let offset: usize = 0; offset < end; offset += 32) {
    const n = placeOf(ns, offset),
      odds = placeOf(ODDS | isShared, offset),
      first = placeOf(FIRST_MASSES | isShared, offset);
    let lowMass = v128.load(first),
      highMass = v128.load(first, 16),
      lowRest = v128.load(UNIFORMS + offset),
      highRest = v128.load(UNIFORMS + offset, 16);
    let lowCount = zero,
      highCount = zero,
      lowGap = one,
      highGap = one,
      k = zero;
    for (let step = 0; step < MOST_SUCCESSES; step++) {
      lowRest = sub(lowRest, lowMass);
      highRest = sub(highRest, highMass);
      lowGap = f64x2.pmin(lowGap, mul(lowRest, lowRest));
      highGap = f64x2.pmin(highGap, mul(highRest, highRest));
      const low = f64x2.ge(lowRest, zero),
        high = f64x2.ge(highRest, zero);
      if (!anyLane(low, high)) break;
      lowCount = add(lowCount, v128.and(low, one));
      highCount = add(highCount, v128.and(high, one));
      const share = div(one, add(k, one));
      lowMass = mul(lowMass, mul(mul(v128.load(odds), share), sub(v128.load(n), k)));
      highMass = mul(highMass, mul(mul(v128.load(odds, 16), share), sub(v128.load(n, 16), k)));
      k = add(k, one);
    }
    v128.store(COUNTS + offset, lowCount);
    v128.store(COUNTS + offset, highCount, 16);
    v128.store(GAPS + offset, lowGap);
    v128.store(GAPS + offset, highGap, 16);
  }
}

/** The mean is below 10, and p at most a half. */
export function binomialSearchPass(out: usize, ns: usize, ps: usize, states: usize, end: usize): void {
  const isShared = ns & ps & 1;
  drawPass(Op.DrawUniform, UNIFORMS, states, end);
  // The lanes past the end must not keep the others searching.
  memory.fill(UNIFORMS + end, 0, 24);
  writeFirstMasses(ns, ps, isShared ? 32 : (end + 31) & ~31);
  countTotals(ns, isShared, end);
  for (let offset: usize = 0; offset < end; offset += 8) {
    const margin = TOTAL_ERROR + ROUNDING_ERROR * valueOf(ns, offset);
    if (!(load<f64>(GAPS + offset) > margin * margin)) drawBySampler(false, ns, ps, states, offset, 1);
  }
  memory.copy(out, COUNTS, end);
}
