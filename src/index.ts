// Generators and samplers
export { init } from "./core/kernel/index.js";
export { type Lcg, lcg } from "./core/streams/lcg.js";
export { type Rng, createRng, restoreRng } from "./core/streams/rng.js";
export { type Sampler, restoreSampler } from "./core/streams/sampler.js";
export type { Seed } from "./core/streams/seed.js";
export type { SavedState } from "./core/streams/state.js";

// Distributions
export { type CatalogueEntry, catalogue } from "./core/distributions/base/catalogue.js";
export type { Family } from "./core/distributions/base/family.js";
export { fromJSON } from "./core/distributions/base/json.js";
export type {
  Distribution,
  DistributionJSON,
  Samplable,
  Variate,
  VectorDistribution,
  VectorVariate,
} from "./core/distributions/base/types.js";
export * from "./core/distributions/families/index.js";

// From data, or from estimates
export { fromInterval } from "./core/distributions/families/from-interval.js";
export { fromMoments } from "./core/distributions/families/from-moments.js";
export { fromPercentiles } from "./core/distributions/families/from-percentiles.js";
export { type Fit, type Fits, fit, fitAll } from "./studies/fit/fit.js";
export { goodnessOfFit } from "./studies/fit/goodness.js";

// Built from your own
export { compound } from "./core/distributions/composition/compound.js";
export { mixture } from "./core/distributions/composition/mixture.js";
export { transform } from "./core/distributions/composition/transform.js";
export { truncated } from "./core/distributions/composition/truncated.js";
export { fromCdf, piecewiseLinear } from "./core/distributions/inversion/from-cdf.js";
export { fromLogPdf, fromPdf } from "./core/distributions/inversion/from-pdf.js";
export { fromLogPmf, fromPmf } from "./core/distributions/inversion/from-pmf.js";
export { fromQuantile } from "./core/distributions/inversion/from-quantile.js";
export type { NumericalDistribution } from "./core/distributions/inversion/inverse.js";
export { tabulated } from "./core/distributions/inversion/tabulated.js";
export { bestProposal, rejection } from "./core/distributions/rejection/rejection.js";

// Vectors
export { uniformRegion } from "./core/distributions/vectors/box.js";
export { conditionals } from "./core/distributions/vectors/conditionals.js";
export { gaussianCopula } from "./core/distributions/vectors/copula.js";
export { cholesky } from "./core/distributions/vectors/factor.js";
export { independent } from "./core/distributions/vectors/independent.js";
export * from "./core/distributions/vectors/index.js";
export { correlated } from "./core/distributions/vectors/linear.js";
export { nearestCorrelation } from "./core/distributions/vectors/nearest-correlation.js";
export { spherical } from "./core/distributions/vectors/spherical.js";
export { studentTCopula } from "./core/distributions/vectors/t-copula.js";

// Processes
export * from "./core/distributions/processes/index.js";
export type { Process } from "./core/distributions/processes/process.js";

// Estimates, summaries and inference
export { estimate } from "./studies/jobs/async.js";
export { expectation, integrate, probability, volume } from "./studies/estimate/estimators.js";
export type { Estimate, Model, Progress } from "./studies/jobs/types.js";
export { covariance } from "./studies/statistics/covariance.js";
export { chiSquareTest, ksTest } from "./studies/statistics/fit.js";
export {
  betaPosterior,
  credibleInterval,
  dirichletPosterior,
  normalPosterior,
  posterior,
} from "./studies/statistics/posteriors.js";
export { type Summary, createSummary, summarize } from "./studies/statistics/summary.js";

// Simulations
export { type Draw, createDraw } from "./studies/simulate/draw/draw.js";
export type { SimulationResult } from "./studies/simulate/result.js";
export { simulate } from "./studies/simulate/simulate.js";
export { type Simulation, simulation } from "./studies/simulate/simulation.js";

// What follows a run
export { type Bootstrap, bootstrap } from "./studies/bootstrap/bootstrap.js";
export { type Comparison, compare } from "./studies/compare/compare.js";
export type { SobolIndices } from "./studies/sobol/index-sums.js";
export { sobolIndices } from "./studies/sobol/sobol-indices.js";
export { tailProbability } from "./studies/tail/tail-probability.js";

// Posteriors of several parameters
export { mcmc } from "./studies/mcmc/mcmc.js";
export type { McmcResult } from "./studies/mcmc/result.js";
