// The search for the largest ratio of a target to a proposal's density.

import { Fn, type Point, keepingEngine, log, seedPilot } from "../../kernel/index.js";
import { Callback } from "../base/callback.js";
import type { Scalar } from "../base/scalar.js";
import { blockRows, generateRows } from "../base/source.js";
import type { Vector } from "../base/vector.js";
import { mendings } from "../inversion/cancellation.js";
import { climb } from "../inversion/climb.js";
import { DEFAULT_TOLERANCE, makeDomain } from "../inversion/domain.js";
import { densityOf, densityRule } from "../inversion/from-pdf.js";

/** A user's target density, plain or in logarithms. */
export interface Target {
  readonly callback: Callback<Point>;
  readonly inLogs: boolean;
}

export interface Peak {
  x: Point;
  /** The log of the largest ratio: Infinity if it has no bound, and −Infinity if the target is all 0. */
  level: number;
}

const GRID = [1024, 65536];
const PEAKS_CLIMBED = 12;
/** A ratio that still grows by this much in its logarithm, at the end of the search, has no bound. */
const STILL_RISING = 0.005;
/** A plain target below this has lost digits to underflow. */
const LEAST_TRUSTED = 1e-290;
/** No uniform reaches this far into a tail, so a NaN there is forgiven. */
const UNREACHED = 1e-17;

function logTarget({ callback, inLogs }: Target, x: Point): number {
  const value = callback.orNaN(x);
  if (inLogs) return value;
  return value >= 0 && value < LEAST_TRUSTED ? -Infinity : log(value);
}

function invalid({ callback, inLogs }: Target, x: Point): Error {
  return callback.returned(x, callback.at(x), densityRule(inLogs));
}

/** Distinct quantiles of the proposal: an even grid, and ladders far into both tails. */
function probesOf(proposal: Scalar, grid: number): number[] {
  const tails: number[] = [];
  for (let p = 0.5 / grid; p > 1e-300; p *= p > UNREACHED ? 0.7 : 1e-4) tails.push(p);
  const even = Array.from({ length: grid - 1 }, (_, i) => (i + 1) / grid);
  const ends = proposal.discrete ? [proposal.support.min, proposal.support.max] : [];
  const points = [...proposal.quantile(tails), ...proposal.quantile(even), ...proposal.isf(tails), ...ends];
  const inside = (x: number): boolean => proposal.discrete || (x > proposal.support.min && x < proposal.support.max);
  return [...new Set(points)].filter((x) => Number.isFinite(x) && inside(x)).sort((a, b) => a - b);
}

function searchLine(target: Target, proposal: Scalar, grid: number): Peak {
  const reached = [proposal.quantile(UNREACHED), proposal.isf(UNREACHED)];
  function levelAt(point: number): number {
    const x = proposal.whole ? Math.round(point) : point;
    const below = proposal.evaluate(Fn.LogPdf, x);
    if (!Number.isFinite(below)) return -Infinity;
    const above = logTarget(target, x);
    if (Number.isNaN(above) && x > reached[0] && x < reached[1]) throw invalid(target, x);
    // Beside 0, a pole overflows even where it is no steeper than the proposal's.
    return Number.isNaN(above) || (above === Infinity && Math.abs(x) < 1e-300) ? -Infinity : above - below;
  }
  const xs = probesOf(proposal, grid),
    levels = xs.map(levelAt);
  const first = levels.findIndex((level) => level > -Infinity),
    last = levels.findLastIndex((level) => level > -Infinity);
  const order = xs
    .map((_, i) => i)
    .filter((i) => i >= first && i <= last && !(levels[i] < levels[i - 1] || levels[i] < levels[i + 1]));
  let best: Peak = { x: xs[0], level: -Infinity };

  for (const i of order.sort((i, j) => levels[j] - levels[i] || i - j).slice(0, PEAKS_CLIMBED)) {
    const inward = i === first ? 1 : -1;
    const atEnd =
      (i === first || i === last) &&
      last - first > 16 &&
      !Number.isInteger(proposal.discrete ? xs[i] - (inward > 0 ? proposal.support.min : proposal.support.max) : NaN);
    const farOut = atEnd && (inward > 0 ? proposal.cdf(xs[i]) : proposal.sf(xs[i])) < 1e-12;
    let peak: Peak = { x: xs[i], level: levels[i] };
    if (farOut && levels[i] - levels[i + 8 * inward] > STILL_RISING) {
      peak.level = Infinity;
    } else if (i > 0 && i < xs.length - 1 && (proposal.whole || !proposal.discrete)) {
      const summit = climb(levelAt, xs[i - 1], xs[i], xs[i + 1], 1e-7);
      const step = 1e-7 * (xs[i + 1] - xs[i - 1]);
      const isPole = !summit.smooth && summit.level - Math.max(levelAt(summit.x - step), levelAt(summit.x + step)) > 1;
      peak = {
        x: proposal.whole ? Math.round(summit.x) : summit.x,
        level: isPole && !proposal.discrete ? Infinity : summit.level,
      };
    }
    if (peak.level > best.level) best = peak;
  }
  return best;
}

/** The largest ratio over the support of a proposal with a quantile. */
export function findPeak(target: Target, proposal: Scalar): Peak {
  let peak = searchLine(target, proposal, GRID[0]);
  if (peak.level === -Infinity) return searchLine(target, proposal, GRID[1]);
  if (peak.level < Infinity || proposal.discrete) return peak;
  // A formula that cancels, as x / (exp(x) − 1) does near 0, only seems to have a pole.
  const { call, name } = target.callback,
    { min, max } = proposal.support;
  const density = densityOf(target.callback as Callback, target.inLogs);
  for (const mended of mendings(density, makeDomain(call, min, max, [], DEFAULT_TOLERANCE))) {
    const callback = new Callback(call, name, mended.density.logAt as (x: Point) => number);
    peak = searchLine({ callback, inLogs: true }, proposal, GRID[0]);
    if (peak.level < Infinity) break;
  }
  return peak;
}

const PILOT_BLOCKS = 4;
const STARTS = 4;
const MOST_SWEEPS = 200;
/** A climb that gains this much over every pilot draw has found no top. */
const RUNAWAY = 30;

/** A pattern search along the axes, with steps that grow on success and shrink on failure. */
function climbAxes(levelAt: (x: Float64Array) => number, start: Peak, steps: Float64Array, whole: boolean): Peak {
  const x = (start.x as Float64Array).slice();
  let { level } = start;
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    steps.forEach((step, i) => {
      const here = x[i];
      x[i] = whole ? Math.round(here + step) : here + step;
      const there = levelAt(x);
      steps[i] *= there > level ? 2 : -0.7;
      if (there > level) level = there;
      else x[i] = here;
    });
    if (level > start.level + RUNAWAY) return { x, level: Infinity };
  }
  return { x, level };
}

/** The largest ratio found by climbing from the best of a fixed pilot sample. */
export function findVectorPeak(target: Target, proposal: Vector): Peak {
  const count = blockRows(proposal.width);
  function levelAt(x: Float64Array): number {
    const below = proposal.logPdf(x);
    if (!Number.isFinite(below)) return -Infinity;
    const above = logTarget(target, x.slice());
    if (Number.isNaN(above)) throw invalid(target, x);
    return above - below;
  }
  const pilot: Peak[] = [];
  for (let block = 0; block < PILOT_BLOCKS; block++) {
    keepingEngine(() => {
      seedPilot(block);
      const rows = generateRows(proposal, count, 0);
      for (let i = 0; i < count; i++) {
        const x = rows.row(i).toArray();
        pilot.push({ x, level: levelAt(x) });
      }
    });
  }
  const [one, other] = pilot.map(({ x }) => x as Float64Array);
  const steps = one.map((value, i) => Math.abs(value - (other ?? one)[i]) / 4 || 1);
  const starts = pilot.sort((p, q) => (q.level > p.level ? 1 : q.level < p.level ? -1 : 0)).slice(0, STARTS);
  if (!Number.isFinite(starts[0].level)) return starts[0];
  const peaks = starts
    .filter(({ level }) => level > -Infinity)
    .map((start) => climbAxes(levelAt, start, steps.slice(), proposal.whole));
  return peaks.reduce((best, peak) => (peak.level > best.level ? peak : best));
}
