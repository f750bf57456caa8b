// TypeScript writes a declaration for every source file, and a user's compiler reads only those that an entry point leads to.

import { readFileSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

export function dropUnusedTypes(folder, entries) {
  const used = new Set(entries);
  // The loop also meets the files that it adds.
  for (const file of used) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, "utf8"));
    for (const { fileName } of importedFiles)
      if (fileName.startsWith(".")) used.add(join(dirname(file), fileName.replace(/\.js$/, ".d.ts")));
  }
  const files = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  for (const file of files) if (file.endsWith(".d.ts") && !used.has(file)) rmSync(file);
}
