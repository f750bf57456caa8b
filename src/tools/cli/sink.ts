// Where bytes go: standard output, or a file that gets its name only once it is whole.

import { randomUUID } from "node:crypto";
import { constants } from "node:fs";
import { type FileHandle, access, open, realpath, rename, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { removeOnExit } from "./guard.js";
import { checkNotInput } from "./inputs.js";
import { STANDARD_OUTPUT, write } from "./stdout.js";

export interface Sink {
  /** Resolves once the chunk has been taken, so its memory may be used again. */
  write(chunk: Uint8Array | string): Promise<void>;
  /** For a file that has not got its name yet: starts it anew, and gives the lines that it held. */
  restart?(): Promise<AsyncIterable<string>>;
  commit(): Promise<void>;
}

export const isFileName = (out: string | undefined): out is string => out !== undefined && out !== "-";

export function standardOutput(): Sink {
  checkNotInput("-", STANDARD_OUTPUT);
  return {
    write: (chunk) => new Promise((resolve) => write(chunk, resolve)),
    commit: async () => undefined,
  };
}

export async function fileSink(name: string): Promise<Sink> {
  const refuse = ({ code }: NodeJS.ErrnoException): never => {
    throw new Error(`cannot write ${JSON.stringify(name)} (${code})`);
  };
  const path = await realpath(name).catch(() => name);
  checkNotInput(name, path);
  const existing = await stat(path).catch(() => undefined);
  // Renaming would replace a file that is marked read-only.
  if (existing) await access(path, constants.W_OK).catch(refuse);
  // A device or a pipe is written in place, as renaming would replace it.
  const inPlace = existing !== undefined && !existing.isFile();
  const partial = inPlace
    ? path
    : join(dirname(path), `.${basename(path).slice(0, 60)}.${randomUUID().slice(0, 8)}.part`);
  if (!inPlace) removeOnExit(partial);
  const begin = (): Promise<FileHandle> => open(partial, inPlace ? "w" : "wx", existing?.mode).catch(refuse);
  let file = await begin();
  async function restart(): Promise<AsyncIterable<string>> {
    const earlier = `${partial}.old`;
    removeOnExit(earlier);
    await file.close().catch(refuse);
    await rename(partial, earlier).catch(refuse);
    file = await begin();
    return (await open(earlier).catch(refuse)).readLines();
  }
  return {
    write: (chunk) => file.writeFile(chunk).catch(refuse),
    restart: inPlace ? undefined : restart,
    async commit(): Promise<void> {
      await file.close().catch(refuse);
      // A trial may have read the file since.
      checkNotInput(name, path);
      if (!inPlace) await rename(partial, path).catch(refuse);
    },
  };
}
