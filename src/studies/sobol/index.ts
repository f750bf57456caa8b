// Sobol's indices: the share of an output's variance that each input explains.

export type { SobolIndices } from "./index-sums.js";
export { sobolIndices } from "./sobol-indices.js";
