// Where a user's distribution lives, and the points at which it is first looked at.

import { checkNames, checkNumber } from "../../checks/arguments.js";
import { type Numbers, asDoubles, checkEach } from "../../checks/arrays.js";
import { END, FINITE, positive } from "../../checks/rules.js";
import { pow } from "../../kernel/index.js";

export interface DomainOptions {
  /** The ends of the support, which are infinite by default. */
  min?: number;
  max?: number;
  /** A point near the bulk of the mass. The search is finest around it. */
  center?: number;
  /** Points at jumps, poles, the edges of gaps, and narrow peaks. */
  breakpoints?: Numbers;
  /** The largest error allowed in probability, 1e-10 by default. */
  tolerance?: number;
}

export interface Domain {
  readonly call: string;
  readonly min: number;
  readonly max: number;
  /** The ends and the points between them, in order. A density is never evaluated at one. */
  readonly anchors: readonly number[];
  readonly tolerance: number;
  /** The most rounding noise in the log density that is borne, and counted in the error. */
  readonly mostNoise: number;
}

export const TOLERANCE = positive(1e-13, 0.01);
export const DEFAULT_TOLERANCE = 1e-10;
const MOST_BREAKPOINTS = 1000;
/** The search reaches this far from an anchor, and its reciprocal towards one. */
export const FARTHEST = 1e300;

export function checkRange(call: string, min: unknown = -Infinity, max: unknown = Infinity): [number, number] {
  const low = checkNumber(call, "min", END, min),
    high = checkNumber(call, "max", END, max);
  if (low > high || low === Infinity || high === -Infinity)
    throw new RangeError(`${call}: min must be below max, got ${low} and ${high}`);
  return [low, high];
}

export function makeDomain(
  call: string,
  min: number,
  max: number,
  points: readonly number[],
  tolerance: number,
): Domain {
  const inner = [...new Set([0, ...points])].filter((x) => x > min && x < max).sort((a, b) => a - b);
  return { call, min, max, anchors: [min, ...inner, max], tolerance, mostNoise: tolerance / 8 };
}

export function checkDomain(call: string, options: DomainOptions | undefined): Domain {
  const named = checkNames(call, ["min", "max", "center", "breakpoints", "tolerance"], options);
  const [min, max] = checkRange(call, named.min, named.max);
  if (min === max) throw new RangeError(`${call}: min must be below max, got ${min} and ${max}`);
  const points = asDoubles(call, "breakpoints", named.breakpoints ?? [], MOST_BREAKPOINTS);
  checkEach(call, "breakpoints", FINITE, points);
  const center = named.center === undefined ? [] : [checkNumber(call, "center", FINITE, named.center)];
  if (center[0] < min || center[0] > max)
    throw new RangeError(`${call}: center must lie from ${min} to ${max}, got ${center[0]}`);
  const tolerance = checkNumber(call, "tolerance", TOLERANCE, named.tolerance ?? DEFAULT_TOLERANCE);
  return makeDomain(call, min, max, [...points, ...center], tolerance);
}

/** The distance from x to the next double, roughly. */
export function ulp(x: number): number {
  return Math.max(Math.abs(x) * Number.EPSILON, 5e-324);
}

/** Calls `visit` with rising distances: 64 to the octave near 1, and ever fewer far from it. */
function ladder(from: number, to: number, fineness: number, visit: (distance: number) => void): void {
  const [near, middle, far] = [64, 16, 2].map((steps) => pow(2, 1 / (steps * fineness)));
  for (let d = Math.max(from, 1 / FARTHEST); d < to;) {
    visit(d);
    const size = Math.max(d, 1 / d);
    d *= d > 0.25 && d < 65536 ? near : size < 2e7 && d > 1e-3 ? middle : size < 1e18 ? far : 256;
  }
}

/** Rising points strictly between two neighbouring anchors. */
export function probesBetween(a: number, b: number, grid: number, fineness: number): Float64Array {
  const points: number[] = [];
  const half = Math.min(b / 2 - a / 2, FARTHEST);
  if (a > -Infinity) ladder(4 * ulp(a), half, fineness, (d) => points.push(a + d));
  if (b < Infinity) ladder(4 * ulp(b), half, fineness, (d) => points.push(b - d));
  const steps = Number.isFinite(b - a) ? grid * fineness : 0;
  for (let i = 0.5; i < steps; i++) points.push(a + (b - a) * (i / steps));
  return Float64Array.from(points)
    .sort()
    .filter((x, i, all) => x > a && x < b && x !== all[i - 1]);
}

/** The points of the even grid in each stretch between anchors. */
export function gridSize({ anchors }: Domain): number {
  return Math.max(64, Math.ceil(1024 / (anchors.length - 1)));
}
