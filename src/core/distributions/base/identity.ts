// What tells one job from another, for checkpoints and workers. A fingerprint sees all plain functions alike, and their text says
// nothing of the helpers that they call. So their results on a few fixed draws identify them.
//
// An identity is the fingerprint, the number of those draws, and three sums for each column of results, all in hexadecimal.
// Checkpoints hold it, so the draws and the sums must never change. One that is a fingerprint alone says nothing of the functions.

import { type Span, doublesFromHex, exp, keepingEngine, seedPilot, toHex } from "../../kernel/index.js";
import { ReplayError } from "./replay.js";
import { Source, blockRows, everyPart, generateRows } from "./source.js";

const FINGERPRINT_LENGTH = 16;
const MOST_DRAWS = 32;
/** The columns of a wider row share the sums of so many. */
const MOST_COLUMNS = 16;
/** A function is also tried at as many quantiles in each tail, out to these log odds: a chance of about 1e-7. */
const FURTHEST_LOG_ODDS = 16;
/** Engines round `Math.exp` and the like differently, and a long trial adds that up. Sums may differ by this share of their size. */
const LAST_BITS = 1e-9;
const GOLDEN_RATIO = 1.618033988749895;

/** Of one column of results: a weighted sum, the same of their sizes, and the same of marks for those that are not finite. */
type Sums = [sum: number, size: number, marks: number];

/** Runs a user's code on so many fixed draws, and adds up each column of its results. */
export type Trace = (draws: number) => Sums[];

/** Each value has a weight of its own, so that other results do not add up alike. */
function sumsOf(values: ArrayLike<number>, width: number): Sums[] {
  const columns = Array.from({ length: Math.min(width, MOST_COLUMNS) }, (): Sums => [0, 0, 0]);
  for (let i = 0; i < values.length; i++) {
    const sums = columns[(i % width) % MOST_COLUMNS];
    const weight = (1 + ((i * GOLDEN_RATIO) % 1)) / (2 * values.length);
    if (Number.isFinite(values[i])) {
      sums[0] += weight * values[i];
      sums[1] += weight * Math.abs(values[i]);
    } else sums[2] += weight * (Math.sign(values[i]) || 2);
  }
  return columns;
}

/** These calls are no part of a run, so a failure is only one more result. */
function attempt<T>(job: () => T, otherwise: T): T {
  try {
    return keepingEngine(job);
  } catch (error) {
    if (error instanceof ReplayError) throw error;
    return otherwise;
  }
}

function fixedDraws(source: Source, count: number): Span {
  seedPilot();
  return generateRows(source, Math.min(count, blockRows(source.width)), 0);
}

/** Points whose coordinates are all at one quantile. They tell `x > 3` from `x > 4`, which few draws would. */
function tailPoints(source: Source, count: number, side: number): Span {
  const points = source.reserve(Math.min(count, blockRows(source.width)));
  for (let i = 0; i < points.count; i++)
    points.row(i).fill(1 / (1 + exp((side * FURTHEST_LOG_ODDS * (i + 0.5)) / points.count)));
  source.invert(points);
  return points;
}

function fixedValues(source: Source, count: number): ArrayLike<number> {
  if (!source.identifyingValues) return fixedDraws(source, count).toArray();
  seedPilot();
  return source.identifyingValues(Math.min(count, blockRows(source.width)));
}

function traceOfSource(source: Source): Trace {
  return (count) =>
    sumsOf(
      attempt(() => fixedValues(source, count), [NaN]),
      source.width,
    );
}

/** The traces of a function that writes one result for each draw of a distribution. */
export function tracesOfFunction(apply: (out: Span, points: Span) => void, source: Source): Trace[] {
  function resultAt(point: Span): number {
    const out = point.perPoint();
    apply(out, point);
    return out.at(0);
  }
  function resultsAt(points: Span): number[] {
    return Array.from({ length: points.count }, (_, i) => attempt(() => resultAt(points.slice(i, i + 1).clone()), NaN));
  }
  function traceAt(pointsOf: (count: number) => Span): Trace {
    return (count) => {
      const results = attempt(() => resultsAt(pointsOf(count)), [NaN]);
      return sumsOf(results, 1);
    };
  }
  const sides = source.invertible ? [1, -1] : [];
  return [
    traceAt((count) => fixedDraws(source, count)),
    ...sides.map((side) => traceAt((count) => tailPoints(source, count, side))),
  ];
}

/** A distribution, or a model. */
export interface Identified {
  fingerprint(): string | Int32Array;
  /** The arguments that a model was made from. The draws of the distributions among them identify those. */
  readonly args?: readonly unknown[];
  /** The traces of a model's own functions, if any is not compiled. */
  traces?(): Trace[];
}

function resultsOf(job: Identified, draws: number): Sums[] {
  const sources = new Set<Source>();
  everyPart(job instanceof Source ? job : job.args, (part) => {
    if (part instanceof Source && !part.isPlainData) sources.add(part);
    return true;
  });
  // Trials that do not repeat have no results of their own, and more of them would change those of a run.
  if (![...sources].every((source) => source.repeatable)) return [];
  return [...Array.from(sources, traceOfSource), ...(job.traces?.() ?? [])].flatMap((trace) => trace(draws));
}

function fingerprintOf(job: Identified): string {
  const fingerprint = job.fingerprint();
  return (typeof fingerprint === "string" ? fingerprint : toHex(fingerprint)).slice(0, FINGERPRINT_LENGTH);
}

/** For a run of `n` draws. A short one may be of a slow trial, and every worker pays for the fixed draws, so it has fewer. */
export function identityOf(job: Identified, n = Infinity): string {
  const draws = Math.min(Math.ceil(Math.sqrt(n) / 2) || 1, MOST_DRAWS);
  const results = resultsOf(job, draws).flat();
  return fingerprintOf(job) + (results.length > 0 ? toHex(Float64Array.from([draws, ...results])) : "");
}

/** Whether an identity is of a job with the same arguments, whatever its functions give. */
export function hasFingerprint(job: Identified, identity: string): boolean {
  return identity.startsWith(fingerprintOf(job));
}

/** Whether a job's plain functions give the results that an identity holds. */
export function hasResults(job: Identified, identity: string): boolean {
  if (identity.length === FINGERPRINT_LENGTH) return true;
  const [draws, ...theirs] = doublesFromHex(identity.slice(FINGERPRINT_LENGTH)) ?? [];
  if (!(Number.isInteger(draws) && draws >= 1 && draws <= MOST_DRAWS)) return false;
  const ours = resultsOf(job, draws);
  return (
    theirs.length === 3 * ours.length &&
    ours.every(([sum, size, marks], i) => {
      const differences = [sum - theirs[3 * i], size - theirs[3 * i + 1]];
      return differences.every((each) => Math.abs(each) <= LAST_BITS * size) && marks === theirs[3 * i + 2];
    })
  );
}

const confirmed = /* @__PURE__ */ new WeakMap<Identified, string>();

/** Whether a worker's job is the one that its caller means. Every range of a run asks, and only the first calls the functions. */
export function hasIdentity(job: Identified, identity: string): boolean {
  if (confirmed.get(job) !== identity && hasFingerprint(job, identity) && hasResults(job, identity))
    confirmed.set(job, identity);
  return confirmed.get(job) === identity;
}
