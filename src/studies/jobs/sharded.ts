// What threads and machines need of a job: it is cut into shards, each of which is reduced to a part on its own.
// Parts merge in order, so who made them does not matter. Ranges are counted in rows: draws, or antithetic pairs.

import type { Trace } from "../../core/distributions/base/identity.js";
import { JSON_VERSION, asJson } from "../../core/distributions/base/source.js";
import type { ModelJSON } from "../../core/distributions/base/types.js";
import type { StreamId } from "../../core/kernel/index.js";
import { Shards } from "./shards.js";
import type { Model } from "./types.js";

export { Shards };

/** Which rows to reduce: those of one stream, in groups of so many draws. */
export interface Draws {
  readonly id: StreamId;
  readonly group: number;
}

export interface Reducible<Part = unknown, Result = unknown> extends Model<Result> {
  readonly shards: Shards;
  /** The rows in a full block. A shard that is reduced in pieces of these gives the same part. */
  readonly blockRows: number;
  /** The options of a run, besides `n` and `rng`, and the least `n`. */
  readonly runOptions: readonly string[];
  readonly leastDraws: number;
  /** The arguments that it was made from. */
  readonly args: readonly unknown[];
  /** A hash of all but the user's functions that are not compiled. */
  fingerprint(): string;
  /** What its own plain functions give on a few fixed draws, which tells them from others. */
  traces?(): Trace[];
  allowsGroup(group: number): boolean;
  emptyPart(rows: number): Part;
  /** A part with the next rows of its shard added to it. */
  addRange(part: Part, draws: Draws, from: number, to: number): Part;
  /** For a shard that cannot be cut into blocks: the same work in short steps, each of which gives the share that is done. */
  inSteps?(draws: Draws, from: number, to: number): Generator<number | void, Part>;
  pack(part: Part): Float64Array;
  /** Gives undefined if the values are not those of a part of so many rows. */
  unpack(values: Float64Array, rows: number, group: number): Part | undefined;
}

export function modelAsJson({ estimator, args }: Pick<Reducible, "estimator" | "args">): ModelJSON<never> {
  return { version: JSON_VERSION, model: estimator, params: { args: asJson(args, estimator) } };
}

/** The part of each shard from `from` to `to`. */
export function partsOf<Part>(model: Reducible<Part>, draws: Draws, from: number, to: number): Part[] {
  return model.shards
    .within(from, to)
    .map(([start, end]) => model.addRange(model.emptyPart(end - start), draws, start, end));
}
