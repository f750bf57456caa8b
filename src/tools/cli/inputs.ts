// The files that a command reads, which it must never write over.

import fs, { type BigIntStats, type PathLike } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

const STANDARD_INPUT = 0;

/** Whole paths, as a model may change the working folder. */
const inputs = new Set<string | number>([STANDARD_INPUT]);

export function protect(path: PathLike): void {
  inputs.add(path instanceof URL ? fileURLToPath(path) : resolve(String(path)));
}

/** From now on, protects whatever this thread reads: a model's imports, their JSON, and the files that it opens itself. */
export function protectAllReads(): void {
  const readers = [
    [fs, ["open", "openSync", "openAsBlob", "readFile", "readFileSync", "createReadStream"]],
    [fs.promises, ["open", "readFile"]],
  ] as unknown as [Record<string, (...args: unknown[]) => unknown>, string[]][];
  for (const [owner, names] of readers)
    for (const name of names)
      owner[name] = new Proxy(owner[name], {
        apply(read, self, args): unknown {
          const [path] = args;
          if (typeof path === "string" || path instanceof URL || Buffer.isBuffer(path)) protect(path);
          return Reflect.apply(read, self, args);
        },
      });
  syncBuiltinESMExports();
}

/** The regular file at a path or a descriptor, if there is one. */
export function fileAt(place: string | number): BigIntStats | undefined {
  try {
    const stats =
      typeof place === "number" ? fs.fstatSync(place, { bigint: true }) : fs.statSync(place, { bigint: true });
    return stats.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}

/** Files are compared by device and inode, so that no link or other spelling hides one. `name` is the value of --out. */
export function checkNotInput(name: string, place: string | number): void {
  const output = fileAt(place);
  if (!output) return;
  for (const input of inputs) {
    const file = fileAt(input);
    if (file?.ino === output.ino && file.dev === output.dev)
      throw new Error(
        `--out ${JSON.stringify(name)} is a file that this command reads, which would be lost; write to another`,
      );
  }
}
