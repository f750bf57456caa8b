// Everything that the host can call. Each law is exported as the address of its one instance.

export { BLOCK } from "./layout";
export {
  ENGINE,
  ENGINE_BYTES,
  KEY,
  OWN_LANE,
  fillOpenUniform,
  fillUniform,
  fillWords,
  seedBlock,
  seedDraw,
  seedPicks,
} from "./engine/engine";
export { absorb, threefry } from "./engine/threefry";
export { fillIntegers } from "./engine/bounded";
export { EXPONENTIAL_EDGES, NORMAL_EDGES } from "./engine/ziggurat";
export { exp, expm1, log, log1p, pow, stepDouble } from "./math/scalar";
export { normalAtLogTail } from "./math/normal";
export { logGamma, logGammaStep } from "./math/gamma";
export { expEach, logEach, sineCosineEach } from "./math/vector";
export {
  addEach,
  affineWithin,
  ceilEach,
  clampEach,
  divideEach,
  fillSteps,
  multiplyEach,
  scaleEach,
  sqrtEach,
  stepEach,
  toFloats,
  toIntegers,
} from "./math/arrays";
export { countAboveZero, firstOutOfOrder, firstOutside, normaliseWeights, plainSum, sumOf } from "./math/sums";
export {
  drawLaw,
  drawOnLanes,
  SINGLE_DRAW,
  drawMember,
  evaluateMember,
  drawOnOwnLane,
  evaluateLaw,
  evaluateLawEach,
  evaluateVarying,
  fillLaw,
  fillVarying,
  firstInadmissible,
  lawEnd,
  lawIsQuick,
  lawMean,
  lawVariance,
  selectLaw,
} from "./current";
export { buildAlias, drawAlias, fillAlias, lookUpAlias } from "./tables/alias";
export { buildFinite, evaluateFinite, fillFinite, snapFinite } from "./tables/finite";
export { buildGuide, evaluateInverse, fillInverse } from "./tables/inverse";
export { STRIP_ROOM, buildStrips, fillStrips } from "./tables/strips";
export { WINDOW_HEADER, buildWindow, fillWindow, planWindow } from "./tables/window";
export * from "./collections";
export * from "./resample";
export { copyRows, gatherRows, maskOutside } from "./composition/steps";
export { clampRows } from "./composition/rows";
export * from "./shares";

export { bernoulli } from "./laws/bernoulli";
export { beta } from "./laws/beta";
export { betaBinomial } from "./laws/beta-binomial";
export { binomial } from "./laws/binomial";
export { cauchy } from "./laws/cauchy";
export { chiSquared } from "./laws/chi-squared";
export { exponential } from "./laws/exponential";
export { generalizedExtremeValue, generalizedPareto } from "./laws/extreme-value";
export { fisherF } from "./laws/fisher-f";
export { gamma } from "./laws/gamma";
export { geometric } from "./laws/geometric";
export { gumbel } from "./laws/gumbel";
export { halfNormal } from "./laws/half-normal";
export { hypergeometric } from "./laws/hypergeometric";
export { integers } from "./laws/integers";
export { inverseGamma } from "./laws/inverse-gamma";
export { inverseGaussian } from "./laws/inverse-gaussian";
export { laplace } from "./laws/laplace";
export { logLogistic } from "./laws/log-logistic";
export { logNormal } from "./laws/log-normal";
export { logSeries } from "./laws/log-series";
export { logUniform } from "./laws/log-uniform";
export { logistic } from "./laws/logistic";
export { negativeBinomial } from "./laws/negative-binomial";
export { noncentralChiSquared } from "./laws/noncentral-chi-squared";
export { noncentralF } from "./laws/noncentral-f";
export { normal } from "./laws/normal";
export { pareto } from "./laws/pareto";
export { pert } from "./laws/pert";
export { poisson } from "./laws/poisson";
export { rayleigh } from "./laws/rayleigh";
export { semicircle } from "./laws/semicircle";
export { skewNormal } from "./laws/skew-normal";
export { studentT } from "./laws/student-t";
export { triangular } from "./laws/triangular";
export { truncatedNormal } from "./laws/truncated-normal";
export { uniform } from "./laws/uniform";
export { vonMises } from "./laws/von-mises";
export { weibull } from "./laws/weibull";
export { zipf } from "./laws/zipf";
