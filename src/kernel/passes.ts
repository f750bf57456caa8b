// The module that runs compiled functions, which works in the memory of an instance of the core.

import { OPS, PASSES, type PassesExports } from "./generated.js";
import { instance, laterModules } from "./instance.js";
import { EmbeddedModule } from "./load.js";

export { OPS };
export type Op = (typeof OPS)[number];

const embedded = /* @__PURE__ */ new EmbeddedModule<PassesExports>(PASSES);

export function passes(): PassesExports {
  const home = instance();
  return (home.passes ??= embedded.instantiate(home.exports.memory));
}

/** Makes `init` compile this module too. */
export function includePassesInInit(): void {
  laterModules.add(async (home) => void (home.passes ??= await embedded.instantiateAsync(home.exports.memory)));
}
