// The chance of a rare event, from independent replicates of subset simulation.

import { checkNames, checkNumber } from "../../core/checks/arguments.js";
import { figure } from "../../core/checks/format.js";
import { FINITE, FRACTION } from "../../core/checks/rules.js";
import type { Callback } from "../../core/distributions/base/callback.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { type Trace, tracesOfFunction } from "../../core/distributions/base/identity.js";
import { ReplayedCallback } from "../../core/distributions/base/replayed-callback.js";
import { guardFields } from "../../core/distributions/base/row-fields.js";
import { type Source, checkRepeatable, checkSource, digest } from "../../core/distributions/base/source.js";
import type { Drawn, ModelJSON, Samplable } from "../../core/distributions/base/types.js";
import { studentT } from "../../core/distributions/families/student-t.js";
import { type Plan, Run, type ShardedModel } from "../jobs/run.js";
import { type Draws, Shards, modelAsJson } from "../jobs/sharded.js";
import type { Estimate, Model, RunOptions } from "../jobs/types.js";
import { type Point, type StreamId, copyIn, drawKey, exp, log, scoped, seedBlock } from "../../core/kernel/index.js";
import { alignedLines, printedAs } from "../simulate/tables.js";
import { NO_MOMENTS, type SampleMoments, spreadOf, withValues } from "../statistics/moments.js";
import { allowForSkew } from "../statistics/shape.js";
import { withHidden } from "../statistics/summary.js";
import { damageError, shortHex } from "../../core/streams/state.js";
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

function intervalOf(
  parts: readonly Replicate[],
  value: number,
  standardError: number,
  level: number,
): [number, number] {
  const count = parts.length;
  const tail = (1 - checkNumber("interval", "level", FRACTION, level)) / 2;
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
  const interval = (level = 0.95): [number, number] => intervalOf(parts, value, standardError, level);
  const estimate = { value, standardError, n, stoppedBy: "n" as const, warnings: doubt ? [doubt] : [] };
  return printedAs(withHidden(estimate, { interval }), () =>
    alignedLines([
      ["", "chance", "± error", "2.5%", "97.5%", "calls"],
      [`above ${figure(above)}`, ...[value, standardError, ...interval()].map((x) => figure(x, 3)), figure(n)],
    ]),
  );
}

/** A row of the run is one replicate, and its group is the calls that each may make. */
class TailRun extends Run<Replicate, Estimate> {
  readonly #parts: Replicate[] = [];

  constructor(
    override readonly model: TailModel,
    id: StreamId,
    plan: Plan,
  ) {
    const count = Math.max(REPLICATES, Math.ceil(plan.n / MOST_CALLS)),
      calls = Math.floor(plan.n / count);
    super(model, id, plan, calls, count * calls, calls);
  }

  protected add(part: Replicate): void {
    this.#parts.push(part);
  }

  protected override save(): Float64Array {
    return Float64Array.from(this.#parts.flatMap((part) => [...pack(part)]));
  }

  protected override restore(call: string, rows: number, saved: Float64Array): void {
    if (saved.length !== rows * PART_LENGTH || rows > this.totalRows) throw damageError(call);
    for (; this.rows < rows; this.rows++)
      this.add(this.model.unpack(saved.subarray(this.rows * PART_LENGTH, (this.rows + 1) * PART_LENGTH)) as Replicate);
  }

  protected current(): Estimate {
    return estimateOf(this.#parts, this.model.above);
  }

  override result(): Estimate {
    const estimate = this.current();
    checkSound(this.#parts, estimate);
    return estimate;
  }
}

class TailModel implements ShardedModel<Replicate, Estimate> {
  readonly estimator = CALL;
  readonly runOptions = [];
  readonly leastDraws = REPLICATES * LEAST_CALLS;
  readonly blockRows = 1;
  readonly shards = new Shards(1, 1, 2 * REPLICATES);
  readonly args: readonly unknown[];
  readonly above: number;
  readonly #source: Source;
  readonly #fn: Callback<Point>;

  constructor(distribution: unknown, fn: unknown, above: unknown) {
    const source = (this.#source = checkSource(CALL, "distribution", distribution));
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

  toJSON(): ModelJSON<never> {
    return modelAsJson(this);
  }

  fingerprint(): string {
    return shortHex(digest({ estimator: CALL, args: this.args }));
  }

  traces(): Trace[] {
    if (compiledOf(this.#fn.fn)) return [];
    return tracesOfFunction((out, points) => this.#fn.apply(out, points), this.#source);
  }

  allowsGroup(calls: number): boolean {
    return Number.isInteger(calls) && calls >= LEAST_CALLS && calls <= MOST_CALLS;
  }

  emptyPart(): Replicate {
    return { value: 0, resolution: 1, reached: -Infinity, calls: 0, isStuck: false, outOfReach: 0 };
  }

  inSteps({ id, group }: Draws, from: number): Generator<number, Replicate> {
    seedBlock(id, from);
    return replicate(new Mover(this.#source, this.#fn, drawKey()), this.above, group);
  }

  addRange(_: Replicate, draws: Draws, from: number): Replicate {
    const steps = this.inSteps(draws, from);
    for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
  }

  readonly pack = pack;

  unpack(values: Float64Array): Replicate | undefined {
    const [value, resolution, reached, calls, stuck, outOfReach] = values;
    return values.length === PART_LENGTH
      ? { value, resolution, reached, calls, isStuck: stuck === 1, outOfReach }
      : undefined;
  }

  start(id: StreamId, plan: Plan): TailRun {
    return new TailRun(this, id, plan);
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
export const tailProbability = /* @__PURE__ */ Object.assign(
  (distribution: unknown, fn: unknown, options: RunOptions & { above: number }) => {
    const named = checkNames(CALL, ["above", "n", "rng"], options);
    return Run.now(CALL, new TailModel(distribution, fn, named.above), named);
  },
  {
    model: (distribution: unknown, fn: unknown, options: { above: number }) =>
      new TailModel(distribution, fn, checkNames(CALL, ["above"], options).above),
  },
) as TailProbability;
