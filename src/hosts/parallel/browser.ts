// Threads in a browser: Web Workers, called through Comlink.

import { type Remote, transfer, wrap } from "comlink";
import { type Pool, type PoolOptions, ThreadPool, type Threads, checkPoolOptions } from "./pool.js";
import { CLOSING, type Reply, type Task, type runTask, transfersOf } from "./tasks.js";

export type { Pool, PoolOptions };

class Thread {
  readonly #worker: Worker;
  readonly #call: Remote<typeof runTask>;
  readonly #pending = new Set<(error: Error) => void>();
  dead = false;

  constructor(url: PoolOptions["workerUrl"]) {
    // Bundlers find the worker by this exact form.
    this.#worker = url
      ? new Worker(url, { type: "module" })
      : new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    this.#worker.addEventListener("error", ({ message }) =>
      this.end(message || "its script did not load; pass createPool a workerUrl"),
    );
    this.#worker.addEventListener("message", ({ data }) => data === CLOSING && this.end("it closed itself"));
    this.#call = wrap(this.#worker);
  }

  get load(): number {
    return this.#pending.size;
  }

  run(task: Task, signal?: AbortSignal): Promise<Reply> {
    const stop = (): void => this.end("it was ended for a task that was aborted");
    signal?.throwIfAborted();
    signal?.addEventListener("abort", stop);
    return new Promise<Reply>((resolve, reject) => {
      this.#pending.add(reject);
      this.#call(transfer(task, transfersOf(task)))
        .finally(() => this.#pending.delete(reject))
        .then(resolve, reject);
    }).finally(() => signal?.removeEventListener("abort", stop));
  }

  end(reason: string): void {
    this.dead = true;
    this.#worker.terminate();
    for (const reject of this.#pending) reject(new Error(reason));
  }
}

/**
 * Threads that give the same bits as one thread.
 * @example const pool = createPool({ workers: 4 }); await pool.fill(sampler, out); await pool.close();
 */
export function createPool(options?: PoolOptions): Pool {
  if (typeof Worker === "undefined")
    throw new Error(
      "createPool: this host has no Web Workers. Use `estimate` and `sampler.fill`, which give the same bits on one thread",
    );
  const { workers, workerUrl } = checkPoolOptions(options, globalThis.navigator?.hardwareConcurrency || 4);
  let threads = Array.from({ length: workers }, () => new Thread(workerUrl));
  const host: Threads = {
    run(task, signal) {
      threads = threads.map((thread) => (thread.dead ? new Thread(workerUrl) : thread));
      return threads.reduce((best, thread) => (thread.load < best.load ? thread : best)).run(task, signal);
    },
    close: async () => threads.forEach((thread) => thread.end("the pool is closed")),
    toUrl: (module) => new URL(module, location.href).href,
  };
  return new ThreadPool(host, workers);
}
