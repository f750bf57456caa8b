// What a coordinator and its workers agree on. A job names an export, never a path or code.

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { isRecord, show } from "../checks/arguments.js";
import type { ShardedModel } from "../estimates/sharded.js";
import { STREAM_VERSION } from "../streams/stream.js";

export interface ConnectionOptions {
  /** A redis:// or rediss:// URL. */
  redis: string;
  /** The queue that coordinators and workers share, "variates" by default. */
  queue?: string;
}

/** A range of one estimate's stream. Its result is the packed part of each shard, in hexadecimal. */
export interface RangeJob {
  version: number;
  name: string;
  /** Hashes of the module's file, and of the model that it exports. */
  module: string;
  model: string;
  key: string;
  stream: number;
  group: number;
  from: number;
  to: number;
}

export async function moduleDigest(url: string): Promise<string> {
  const text = await readFile(new URL(url), "utf8");
  return createHash("sha256").update(text.replaceAll("\r\n", "\n")).digest("hex").slice(0, 16);
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isHex =
  (length: number) =>
  (value: unknown): boolean =>
    typeof value === "string" && value.length === length && !/[^0-9a-f]/.test(value);

const FIELDS: Record<keyof RangeJob, (value: unknown) => boolean> = {
  version: isCount,
  name: (value) => typeof value === "string",
  module: isHex(16),
  model: isHex(16),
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

export function checkRange({ from, to, group }: RangeJob, model: ShardedModel): void {
  const onShard = from === 0 || model.shards.rangeEnd(0, from, Infinity) === from;
  if (onShard && to > from && to - from <= model.shards.mostInRange && model.allowsGroup(group)) return;
  throw new RangeError(`the job's range ${from} to ${to}, in groups of ${group}, is not a run of whole shards`);
}
