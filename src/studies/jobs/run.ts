// One run of a model: the shards merged so far, and when to stop. Threads and machines differ only in
// who reduces the shards.

import { checkFunction, checkNames, checkNumber, wrongType } from "../../core/checks/arguments.js";
import { POSITIVE, wholeFrom } from "../../core/checks/rules.js";
import { drawsLeft } from "../../core/distributions/base/compiled.js";
import { hasFingerprint, hasResults, identityOf } from "../../core/distributions/base/identity.js";
import { checkRepeatable } from "../../core/distributions/base/source.js";
import { type StreamId, doublesFromHex, toHex } from "../../core/kernel/index.js";
import { withOrigin } from "../results/origin.js";
import { checkRng, createRng } from "../../core/streams/rng.js";
import type { Seed } from "../../core/streams/seed.js";
import { type SavedState, damageError, keyFromHex, seal, unseal } from "../../core/streams/state.js";
import { type Draws, type Reducible, partsOf } from "./sharded.js";
import type { AsyncOptions, Progress, RunOptions } from "./types.js";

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

export interface Plan {
  readonly n: number;
  /** 0 where there is no target. */
  readonly absoluteError: number;
  readonly relativeError: number;
  readonly seed?: Seed;
}

/** A job that can be cut into shards, and run. */
export interface ShardedModel<Part = unknown, Result = unknown> extends Reducible<Part, Result> {
  start(id: StreamId, plan: Plan): Run<Part, Result>;
}

/** A model may come from another copy of the library, as when a worker's module is bundled apart. */
export function isModel(value: unknown): value is ShardedModel {
  return typeof (value as Partial<ShardedModel> | null | undefined)?.addRange === "function";
}

export const TARGETS = ["absoluteError", "relativeError"] as const;

/** Checks the options, and only then takes a stream. */
function planOf(call: string, options: RunOptions, leastDraws: number): [StreamId, Plan] {
  const n = checkNumber(call, "n", wholeFrom(leastDraws), options.n);
  const [absoluteError, relativeError] = TARGETS.map((name) =>
    options[name] === undefined ? 0 : checkNumber(call, name, POSITIVE, options[name]),
  );
  const { rng = createRng() } = options;
  return [checkRng(call, rng).open(), { n, absoluteError, relativeError, seed: rng.seed }];
}

export abstract class Run<Part = unknown, Result = unknown> implements Draws {
  /** The rows that the budget allows, and those merged so far. */
  readonly totalRows: number;
  rows = 0;
  protected converged = false;
  #identity: string | undefined;

  constructor(
    readonly model: ShardedModel<Part, Result>,
    readonly id: StreamId,
    readonly plan: Plan,
    readonly group: number,
    draws: number,
    readonly drawsPerRow = 1,
  ) {
    this.totalRows = draws / drawsPerRow;
  }

  protected abstract add(part: Part): void;

  /** What a checkpoint keeps of the parts so far, and its inverse. By default that is nothing, so a run that resumes starts again. */
  protected save(): Float64Array {
    return new Float64Array(0);
  }

  protected restore(_call: string, _rows: number, _saved: Float64Array): void {}

  /** The result so far. */
  protected abstract current(): Result;

  /** The result of a finished run. */
  result(): Result {
    return this.current();
  }

  /** Lets a result's report say how to repeat it. */
  signed<T extends object>(result: T): T {
    const { model, plan, id } = this;
    return withOrigin(result, {
      estimator: model.estimator,
      args: model.args,
      budget: plan.n,
      seed: plan.seed,
      stream: id.index,
    });
  }

  /** Runs a model on this thread, at once. */
  static now<Part, Result>(call: string, model: ShardedModel<Part, Result>, options: RunOptions): Result {
    const run = model.start(...planOf(call, options, model.leastDraws));
    while (!run.finished) run.merge(partsOf(model, run, run.rows, run.nextEnd));
    return run.result();
  }

  static resume(call: string, model: ShardedModel, checkpoint: unknown): Run {
    const saved = unseal(call, "estimate", CHECKPOINT, checkpoint);
    checkRepeatable(`${call} with resume`, model.args);
    if (!hasFingerprint(model, saved.model))
      throw new RangeError(`${call}: the checkpoint was saved from a different model`);
    if (!hasResults(model, saved.model))
      throw new RangeError(
        `${call}: the checkpoint was saved from a different model, whose functions gave other results on the same draws. Put the code back, or start a new run`,
      );
    const plan = { n: saved.n, absoluteError: Number(saved.absoluteError), relativeError: Number(saved.relativeError) };
    const run = model.start({ key: keyFromHex(call, saved.key), index: saved.stream }, plan);
    const values = doublesFromHex(saved.tally);
    if (!values) throw damageError(call);
    run.restore(call, saved.rows, values);
    return run;
  }

  /**
   * A run for options that may hold a checkpoint, a signal, a listener, and the names in `more`.
   * The stream is taken before the model is awaited, so the order of calls alone decides which it is.
   */
  static async later<Result>(
    call: string,
    options: AsyncOptions<Result>,
    load: () => ShardedModel | Promise<ShardedModel>,
    more: string[] = [],
  ): Promise<Run<unknown, Result>> {
    const checkpoint = (options as { resume?: unknown } | undefined)?.resume;
    const own = checkpoint === undefined ? ["n", "rng", ...TARGETS] : [];
    const named = checkNames(call, [...own, "resume", "signal", "onProgress", ...more], options);
    checkWatchers(call, named);
    if (checkpoint !== undefined) return Run.resume(call, await load(), checkpoint) as Run<unknown, Result>;
    const [id, plan] = planOf(call, named as RunOptions, 2);
    const model = await load();
    checkNumber(call, "n", wholeFrom(model.leastDraws), plan.n);
    const refused = TARGETS.find((name) => plan[name] > 0 && !model.runOptions.includes(name));
    if (refused)
      throw new TypeError(`${call}: ${refused} is for an estimate of one value, and not for ${model.estimator}`);
    return model.start(id, plan) as Run<unknown, Result>;
  }

  /** What a checkpoint or a worker must match. */
  get identity(): string {
    return (this.#identity ??= identityOf(this.model, this.plan.n));
  }

  get finished(): boolean {
    return this.converged || this.rows >= this.totalRows;
  }

  /** The end of the shard that is to be merged next. */
  get nextEnd(): number {
    return Math.min(this.model.shards.end(this.rows), this.totalRows);
  }

  /** Merges the parts of the next shards, and ignores any past the one that ends the run. */
  merge(parts: readonly Part[]): void {
    for (const part of parts) {
      if (this.finished) return;
      this.add(part);
      this.rows = this.nextEnd;
      drawsLeft.inJob = this.finished ? 0 : this.totalRows - this.rows;
    }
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
      tally: toHex(this.save()),
    });
  }

  progress(): Progress<Result> {
    const { rows, totalRows, drawsPerRow } = this;
    return {
      done: rows * drawsPerRow,
      total: totalRows * drawsPerRow,
      estimate: this.current(),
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
