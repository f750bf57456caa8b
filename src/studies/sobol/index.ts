// Sobol's indices: the share of an output's variance that each input explains.

export type { SobolIndices } from "./types.js";
export { sobolIndices } from "./sobol-indices.js";
