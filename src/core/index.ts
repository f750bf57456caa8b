// The thin API over the kernel: generators, samplers and distributions.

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
