// Distributions fitted to data by maximum likelihood, and the test of a fit.

export { fit, fitAll } from "./fit.js";
export type { Fit, Fits } from "./types.js";
export { goodnessOfFit } from "./goodness.js";
