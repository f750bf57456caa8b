// The kernel's other modules, which work in the memory of an instance of the core. A bundle holds only those that it calls.

import {
  CHAINS,
  type ChainsExports,
  PASSES,
  POINTS,
  type PassesExports,
  type PointsExports,
  STATISTICS,
  type StatisticsExports,
} from "./generated.js";
import { type Instance, instance, instanceAsync } from "./instance.js";
import { EmbeddedModule } from "./load.js";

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
    return (home.modules[slot] ??= embedded.instantiate(home.exports.memory)) as Exports;
  }
  return Object.assign(exportsOf, {
    load: async (home: Instance) => void (home.modules[slot] ??= await embedded.instantiateAsync(home.exports.memory)),
  });
}

export const statistics = sideModule<StatisticsExports>(0, STATISTICS);
export const points = sideModule<PointsExports>(1, POINTS);
export const chains = sideModule<ChainsExports>(2, CHAINS);
export const passes = sideModule<PassesExports>(3, PASSES);

/** The modules that other entry points bring. */
export const laterModules = /* @__PURE__ */ new Set<SideModule<unknown>>();

/**
 * Compiles the kernel asynchronously. Only a host that refuses synchronous compilation needs this.
 * @example await init();
 */
export async function init(): Promise<void> {
  const home = await instanceAsync();
  for (const module of [statistics, points, chains, ...laterModules]) await module.load(home);
}
