// One run of a job: the parts merged so far, and when to stop. Threads and machines differ only in
// who reduces the shards.

import { checkFunction, checkNames, checkNumber, wrongType } from "../../core/checks/arguments.js";
import { POSITIVE, wholeFrom } from "../../core/checks/rules.js";
import { drawsLeft } from "../../core/distributions/base/compiled.js";
import { hasFingerprint, hasResults, identityOf } from "../../core/distributions/base/identity.js";
import { checkRepeatable } from "../../core/distributions/base/source.js";
import { type StreamId, doublesFromHex, toHex } from "../../core/kernel/index.js";
import { withOrigin } from "../results/origin.js";
import { checkRng, createRng } from "../../core/streams/rng.js";
import { type SavedState, damageError, keyFromHex, seal, unseal } from "../../core/streams/state.js";
import { type Accumulator, type Job, type Plan, type RunState, type Steps, toEnd } from "./job.js";
import type { AsyncOptions, Estimate, Progress, RunOptions } from "./types.js";

const CHECKPOINT = {
  model: "hex",
  key: "hex",
  stream: "count",
  n: "count",
  absoluteError: "text",
  relativeError: "text",
  rows: "count",
  tally: "hex",
} as const;

export const TARGETS = ["absoluteError", "relativeError"] as const;

/** Checks the options, and only then takes a stream. */
export function planOf(call: string, options: RunOptions, leastDraws: number): [StreamId, Plan] {
  const n = checkNumber(call, "n", wholeFrom(leastDraws), options.n);
  const [absoluteError, relativeError] = TARGETS.map((name) =>
    options[name] === undefined ? 0 : checkNumber(call, name, POSITIVE, options[name]),
  );
  const { rng = createRng() } = options;
  return [checkRng(call, rng).open(), { n, absoluteError, relativeError, seed: rng.seed }];
}

export class Run<Result = unknown> implements RunState {
  readonly totalRows: number;
  readonly drawsPerRow: number;
  readonly group: number;
  rows = 0;
  stoppedBy: Estimate["stoppedBy"] = "n";
  readonly #accumulator: Accumulator<Result>;
  #identity: string | undefined;

  /** `accumulator` stands in for the job's own, where only the parts are wanted. */
  constructor(
    readonly job: Job<Result>,
    readonly id: StreamId,
    readonly plan: Plan,
    accumulator?: Accumulator<Result>,
  ) {
    const { totalRows, drawsPerRow, group } = job.divide(plan.n);
    this.totalRows = totalRows;
    this.drawsPerRow = drawsPerRow;
    this.group = group;
    this.#accumulator = accumulator ?? job.accumulator(this);
  }

  /** Runs a job on this thread, at once. */
  static now<Result>(call: string, job: Job<Result>, options: RunOptions): Result {
    const run = new Run(job, ...planOf(call, options, job.leastDraws));
    while (!run.finished) run.merge(toEnd(job.reduce(run, run.rows, run.nextEnd)));
    return run.result();
  }

  static resume(call: string, job: Job, checkpoint: unknown): Run {
    const saved = unseal(call, "estimate", CHECKPOINT, checkpoint);
    checkRepeatable(`${call} with resume`, job.args);
    if (!hasFingerprint(job, saved.model))
      throw new RangeError(`${call}: the checkpoint was saved from a different model`);
    if (!hasResults(job, saved.model))
      throw new RangeError(
        `${call}: the checkpoint was saved from a different model, whose functions gave other results on the same draws. Put the code back, or start a new run`,
      );
    const plan = { n: saved.n, absoluteError: Number(saved.absoluteError), relativeError: Number(saved.relativeError) };
    const run = new Run(job, { key: keyFromHex(call, saved.key), index: saved.stream }, plan);
    const values = doublesFromHex(saved.tally);
    if (!values || !run.#restore(values, saved.rows)) throw damageError(call);
    return run;
  }

  #restore(saved: Float64Array, rows: number): boolean {
    if (!this.#accumulator.restore) return true;
    if (rows > this.totalRows || !this.#accumulator.restore(saved, rows)) return false;
    this.#reach(rows);
    return true;
  }

  /**
   * A run for options that may hold a checkpoint, a signal, a listener, and the names in `more`.
   * The stream is taken before the job is awaited, so the order of calls alone decides which it is.
   */
  static async later<Result>(
    call: string,
    options: AsyncOptions<Result>,
    load: () => Job | Promise<Job>,
    more: string[] = [],
  ): Promise<Run<Result>> {
    const checkpoint = (options as { resume?: unknown } | undefined)?.resume;
    const own = checkpoint === undefined ? ["n", "rng", ...TARGETS] : [];
    const named = checkNames(call, [...own, "resume", "signal", "onProgress", ...more], options);
    checkWatchers(call, named);
    if (checkpoint !== undefined) return Run.resume(call, await load(), checkpoint) as Run<Result>;
    const [id, plan] = planOf(call, named as RunOptions, 2);
    const job = await load();
    checkNumber(call, "n", wholeFrom(job.leastDraws), plan.n);
    const refused = TARGETS.find((name) => plan[name] > 0 && !job.takesTargets);
    if (refused)
      throw new TypeError(`${call}: ${refused} is for an estimate of one value, and not for ${job.estimator}`);
    return new Run(job, id, plan) as Run<Result>;
  }

  /** What a checkpoint or a worker must match. */
  get identity(): string {
    return (this.#identity ??= identityOf(this.job, this.plan.n));
  }

  get finished(): boolean {
    return this.stoppedBy === "error" || this.rows >= this.totalRows;
  }

  /** The end of the shard that is to be merged next. */
  get nextEnd(): number {
    return Math.min(this.job.shards.end(this.rows), this.totalRows);
  }

  #reach(rows: number): void {
    this.rows = rows;
    if (this.#accumulator.meetsTarget?.()) this.stoppedBy = "error";
  }

  /** Merges the part of the next shard. */
  merge(part: Float64Array): void {
    const end = this.nextEnd;
    this.#accumulator.add(part, end - this.rows);
    this.#reach(end);
    drawsLeft.inJob = this.finished ? 0 : this.totalRows - end;
  }

  /** The slow work of `result`, for a caller that must not block. */
  *prepare(): Steps<void> {
    yield* this.#accumulator.prepare?.() ?? [];
  }

  /** The result of a finished run. */
  result(): Result {
    return this.#withOrigin(this.#accumulator.finish?.() ?? this.#accumulator.current());
  }

  /** Lets a result's report say how to repeat it. */
  #withOrigin(result: Result): Result {
    const { job, plan, id } = this;
    return withOrigin(result as Result & object, { args: job.args, budget: plan.n, seed: plan.seed, stream: id.index });
  }

  checkpoint(): SavedState {
    const { n, absoluteError, relativeError } = this.plan;
    const stream = { key: toHex(this.id.key), stream: this.id.index };
    const targets = { absoluteError: String(absoluteError), relativeError: String(relativeError) };
    return seal("estimate", {
      model: this.identity,
      ...stream,
      n,
      ...targets,
      rows: this.rows,
      tally: toHex(this.#accumulator.save?.() ?? new Float64Array(0)),
    });
  }

  progress(): Progress<Result> {
    const { rows, totalRows, drawsPerRow } = this;
    return {
      done: rows * drawsPerRow,
      total: totalRows * drawsPerRow,
      estimate: this.#withOrigin(this.#accumulator.current()),
      checkpoint: this.checkpoint(),
    };
  }
}

export function checkWatchers(
  call: string,
  { signal, onProgress }: { signal?: AbortSignal; onProgress?: unknown },
): void {
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function")
    throw wrongType(call, "signal", "an AbortSignal", signal);
  if (onProgress !== undefined) checkFunction(call, "onProgress", onProgress);
  signal?.throwIfAborted();
}
