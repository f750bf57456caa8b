import { nextBinomial } from "../engine/binomial";
import { TINY_SHAPE, nextGamma, nextLogGamma } from "../engine/gamma";
import { DiscreteLaw, Law } from "../law";
import { deviance, logBetaScale, logChooseExcess } from "../math/gamma";
import { Integrand } from "../math/quadrature";
import { NEGLIGIBLE, exp, log } from "../math/scalar";
import { shareOf } from "./beta";

/** A stretch of at least this many masses, over which they change smoothly, is an integral with its Euler–Maclaurin term. */
const INTEGRAL_FROM: f64 = 1024;
/** Over such a stretch the log mass moves by at most this much for its slope, and as much for its curvature. */
const LOG_CHANGE: f64 = 8;
/** Below this a mass has too few digits to go on falling. */
const UNDERFLOW: f64 = 1e-320;

/**
 * The log mass of k successes and `rest` failures, for any real k. By Bayes's rule it is the binomial's mass times the
 * prior over the posterior, at any p. At the posterior's mean these are Loader's terms, in which nothing large cancels.
 */
function logMass(k: f64, rest: f64, a: f64, b: f64): f64 {
  const n = k + rest,
    total = a + b + n;
  const p = (a + k) / total,
    q = (b + rest) / total,
    excess = (b * k - a * rest) / total;
  const ofData = logChooseExcess(k, rest) - deviance(k, n * p, excess) - deviance(rest, n * q, -excess),
    ofPrior = logBetaScale(a, b) - deviance(a, (a + b) * p, -excess) - deviance(b, (a + b) * q, excess);
  return ofData + ofPrior - logBetaScale(a + k, b + rest);
}

/** The masses from k successes down to none. */
class LowerTail extends Integrand {
  k: f64 = 0;
  rest: f64 = 0;
  a: f64 = 1;
  b: f64 = 1;

  /** The mass at a distance s below the gap over k. */
  value(s: f64): f64 {
    return exp(logMass(this.k + (0.5 - s), this.rest - (0.5 - s), this.a, this.b));
  }

  sum(k: f64, rest: f64, a: f64, b: f64): f64 {
    this.a = a;
    this.b = b;
    let sum = 0.0,
      mass = exp(logMass(k, rest, a, b));
    // With a of 1 or more, masses that have begun to fall go on falling.
    while (k > 0 && (a < 1 || mass * k > NEGLIGIBLE * sum) && mass > UNDERFLOW) {
      const ratio = (k / (a + (k - 1))) * ((b + rest) / (rest + 1));
      let length = min(0.5 * k, rest);
      if (length >= INTEGRAL_FROM) {
        const curvature = abs(a - 1) / (k * (k + a)) + abs(b - 1) / (rest * (rest + b));
        length = floor(min(length, min(LOG_CHANGE / abs(log(ratio)), sqrt((2 * LOG_CHANGE) / curvature))));
      }
      if (length >= INTEGRAL_FROM) {
        this.k = k;
        this.rest = rest;
        const next = this.value(length + 0.5);
        sum += this.integral(length, 1) + (mass - this.value(-0.5) - (next - this.value(length - 0.5))) / 24;
        mass = next;
      } else {
        sum += mass;
        mass *= ratio;
        length = 1;
      }
      k -= length;
      rest += length;
    }
    return sum + mass;
  }
}
const lowerTail = new LowerTail();

/** A binomial whose p is a beta. */
class BetaBinomial extends DiscreteLaw {
  a: f64 = 1;
  b: f64 = 1;

  set(n: f64, alpha: f64, beta: f64, _d: f64): void {
    this.max = n;
    this.a = alpha;
    this.b = beta;
  }

  /** It counts the rarer outcome, whose chance keeps its precision. */
  draw(): f64 {
    if (min(this.a, this.b) < TINY_SHAPE) {
      const logOdds = nextLogGamma(this.a) - nextLogGamma(this.b);
      return this.successes(shareOf(-abs(logOdds)), logOdds < 0);
    }
    const x = nextGamma(this.a),
      y = nextGamma(this.b);
    return this.successes(min(x, y) / (x + y), x < y);
  }

  successes(rarer: f64, isSuccess: bool): f64 {
    const k = nextBinomial(this.max, rarer);
    return isSuccess ? k : this.max - k;
  }

  logPdf(k: f64): f64 {
    return logMass(k, this.max - k, this.a, this.b);
  }

  summedTail(k: f64, upper: bool): f64 {
    const rest = this.max - k;
    return upper ? lowerTail.sum(rest - 1, k + 1, this.b, this.a) : lowerTail.sum(k, rest, this.a, this.b);
  }

  tail(k: f64, upper: bool): f64 {
    const outer = k >= this.mean(),
      beyond = this.summedTail(k, outer);
    if (outer == upper) return beyond;
    return beyond < 0.9 ? 1 - beyond : this.summedTail(k, upper);
  }

  mean(): f64 {
    return this.max * (this.a / (this.a + this.b));
  }

  variance(): f64 {
    const sum = this.a + this.b;
    return this.mean() * (this.b / sum) * ((sum + this.max) / (sum + 1));
  }
}

export const betaBinomial: Law = new BetaBinomial();
