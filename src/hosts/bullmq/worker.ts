import type { Job } from "bullmq";
import { checkFlag, checkFunction, checkNumber } from "../../core/checks/arguments.js";
import { wholeFrom } from "../../core/checks/rules.js";
import { installCompiler } from "../../compile/json.js";
import { hasIdentity } from "../../core/distributions/base/identity.js";
import { Slicer } from "../../studies/jobs/slices.js";
import { toFailure } from "../parallel/failure.js";
import { toFileUrl } from "../parallel/paths.js";
import { type ModelSource, checkReference, loadModel } from "../parallel/reference.js";
import { keyFromHex } from "../../core/streams/state.js";
import { checkOptions, connect } from "./connection.js";
import {
  type ConnectionOptions,
  KEPT,
  type RangeJob,
  type Receipt,
  USUAL_LOCK_MS,
  checkJob,
  checkRange,
  keysOf,
  moduleDigest,
} from "./protocol.js";
import { Outbox } from "./results.js";

export interface WorkerOptions extends ConnectionOptions {
  /** The ES module whose exports jobs may name. */
  module?: string | URL;
  /** Whether to run the compiled models that coordinators send. With it, `module` may be left out. */
  allowCompiled?: boolean;
  /** How long a silent worker keeps its range, 30,000 by default. One block must take under half of it. */
  lockMs?: number;
  /** Hears of refused jobs and of trouble with Redis. */
  onError?: (error: Error) => void;
}

/** What watches a worker from another thread, and ends it if its model is stuck. */
export interface Supervisor {
  /** The job on which the last worker was ended. */
  readonly stuckOn: string | undefined;
  /** Hears of each job as it starts, and of undefined as it ends. */
  onJob(jobId: string | undefined): void;
}

const LOCK_MS = wholeFrom(100, 86400000);
/** BullMQ keeps a failure's text in several places. */
const LONGEST_REASON = 2000;
/** How long the jobs of a run that has been given up are refused. */
const GIVEN_UP_SECONDS = 3600;
/** A lock is renewed, and Redis is heard, only between slices. */
const SLICE_MS = 25;
/** A range fails for good once it has lost this many workers. */
const MOST_STALLS = 5;

/**
 * Renews a job's lock once a quarter of it has passed. BullMQ's timer is not enough: it needs several turns of the event
 * loop for one renewal, and each turn waits for a block. The timer is left to report a renewal that fails.
 */
function lockKeeper(job: Job, lockMs: number): () => Promise<void> {
  let renewed = performance.now();
  return async () => {
    if (performance.now() - renewed < lockMs / 4) return;
    renewed = performance.now();
    await job.extendLock(job.token!, lockMs).catch(() => undefined);
  };
}

/**
 * Serves a module's models to any coordinator on the same queue.
 * @example const worker = await startWorker({ redis: "redis://localhost:6379", module: "./model.js" });
 */
export function startWorker(options: WorkerOptions): Promise<{ close(): Promise<void> }> {
  return startSupervised(options, undefined);
}

export async function startSupervised(
  options: WorkerOptions,
  supervisor: Supervisor | undefined,
): Promise<{ close(): Promise<void> }> {
  const call = "startWorker";
  const named = checkOptions(call, ["module", "allowCompiled", "lockMs", "onError"], options);
  const allowCompiled = checkFlag(call, "allowCompiled", named.allowCompiled, false);
  if (/^\s*rediss?:/i.test(String(named.module)))
    throw new TypeError(
      `${call}: module must be the path of an ES module; give the Redis URL as redis, or with --redis`,
    );
  const url =
    allowCompiled && named.module === undefined
      ? undefined
      : checkReference(call, { module: named.module }, toFileUrl).url;
  const lockDuration = checkNumber(call, "lockMs", LOCK_MS, named.lockMs ?? USUAL_LOCK_MS);
  const onError = checkFunction(call, "onError", named.onError ?? ((): void => undefined));
  const digest = url && (await moduleDigest(url));
  if (url) await import(url);
  if (allowCompiled) installCompiler();
  const connection = await connect(call, named);
  const { bullmq, client, queue, describe, ask } = connection;
  const outbox = new Outbox(connection);
  if (supervisor?.stuckOn !== undefined) {
    const reason = `one block of the model ran for over ${lockDuration} ms, so its thread was ended; look for an endless loop, or raise --lock-ms`;
    onError(new Error(`gave up a run: ${reason}`));
    await ask(client.set(keysOf(queue, supervisor.stuckOn).failure, reason, "EX", GIVEN_UP_SECONDS)).catch((error) => {
      client.disconnect();
      throw error;
    });
  }

  let lastLong: { module: string; json: string } | undefined;
  async function longJson(module: string, jobId: string): Promise<string> {
    const json = lastLong?.module === module ? lastLong.json : await client.get(keysOf(queue, jobId).json);
    if (json === null) throw new Error("the job's model is no longer in Redis, as its run has ended");
    lastLong = { module, json };
    return json;
  }

  async function sourceOf({ json, module, name }: RangeJob, jobId: string): Promise<ModelSource> {
    if (json !== undefined && allowCompiled) return { json: json || (await longJson(module, jobId)) };
    if (json !== undefined)
      throw new Error(
        "the job holds a compiled model, which only a worker started with --allow-compiled or allowCompiled runs",
      );
    if (url && module === digest) return { url, name };
    throw new Error(`the job is for a different model file (${module}) than this worker's (${digest ?? "none"})`);
  }

  async function reduceJob(jobId: string, data: unknown, keepLock: () => Promise<void>): Promise<Receipt> {
    const job = checkJob(data);
    const givenUp = await client.get(keysOf(queue, jobId).failure);
    if (givenUp) throw new Error(givenUp);
    const model = await loadModel("worker", await sourceOf(job, jobId));
    if (!hasIdentity(model, job.model))
      throw new Error(
        "the job is for a different model than this worker's module makes, or its functions give other results here",
      );
    checkRange(job, model);
    const draws = { id: { key: keyFromHex(call, job.key), index: job.stream }, group: job.group };
    const slicer = new Slicer(SLICE_MS, keepLock);
    const parts: Float64Array[] = [];
    const start = performance.now();
    for (const [from, to] of model.shards.within(job.from, job.to))
      parts.push(await slicer.finish(model.reduce(draws, from, to)));
    const milliseconds = performance.now() - start;
    await outbox.send(jobId, parts, keepLock);
    return { milliseconds };
  }

  // A range gives the same result every time, so one that throws is not tried again.
  async function process(job: Job): Promise<Receipt> {
    supervisor?.onJob(job.id);
    try {
      return await reduceJob(String(job.id), job.data, lockKeeper(job, lockDuration));
    } catch (error) {
      const { message, stack } = toFailure(error);
      const reason = message.slice(0, LONGEST_REASON);
      onError(new Error(`refused a job: ${reason}`));
      throw Object.assign(new bullmq.UnrecoverableError(reason), {
        stack: stack.replaceAll(message, reason).slice(0, 4 * LONGEST_REASON),
      });
    } finally {
      supervisor?.onJob(undefined);
    }
  }

  const worker = new bullmq.Worker(queue, process, {
    connection: client,
    lockDuration,
    stalledInterval: lockDuration,
    maxStalledCount: MOST_STALLS,
    // For a job that has expired while it waited, and has lost its own options.
    removeOnFail: KEPT,
  });
  // A coordinator may be killed before it gives a job its expiry, and before the first ended job makes their set.
  const expire = (name: string): void => void client.expire(worker.toKey(name), KEPT.age).catch(() => undefined);
  worker.on("active", ({ id }) => expire(String(id)));
  for (const state of ["completed", "failed"] as const) worker.on(state, () => expire(state));
  worker.on("error", (error) => onError(describe(error)));
  async function close(): Promise<void> {
    const answers = client.status === "ready" && (await ask(client.ping()).catch(() => false));
    await (answers ? worker.close() : ask(worker.close(true)).catch(() => undefined));
    client.disconnect();
  }
  await ask(worker.waitUntilReady()).catch((error) => close().then(() => Promise.reject(error)));
  return { close };
}
