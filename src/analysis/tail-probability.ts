// The chance of a rare event, from independent replicates of subset simulation.

import { checkNames, checkNumber } from "../checks/arguments.js";
import { FINITE, FRACTION } from "../checks/rules.js";
import { Callback } from "../distributions/base/callback.js";
import { type Source, checkSource, digest } from "../distributions/base/source.js";
import type { Drawn, ModelJSON, Samplable } from "../distributions/base/types.js";
import { studentT } from "../distributions/families/student-t.js";
import { type Plan, Run, type ShardedModel } from "../estimates/run.js";
import { type Draws, Shards, modelAsJson } from "../estimates/sharded.js";
import type { Estimate, Model, RunOptions } from "../estimates/types.js";
import { type Point, type StreamId, copyIn, drawKey, exp, log, scoped, seedBlock } from "../kernel/index.js";
import { alignedLines, figure, printedAs } from "../simulations/tables.js";
import { NO_MOMENTS, spreadOf, withValues } from "../statistics/moments.js";
import { allowForSkew } from "../statistics/shape.js";
import { withHidden } from "../statistics/summary.js";
import { damageError, shortHex } from "../streams/state.js";
import { Mover } from "./population.js";
import { type Replicate, replicate } from "./subsets.js";

const CALL = "tailProbability";
/** The spread of at least so many replicates gives the error. A larger run has more of them, which bounds the memory of each. */
const REPLICATES = 16;
const [LEAST_CALLS, MOST_CALLS] = [200, 1 << 17];
const WIDEST = 1024;
/** Past this relative error, a few replicates decide the mean, and most often it is too low. */
const ROUGH = 0.3;
/** With this share of the event at the last uniforms, about as much lies beyond them. */
const MOST_ROUNDED = 0.02;

/** A replicate as numbers. */
const pack = ({ value, resolution, reached, calls, isStuck, rounded }: Replicate): Float64Array =>
  Float64Array.of(value, resolution, reached, calls, +isStuck, rounded);
const PART_LENGTH = 6;

function doubtOf(parts: readonly Replicate[], value: number, error: number, above: number): string | undefined {
  const missed = parts.filter((part) => part.value === 0),
    furthest = figure(missed.reduce((most, { reached }) => Math.max(most, reached), -Infinity));
  if (missed.length > 0)
    return `${missed.length} of ${parts.length} searches did not get above ${figure(above)}, and none of those passed ${furthest}. It may be out of reach, or the function may be flat on the way there. Raise n, or give a function that rises steadily towards the event.`;
  if (parts.reduce((sum, { rounded }) => sum + rounded, 0) > MOST_ROUNDED * parts.length)
    return "The event needs a single draw with a chance of about 1e-16 or less, which no uniform below 1 gives, so the value may be far too low. Use probability, with a proposal that reaches there.";
  if (parts.filter(({ isStuck }) => isStuck).length > parts.length / 4)
    return "The chains stopped moving, so the value may be far from the truth. That happens where small changes in the draws make the function jump, or where the draws that matter have no quantile or come after a trial's first 256.";
  if (error === 0) return "Every draw was above the threshold, so an error of 0 says nothing.";
  return error > ROUGH * value
    ? "The searches disagree widely, so the value and its error are rough. Raise n."
    : undefined;
}

function estimateOf(parts: readonly Replicate[], above: number): Estimate {
  const count = parts.length,
    meanOf = (read: (part: Replicate) => number): number => parts.reduce((sum, part) => sum + read(part), 0) / count,
    value = meanOf((part) => part.value),
    n = Math.round(count * meanOf(({ calls }) => calls));
  let moments = NO_MOMENTS;
  for (const part of parts) moments = scoped(() => withValues(moments, copyIn([part.value])));
  const standardError = count > 1 ? spreadOf(moments, count) : Infinity,
    doubt = doubtOf(parts, value, standardError, above);
  // A product of shares is about log-normal. Its mean keeps a skewness of about twice its relative error, even in logarithms.
  function interval(level = 0.95): [number, number] {
    const tail = (1 - checkNumber("interval", "level", FRACTION, level)) / 2,
      unseen = (-log(tail) * meanOf(({ resolution }) => resolution)) / count,
      share = standardError / value,
      factor = exp(allowForSkew(studentT({ df: Math.max(count - 1, 1) }).isf(tail), 2 * share) * share);
    if (value === 0) return [0, Math.min(unseen, 1)];
    return standardError === 0 ? [Math.max(value - unseen, 0), value] : [value / factor, Math.min(value * factor, 1)];
  }
  const estimate = { value, standardError, n, stoppedBy: "n" as const, warnings: doubt ? [doubt] : [] };
  return printedAs(withHidden(estimate, { interval }), () =>
    alignedLines([
      ["", "chance", "± error", "2.5%", "97.5%", "calls"],
      [
        `above ${figure(above)}`,
        ...[value, standardError, ...interval()].map((x) => figure(Number(x.toPrecision(3)))),
        figure(n),
      ],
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
    this.#fn = new Callback(CALL, "fn", fn as (x: Point) => unknown);
    this.above = checkNumber(CALL, "above", FINITE, above);
    this.args = [source, fn, { above }];
  }

  toJSON(): ModelJSON<never> {
    return modelAsJson(this);
  }

  fingerprint(): string {
    return shortHex(digest({ estimator: CALL, args: this.args }));
  }

  allowsGroup(calls: number): boolean {
    return Number.isInteger(calls) && calls >= LEAST_CALLS && calls <= MOST_CALLS;
  }

  emptyPart(): Replicate {
    return { value: 0, resolution: 1, reached: -Infinity, calls: 0, isStuck: false, rounded: 0 };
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
    const [value, resolution, reached, calls, stuck, rounded] = values;
    return values.length === PART_LENGTH
      ? { value, resolution, reached, calls, isStuck: stuck === 1, rounded }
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
 * The chance that `fn` of a draw is above a threshold, though plain draws would never see it. It calls `fn` at most `n` times, and needs no proposal.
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
