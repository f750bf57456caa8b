// Generators and samplers
export { init } from "./kernel/index.js";
export { type Lcg, lcg } from "./streams/lcg.js";
export { type Rng, createRng, restoreRng } from "./streams/rng.js";
export { type Sampler, restoreSampler } from "./streams/sampler.js";
export type { Seed } from "./streams/seed.js";
export type { SavedState } from "./streams/state.js";

// Distributions
export { type CatalogueEntry, catalogue } from "./distributions/base/catalogue.js";
export type { Family } from "./distributions/base/family.js";
export { fromJSON } from "./distributions/base/json.js";
export type {
  Distribution,
  DistributionJSON,
  Samplable,
  Variate,
  VectorDistribution,
  VectorVariate,
} from "./distributions/base/types.js";
export * from "./distributions/families/index.js";

// From data, or from estimates
export { fromInterval } from "./distributions/families/from-interval.js";
export { fromMoments } from "./distributions/families/from-moments.js";
export { fromPercentiles } from "./distributions/families/from-percentiles.js";
export { type Fit, type Fits, fit, fitAll } from "./fitting/fit.js";
export { goodnessOfFit } from "./fitting/goodness.js";

// Built from your own
export { compound } from "./distributions/composition/compound.js";
export { mixture } from "./distributions/composition/mixture.js";
export { transform } from "./distributions/composition/transform.js";
export { truncated } from "./distributions/composition/truncated.js";
export { fromCdf, piecewiseLinear } from "./distributions/inversion/from-cdf.js";
export { fromLogPdf, fromPdf } from "./distributions/inversion/from-pdf.js";
export { fromLogPmf, fromPmf } from "./distributions/inversion/from-pmf.js";
export { fromQuantile } from "./distributions/inversion/from-quantile.js";
export type { NumericalDistribution } from "./distributions/inversion/inverse.js";
export { tabulated } from "./distributions/inversion/tabulated.js";
export { bestProposal, rejection } from "./distributions/rejection/rejection.js";

// Vectors
export { uniformRegion } from "./distributions/vectors/box.js";
export { conditionals } from "./distributions/vectors/conditionals.js";
export { gaussianCopula } from "./distributions/vectors/copula.js";
export { cholesky } from "./distributions/vectors/factor.js";
export { independent } from "./distributions/vectors/independent.js";
export * from "./distributions/vectors/index.js";
export { correlated } from "./distributions/vectors/linear.js";
export { nearestCorrelation } from "./distributions/vectors/nearest-correlation.js";
export { spherical } from "./distributions/vectors/spherical.js";
export { studentTCopula } from "./distributions/vectors/t-copula.js";

// Processes
export * from "./distributions/processes/index.js";
export type { Process } from "./distributions/processes/process.js";

// Estimates, summaries and inference
export { estimate } from "./estimates/async.js";
export { expectation, integrate, probability, volume } from "./estimates/estimators.js";
export type { Estimate, Model, Progress } from "./estimates/types.js";
export { covariance } from "./statistics/covariance.js";
export { chiSquareTest, ksTest } from "./statistics/fit.js";
export {
  betaPosterior,
  credibleInterval,
  dirichletPosterior,
  normalPosterior,
  posterior,
} from "./statistics/posteriors.js";
export { type Summary, createSummary, summarize } from "./statistics/summary.js";

// Simulations
export { type Draw, createDraw } from "./simulations/draw/draw.js";
export type { SimulationResult } from "./simulations/result.js";
export { simulate } from "./simulations/simulate.js";
export { type Simulation, simulation } from "./simulations/simulation.js";

// What follows a run
export { type Bootstrap, bootstrap } from "./analysis/bootstrap.js";
export { type Comparison, compare } from "./analysis/compare.js";
export type { SobolIndices } from "./analysis/index-sums.js";
export { sobolIndices } from "./analysis/sobol-indices.js";
export { tailProbability } from "./analysis/tail-probability.js";

// Posteriors of several parameters
export { mcmc } from "./mcmc/mcmc.js";
export type { McmcResult } from "./mcmc/result.js";
