// Distributions fitted to data by maximum likelihood, and the test of a fit.

export { type Fit, type Fits, fit, fitAll } from "./fit.js";
export { goodnessOfFit } from "./goodness.js";
