// Node's threads take their caller's loaders from its flags. But on Node 20, tsx installs itself on the main thread alone.

import Module from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isMainThread } from "node:worker_threads";

const { createRequire } = Module;

/** The flag that loads tsx: by its name, or by the URL that its own command gives. */
const TSX_FLAG = /--import[= ]"?(?:tsx(?:\/esm)?|(file:\S*\/tsx\/dist\/loader\.mjs))(?=["\s]|$)/;

/** Lets this thread import TypeScript, if the process runs under tsx. */
export async function inheritTsx(): Promise<void> {
  const flag = TSX_FLAG.exec([...process.execArgv, process.env.NODE_OPTIONS].join(" "));
  if (isMainThread || !flag) return;
  const require = createRequire(flag[1] ?? join(process.cwd(), "index.js"));
  // `require` would take the CommonJS form of this API, which cannot find the hooks for `import`.
  const api = new URL("api/index.mjs", pathToFileURL(require.resolve("tsx/esm")));
  const { register } = await import(api.href);
  register();
}
