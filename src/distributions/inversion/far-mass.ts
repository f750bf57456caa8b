// The search for mass on whole numbers beyond a stretch that has been listed.
//
// It tries the round numbers, which lie at most 1% apart, and climbs each peak among them. A function may take time in proportion
// to k, as one that sums the logarithm of a factorial does, and would never return from the far ones. Only a clock can tell, so
// once calls are slow the search keeps to a few near numbers.

import { now } from "../../kernel/index.js";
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
/** Calls are slow once so many batches in a row have each taken so many milliseconds. A pause of the thread delays only one. */
const SLOW = { batches: 4, calls: 16, milliseconds: 0.5 };
/** A slow function is tried at every tenth round number up to this. */
const SLOW_REACH = 3e5;
/** Round distances from a start this near to 0 would add nothing. */
const NEAR_ZERO = 4096;
/** From here on, a difference such as lnΓ(k) − lnΓ(k + 3) is mostly rounding. */
const NOISE_FROM = 1e13;

/** Whether a level may be rounding alone, which would pass for a peak. */
export function isNoise(density: Density, k: number): boolean {
  return Math.abs(k) > NOISE_FROM && noiseAt(density, k, -Math.sign(k)) > 0.1;
}

/** The levels at round distances from the origins, and at the ends, wherever `isWanted`. */
function probe(
  levelAt: (k: number) => number,
  origins: number[],
  ends: number[],
  isWanted: (k: number) => boolean,
): Probe[] {
  const probes: Probe[] = [];
  let slowBatches = 0;
  let before = now();
  const isSlow = (): boolean => slowBatches >= SLOW.batches;
  function visit(k: number): void {
    if (!isWanted(k)) return;
    probes.push({ k, level: levelAt(k) });
    if (isSlow() || probes.length % SLOW.calls !== 0) return;
    const after = now();
    slowBatches = after - before > SLOW.milliseconds ? slowBatches + 1 : 0;
    before = after;
  }
  roundNumbers().forEach((distance, i) => {
    if (isSlow() && (i % 10 !== 0 || distance > SLOW_REACH)) return;
    for (const origin of origins) {
      visit(origin + distance);
      visit(origin - distance);
    }
  });
  if (!isSlow()) ends.forEach(visit);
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
 * The points above the level `least` from `min` to `max` that lie outside `listed`, the highest first. Not all are summits: mass on every 10,000th
 * number has no peak among probes that are as far apart.
 */
export function massBeyond(
  density: Density,
  { min, max }: Support,
  listed: Support,
  start: number,
  least: number,
): Probe[] {
  if (listed.min <= min && listed.max >= max) return [];
  function levelAt(k: number): number {
    const level = density.logAt(k);
    return level < Infinity ? level : -Infinity;
  }
  const isWanted = (k: number): boolean =>
    (k < listed.min || k > listed.max) && k >= min && k <= max && Number.isSafeInteger(k);
  const probes = probe(levelAt, Math.abs(start) > NEAR_ZERO ? [0, start] : [0], [min, max], isWanted);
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
