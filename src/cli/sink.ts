// Where bytes go: standard output, or a file that gets its name only once it is whole.

import { randomUUID } from "node:crypto";
import { open, realpath, rename, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { removeOnExit } from "./guard.js";

export interface Sink {
  /** Resolves once the chunk has been taken, so its memory may be used again. */
  write(chunk: Uint8Array | string): Promise<void>;
  commit(): Promise<void>;
}

/** A closed pipe means that the reader has had enough, which is no error. */
export function exitOnClosedPipe(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") process.exit(0);
    console.error(`error: cannot write to standard output (${error.code})`);
    process.exit(1);
  });
}

export function standardOutput(): Sink {
  return {
    // A failed write never resolves: the stream's error ends the process.
    write: (chunk) => new Promise((resolve) => process.stdout.write(chunk, (error) => error ?? resolve())),
    commit: async () => undefined,
  };
}

export async function fileSink(name: string): Promise<Sink> {
  const refuse = ({ code }: NodeJS.ErrnoException): never => {
    throw new Error(`cannot write ${JSON.stringify(name)} (${code})`);
  };
  const path = await realpath(name).catch(() => name);
  const existing = await stat(path).catch(() => undefined);
  // A device or a pipe is written in place, as renaming would replace it.
  const inPlace = existing !== undefined && !existing.isFile();
  const partial = inPlace
    ? path
    : join(dirname(path), `.${basename(path).slice(0, 60)}.${randomUUID().slice(0, 8)}.part`);
  if (!inPlace) removeOnExit(partial);
  const file = await open(partial, inPlace ? "w" : "wx", existing?.mode).catch(refuse);
  return {
    write: (chunk) => file.writeFile(chunk).catch(refuse),
    async commit(): Promise<void> {
      await file.close().catch(refuse);
      if (!inPlace) await rename(partial, path).catch(refuse);
    },
  };
}
