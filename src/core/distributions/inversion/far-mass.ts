// The search for mass on whole numbers beyond a stretch that has been listed.
//
// It tries round numbers, and climbs each peak among them. A function may take time in proportion to k, as one that sums the logarithm
// of a factorial does, and would never return from the far ones. So it tries them all, at most 1% apart, only to a multiple of the
// farthest sign of mass, where that costs about what the listing does. Beyond, it tries a few fixed ones.

import type { Support } from "../base/types.js";
import { noiseAt } from "./cancellation.js";
import { climb } from "./climb.js";
import type { Density } from "./density.js";
import { roundNumbers } from "./round-numbers.js";

export interface Probe {
  readonly k: number;
  readonly level: number;
  /** Whether it has been climbed to. */
  readonly isSummit?: boolean;
}

/** The most peaks that are climbed on each side. */
const MOST_PEAKS = 256;
/** Every round number is tried up to this many times the farthest sign of mass. */
const REACH = 10;
/** The distances that are tried with no such sign. A Poisson's mass underflows 38 sd from its mean, so none fits between two of them. */
const SPARSE = [
  { upTo: 1e5, step: 1e3 },
  { upTo: 1e6, step: 2e4 },
  { upTo: 2e6, step: 5e4 },
  { upTo: 5e6, step: 1e5 },
];
/** An end of the range is tried up to this, where one call costs about as much as all of those. */
const FARTHEST_END = 2e8;
/** A formula that fails so many times in a row, beyond its mass, has overflowed for good. */
const FAILURES = 16;
/** Round distances from a start this near to 0 would add nothing. */
const NEAR_ZERO = 4096;
/** From here on, a difference such as lnΓ(k) − lnΓ(k + 3) is mostly rounding. */
const NOISE_FROM = 1e13;

/** Whether a level may be rounding alone, which would pass for a peak. */
export function isNoise(density: Density, k: number): boolean {
  return Math.abs(k) > NOISE_FROM && noiseAt(density, k, -Math.sign(k)) > 0.1;
}

/** The stretch that has been listed. */
export interface Listed extends Support {
  /** The point that it was listed from. */
  readonly start: number;
  /** The level below which mass is negligible. */
  readonly least: number;
  /** Whether a smooth tail remains. Its integral calls the function at any distance, so the search may too. */
  readonly isOpen: boolean;
}

function isSparse(distance: number): boolean {
  const stretch = SPARSE.find(({ upTo }) => distance <= upTo);
  return stretch !== undefined && distance % stretch.step === 0;
}

/** The level far from the listed mass, or NaN where the function fails. There it may also throw, as a recursive factorial does. */
function farLevel(density: Density, k: number): number {
  try {
    const level = density.logAt(k);
    return level < Infinity ? level : NaN;
  } catch {
    return NaN;
  }
}

/** The levels outside the listed stretch, at round distances from an origin in the direction of `step`, and at the range's end. */
function probe(density: Density, { min, max }: Support, listed: Listed, origin: number, step: number): Probe[] {
  const probes: Probe[] = [];
  const isWanted = (k: number): boolean =>
    (k < listed.min || k > listed.max) && k >= min && k <= max && Number.isSafeInteger(k);
  let farthest = listed.isOpen ? Infinity : Math.max(-listed.min, listed.max);
  let failures = 0;
  function visit(k: number): void {
    const level = farLevel(density, k);
    if (level > listed.least || level > (probes.at(-1)?.level ?? Infinity)) farthest = Math.max(farthest, Math.abs(k));
    failures = Number.isNaN(level) && Math.abs(k) > farthest ? failures + 1 : 0;
    probes.push({ k, level: Number.isNaN(level) ? -Infinity : level });
  }
  for (const distance of roundNumbers()) {
    const k = origin + step * distance;
    if (isWanted(k) && (Math.abs(k) <= REACH * farthest || isSparse(distance))) visit(k);
    if (failures === FAILURES) return probes;
  }
  const end = step > 0 ? max : min;
  if (isWanted(end) && Math.abs(end) <= Math.max(REACH * farthest, FARTHEST_END)) visit(end);
  return probes;
}

/** The summits of the highest peaks among probes that lead away from the first. */
function summits(levelAt: (k: number) => number, probes: readonly Probe[]): Probe[] {
  const places: number[] = [];
  for (let i = 1; i < probes.length; i++)
    if (probes[i].level > probes[i - 1].level && !(probes[i].level < probes[i + 1]?.level)) places.push(i);
  places.sort((i, j) => probes[j].level - probes[i].level);
  return places.slice(0, MOST_PEAKS).map((i) => {
    const around = [probes[i - 1].k, (probes[i + 1] ?? probes[i]).k];
    const { x, level } = climb(
      (k) => levelAt(Math.round(k)),
      Math.min(...around),
      probes[i].k,
      Math.max(...around),
      0.01,
    );
    return { k: Math.round(x), level, isSummit: true };
  });
}

/**
 * The points of the range with mass that lie outside `listed`, the highest first. Not all are summits: mass on every 10,000th
 * number has no peak among probes that are as far apart.
 */
export function massBeyond(density: Density, range: Support, listed: Listed): Probe[] {
  const { start, least } = listed;
  if (listed.min <= range.min && listed.max >= range.max) return [];
  function levelAt(k: number): number {
    const level = farLevel(density, k);
    return Number.isNaN(level) ? -Infinity : level;
  }
  const origins = Math.abs(start) > NEAR_ZERO ? [0, start] : [0];
  const probes = origins.flatMap((origin) => [1, -1].flatMap((step) => probe(density, range, listed, origin, step)));
  probes.sort((a, b) => a.k - b.k);
  const distinct = probes.filter(({ k }, i) => k !== probes[i - 1]?.k);
  const from = (k: number, side: Probe[]): Probe[] => summits(levelAt, [{ k, level: levelAt(k) }, ...side]);
  return [
    ...from(listed.min, distinct.filter(({ k }) => k < listed.min).reverse()),
    ...from(
      listed.max,
      distinct.filter(({ k }) => k > listed.max),
    ),
    ...distinct.filter(({ level }) => level > least),
  ]
    .filter(({ k, level }) => level > least && !isNoise(density, k))
    .sort((a, b) => b.level - a.level);
}
