// A run shared out among machines, through a BullMQ queue in Redis.

import { randomUUID } from "node:crypto";
import { checkRepeatable } from "../../core/distributions/base/source.js";
import { isJob } from "../../studies/jobs/job.js";
import { Run } from "../../studies/jobs/run.js";
import type { AsyncOptions, Estimate, Model } from "../../studies/jobs/types.js";
import { toFileUrl } from "../parallel/paths.js";
import { type Reference, checkModelSource, loadModel } from "../parallel/reference.js";
import { checkLabel, checkOptions, connect } from "./connection.js";
import { Coordinator } from "./coordinator.js";
import { type ConnectionOptions, compiledSubject, moduleDigest } from "./protocol.js";

export { startWorker } from "./worker.js";

/** BullMQ logs a few events for each job, and keeps this many. Nothing here reads them. */
const MOST_EVENTS = 1000;

export interface Cluster {
  /**
   * The same as `estimate(model, options)`, on every worker that serves the same module. A model whose functions are
   * all compiled needs no module, but only workers that allow it take it.
   * Called again with the same `id`, after a restart too, it continues that run.
   */
  estimate<Result = Estimate>(
    model: Reference | Model<Result>,
    options: AsyncOptions<Result> & { id?: string },
  ): Promise<Result>;
  /** Stops the runs in progress, which can be continued by id, and disconnects. */
  close(): Promise<void>;
}

/**
 * Connects a coordinator to Redis.
 * @example const cluster = await createCluster({ redis: "redis://localhost:6379" });
 */
export async function createCluster(options: ConnectionOptions): Promise<Cluster> {
  const connection = await connect("createCluster", checkOptions("createCluster", [], options));
  const queue = new connection.bullmq.Queue(connection.queue, {
    connection: connection.client,
    streams: { events: { maxLen: MOST_EVENTS } },
  });
  // A lost connection shows as the failure of the next command.
  queue.on("error", () => undefined);
  const closing = new AbortController();
  const running = new Set<Promise<unknown>>();

  async function estimate(
    model: Reference | Model<unknown>,
    options: AsyncOptions<unknown> & { id?: string },
  ): Promise<unknown> {
    const call = "estimate";
    closing.signal.throwIfAborted();
    const reference = checkModelSource(call, model, toFileUrl);
    const id = checkLabel(call, "id", options?.id ?? randomUUID());
    const run = await Run.later(call, options, () => (isJob(model) ? model : loadModel(call, reference)), ["id"]);
    checkRepeatable("estimate on a cluster", run.job.args);
    const coordinator = new Coordinator(connection, queue, id, run);
    await coordinator.open(
      "json" in reference
        ? compiledSubject(call, reference.json)
        : { module: await moduleDigest(reference.url), name: reference.name },
      !("n" in options) || options.rng !== undefined,
    );
    // Not AbortSignal.any: it holds its sources weakly, so the signal of a timeout can be collected before it fires.
    const stopIfAborted = (): void => [closing.signal, options.signal].forEach((signal) => signal?.throwIfAborted());
    return coordinator.finish(stopIfAborted, options.onProgress);
  }

  return {
    estimate<Result>(model: Reference | Model<Result>, options: AsyncOptions<Result>): Promise<Result> {
      const result = estimate(model, options as AsyncOptions<unknown>) as Promise<Result>;
      const settled = result.catch(() => undefined).finally(() => running.delete(settled));
      running.add(settled);
      return result;
    },
    async close(): Promise<void> {
      closing.abort(new Error("estimate: the cluster is closed"));
      await Promise.all(running);
      if (connection.client.status === "ready") await connection.ask(queue.close()).catch(() => undefined);
      connection.client.disconnect();
    },
  };
}
