// `variates worker`. Models run on a thread of their own, so that a signal is heard even while one is stuck.

import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads";
import type { WorkerOptions } from "../bullmq/worker.js";
import { oneLine } from "./report.js";

/** How long the range in hand may take to finish after a signal. Another worker takes over one that is given up. */
const GRACE_MS = 3000;

export const isServingThread = !isMainThread && workerData?.serves !== undefined;

export async function serveOnThisThread(): Promise<void> {
  const { startWorker } = await import("../bullmq/worker.js"),
    options: WorkerOptions = workerData.serves;
  const worker = await startWorker({ ...options, onError: ({ message }) => console.error(oneLine(message)) });
  console.log(`serving ${options.module ?? "compiled models"}`);
  parentPort?.once("message", () => worker.close().finally(() => process.exit(0)));
}

/** `script` is the command's own, which the thread runs too. */
export async function serve(script: string, module: string | undefined, flags: WorkerOptions): Promise<void> {
  if (module === undefined && !flags.allowCompiled) throw new Error("missing required argument 'module'");
  const thread = new Worker(new URL(script), { workerData: { serves: { ...flags, module } } });
  let isStopping = false;
  function stop(): void {
    if (isStopping) process.exit(0);
    isStopping = true;
    thread.postMessage("stop");
    setTimeout(() => process.exit(0), GRACE_MS).unref();
  }
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, stop);
  process.exitCode = await new Promise<number>((resolve, reject) => thread.on("exit", resolve).on("error", reject));
}
