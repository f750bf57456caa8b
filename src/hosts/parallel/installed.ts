// Threads run a file of the installed package, which a bundler cannot take along. So that file and Piscina are looked up
// when a pool is made, in a way that bundlers leave alone.

import Module from "node:module";
import { dirname, join } from "node:path";
import type { Piscina } from "piscina";

const { createRequire } = Module;

export function findInstalled(): { Piscina: typeof Piscina; filename: string } {
  let cause: unknown;
  // A bundle may have no address of its own, or only the one that it was built from.
  for (const from of [import.meta.url, process.argv[1], join(process.cwd(), "index.js")]) {
    try {
      const manifest = createRequire(from).resolve("variates/package.json");
      return {
        Piscina: createRequire(manifest)("piscina").Piscina,
        filename: join(dirname(manifest), "dist", "node-worker.js"),
      };
    } catch (error) {
      cause ??= error;
    }
  }
  throw new Error(
    'createPool: threads need the package "variates" installed where the program runs, as they load its files. Keep it in node_modules beside the bundle, and list it as external: `external` in esbuild, `externals` in webpack, `serverExternalPackages` in Next.js',
    { cause },
  );
}
