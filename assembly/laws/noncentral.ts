// A noncentral law is a central one whose first shape is raised by a Poisson count j.
// Densities and tails are sums over j, taken outward from their largest term.

import { nextGamma } from "../engine/gamma";
import { nextPoisson } from "../engine/poisson";
import { nextNormal } from "../engine/ziggurat";
import { PositiveLaw } from "../law";
import { logPoissonTerm } from "../math/gamma";
import { normalQuantile } from "../math/normal";
import { NEGLIGIBLE, exp, log, square } from "../math/scalar";
import { searchMode } from "../solve";

/** Up to this index the recurrence between terms is quicker than a strided sum. */
const RECURRENCE_UP_TO: f64 = 1e4;
/** A log density below this is given by its largest term alone, to full relative accuracy. */
const LOG_HOPELESS: f64 = -1e12;
const MOST_STRIDES = 400;

export abstract class NoncentralLaw extends PositiveLaw {
  /** The first shape, and the mean of j. */
  a: f64 = 1;
  m: f64 = 0;
  /** At the point in hand, term j + 1 of the density is term j times (r0 + r1·j) / ((j + 1)(a + j)). */
  r0: f64 = 0;
  r1: f64 = 0;

  abstract setRatio(z: f64): void;

  abstract centralLogPdf(shape: f64, z: f64): f64;

  abstract centralTail(shape: f64, z: f64, upper: bool): f64;

  /** A point in the bulk, which parts the two tails. */
  abstract centre(): f64;

  /** The standard deviation of log z, roughly. */
  abstract logSpread(): f64;

  /** Half a noncentral chi-squared variate. */
  drawNumerator(): f64 {
    if (this.a <= 0.5) return nextGamma(this.a + nextPoisson(this.m));
    return nextGamma(this.a - 0.5) + square(nextNormal() * Math.SQRT1_2 + sqrt(this.m));
  }

  largestTerm(z: f64): f64 {
    this.setRatio(z);
    const half = 0.5 * (this.a + 1 - this.r1),
      excess = this.r0 - this.a;
    if (excess <= 0 || excess == Infinity) return max(excess, 0);
    const root = sqrt(half * half + excess);
    return ceil(half > 0 ? excess / (root + half) : root - half);
  }

  logWeight(j: f64): f64 {
    return logPoissonTerm(j, this.m, j - this.m);
  }

  /** The terms are smooth over √peak, so every stride-th of them gives the sum to full precision. */
  stridedSum(z: f64, peak: f64, logUnit: f64, ofTail: bool, upper: bool): f64 {
    const stride = max(1, floor(sqrt(peak) / 3));
    let sum = 0.0;
    for (let step = stride, from = peak; from >= peak - stride; from -= stride, step = -stride) {
      for (let j = from, i = 0; j >= 0 && i < MOST_STRIDES; j += step, i++) {
        const term = ofTail
          ? exp(this.logWeight(j)) * this.centralTail(this.a + j, z, upper)
          : exp(this.logWeight(j) + this.centralLogPdf(this.a + j, z) - logUnit);
        sum += term;
        if (term <= NEGLIGIBLE * sum) break;
      }
    }
    return sum * stride;
  }


  @inline ratio(j: f64): f64 {
    return (this.r0 + this.r1 * j) / ((j + 1) * (this.a + j));
  }

  logPdf(z: f64): f64 {
    if (z == 0) return this.centralLogPdf(this.a, 0) - this.m;
    const peak = this.largestTerm(z);
    if (peak == Infinity) return -z;
    const logPeak = this.logWeight(peak) + this.centralLogPdf(this.a + peak, z);
    if (logPeak < LOG_HOPELESS) return logPeak;
    if (peak > RECURRENCE_UP_TO) return logPeak + log(this.stridedSum(z, peak, logPeak, false, false));
    let sum = 1.0;
    for (let j = peak, term = 1.0; term > NEGLIGIBLE; j += 1) sum += term *= this.ratio(j);
    for (let j = peak - 1, term = 1.0; j >= 0 && term > NEGLIGIBLE; j -= 1) sum += term /= this.ratio(j);
    return logPeak + log(sum);
  }

  tail(z: f64, upper: bool): f64 {
    const outer = z > this.centre();
    const peak = this.largestTerm(z);
    const beyond = peak > 1e25 ? 0 : this.stridedSum(z, peak, 0, true, outer);
    if (outer == upper) return beyond;
    return beyond < 0.9 ? 1 - beyond : this.stridedSum(z, peak, 0, true, upper);
  }

  guess(p: f64, upper: bool): f64 {
    return this.centre() * exp(min(this.logSpread(), 3) * normalQuantile(p, upper));
  }

  /** With a first shape below 1 there can be a pole as well as a peak. */
  mode(): f64 {
    return this.a < 1 ? NaN : searchMode(this, 0, 2 * this.centre());
  }
}
