// Quantiles of laws that have no formula for them, and modes likewise.

import { LARGEST, between, exp, expm1, log, logRatio, middleDouble, stepDouble } from "./math/scalar";

/** What a search needs to know of a law. */
export abstract class Searchable {
  /** The ends of the support of z. */
  min: f64 = -Infinity;
  max: f64 = Infinity;

  /** For z within the support, and whole if the law is discrete. */
  abstract logPdf(z: f64): f64;

  /** P(Z > z) if `upper`, else P(Z ≤ z), for z inside the support. */
  abstract tail(z: f64, upper: bool): f64;

  /** Where the search for a quantile starts. */
  abstract guess(p: f64, upper: bool): f64;
}

/** After this many steps only bisection runs, which ends within 64 more. */
const NEWTON_STEPS = 30;

/**
 * Newton's method on the logarithm of the smaller tail, inside a bracket. The variable is the log
 * of the distance from the lower end, or the log odds if there are two ends, in which power-law
 * tails are straight lines. On the whole line it is z itself.
 */
export function solveContinuous(law: Searchable, p: f64, upper: bool): f64 {
  if (p > 0.5) {
    p = 1 - p;
    upper = !upper;
  }
  const min = law.min,
    max = law.max;
  let low = min,
    high = max;
  let x = law.guess(p, upper);
  if (!(x > low && x < high)) x = max == Infinity ? min + 1 : 0.5 * (min + max);

  let steps = 0;
  while (true) {
    const tail = law.tail(x, upper);
    if (tail == p) return x;
    if (tail < p == upper) high = x;
    else low = x;

    const fromMin = min == -Infinity ? 1 : x - min;
    const toMax = max == Infinity ? 1 : (max - x) / (max - min);
    const error = logRatio(tail, p);
    const step = (upper ? error : -error) * exp(log(tail) - law.logPdf(x) - log(fromMin * toMax));
    let next = min == -Infinity ? x + step : moved(x, min, max, step);
    if (abs(error) < 1e-9 || (next == x && abs(error) < 1)) {
      if (next >= low && next <= high) return next;
    }
    if (steps++ > NEWTON_STEPS || !(next > low && next < high)) next = middleDouble(low, high);
    if (next == low || next == high) return low == min ? low : high;
    x = next;
  }
}

/** x moved by `step` in the log distance or the log odds. */
function moved(x: f64, min: f64, max: f64, step: f64): f64 {
  const growth = expm1(step);
  const share = max == Infinity ? 0 : (x - min) / (max - min);
  const rest = max == Infinity ? 1 : (max - x) / (max - min);
  if (step > -1) return x + ((x - min) * rest * growth) / (1 + share * growth);
  return min + ((x - min) * exp(step)) / (rest + share * exp(step));
}

/** Whether k is at or past the quantile. The slack lets a probability that equals a jump find it. */
function reaches(law: Searchable, k: f64, p: f64, upper: bool): bool {
  if (k >= law.max) return true;
  const smaller = min(p, 1 - p),
    slack = 2e-14 * smaller * (1 - log(smaller));
  return upper ? law.tail(k, true) <= p + slack : law.tail(k, false) >= p - slack;
}

/** The least k that reaches p: strides that grow from the guess, then bisection. */
export function solveDiscrete(law: Searchable, p: f64, upper: bool): f64 {
  const guess = nearest(law.guess(p, upper));
  let low = law.min - 1,
    high = law.max;
  let k = isFinite(guess) ? between(guess, law.min, law.max) : law.min;
  for (let stride = 1.0; k > low && k < high; stride *= stride < 1e6 ? 2 : stride) {
    if (reaches(law, k, p, upper)) high = k;
    else low = k;
    const move = max(stride, abs(k) * f64.EPSILON);
    k += k == high ? -move : move;
  }
  while (true) {
    k = floor(high > 4 * low && low > 0 ? middleDouble(low, high) : 0.5 * low + 0.5 * min(high, LARGEST));
    if (k <= low) k = max(low + 1, stepDouble(low, 1));
    if (k >= high) return high;
    if (reaches(law, k, p, upper)) high = k;
    else low = k;
  }
}

/** The mode of a unimodal density on [low, high], by golden-section search. */
export function searchMode(law: Searchable, low: f64, high: f64): f64 {
  const SHORT = 0.3819660112501051;
  let best = low + SHORT * (high - low);
  let top = law.logPdf(best);
  for (let i = 0; i < 70; i++) {
    const x = best + SHORT * ((high - best > best - low ? high : low) - best);
    const height = law.logPdf(x);
    const loser = height > top ? best : x;
    if (height > top) {
      best = x;
      top = height;
    }
    if (loser < best) low = loser;
    else high = loser;
  }
  return best;
}
