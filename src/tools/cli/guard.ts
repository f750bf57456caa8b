// Removes a partial file however the command ends. A signal is heard only by a thread that is free, so a command that runs
// a user's trials, which may be stuck, runs on another.

import { once } from "node:events";
import { rmSync } from "node:fs";
import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads";
import { relay } from "./stdout.js";

const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** What the thread that runs the command is told: whether its standard error is a terminal. */
const guarded: { isTTY: boolean } | undefined = isMainThread ? undefined : workerData?.guarded;
if (guarded) process.stderr.isTTY = guarded.isTTY;

export const isGuarded = guarded !== undefined;

export function removeOnExit(path: string): void {
  if (isGuarded) return parentPort?.postMessage(path);
  process.on("exit", () => rmSync(path, { force: true }));
  for (const [signal, code] of Object.entries(SIGNALS)) process.on(signal, () => process.exit(code));
}

/** Runs this same command on a thread. `script` is the command's own. */
export async function runGuarded(script: string): Promise<void> {
  const thread = new Worker(new URL(script), {
    argv: process.argv.slice(2),
    workerData: { guarded: { isTTY: process.stderr.isTTY } },
    stdout: true,
    stderr: true,
  });
  relay(thread);
  thread.on("message", removeOnExit);
  [process.exitCode] = await once(thread, "exit");
}
