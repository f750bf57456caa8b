// A density that follows an integrand over an infinite range, for where the usual one would rarely reach it.
//
// Each axis is surveyed as `fromPdf` surveys a density, along a line through the best point so far. The size of the integrand
// there becomes a histogram. Two heavy tails are mixed in, so that no part of the range goes without draws: one around the
// histogram's bulk, which also covers an integrand that is wider off that line, and the usual density.

import type { Scalar } from "../../core/distributions/base/scalar.js";
import { cauchy } from "../../core/distributions/families/cauchy.js";
import {
  DEFAULT_TOLERANCE,
  gridSize,
  makeDomain,
  probesBetween,
  ulp,
} from "../../core/distributions/inversion/domain.js";
import { piecewiseLinear } from "../../core/distributions/inversion/from-cdf.js";
import { type Stretch, divergenceError, survey } from "../../core/distributions/inversion/survey.js";
import { exp, keepingEngine, kernel, log, pow, reserve, seedPilot } from "../../core/kernel/index.js";
import { between } from "../statistics/order.js";

/** The integrand at a point, or NaN where it fails. */
export type ValueAt = (point: Float64Array) => number;

/**
 * The search looks this far out, and then farther only if the mass has not died away. Formulas cancel or overflow far beyond
 * their mass, which would pass for more of it.
 */
const HORIZONS = [1e9, 1e60];
/** The mass has died away if the last tenfold before the horizon holds less than this share, which the usual density may also miss. */
const SLIGHT_SHARE = 1e-4;
/** The usual density misses what it draws this many times too rarely. */
const MOST_RARITY = 1000;
/** It may waste so many draws for each that counts, and a little more for each further axis, as a searched density does too. */
const MOST_WASTE = 20;
const WASTE_OF_AXIS = 1.5;
/** The shares of the histogram, the tails around its bulk, and the usual density. */
const SHARES = { histogram: 0.6, around: 0.35, usual: 0.05 };
/** Each axis takes some thousands of calls, so a box of more is not searched. */
const MOST_AXES = 16;
/** Sweeps over a box's axes end once no median moves by this share of its quartiles' distance, or after so many lines in all. */
const SETTLED_SHARE = 0.01;
const MOST_LINES = 256;
/** The mass beside a pole must shrink by more than this as the distance to it does by the factor after it. */
const KEPT_AT_POLE = 0.9;
const POLE_STEP = 256;
/** The points at which a box is tried for a start, and the most that they lie from an end or from 0. */
const STARTS = 4096;
const FARTHEST_START = 1e7;

/** The size of an integrand along a line: the shares of its mass between rising edges. */
interface Profile {
  readonly edges: readonly number[];
  readonly shares: readonly number[];
}

const sumOf = (values: readonly number[]): number => values.reduce((sum, x) => sum + x, 0);

/** Throws if the mass beside an end of a stretch does not shrink, as that of 1 / x does not beside 0. */
function checkPoles(call: string, { from, to, xs, levels }: Stretch, logUnit: number): void {
  for (const end of [from, to].filter(Number.isFinite)) {
    const probes = xs.map((x, i) => ({ distance: Math.abs(x - end), level: levels[i] }));
    if (end === to) probes.reverse();
    // An integrand may overflow before the last probe.
    const near = probes.find(({ level }) => level > -Infinity);
    const far = near && probes.find(({ distance }) => distance >= POLE_STEP * near.distance);
    if (!near || !far || near.distance > Math.max(POLE_STEP * ulp(end), 1e-30)) continue;
    const [inner, outer] = [near, far].map(({ distance, level }) => level + log(distance));
    if (inner > outer + log(KEPT_AT_POLE) && inner > logUnit + log(SLIGHT_SHARE)) throw divergenceError(call, end);
  }
}

/** Gives undefined if the integrand is 0 wherever it was looked at. */
function profileWithin(call: string, at: (x: number) => number, axis: Scalar, horizon: number): Profile | undefined {
  function logAt(x: number): number {
    const size = Math.abs(x) <= horizon ? Math.abs(at(x)) : 0;
    return size < Infinity ? log(size) : -Infinity;
  }
  const { min, max } = axis.support;
  const density = { logAt, errorAt: (x: number) => divergenceError(call, x) };
  const seen = survey(density, makeDomain(call, min, max, [], DEFAULT_TOLERANCE));
  if (!seen) return undefined;
  for (const stretch of seen.stretches) checkPoles(call, stretch, seen.logUnit);
  const edges = seen.stretches.flatMap(({ xs }) => xs);
  const levels = seen.stretches.flatMap((stretch) => stretch.levels);
  // The higher end of a cell stands for it, so that a jump inside is covered.
  const masses = edges.slice(1).map((to, i) => {
    const level = Math.max(levels[i], levels[i + 1]);
    return level > -Infinity ? exp(level - seen.logUnit + log(to - edges[i])) : 0;
  });
  const total = sumOf(masses);
  return { edges, shares: masses.map((mass) => mass / total) };
}

/** The sign of an infinite end towards which the mass has not died away, or 0. */
function openSide({ edges, shares }: Profile, { support }: Scalar, horizon: number): number {
  // Far out, one cell is wider than the last tenfold, so each counts by its outer edge.
  const outerEdge = (i: number, end: number): number => (end > 0 ? edges[i + 1] : -edges[i]);
  const isOpen = (end: number): boolean =>
    !Number.isFinite(end) && sumOf(shares.filter((_, i) => outerEdge(i, end) > horizon / 10)) > SLIGHT_SHARE;
  return Math.sign([support.max, support.min].find(isOpen) ?? 0);
}

function profileOf(call: string, at: (x: number) => number, axis: Scalar): Profile | undefined {
  const ends = [axis.support.min, axis.support.max].filter(Number.isFinite);
  const unit = Math.max(1, ...ends.map(Math.abs));
  let side = 0;
  for (const horizon of HORIZONS.map((distance) => Math.min(distance * unit, Number.MAX_VALUE))) {
    const profile = profileWithin(call, at, axis, horizon);
    side = profile ? openSide(profile, axis, horizon) : 0;
    if (profile && side === 0) return profile;
  }
  if (side !== 0) throw divergenceError(call, side * Infinity);
  return undefined;
}

function quartilesOf({ edges, shares }: Profile): number[] {
  let cell = 0;
  let below = 0;
  return [0.25, 0.5, 0.75].map((p) => {
    for (; below + shares[cell] < p; cell++) below += shares[cell];
    return between(edges[cell], edges[cell + 1], (p - below) / shares[cell]);
  });
}

/** The mean square of the weights under the usual density, or Infinity if that misses a part of the mass. */
function wasteOf({ edges, shares }: Profile, axis: Scalar): number {
  const densities = axis.pdf(shares.map((_, i) => edges[i] / 2 + edges[i + 1] / 2)) as Float64Array;
  let missed = 0;
  let waste = 0;
  shares.forEach((share, i) => {
    const rarity = share && share / (densities[i] * (edges[i + 1] - edges[i]));
    if (rarity > MOST_RARITY) missed += share;
    else waste += share * rarity;
  });
  return missed > SLIGHT_SHARE ? Infinity : waste;
}

function following(profile: Profile, axis: Scalar): Scalar {
  const { min, max } = axis.support;
  const [low, median, high] = quartilesOf(profile);
  const around = cauchy({ location: median, scale: Math.max(high - low, Number.EPSILON * Math.abs(median), 1e-300) });
  const points = [min, max, ...profile.edges, ...probesBetween(min, median, 0, 1), ...probesBetween(median, max, 0, 1)];
  const x = Float64Array.from(new Set(points.filter((point) => Math.abs(point) < 1e150))).sort();
  const below = [0];
  for (const share of profile.shares) below.push(below[below.length - 1] + share);
  const histogram = piecewiseLinear({ x: profile.edges, cdf: below.map((sum) => sum / below[below.length - 1]) });
  const [own, near, usual] = [histogram, around, axis].map((part) => part.cdf(x));
  const nearMass = near[x.length - 1] - near[0];
  const cdf = x.map(
    (_, i) => SHARES.histogram * own[i] + (SHARES.around * (near[i] - near[0])) / nearMass + SHARES.usual * usual[i],
  );
  // Rounding must not make it fall.
  for (let i = 1; i < cdf.length; i++) cdf[i] = Math.max(cdf[i], cdf[i - 1]);
  const total = cdf[cdf.length - 1] - cdf[0];
  return piecewiseLinear({ x, cdf: cdf.map((value) => (value - cdf[0]) / total) }) as Scalar;
}

/** The best of some points whose distances are spread over many scales. Half of them have one scale on all axes. */
function startOf(at: ValueAt, axes: readonly Scalar[]): Float64Array {
  let best = Float64Array.from(axes, (axis) => axis.quantile(0.5));
  if (axes.length === 1 || Math.abs(at(best)) > 0) return best;
  seedPilot();
  const uniforms = reserve(2 * axes.length);
  let largest = 0;
  for (let tried = 0; tried < STARTS; tried++) {
    kernel.fillOpenUniform(uniforms);
    const shares = uniforms.toArray();
    const point = Float64Array.from(axes, (axis, i) => {
      const { min, max } = axis.support;
      if (max - min < Infinity) return axis.quantile(shares[i]);
      const distance = pow(FARTHEST_START, 1.25 * shares[tried % 2 === 0 ? 0 : i] - 0.25);
      if (min > -Infinity || max < Infinity) return min > -Infinity ? min + distance : max - distance;
      return shares[axes.length + i] < 0.5 ? -distance : distance;
    });
    const size = Math.abs(keepingEngine(() => at(point)));
    if (!(size > largest && size < Infinity)) continue;
    largest = size;
    best = point;
  }
  return best;
}

/** The quartiles of an integrand's size over a finite interval, or undefined if a first look finds it to be 0. */
export function quartilesWithin(call: string, at: (x: number) => number, axis: Scalar): number[] | undefined {
  const domain = makeDomain(call, axis.support.min, axis.support.max, [], DEFAULT_TOLERANCE);
  const { anchors } = domain;
  const probes = anchors.slice(1).flatMap((to, i) => Array.from(probesBetween(anchors[i], to, gridSize(domain), 1)));
  return keepingEngine(() => {
    const profile = probes.some((x) => Math.abs(at(x)) > 0) ? profileWithin(call, at, axis, Infinity) : undefined;
    return profile && quartilesOf(profile);
  });
}

/** A density for each axis in place of the usual ones, or undefined if those will do, or if nothing was found. */
export function searchedAxes(call: string, at: ValueAt, axes: readonly Scalar[]): Scalar[] | undefined {
  if (axes.length > MOST_AXES) return undefined;
  return keepingEngine(() => {
    const point = startOf(at, axes);
    let isSettled = false;
    function sweep(): (Profile | undefined)[] {
      isSettled = true;
      return axes.map((axis, i) => {
        const moved = point.slice();
        const profile = profileOf(call, (x) => at(moved.fill(x, i, i + 1)), axis);
        if (!profile) return undefined;
        const [low, median, high] = quartilesOf(profile);
        if (axes.length > 1 && Math.abs(median - point[i]) > SETTLED_SHARE * (high - low)) isSettled = false;
        point[i] = median;
        return profile;
      });
    }
    let profiles = sweep();
    const waste = profiles.reduce((product, profile, i) => product * (profile ? wasteOf(profile, axes[i]) : 1), 1);
    if (waste <= MOST_WASTE * pow(WASTE_OF_AXIS, axes.length - 1)) return undefined;
    // The first lines may have passed far from the bulk, which a ridge leads to in many short steps.
    for (let lines = axes.length; !isSettled && lines < MOST_LINES; lines += axes.length) profiles = sweep();
    return profiles.map((profile, i) => (profile ? following(profile, axes[i]) : axes[i]));
  });
}
