// Summaries of numbers, tests of fit, and posteriors of one parameter.

export { covariance } from "./covariance.js";
export { chiSquareTest, ksTest } from "./fit.js";
export { betaPosterior, credibleInterval, dirichletPosterior, normalPosterior, posterior } from "./posteriors.js";
export { type Summary, createSummary, summarize } from "./summary.js";
