// Posteriors of several parameters, by ensembles of Markov chains.

export { mcmc } from "./mcmc.js";
export type { McmcResult } from "./types.js";
