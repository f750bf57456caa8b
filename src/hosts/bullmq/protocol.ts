// What a coordinator and its workers agree on. A job names an export, or holds a model as data; never a path, or code to evaluate.

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { isRecord, show } from "../../core/checks/arguments.js";
import type { Job } from "../../studies/jobs/job.js";
import { STREAM_VERSION } from "../../core/streams/stream.js";

export const USUAL_LOCK_MS = 30000;
export const DAY_SECONDS = 86400;
/** How long what an abandoned run leaves is kept. */
export const KEPT = { age: 7 * DAY_SECONDS };

export interface ConnectionOptions {
  /** A redis:// or rediss:// URL. */
  redis: string;
  /** The queue that coordinators and workers share, "variates" by default. */
  queue?: string;
}

/** What a run is of: an export and the hash of its module's file, or a model's JSON and the hash of that. */
export interface Subject {
  name: string;
  module: string;
  json?: string;
}

/** A job's id is that of its run, and then its range. */
export function jobIdOf(run: string, from: number, to: number): string {
  return `${run}-${from}-${to}`;
}

/** The keys that go with a job: its result, and its run's long JSON and reason for having been given up. */
export function keysOf(queue: string, jobId: string): Record<"run" | "result" | "json" | "failure", string> {
  const run = jobId.replace(/-\d+-\d+$/, "");
  const prefix = `variates:${queue}`;
  return {
    run,
    result: `${prefix}:result:${jobId}`,
    json: `${prefix}:json:${run}`,
    failure: `${prefix}:failure:${run}`,
  };
}

/** What a job returns. Its result, the part of each shard, goes by results.ts. */
export interface Receipt {
  milliseconds: number;
}

/** A range of one estimate's stream. A `json` of "" is too long for each job to hold, and lies under the run's key. */
export interface RangeJob extends Subject {
  version: number;
  /** The model's identity: its fingerprint, and what its plain functions gave on fixed draws. */
  model: string;
  key: string;
  stream: number;
  group: number;
  from: number;
  to: number;
}

export async function moduleDigest(url: string): Promise<string> {
  return digestOf((await readFile(new URL(url), "utf8")).replaceAll("\r\n", "\n"));
}

function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

const LONGEST_JSON = 2e6;

export function compiledSubject(call: string, json: string): Subject {
  if (json.length > LONGEST_JSON)
    throw new RangeError(
      `${call}: a model's JSON may have at most ${LONGEST_JSON} characters, got ${json.length}; export it from a module`,
    );
  return { name: "", module: digestOf(json), json };
}

export const LONGEST_JSON_IN_JOB = 1e4;

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isHex =
  (least: number, most = least) =>
  (value: unknown): boolean =>
    typeof value === "string" && value.length >= least && value.length <= most && !/[^0-9a-f]/.test(value);

const FIELDS: Record<keyof RangeJob, (value: unknown) => boolean> = {
  version: isCount,
  name: (value) => typeof value === "string",
  module: isHex(16),
  json: (value) => value === undefined || (typeof value === "string" && value.length <= LONGEST_JSON),
  model: isHex(16, LONGEST_JSON),
  key: isHex(64),
  stream: isCount,
  group: (value) => isCount(value) && (value as number) >= 1,
  from: isCount,
  to: isCount,
};

export function checkJob(data: unknown): RangeJob {
  if (!isRecord(data)) throw new TypeError("the job's payload is not an object");
  if (data.version !== STREAM_VERSION)
    throw new RangeError(
      `the job is for stream version ${show(data.version)}, and this worker has version ${STREAM_VERSION}`,
    );
  const bad = [...Object.keys(FIELDS), ...Object.keys(data)].find(
    (name) => !Object.hasOwn(FIELDS, name) || !FIELDS[name as keyof RangeJob](data[name]),
  );
  if (bad !== undefined) throw new RangeError(`the job's payload has an invalid field ${show(bad)}`);
  return data as unknown as RangeJob;
}

/** Each size of group that a job has comes up in a run of one of these numbers of groups. */
const GROUP_COUNTS = [1, 2, 4, 8, 16, 32];

function hasGroup(job: Job, group: number): boolean {
  return GROUP_COUNTS.some((count) => count * group >= job.leastDraws && job.divide(count * group).group === group);
}

export function checkRange({ from, to, group }: RangeJob, model: Job): void {
  const onShard = from === 0 || model.shards.rangeEnd(0, from, Infinity) === from;
  if (onShard && to > from && to - from <= model.shards.mostInRange && hasGroup(model, group)) return;
  throw new RangeError(`the job's range ${from} to ${to}, in groups of ${group}, is not a run of whole shards`);
}
