// The module for summaries and estimates, which works in the memory of an instance of the core.

import { STATISTICS, type StatisticsExports } from "./generated.js";
import { instance, instanceAsync, laterModules } from "./instance.js";
import { EmbeddedModule } from "./load.js";

const embedded = /* @__PURE__ */ new EmbeddedModule<StatisticsExports>(STATISTICS);

export function statistics(): StatisticsExports {
  const home = instance();
  return (home.statistics ??= embedded.instantiate(home.exports.memory));
}

/**
 * Compiles the kernel asynchronously. Only a host that refuses synchronous compilation needs this.
 * @example await init();
 */
export async function init(): Promise<void> {
  const home = await instanceAsync();
  home.statistics ??= await embedded.instantiateAsync(home.exports.memory);
  for (const load of laterModules) await load(home);
}
