// What a study must say, for one piece of code to give it `.model`, JSON, checkpoints, progress, aborting, pools and clusters.
//
// A run is a range of rows, which are most often trials. It is cut into shards, and each is reduced on its own to a part, which is one
// Float64Array. Parts merge in order, so it does not matter which thread or machine made them.

import { drawsLeft } from "../../core/distributions/base/compiled.js";
import type { Trace } from "../../core/distributions/base/identity.js";
import { JSON_VERSION, asJson, digest } from "../../core/distributions/base/source.js";
import type { ModelJSON } from "../../core/distributions/base/types.js";
import type { StreamId } from "../../core/kernel/index.js";
import type { Seed } from "../../core/streams/seed.js";
import { shortHex } from "../../core/streams/state.js";
import type { Shards } from "./shards.js";
import type { Estimate, Model } from "./types.js";

/** Work that may be paused wherever it yields. It may yield the share of it that is done. */
export type Steps<T> = Generator<number | void, T>;

/** What a run was asked for. */
export interface Plan {
  readonly n: number;
  /** 0 where there is no target. */
  readonly absoluteError: number;
  readonly relativeError: number;
  readonly seed?: Seed;
}

/** How a budget of `n` draws is divided. */
export interface Division {
  /** The rows of the whole run, and the draws that each stands for. */
  readonly totalRows: number;
  readonly drawsPerRow: number;
  /** The draws that belong together, such as those of a hypercube. It is all that a worker learns of `n`. */
  readonly group: number;
}

/** Which rows to reduce: those of one stream, in groups of so many draws. */
export interface Draws {
  readonly id: StreamId;
  readonly group: number;
}

/** What an accumulator may read of its run. */
export interface RunState extends Division, Draws {
  readonly plan: Plan;
  /** The rows that have been merged. */
  readonly rows: number;
  readonly stoppedBy: Estimate["stoppedBy"];
}

/** All that a run keeps of its parts. */
export interface Accumulator<Result> {
  /** Merges the part of the next shard, which has so many rows. */
  add(part: Float64Array, rows: number): void;
  /** Whether the run may stop early. It is asked once after each part. */
  meetsTarget?(): boolean;
  /** The result so far. */
  current(): Result;
  /** Slow work that the final result needs. */
  prepare?(): Steps<void>;
  /** The final result, if that has checks or warnings that `current` lacks. */
  finish?(): Result;
  /** What a checkpoint keeps. Without it, a run that resumes starts again, on the same stream. */
  save?(): Float64Array;
  /** The inverse of `save`. It returns false if the values are not those of so many rows. */
  restore?(saved: Float64Array, rows: number): boolean;
}

/** How a shard can be shared out: `reduce` also takes any whole blocks of it, and their parts join into its own. */
export interface Pieces {
  /** The rows in a block. */
  readonly rows: number;
  join(parts: readonly Float64Array[]): Float64Array;
}

export abstract class Job<Result = unknown> implements Model<Result> {
  /** The name of the study, as the registry has it. */
  abstract readonly estimator: string;
  /** What the job is made from again. */
  abstract readonly args: readonly unknown[];
  abstract readonly shards: Shards;
  /** The least `n`. */
  readonly leastDraws: number = 1;
  /** Whether a run takes `absoluteError` and `relativeError`. */
  readonly takesTargets: boolean = false;

  /** With these, a pool can keep all its threads busy on a short run of slow trials. */
  get pieces(): Pieces | undefined {
    return undefined;
  }

  /** The part of one shard. It should yield after each block. */
  abstract reduce(draws: Draws, from: number, to: number): Steps<Float64Array>;

  /** Whether values from another machine could be the part of a shard of so many rows. */
  abstract isPart(values: Float64Array, rows: number, group: number): boolean;

  abstract accumulator(run: RunState): Accumulator<Result>;

  divide(n: number): Division {
    return { totalRows: n, drawsPerRow: 1, group: 1 };
  }

  /** What the fingerprint hashes. Checkpoints hold that, so it must never change. */
  protected identifiedBy(): object {
    return { estimator: this.estimator, args: this.args };
  }

  /** What the job's own plain functions give on a few fixed draws, which tells them from others. */
  traces(): Trace[] {
    return [];
  }

  fingerprint(): string {
    return shortHex(digest(this.identifiedBy()));
  }

  toJSON(): ModelJSON<never> {
    return { version: JSON_VERSION, model: this.estimator, params: { args: asJson(this.args, this.estimator) } };
  }
}

/** A job may come from another copy of the library, as when a worker's module is bundled apart. */
export function isJob(value: unknown): value is Job {
  return typeof (value as Partial<Job> | null | undefined)?.accumulator === "function";
}

export function toEnd<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** The part of each shard from `from` to `to`. */
export function partsOf(job: Job, draws: Draws, from: number, to: number): Float64Array[] {
  const parts = job.shards.within(from, to).map(([start, end]) => {
    drawsLeft.inJob = to - start;
    return toEnd(job.reduce(draws, start, end));
  });
  drawsLeft.inJob = 0;
  return parts;
}
