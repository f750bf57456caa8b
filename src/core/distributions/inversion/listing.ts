// Lists the terms of a mass function outwards from its bulk, until they are negligible or smooth.

import { INTEGER } from "../../checks/rules.js";
import { exp, log } from "../../kernel/index.js";
import type { Support } from "../base/types.js";
import type { Density } from "./density.js";
import { DEFAULT_TOLERANCE } from "./domain.js";
import { isNoise } from "./far-mass.js";
import { FAILURE_SHARE, OVERFLOW_REACH, overflowError } from "./survey.js";

/** A range up to this long is listed in full. */
export const SHORT_RANGE = 1 << 20;
const MOST_TERMS = 1 << 22;
/** A longer listing ends after this many negligible terms in a row, or, once smooth, after `SMOOTH_FROM`. */
const QUIET_RUN = 4096;
const SMOOTH_FROM = 65536;
/** Smooth terms differ from their neighbours by less than this share. */
export const SMOOTH_STEP = 1e-3;
export const LOG_NEGLIGIBLE = -50;
/** The first k whose factorial is past the largest double. */
const FACTORIAL_OVERFLOWS = 171;
/** Mass that ends before this k was meant to. */
const FIRST_OVERFLOW = 32;

export interface Lattice extends Support {
  call: string;
  start: number;
  tolerance: number;
}

/** The best of a ladder out from the given start. It ends once it has met mass, or if `thorough`, once it has left the mass behind. */
export function findStart(density: Density, { min, max, start }: Lattice, thorough = false): number {
  let best = start,
    top = -Infinity;
  let lastMass = Infinity;
  for (let distance = 0; distance < INTEGER.max; distance += distance < QUIET_RUN ? 1 : Math.floor(distance / 1024)) {
    for (const k of [start + distance, start - distance]) {
      const level = k >= min && k <= max ? density.logAt(k) : NaN;
      if (level > top && level < Infinity && !isNoise(density, k)) [best, top] = [k, level];
      if (level > top + LOG_NEGLIGIBLE && level < Infinity) lastMass = distance;
    }
    if (thorough && distance > 2 * lastMass + QUIET_RUN) break;
    if (!thorough && top > LOG_NEGLIGIBLE && (distance <= 1 || distance >= QUIET_RUN)) break;
  }
  return best;
}

export interface Side {
  readonly levels: number[];
  /** Whether a smooth tail remains. */
  open: boolean;
  /** The points at which the function failed and has been taken as 0, each with the level beside it. */
  readonly failures: { k: number; beside: number }[];
}

/** Lists levels from `first` in the direction of `step`. */
export function listSide(density: Density, lattice: Lattice, first: number, step: number, seen: { top: number }): Side {
  const { min, max, call, tolerance } = lattice;
  const inFull = max - min < SHORT_RANGE;
  const side: Side = { levels: [], open: false, failures: [] };
  const { levels, failures } = side;
  for (let k = first, quiet = 0, smooth = 0; k >= min && k <= max && (inFull || quiet < QUIET_RUN); k += step) {
    let level = density.logAt(k);
    const before = levels.at(-1) ?? -Infinity;
    const afterFailure = failures.at(-1)?.k === k - step;
    if (!(level < Infinity)) {
      // A single 0 may be a formula crossing to negative values.
      failures.push({ k, beside: before > -Infinity || afterFailure ? before : (levels.at(-2) ?? before) });
      // Formulas such as λ^k / k! overflow far beyond their mass, and never recover.
      if (seen.top > -Infinity && (before > -Infinity || (quiet > 1 && !inFull))) break;
      level = -Infinity;
    } else if (afterFailure) {
      failures.push({ k: k - step, beside: level });
    }
    levels.push(level);
    seen.top = Math.max(seen.top, level);
    quiet = level > seen.top + LOG_NEGLIGIBLE ? 0 : quiet + 1;
    if (inFull || levels.length < SMOOTH_FROM) continue;
    const slope = Math.abs(exp(level - seen.top) - exp(before - seen.top));
    smooth = slope < tolerance && Math.abs(level - before) < SMOOTH_STEP ? smooth + 1 : 0;
    if (smooth > 16 && k !== min && k !== max) return { ...side, open: true };
    if (levels.length > MOST_TERMS) {
      throw new RangeError(
        `${call}: the mass is neither negligible nor smooth by ${k}, after ${MOST_TERMS} terms; pass a narrower min and max, a center, or a larger tolerance`,
      );
    }
  }
  return side;
}

/** Refuses a failure beside mass that matters, and mass that ends as it does where a factorial overflows. */
export function checkSide(
  density: Density,
  lattice: Lattice,
  { levels, failures }: Side,
  first: number,
  step: number,
  top: number,
): void {
  const least = top + log(FAILURE_SHARE * Math.min(lattice.tolerance, DEFAULT_TOLERANCE));
  const failure = failures.find(({ beside }) => beside > least || top === -Infinity);
  if (failure) throw density.errorAt(failure.k);
  const last = levels.findLastIndex((level) => level > -Infinity);
  if (!density.isLinear || !(levels[last] > least) || last === levels.length - 1) return;
  const cliff = first + step * (last + 1);
  const failsSoon =
    Math.abs(cliff) >= FIRST_OVERFLOW && failures.some(({ k }) => k / cliff > 1 && k / cliff < OVERFLOW_REACH);
  if (cliff === FACTORIAL_OVERFLOWS || failsSoon) throw overflowError(lattice.call, cliff);
}
