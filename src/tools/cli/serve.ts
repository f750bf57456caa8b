// `variates worker`. Models run on a thread of their own, so that a signal is heard even while one is stuck, and so that
// a stuck one can be ended.

import { once } from "node:events";
import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads";
import { USUAL_LOCK_MS } from "../../hosts/bullmq/protocol.js";
import type { WorkerOptions } from "../../hosts/bullmq/worker.js";
import { oneLine } from "./report.js";
import { outliveReader, print, relay } from "./stdout.js";

/** How long the range in hand may take to finish after a signal. Another worker takes over one that is given up. */
const GRACE_MS = 3000;
/** The thread says that it is alive, and is listened to, this many times in the life of a lock. */
const BEATS = 10;

interface Orders {
  readonly options: WorkerOptions;
  readonly stuckOn: string | undefined;
}

const beatOf = ({ lockMs = USUAL_LOCK_MS }: WorkerOptions): number => lockMs / BEATS;

export const isServingThread = !isMainThread && workerData?.serves !== undefined;

/** Each message that it sends is the id of the job in hand, if there is one. */
export async function serveOnThisThread(): Promise<void> {
  const { startSupervised } = await import("../../hosts/bullmq/worker.js"),
    { options, stuckOn }: Orders = workerData.serves;
  let inHand: string | undefined;
  const onJob = (jobId: string | undefined): void => parentPort?.postMessage((inHand = jobId)),
    onError = ({ message }: Error): void => console.error(oneLine(message));
  const worker = await startSupervised({ ...options, onError }, { stuckOn, onJob });
  setInterval(() => onJob(inHand), beatOf(options));
  print(`serving ${options.module ?? "compiled models"}`);
  parentPort?.once("message", () => worker.close().finally(() => process.exit(0)));
}

/** Waits for a thread to exit. It ends one that is silent on a job until the job's lock has lapsed. */
async function watch(thread: Worker, beatMs: number): Promise<{ code: number; stuckOn?: string }> {
  let inHand: string | undefined,
    stuckOn: string | undefined,
    missed = 0;
  thread.on("message", (jobId) => ([inHand, missed] = [jobId, 0]));
  const timer = setInterval(() => {
    if (++missed <= BEATS || inHand === undefined) return;
    stuckOn = inHand;
    void thread.terminate();
  }, beatMs);
  const [code] = await once(thread, "exit").finally(() => clearInterval(timer));
  return { code, stuckOn };
}

/** `script` is the command's own, which the thread runs too. */
export async function serve(script: string, module: string | undefined, flags: WorkerOptions): Promise<void> {
  if (module === undefined && !flags.allowCompiled) throw new Error("missing required argument 'module'");
  outliveReader();
  let thread: Worker | undefined,
    isStopping = false;
  function stop(): void {
    if (isStopping) process.exit(0);
    isStopping = true;
    thread?.postMessage("stop");
    setTimeout(() => process.exit(0), GRACE_MS).unref();
  }
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, stop);
  let stuckOn: string | undefined;
  do {
    const orders: Orders = { options: { ...flags, module }, stuckOn };
    thread = new Worker(new URL(script), { workerData: { serves: orders }, stdout: true, stderr: true });
    relay(thread);
    const end = await watch(thread, beatOf(flags));
    stuckOn = end.stuckOn;
    process.exitCode = stuckOn === undefined ? end.code : 0;
  } while (stuckOn !== undefined && !isStopping);
}
