// The first look at a density: where its mass, its peaks and its poles are.

import { log } from "../../kernel/index.js";
import { noiseAt } from "./cancellation.js";
import { climb } from "./climb.js";
import type { Density } from "./density.js";
import { DEFAULT_TOLERANCE, type Domain, gridSize, probesBetween, ulp } from "./domain.js";

/** The probes between two neighbouring anchors, each of which may be a pole or a jump. */
export interface Stretch {
  from: number;
  to: number;
  xs: number[];
  levels: number[];
}

export interface Survey {
  stretches: Stretch[];
  /** The logarithm of the largest mass between two probes. */
  logUnit: number;
  /** The rounding noise in the log density, as a long sum has. */
  noise: number;
  /** The density, taken as 0 wherever it fails away from its mass. */
  density: Density;
}

/** A search that finds nothing is repeated this much finer. */
const FINENESS = [1, 16, 128];
const MOST_PEAKS = 2000;
/** Mass this far below the unit, in its logarithm, cannot matter at any tolerance. */
const LOG_NEGLIGIBLE = -45;
/** The function may fail beyond a probe that has this share of the tolerance, in the unit. */
export const FAILURE_SHARE = 0.01;
/** The largest x whose exponential is a double. */
const LAST_EXPONENT = 709.782712893384;

/** The log of a probe's density times the distance between its neighbours. */
export function logMassAt({ xs, levels }: Stretch, i: number): number {
  const span = (xs[i + 1] ?? xs[i]) - (xs[i - 1] ?? xs[i]);
  return Number.isFinite(levels[i]) ? levels[i] + log(span || ulp(xs[i])) : -Infinity;
}

function largestLogMass(stretches: Stretch[]): number {
  let largest = -Infinity;
  for (const stretch of stretches) stretch.xs.forEach((_, i) => (largest = Math.max(largest, logMassAt(stretch, i))));
  return largest;
}

/** Climbs each local maximum, adds probes down its sides, and parts the stretch at any sharp one. */
function refine(density: Density, stretch: Stretch, peaks: { left: number }): Stretch[] {
  const { xs, levels } = stretch;
  const added: [number, number][] = [];
  const sharp: number[] = [];
  for (let i = 1; i < xs.length - 1; i++) {
    const drop = levels[i] - Math.min(levels[i - 1], levels[i + 1]);
    const isPeak = levels[i] > levels[i - 1] && levels[i] >= levels[i + 1] && drop > 0.01;
    // An infinity that lasts is an overflow, and no pole.
    if (!isPeak || levels[i + 1] === Infinity || peaks.left-- <= 0) continue;
    const summit = climb(density.logAt, xs[i - 1], xs[i], xs[i + 1], 0.01);
    if (!summit.smooth) sharp.push(summit.x);
    else added.push([summit.x, summit.level]);
    for (const side of [xs[i - 1], xs[i + 1]]) {
      for (let d = (side - summit.x) / 2; Math.abs(d) > 4 * ulp(summit.x); d /= 2) {
        const level = density.logAt(summit.x + d);
        added.push([summit.x + d, level]);
        if (level > summit.level - 0.01) break;
      }
    }
  }
  if (added.length === 0) return [stretch];
  const probes = [...xs.map((x, i) => [x, levels[i]]), ...added].sort((p, q) => p[0] - q[0]);
  return [stretch.from, ...sharp].map((from, i) => {
    const to = sharp[i] ?? stretch.to;
    const own = probes.filter(([x], j) => x > from && x < to && x !== probes[j - 1]?.[0]);
    return { from, to, xs: own.map(([x]) => x), levels: own.map(([, level]) => level) };
  });
}

export function divergenceError(call: string, x: number): RangeError {
  const advice = Number.isFinite(x)
    ? `near x = ${x}; pass a min or max that leaves it out`
    : `towards ${x}; pass a finite ${x > 0 ? "max" : "min"}`;
  return new RangeError(`${call}: the mass diverges, or shrinks too slowly to sum, ${advice}`);
}

/** The error for mass that ends at `x` as it would if a denominator overflowed. */
export function overflowError(call: string, x: number): RangeError {
  return new RangeError(
    `${call}: the function drops to 0 inside its mass at x = ${x}, as it would if a part of it overflowed; give it in logarithms, or pass a min or max if the mass does end there`,
  );
}

/** Where the denominator of a formula overflows, its numerator does too within this many times as far. */
export const OVERFLOW_REACH = 16;

/** Refuses mass that ends, on the side of `step`, in a cliff at the limit of exp, or not far before the function fails. */
function checkCliff(call: string, density: Density, { xs, levels }: Stretch, step: number, least: number): void {
  const last = step > 0 ? levels.findLastIndex(Number.isFinite) : levels.findIndex(Number.isFinite);
  // The probes crowd at a cliff, so each has little mass of its own.
  if (levels[last + step] !== -Infinity || !(levels[last] + log(Math.abs(xs[last])) > least)) return;
  let [inside, outside] = [xs[last], xs[last + step]];
  for (let halving = 0; halving < 50; halving++) {
    const middle = inside / 2 + outside / 2;
    if (density.logAt(middle) > -Infinity) inside = middle;
    else outside = middle;
  }
  let failure = last;
  while (levels[failure] < Infinity) failure += step;
  const reach = xs[failure] / inside;
  const suspect = Math.abs(Math.abs(inside) - LAST_EXPONENT) < 1e-6 || (reach > 1 && reach < OVERFLOW_REACH);
  if (suspect && density.logAt(inside) > levels[last] - 5) throw overflowError(call, inside);
}

/** The error for a failure at x, in a run of them that reaches to `far`. */
function failureError(call: string, density: Density, x: number, far: number): Error {
  if (density.logAt(x) !== Infinity) return density.errorAt(x);
  if (Math.abs(far - x) < 1e-9 * Math.max(Math.abs(far), 1e-9)) return divergenceError(call, far);
  const error = density.errorAt(x);
  error.message += "; either the mass diverges, or the formula needs logarithms";
  return error;
}

/**
 * Textbook formulas overflow or cancel far from their mass, as x⁴·exp(−x) does. A run of invalid probes between
 * negligible ones is taken as no mass, and any other is an error. Returns the ranges in which failures are forgiven.
 */
function forgive(density: Density, domain: Domain, stretches: Stretch[], logUnit: number): [number, number][] {
  const { call, min, max, tolerance } = domain;
  const joined = (key: "xs" | "levels"): number[] => ([] as number[]).concat(...stretches.map((part) => part[key]));
  const all = { from: min, to: max, xs: joined("xs"), levels: joined("levels") };
  const { xs, levels } = all;
  const least = logUnit + log(FAILURE_SHARE * Math.min(tolerance, DEFAULT_TOLERANCE));
  const ranges: [number, number][] = [];
  for (let first = 0, end = 0; first < xs.length; first = ++end) {
    while (end < xs.length && !(levels[end] < Infinity)) end++;
    if (end === first) continue;
    if (end - first === xs.length) throw density.errorAt(xs[end >> 1]);
    const [from, to] = [xs[first - 1] ?? min, xs[end] ?? max];
    if (logMassAt(all, first - 1) > least) throw failureError(call, density, xs[first], to);
    if (logMassAt(all, end) > least) throw failureError(call, density, xs[end - 1], from);
    ranges.push([from, to]);
  }
  if (min === -Infinity && logMassAt(all, 0) > logUnit + LOG_NEGLIGIBLE) throw divergenceError(call, min);
  if (max === Infinity && logMassAt(all, xs.length - 1) > logUnit + LOG_NEGLIGIBLE) throw divergenceError(call, max);
  if (density.isLinear) for (const step of [1, -1]) checkCliff(call, density, all, step, least);
  for (const part of ranges.length > 0 ? stretches : [])
    part.levels = part.levels.map((level) => (level < Infinity ? level : -Infinity));
  return ranges;
}

function withoutFailures(density: Density, ranges: readonly [number, number][]): Density {
  if (ranges.length === 0) return density;
  function logAt(x: number): number {
    const own = density.logAt(x);
    return own < Infinity || !ranges.some(([from, to]) => x >= from && x <= to) ? own : -Infinity;
  }
  return { ...density, logAt };
}

/** Third differences over steps so short that nothing but noise is left in them, where the mass is largest. */
function noiseOf(density: Density, stretches: Stretch[], logUnit: number): number {
  for (const stretch of stretches) {
    const { xs } = stretch;
    const i = xs.findIndex((_, j) => logMassAt(stretch, j) === logUnit);
    if (i < 0) continue;
    return noiseAt(density, xs[i], 1e-5 * ((xs[i + 1] ?? xs[i]) - xs[i])) || 0;
  }
  return 0;
}

/** Gives undefined if the density is 0 wherever it was looked at. */
export function survey(density: Density, domain: Domain): Survey | undefined {
  const { anchors } = domain;
  for (const fineness of anchors.length > 10 ? FINENESS.slice(0, 1) : FINENESS) {
    const peaks = { left: MOST_PEAKS };
    const stretches = anchors.slice(1).flatMap((to, i) => {
      const xs = Array.from(probesBetween(anchors[i], to, gridSize(domain), fineness));
      return refine(density, { from: anchors[i], to, xs, levels: xs.map(density.logAt) }, peaks);
    });
    const logUnit = largestLogMass(stretches);
    const forgiven = forgive(density, domain, stretches, logUnit);
    if (logUnit === -Infinity) continue;
    const noise = Math.min(noiseOf(density, stretches, logUnit), domain.mostNoise);
    return { stretches, logUnit, noise, density: withoutFailures(density, forgiven) };
  }
  return undefined;
}
