// Generators and samplers
export { init } from "./kernel/machine.js";
export { createRng, restoreRng, type Rng } from "./stream/rng.js";
export { restoreSampler, type Sampler } from "./stream/sampler.js";
export type { Seed } from "./stream/seed.js";
export type { SavedState } from "./stream/state.js";
export { lcg, type Lcg } from "./lcg.js";

// Distributions
export type { Distribution, DistributionJSON, Samplable, Variate, VectorDistribution, VectorVariate } from "./types.js";
export type { Family } from "./model/family.js";
export * from "./distributions/index.js";
export { catalogue, type CatalogueEntry } from "./catalogue.js";
export { fromJSON } from "./json.js";

// Built from your own
export type { NumericalDistribution } from "./inversion/inverse.js";
export { compound } from "./custom/compound.js";
export { fromCdf, piecewiseLinear } from "./custom/from-cdf.js";
export { fromLogPdf, fromPdf } from "./custom/from-density.js";
export { fromLogPmf, fromPmf } from "./custom/from-pmf.js";
export { fromQuantile } from "./custom/from-quantile.js";
export { mixture } from "./custom/mixture.js";
export { bestProposal, rejection } from "./custom/rejection.js";
export { transform } from "./custom/transform.js";
export { truncated } from "./custom/truncated.js";

// Vectors
export * from "./vectors/index.js";
export { uniformRegion } from "./vectors/box.js";
export { conditionals } from "./vectors/conditionals.js";
export { gaussianCopula } from "./vectors/copula.js";
export { cholesky } from "./vectors/factor.js";
export { independent } from "./vectors/independent.js";
export { correlated } from "./vectors/linear.js";
export { spherical } from "./vectors/spherical.js";

// Estimates, summaries and inference
export type { Estimate, Model, Progress } from "./estimate/types.js";
export { estimate } from "./estimate/async.js";
export { expectation, integrate, probability, volume } from "./estimate/estimators.js";
export { betaPosterior, credibleInterval, dirichletPosterior, normalPosterior, posterior } from "./statistics/bayes.js";
export { covariance } from "./statistics/covariance.js";
export { chiSquareTest, ksTest } from "./statistics/fit.js";
export { createSummary, summarize, type Summary } from "./statistics/summary.js";
