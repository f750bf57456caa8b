// Newton's method for the maximum of a log-likelihood in a few coordinates.
//
// Derivatives are central differences along the axes of the curvature that was last seen, each a small share of a standard error
// long. So they hold however the coordinates are scaled or correlated.

import { copyIn, kernel, reserve, scoped } from "../../core/kernel/index.js";

export type Vector = readonly number[];

export interface Surface {
  /** −Infinity where it is not defined. */
  heightAt(point: Vector): number;
  /** Whether a point has gone too far towards a limit to be worth following. */
  isLost(point: Vector): boolean;
  /** The second difference that an axis should span: well above the rounding of heights. */
  readonly drop: number;
  /** A step that promises less than this is the last. */
  readonly tolerance: number;
}

export interface Ascent {
  readonly point: Vector;
  readonly height: number;
  /** At a smooth maximum, at a point from which no smooth step rises, or still rising. */
  readonly end: "peak" | "stuck" | "rising";
  /** At a peak, each is one standard error long, and their outer products add up to the covariance. */
  readonly axes: readonly Vector[];
}

const MOST_ITERATIONS = 200;
/** No step or axis is longer than this in any coordinate. */
const LONGEST_STEP = 2;
const LONGEST_AXIS = 0.05;
/** An axis is measured well enough if its second difference is within these multiples of `drop`. */
const [LEAST_DROP, MOST_DROP] = [0.01, 30];
/** An axis grows or shrinks by at most this factor at a time. */
const MOST_GROWTH = 30;
const MOST_HALVINGS = 30;
/** Axes that reach out of the support, or over a cliff of so many times `drop`, are shortened by this factor. */
const [CLIFF, RETREAT] = [1e9, 8];
/** After this many measurements in a row that give no step, the surface is taken to have a kink or an edge. */
const MOST_MEASUREMENTS = 25;

export const moved = (point: Vector, way: Vector, by = 1): Vector => point.map((x, i) => x + by * way[i]);
export const scaled = (way: Vector, by: number): Vector => way.map((x) => by * x);
const reachOf = (way: Vector): number => Math.max(...way.map(Math.abs));

function combine(ways: readonly Vector[], shares: Vector): Vector {
  return ways.reduce((sum, way, i) => moved(sum, way, shares[i]), scaled(ways[0], 0));
}

export function unitAxes(size: number, length: number): Vector[] {
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? length : 0)));
}

/** One principal direction: the rise along it, and the drop of its second difference. */
interface Section {
  readonly axis: Vector;
  readonly slope: number;
  readonly drop: number;
}

/** The principal directions within the span of some axes, or nothing if those reach out of the support. */
function measure(
  { heightAt, drop }: Surface,
  point: Vector,
  height: number,
  axes: readonly Vector[],
): Section[] | undefined {
  const size = axes.length;
  const slopes: number[] = [];
  const drops: number[] = new Array(size * size);
  for (const [i, axis] of axes.entries()) {
    const [ahead, behind] = [1, -1].map((by) => heightAt(moved(point, axis, by)) - height);
    if (!(Math.abs(ahead + behind) < CLIFF * drop)) return undefined;
    slopes[i] = (ahead - behind) / 2;
    drops[i * size + i] = -(ahead + behind);
    for (let j = 0; j < i; j++) {
      const diagonal = moved(axis, axes[j]);
      const across = height - heightAt(moved(point, diagonal)) + (height - heightAt(moved(point, diagonal, -1)));
      if (!(Math.abs(across) < CLIFF * drop)) return undefined;
      drops[i * size + j] = drops[j * size + i] = (across - drops[i * size + i] - drops[j * size + j]) / 2;
    }
  }
  if (size === 1) return [{ axis: axes[0], slope: slopes[0], drop: drops[0] }];
  return scoped(() => {
    const vectors = copyIn(unitAxes(size, 1).flat()).reshape(size);
    const eigenvalues = reserve(size);
    kernel.diagonalise(vectors, eigenvalues, copyIn(drops), size, reserve(size * size));
    return axes.map((_, k) => {
      const shares = Array.from(vectors.row(k).view());
      const slope = shares.reduce((sum, share, i) => sum + share * slopes[i], 0);
      return { axis: combine(axes, shares), slope, drop: eigenvalues.at(k) };
    });
  });
}

/** The best of the whole step, its halves and, if the whole step gave more than it promised, its doubles. */
function searchAlong(surface: Surface, point: Vector, height: number, step: Vector, promise: number): [Vector, number] {
  let by = Math.min(1, LONGEST_STEP / reachOf(step));
  let best = surface.heightAt(moved(point, step, by));
  if (best - height > 1.2 * promise) {
    for (; by * reachOf(step) < 2 * LONGEST_STEP; by *= 2) {
      const further = surface.heightAt(moved(point, step, 2 * by));
      if (!(further > best)) break;
      best = further;
    }
  }
  for (let halvings = 0; !(best > height) && halvings < MOST_HALVINGS; halvings++)
    best = surface.heightAt(moved(point, step, (by /= 2)));
  return best > height ? [moved(point, step, by), best] : [point, height];
}

/** Climbs from a point of finite height. `guess` is one at the axes of the peak. */
export function climb(surface: Surface, start: Vector, guess: readonly Vector[]): Ascent {
  const { drop: wanted, tolerance } = surface;
  const limited = (axis: Vector, by: number): Vector => scaled(axis, Math.min(by, LONGEST_AXIS / reachOf(axis)));
  let point = start;
  let height = surface.heightAt(point);
  let axes = guess.map((axis) => limited(axis, Math.sqrt(wanted)));
  for (let iteration = 0, idle = 0; iteration < MOST_ITERATIONS; iteration++) {
    if (surface.isLost(point)) break;
    if (idle++ > MOST_MEASUREMENTS) return { point, height, end: "stuck", axes: guess };
    const sections = measure(surface, point, height, axes);
    if (!sections) {
      axes = axes.map((axis) => scaled(axis, 1 / RETREAT));
      continue;
    }
    axes = sections.map(({ axis, drop }) =>
      limited(axis, Math.max(1 / MOST_GROWTH, Math.min(MOST_GROWTH, Math.sqrt(wanted / Math.abs(drop))))),
    );
    // Heights cannot show a curvature below this.
    const curvatures = sections.map(({ drop }) => Math.max(Math.abs(drop), 1e-6 * wanted));
    const shares = sections.map(({ slope }, i) => slope / curvatures[i]);
    const promise = sections.reduce((sum, { slope }, i) => sum + (slope * shares[i]) / 2, 0);
    const principal = sections.map(({ axis }) => axis);
    const step = combine(principal, shares);
    const isMeasured = sections.every(
      ({ axis, drop }) =>
        drop < MOST_DROP * wanted &&
        (drop > LEAST_DROP * wanted || (drop > -1e-6 * wanted && reachOf(axis) > LONGEST_AXIS / 2)),
    );
    const errors = principal.map((axis, i) => scaled(axis, 1 / Math.sqrt(curvatures[i])));
    if (promise < tolerance) {
      if (!isMeasured) continue;
      // This step may gain less than the rounding of a height.
      const last = moved(point, step);
      const there = reachOf(step) < LONGEST_AXIS ? surface.heightAt(last) : -Infinity;
      if (there >= height - Number.EPSILON * Math.abs(height)) [point, height] = [last, there];
      return { point, height, end: "peak", axes: errors };
    }
    const before = height;
    [point, height] = searchAlong(surface, point, height, step, promise);
    if (height > before + tolerance) idle = 0;
    // The differences of a lopsided peak promise a little that is not there.
    else if (isMeasured && promise < LEAST_DROP * wanted) return { point, height, end: "peak", axes: errors };
    else if (isMeasured) idle += MOST_MEASUREMENTS / 2;
  }
  return { point, height, end: "rising", axes: guess };
}
