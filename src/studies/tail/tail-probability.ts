// The chance of a rare event, from independent replicates of subset simulation.

import { checkNumber } from "../../core/checks/arguments.js";
import { counted, figure } from "../../core/checks/format.js";
import { FINITE } from "../../core/checks/rules.js";
import type { Callback } from "../../core/distributions/base/callback.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { type Trace, tracesOfFunction } from "../../core/distributions/base/identity.js";
import { ReplayedCallback } from "../../core/distributions/base/replayed-callback.js";
import { guardFields } from "../../core/distributions/base/row-fields.js";
import { type Source, checkRepeatable, checkSource } from "../../core/distributions/base/source.js";
import type { Drawn, Samplable } from "../../core/distributions/base/types.js";
import { studentT } from "../../core/distributions/families/student-t.js";
import { estimateFoot } from "../estimate/report.js";
import { type Accumulator, type Division, type Draws, Job, type Steps } from "../jobs/job.js";
import { Shards } from "../jobs/shards.js";
import { defineStudy } from "../jobs/study.js";
import type { Estimate, Model, RunOptions } from "../jobs/types.js";
import { type Point, copyIn, drawKey, exp, log, scoped, seedBlock } from "../../core/kernel/index.js";
import { asEstimate } from "../results/estimate.js";
import { NO_MOMENTS, type SampleMoments, spreadOf, withValues } from "../statistics/moments.js";
import { allowForSkew } from "../statistics/shape.js";
import { Mover } from "./population.js";
import { type Replicate, replicate } from "./subsets.js";

const CALL = "tailProbability";
/** The spread of at least so many replicates gives the error. A larger run has more of them, which bounds the memory of each. */
const REPLICATES = 16;
const [LEAST_CALLS, MOST_CALLS] = [200, 1 << 17];
const WIDEST = 1024;
/** Past this relative error, a few replicates decide the mean, and most often it is too low. */
const ROUGH = 0.3;
/** Past this one, one or two replicates hold nearly all of it. */
const SCATTERED = 0.7;
/** With this share of the event at the last draws that can be made, about as much lies beyond them. */
const MOST_OUT_OF_REACH = 0.02;

const WHY_STUCK =
  "That happens where small changes in the draws make the function jump, or where the draws that matter have no quantile or come after a trial's first 256.";

/** A replicate as numbers. */
const pack = ({ value, resolution, reached, calls, isStuck, outOfReach }: Replicate): Float64Array =>
  Float64Array.of(value, resolution, reached, calls, +isStuck, outOfReach);
const PART_LENGTH = 6;

function unpack([value, resolution, reached, calls, stuck, outOfReach]: Float64Array): Replicate {
  return { value, resolution, reached, calls, isStuck: stuck === 1, outOfReach };
}

const areStuck = (parts: readonly Replicate[]): boolean =>
  parts.filter(({ isStuck }) => isStuck).length > parts.length / 4;

/** Throws for a finished run that found the event, and is known to have measured it wrongly. */
function checkSound(parts: readonly Replicate[], { value, standardError }: Estimate): void {
  const found = parts.filter((part) => part.value > 0);
  if (found.reduce((sum, { outOfReach }) => sum + outOfReach, 0) > MOST_OUT_OF_REACH * found.length)
    throw new RangeError(
      `${CALL}: the event needs a single draw from further out than it can be made: a chance of about 1e-16 in an upper tail of a simulation or of dependent coordinates, or 1e-10 for a distribution that was found numerically; give built-in distributions in independent([…]), or use probability with a proposal that reaches there`,
    );
  if (areStuck(parts) && standardError > SCATTERED * value)
    throw new RangeError(
      `${CALL}: the chains stopped moving, and only a few found the event. ${WHY_STUCK} Mend that, or raise n`,
    );
}

function doubtOf(parts: readonly Replicate[], value: number, error: number, above: number): string | undefined {
  const missed = parts.filter((part) => part.value === 0);
  const furthest = figure(missed.reduce((most, { reached }) => Math.max(most, reached), -Infinity));
  if (missed.length > 0)
    return `${missed.length} of ${parts.length} searches did not get above ${figure(above)}, and none of those passed ${furthest}. It may be out of reach, or the function may be flat on the way there. Raise n, or give a function that rises steadily towards the event.`;
  if (error === 0) return "Every draw was above the threshold, so an error of 0 says nothing.";
  if (error <= ROUGH * value) return undefined;
  return `The searches disagree widely, so the value and its error are rough. ${areStuck(parts) ? `Their chains hardly moved. ${WHY_STUCK}` : "Raise n."}`;
}

const momentsOf = (values: readonly number[]): SampleMoments =>
  values.reduce((moments, value) => scoped(() => withValues(moments, copyIn([value]))), NO_MOMENTS);

/**
 * The upper end of Cox's interval for a log-normal mean, or 0 for replicates that mostly agree to a factor of 2. Where they do not,
 * much of the mean lies in large ones that may not have come up, and only their logarithms show that.
 */
function logNormalBound(parts: readonly Replicate[], score: number): number {
  const logs = parts.filter(({ value }) => value > 0).map(({ value }) => log(value));
  const { length } = logs;
  if (length < 2) return 0;
  const mean = logs.reduce((sum, x) => sum + x) / length;
  const sd = spreadOf(momentsOf(logs), 1);
  if (sd < Math.LN2) return 0;
  const error = sd * Math.sqrt(1 / length + (sd * sd) / (2 * (length - 1)));
  return (exp(mean + (sd * sd) / 2 + score * error) * length) / parts.length;
}

function intervalOf(parts: readonly Replicate[], value: number, standardError: number, tail: number): [number, number] {
  const count = parts.length;
  const unseen = (-log(tail) * parts.reduce((most, { resolution }) => Math.max(most, resolution), 0)) / count;
  if (value === 0) return [0, Math.min(unseen, 1)];
  if (standardError === 0) return [Math.max(value - unseen, 0), value];
  // A product of shares is about log-normal. Its mean keeps a skewness of about twice its relative error, even in logarithms.
  const share = standardError / value;
  const score = studentT({ df: Math.max(count - 1, 1) }).isf(tail);
  const factor = exp(allowForSkew(score, 2 * share) * share);
  const mayHaveMissed = areStuck(parts) && parts.some((part) => part.value === 0);
  const high = Math.max(value * factor, logNormalBound(parts, score), mayHaveMissed ? unseen : 0);
  return [value / factor, Math.min(high, 1)];
}

function estimateOf(parts: readonly Replicate[], above: number): Estimate {
  const count = parts.length;
  const value = parts.reduce((sum, part) => sum + part.value, 0) / count;
  const n = parts.reduce((sum, { calls }) => sum + calls, 0);
  const standardError = count > 1 ? spreadOf(momentsOf(parts.map((part) => part.value)), count) : Infinity;
  const doubt = doubtOf(parts, value, standardError, above);
  const estimate = { value, standardError, n, stoppedBy: "n" as const, warnings: doubt ? [doubt] : [] };
  return asEstimate(estimate, {
    interval: (tail) => intervalOf(parts, value, standardError, tail),
    wording: () => ({ name: `chance above ${figure(above)}`, basis: counted(n, "call") }),
    foot: (origin) => estimateFoot(origin, "Calls", n),
  });
}

class Replicates implements Accumulator<Estimate> {
  readonly #parts: Replicate[] = [];

  constructor(readonly above: number) {}

  add(part: Float64Array): void {
    this.#parts.push(unpack(part));
  }

  save(): Float64Array {
    return Float64Array.from(this.#parts.flatMap((part) => [...pack(part)]));
  }

  restore(saved: Float64Array, rows: number): boolean {
    for (let at = 0; at < saved.length; at += PART_LENGTH) this.add(saved.subarray(at));
    return saved.length === rows * PART_LENGTH;
  }

  current(): Estimate {
    // A copy, as the interval is found later, when more may have come.
    return estimateOf([...this.#parts], this.above);
  }

  finish(): Estimate {
    const estimate = this.current();
    checkSound(this.#parts, estimate);
    return estimate;
  }
}

/** A row is one replicate, and its group is the calls that each may make. */
class TailJob extends Job<Estimate> {
  readonly estimator = CALL;
  override readonly leastDraws = REPLICATES * LEAST_CALLS;
  readonly shards = new Shards(1, 1, 2 * REPLICATES);
  readonly args: readonly unknown[];
  readonly above: number;
  readonly #source: Source;
  readonly #fn: Callback<Point>;

  constructor(distribution: unknown, fn: unknown, above: unknown) {
    super();
    const source = checkSource(CALL, "distribution", distribution);
    this.#source = source;
    if (!source.takesPoints)
      throw new TypeError(
        `${CALL}: distribution must be a simulation, or have a quantile for each coordinate, and this ${source.name} has none`,
      );
    if (source.invertible && source.width > WIDEST)
      throw new RangeError(`${CALL}: distribution must have at most ${WIDEST} coordinates, got ${source.width}`);
    checkRepeatable(CALL, source);
    this.#fn = new ReplayedCallback(CALL, "fn", guardFields(fn as (x: Point) => unknown, source));
    this.above = checkNumber(CALL, "above", FINITE, above);
    this.args = [source, fn, { above }];
  }

  override traces(): Trace[] {
    if (compiledOf(this.#fn.fn)) return [];
    return tracesOfFunction((out, points) => this.#fn.apply(out, points), this.#source);
  }

  override divide(n: number): Division {
    const totalRows = Math.max(REPLICATES, Math.ceil(n / MOST_CALLS));
    const calls = Math.floor(n / totalRows);
    return { totalRows, drawsPerRow: calls, group: calls };
  }

  *reduce({ id, group }: Draws, from: number): Steps<Float64Array> {
    seedBlock(id, from);
    return pack(yield* replicate(new Mover(this.#source, this.#fn, drawKey()), this.above, group));
  }

  isPart(values: Float64Array): boolean {
    return values.length === PART_LENGTH;
  }

  accumulator(): Replicates {
    return new Replicates(this.above);
  }
}

interface TailProbability {
  <D extends Samplable>(
    distribution: D,
    fn: (x: Drawn<D>) => number,
    options: { above: number } & Pick<RunOptions, "n" | "rng">,
  ): Estimate;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<D extends Samplable>(distribution: D, fn: (x: Drawn<D>) => number, options: { above: number }): Model;
}

/**
 * The chance that `fn` of a draw is above a threshold, though plain draws would never see it. It makes at most `n` draws, and needs no proposal.
 * @example tailProbability(year, (losses) => losses, { above: 1e9, n: 1e6, rng }).value;
 */
export const tailProbability = /* @__PURE__ */ defineStudy<TailProbability, { above: number }>({
  name: CALL,
  arity: 2,
  options: ["above"],
  job: ([distribution, fn], { above }) => new TailJob(distribution, fn, above),
});
