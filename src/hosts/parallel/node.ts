// Threads in Node, kept by Piscina, which replaces any that dies and lets an idle process exit.

import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
// Not the global ones, which are a page's under jsdom.
import { clearInterval, setInterval } from "node:timers";
import { findInstalled } from "./installed.js";
import { toFileUrl } from "./paths.js";
import { type Pool, type PoolOptions, ThreadPool, type Threads, checkPoolOptions } from "./pool.js";
import { transfersOf } from "./tasks.js";

export type { Pool, PoolOptions };

/**
 * Threads that give the same bits as one thread.
 * @example const pool = createPool({ workers: 4 }); await pool.fill(sampler, out); await pool.close();
 */
export function createPool(options?: PoolOptions): Pool {
  const { workers } = checkPoolOptions(options, availableParallelism());
  const { Piscina, filename } = findInstalled();
  // Flags such as --input-type are for the main script, and a worker refuses them.
  const execArgv = process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined;
  const piscina = new Piscina({ filename, execArgv, minThreads: workers, maxThreads: workers, stricterFIFO: true });
  const pending = new Set<(error: Error) => void>();
  // A death between tasks needs no answer, unless it leaves no thread to take those that wait.
  piscina.on("error", (error) => piscina.threads.length === 0 && pending.forEach((reject) => reject(error)));
  // A thread that is being replaced does not keep the process alive for the tasks that wait for it.
  const keepAlive = setInterval(() => undefined, 1e9).unref();
  const run: Threads["run"] = (task, signal) =>
    new Promise((resolve, reject) => {
      pending.add(reject);
      keepAlive.ref();
      if (signal) setMaxListeners(0, signal);
      piscina
        .run(task, { transferList: transfersOf(task) as never, signal })
        .then(resolve, reject)
        .finally(() => {
          pending.delete(reject);
          if (pending.size === 0) keepAlive.unref();
        });
    });
  return new ThreadPool({ run, close: () => (clearInterval(keepAlive), piscina.destroy()), toUrl: toFileUrl }, workers);
}
