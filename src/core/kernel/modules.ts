// The kernel's other modules, which work in the memory of an instance of the core. A bundle holds only those that it calls.

import {
  CHAINS,
  type ChainsExports,
  FITTING,
  type FittingExports,
  COMPOSITION,
  type CompositionExports,
  PASSES,
  POINTS,
  type PassesExports,
  type PointsExports,
  STAMP,
  STATISTICS,
  type StatisticsExports,
} from "./generated.js";
import { type Instance, core, instance, instanceAsync } from "./instance.js";
import { EmbeddedModule } from "./load.js";

const isWhole = ({ exports }: Instance): boolean => "resumeProgram" in exports;

export interface SideModule<Exports> {
  /** Its exports in the instance that calls go to. */
  (): Exports;
  load(home: Instance): Promise<void>;
}

/** `slot` is its place among an instance's modules. */
/* @__NO_SIDE_EFFECTS__ */
function sideModule<Exports>(slot: number, hex: string): SideModule<Exports> {
  const embedded = new EmbeddedModule<Exports>(hex);
  function exportsOf(): Exports {
    const home = instance();
    return (home.modules[slot] ??= isWhole(home) ? home.exports : embedded.instantiate(home.exports.memory)) as Exports;
  }
  return Object.assign(exportsOf, {
    load: async (home: Instance) => void (home.modules[slot] ??= await embedded.instantiateAsync(home.exports.memory)),
  });
}

export const statistics = sideModule<StatisticsExports>(0, STATISTICS);
export const points = sideModule<PointsExports>(1, POINTS);
export const chains = sideModule<ChainsExports>(2, CHAINS);
export const passes = sideModule<PassesExports>(3, PASSES);
export const composition = sideModule<CompositionExports>(4, COMPOSITION);
export const fitting = sideModule<FittingExports>(5, FITTING);

/** The modules that other entry points bring. */
export const laterModules = /* @__PURE__ */ new Set<SideModule<unknown>>();

/**
 * Compiles the kernel asynchronously, for a host that refuses to do so synchronously. On one that compiles nothing at run time,
 * pass the module that importing "variates/variates.wasm" gives.
 * @example await init();
 */
export async function init(module?: WebAssembly.Module): Promise<void> {
  if (module !== undefined) {
    if (!(module instanceof WebAssembly.Module))
      throw new TypeError("init: module must be a WebAssembly.Module, compiled from variates/variates.wasm");
    if (WebAssembly.Module.customSections(module, STAMP).length === 0)
      throw new RangeError("init: module must be the variates.wasm of this version of the package");
    core.compiled = module;
  }
  const home = await instanceAsync();
  if (!isWhole(home))
    for (const side of [statistics, points, chains, composition, fitting, ...laterModules]) await side.load(home);
}
