import type { Job } from "bullmq";
import { checkFlag, checkFunction, checkNames, checkNumber } from "../checks/arguments.js";
import { wholeFrom } from "../checks/rules.js";
import { installCompiler } from "../compile/json.js";
import { Slicer } from "../estimates/slices.js";
import { toHex } from "../kernel/index.js";
import { toFailure } from "../parallel/failure.js";
import { toFileUrl } from "../parallel/paths.js";
import { type ModelSource, checkReference, loadModel } from "../parallel/reference.js";
import { keyFromHex } from "../streams/state.js";
import { connect } from "./connection.js";
import { type ConnectionOptions, KEPT, type RangeJob, checkJob, checkRange, moduleDigest } from "./protocol.js";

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

const LOCK_MS = wholeFrom(100, 86400000);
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
export async function startWorker(options: WorkerOptions): Promise<{ close(): Promise<void> }> {
  const call = "startWorker";
  const named = checkNames(call, ["redis", "queue", "module", "allowCompiled", "lockMs", "onError"], options);
  const allowCompiled = checkFlag(call, "allowCompiled", named.allowCompiled, false);
  const url =
    allowCompiled && named.module === undefined
      ? undefined
      : checkReference(call, { module: named.module }, toFileUrl).url;
  const lockDuration = checkNumber(call, "lockMs", LOCK_MS, named.lockMs ?? 30000);
  const onError = checkFunction(call, "onError", named.onError ?? ((): void => undefined));
  const digest = url && (await moduleDigest(url));
  if (url) await import(url);
  if (allowCompiled) installCompiler();
  const { bullmq, client, queue, describe, ask } = await connect(call, named);

  function sourceOf({ json, module, name }: RangeJob): ModelSource {
    if (json !== undefined && allowCompiled) return { json };
    if (json !== undefined)
      throw new Error(
        "the job holds a compiled model, which only a worker started with --allow-compiled or allowCompiled runs",
      );
    if (url && module === digest) return { url, name };
    throw new Error(`the job is for a different model file (${module}) than this worker's (${digest ?? "none"})`);
  }

  async function reduceJob(data: unknown, keepLock: () => Promise<void>): Promise<string[]> {
    const job = checkJob(data);
    const model = await loadModel("worker", sourceOf(job));
    if (job.model !== model.fingerprint())
      throw new Error("the job is for a different model than this worker's module makes");
    checkRange(job, model);
    const draws = { id: { key: keyFromHex(call, job.key), index: job.stream }, group: job.group };
    const slicer = new Slicer(SLICE_MS, keepLock),
      parts: string[] = [];
    for (const [from, to] of model.shards.within(job.from, job.to))
      parts.push(toHex(model.pack(await slicer.partOf(model, draws, from, to))));
    return parts;
  }

  // A range gives the same result every time, so one that throws is not tried again.
  async function process(job: Job): Promise<string[]> {
    try {
      return await reduceJob(job.data, lockKeeper(job, lockDuration));
    } catch (error) {
      const failure = toFailure(error);
      onError(new Error(`refused a job: ${failure.message}`));
      throw Object.assign(new bullmq.UnrecoverableError(failure.message), { stack: failure.stack });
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
