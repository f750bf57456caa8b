// Standard output, of which no byte may be lost in silence.

import { writeFileSync } from "node:fs";
import { type Worker, isMainThread } from "node:worker_threads";
import { fileAt } from "./inputs.js";

export const STANDARD_OUTPUT = 1;

/** Node's stream for a file does not look at how much of a write was taken, as on a disk that is nearly full. */
const isFile = isMainThread && fileAt(STANDARD_OUTPUT) !== undefined;
let outlivesReader = false;

function fail({ code }: NodeJS.ErrnoException): never {
  console.error(`error: cannot write to standard output (${code})`);
  process.exit(1);
}

/** A closed pipe means that the reader has had enough, which is no error. It ends a command that has nothing else to finish. */
export function watchPipes(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") fail(error);
    if (!outlivesReader) process.exit(0);
  });
  process.stderr.on("error", () => undefined);
}

/** For a command that writes a file or serves a queue. */
export function outliveReader(): void {
  outlivesReader = true;
}

/** `onTaken` is never called after a failure, which ends the process. */
export function write(chunk: Uint8Array | string, onTaken?: () => void): void {
  if (!isFile) {
    process.stdout.write(chunk, (error) => error ?? onTaken?.());
    return;
  }
  try {
    writeFileSync(STANDARD_OUTPUT, chunk);
  } catch (error) {
    fail(error as NodeJS.ErrnoException);
  }
  onTaken?.();
}

export const print = (line: string): void => write(`${line}\n`);

/** Passes on what a thread prints. Node's own piping stops at a closed pipe, and the thread then waits for ever. */
export function relay({ stdout, stderr }: Worker): void {
  stdout.on("data", (chunk) => write(chunk));
  stderr.on("data", (chunk) => process.stderr.write(chunk));
}
