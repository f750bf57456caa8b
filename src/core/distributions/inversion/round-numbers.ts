// People put narrow peaks at round numbers, so searches look there too.

import { log } from "../../kernel/index.js";
import type { Density } from "./density.js";
import type { Domain } from "./domain.js";
import type { Inverse } from "./inverse.js";

/** A density is tried at the round numbers up to this, in thousandths. */
const LAST_THOUSANDTH = 1e10;
/** A peak is measured over this share of its distance from 0, on each side. */
const WINDOW = 1e-9;
/** A table has missed a peak if it holds under this share of the mass there. At a jump it holds half. */
const MISSED = 0.25;
/** A peak can matter if its height times its distance from 0 is so many tolerances. */
const LEAST_HEIGHT = 1e5;

let wholeNumbers: Float64Array | undefined;

/** The whole numbers of at most three significant digits, from 0 to 2^53. */
export function roundNumbers(): Float64Array {
  if (wholeNumbers) return wholeNumbers;
  const numbers: number[] = [];
  for (let x = 0, step = 1; Number.isSafeInteger(x); x += step) {
    numbers.push(x);
    if (x === 1000 * step) step *= 10;
  }
  wholeNumbers = Float64Array.from(numbers);
  return wholeNumbers;
}

/** The round numbers at which a density has a peak that its table, if there is one, does not hold. */
export function missedPeaks(density: Density, { min, max, tolerance }: Domain, table: Inverse | undefined): number[] {
  function isMissed(x: number): boolean {
    const step = WINDOW * Math.abs(x);
    // A value at one point alone has no mass.
    const level = Math.max(density.logAt(x - step), density.logAt(x + step));
    if (!table || !Number.isFinite(level)) return Number.isFinite(level);
    const logHeight = level - table.logNormalizer;
    if (logHeight + log(Math.abs(x)) < log(LEAST_HEIGHT * tolerance)) return false;
    return log(Math.max(table.cdf(x + step) - table.cdf(x - step), 0) / (2 * step)) < logHeight + log(MISSED);
  }
  const thousandths = roundNumbers();
  const missed: number[] = [];
  for (const divisor of [-1000, 1000]) {
    let before = NaN;
    let level = NaN;
    for (let i = 1; thousandths[i] <= LAST_THOUSANDTH; i++) {
      const next = thousandths[i] / divisor;
      const after = next > min && next < max ? density.logAt(next) : -Infinity;
      const x = thousandths[i - 1] / divisor;
      if (level > before && level > after && isMissed(x)) missed.push(x);
      before = level;
      level = after;
    }
  }
  return missed;
}
