// The gamma function, and densities in the saddle-point form of Loader (2000), in which no large
// terms cancel however large the parameters are.

import { at, put } from "../layout";
import { LOG_SQRT_2PI, PI, expm1, log, log1p, log1pMinus, logRatio, polynomial } from "./scalar";

/** B(2k) / (2k·(2k − 1)), for k from 1. */
const STIRLING_TERMS = memory.data<f64>([
  1.0 / 12,
  -1.0 / 360,
  1.0 / 1260,
  -1.0 / 1680,
  1.0 / 1188,
  -691.0 / 360360,
  1.0 / 156,
  -3617.0 / 122400,
]);
/** From here, those terms give Stirling's series to full precision. */
const STIRLING_FROM: f64 = 10;

const TABULATED_FACTORIALS = 256;
const STIRLING_ERRORS = memory.data(TABULATED_FACTORIALS * 8, 8);
const LOG_FACTORIALS = memory.data(TABULATED_FACTORIALS * 8, 8);

/** log Γ(x + 1) less Stirling's approximation to it, for x ≥ `STIRLING_FROM`. */
function stirlingError(x: f64): f64 {
  const inverse = 1 / x;
  return inverse * polynomial(STIRLING_TERMS, x < 200 ? 7 : 2, inverse * inverse);
}

export function logGamma(x: f64): f64 {
  if (x == 1 || x == 2) return 0;
  let product = 1.0;
  for (; x < STIRLING_FROM; x += 1) product *= x;
  return (x - 0.5) * log(x) - x + LOG_SQRT_2PI + stirlingError(x) - log(product);
}

for (let k = 1, factorial = 1.0; k < TABULATED_FACTORIALS; k++) {
  factorial *= k;
  put(LOG_FACTORIALS, k, isFinite(factorial) ? log(factorial) : logGamma(k + 1));
  put(STIRLING_ERRORS, k, logFactorialExcess(k) - 0.5 * log(k) - LOG_SQRT_2PI);
}

/** log Γ(x + 1). */
export function logFactorial(x: f64): f64 {
  if (x < TABULATED_FACTORIALS && x == floor(x)) return at(LOG_FACTORIALS, <i32>x);
  if (x < STIRLING_FROM) return logGamma(x + 1);
  return (x + 0.5) * log(x) - x + LOG_SQRT_2PI + stirlingError(x);
}

/** log Γ(x) less (x − ½)·log x − x + log √(2π), for whole x from 1. */
@inline export function wholeStirlingError(x: f64): f64 {
  if (x < TABULATED_FACTORIALS) return at(STIRLING_ERRORS, <i32>x);
  const inverse = 1 / x;
  return inverse * (1.0 / 12 - inverse * inverse * (1.0 / 360));
}

/** log(Γ(x + steps) / (Γ(x)·x^steps)) for whole numbers: the part of a ratio of masses that is not geometric. */
export function logRise(x: f64, steps: f64): f64 {
  if (x < TABULATED_FACTORIALS && x + steps < TABULATED_FACTORIALS) {
    return at(LOG_FACTORIALS, <i32>(x + steps) - 1) - at(LOG_FACTORIALS, <i32>x - 1) - steps * log(x);
  }
  const ratio = steps / x;
  const errors = wholeStirlingError(x + steps) - wholeStirlingError(x);
  return (x + steps - 0.5) * log1pMinus(ratio) + (steps - 0.5) * ratio + errors;
}

/** log Γ(x + step) − log Γ(x), with a small relative error even when `step` is tiny. */
export function logGammaStep(x: f64, step: f64): f64 {
  let sum = 0.0;
  for (; x < STIRLING_FROM; x += 1) sum -= log1p(step / x);
  const growth = log1p(step / x);
  for (let k = 0, power = 1 / x; k < 8; k++, power /= x * x) {
    sum += at(STIRLING_TERMS, k) * power * expm1(-(2 * k + 1) * growth);
  }
  return sum + x * log1pMinus(step / x) - 0.5 * growth + step * log(x + step);
}

const ZETA_3: f64 = 1.2020569031595942;
const ZETA_4: f64 = 1.0823232337111381;
const ZETA_5: f64 = 1.03692775514337;

/** log Γ(1 + 2h) − 2 log Γ(1 + h), by its series where the difference would cancel. */
export function logMomentRatio(h: f64): f64 {
  const series = h * h * ((PI * PI) / 6 - h * (2 * ZETA_3 - h * (3.5 * ZETA_4 - 6 * ZETA_5 * h)));
  return abs(h) < 5e-4 ? series : logGammaStep(1 + h, h) - logGammaStep(1, h);
}

export function logBeta(a: f64, b: f64): f64 {
  return logGamma(min(a, b)) - logGammaStep(max(a, b), min(a, b));
}

/** k·log(k / mean) − (k − mean). The caller gives `excess`, which is k − mean, as exactly as it can. */
export function deviance(k: f64, mean: f64, excess: f64): f64 {
  if (abs(excess) < 0.25 * k) return -k * log1pMinus(-excess / k);
  return k == 0 ? mean : k * logRatio(k, mean) - excess;
}

/** log k! − (k·log k − k). */
export function logFactorialExcess(k: f64): f64 {
  if (k == 0) return 0;
  if (k < STIRLING_FROM) return logFactorial(k) - k * log(k) + k;
  return 0.5 * log(k) + LOG_SQRT_2PI + stirlingError(k);
}

/** log(mean^k·exp(−mean) / k!), for any real k ≥ 0. */
export function logPoissonTerm(k: f64, mean: f64, excess: f64): f64 {
  return -deviance(k, mean, excess) - logFactorialExcess(k);
}

export function logChooseExcess(a: f64, b: f64): f64 {
  return logFactorialExcess(a + b) - logFactorialExcess(a) - logFactorialExcess(b);
}

/** The part of `logBetaTerm` that x and y leave alone. */
export function logBetaScale(a: f64, b: f64): f64 {
  return logChooseExcess(a, b) + log(min(a, b) * (max(a, b) / (a + b)));
}

/** The deviance of counts a and b from shares x and y = 1 − x of their sum. */
export function splitDeviance(a: f64, b: f64, x: f64, y: f64): f64 {
  const excess = a * y - b * x;
  return shareDeviance(a, a + b, x, excess) + shareDeviance(b, a + b, y, -excess);
}

function shareDeviance(k: f64, total: f64, share: f64, excess: f64): f64 {
  const mean = total * share;
  if (mean > 1e-300 || k == 0) return deviance(k, mean, excess);
  return k * (logRatio(k, total) - log(share)) - excess;
}

/** log(x^a·y^b / B(a, b)), where y = 1 − x. */
export function logBetaTerm(a: f64, b: f64, x: f64, y: f64): f64 {
  return logBetaScale(a, b) - splitDeviance(a, b, x, y);
}

/** The log mass of a successes and b failures, with probabilities x and y = 1 − x. */
export function logBinomialTerm(a: f64, b: f64, x: f64, y: f64): f64 {
  return logChooseExcess(a, b) - splitDeviance(a, b, x, y);
}

/** The log density at 0 of a law that starts like `factor`·z^(shape − 1). */
export function logPdfAtZero(shape: f64, factor: f64): f64 {
  return shape == 1 ? log(factor) : shape < 1 ? Infinity : -Infinity;
}
