// A law is a parametric family in the kernel: its sampler, density, tails and moments.
//
// Each family has one instance, whose parameters `set` overwrites. Its methods work on the
// standard variable z, and a caller maps that to `location + scale·z`.

import { nextUniform } from "./engine/engine";
import { at, put } from "./layout";
import { placeEach } from "./math/arrays";
import { normalQuantile } from "./math/normal";
import { LOG_2, between, exp } from "./math/scalar";
import { Searchable, solveContinuous, solveDiscrete } from "./solve";

export abstract class Law extends Searchable {
  location: f64 = 0;
  /** 0 makes the law the constant `location`. */
  scale: f64 = 1;
  /** Limits on placed values, where rounding in the placement could leave the support. */
  lowest: f64 = -Infinity;
  highest: f64 = Infinity;
  discrete: bool = false;
  /** Whether `fill` is as quick as a table, so that long streams build none. */
  quick: bool = false;
  /** Whether it has `drawDirectly`. */
  drawsDirectly: bool = false;
  /** Whether z can pass the largest double, so that draws need clamping even when unscaled. */
  overflows: bool = false;
  /** The place of the named method in the family's declaration, from 1. 0 is the default. */
  method: i32 = 0;
  /** Proposals made by a rejection method since this was last cleared. */
  proposals: f64 = 0;

  /** Takes the parameters in their declared order. It must be cheap: it may run once per draw. */
  abstract set(a: f64, b: f64, c: f64, d: f64): void;

  /** For a law that is not standardised, whose range may shrink to one point. */
  constantIf(isConstant: bool, value: f64): void {
    this.location = isConstant ? value : 0;
    this.scale = isConstant ? 0 : 1;
  }

  /** The first element of three arrays whose parameters, each valid alone, do not go together; or −1. */
  firstInadmissible(_count: i32, _a: usize, _b: usize, _c: usize): i32 {
    return -1;
  }

  /** Computes the constants that densities and tails need, and draws do not. */
  prepare(): void {}

  /** One draw from the scalar lane, in bounded expected time and with no table. */
  abstract draw(): f64;

  /** What `set` and `draw` would give, placed, for a law whose draw costs less than selecting it. */
  drawDirectly(_a: f64, _b: f64, _c: f64): f64 {
    return unreachable();
  }

  /** Up to a block of draws. */
  fill(out: usize, count: i32): void {
    drawEach(this, out, count);
  }

  /** One placed draw for each element of three arrays of parameters, which it may overwrite. */
  fillEach(out: usize, count: i32, a: usize, b: usize, c: usize): void {
    drawVarying(this, out, count, a, b, c);
  }

  pdf(z: f64): f64 {
    return exp(this.logPdf(z));
  }

  /** The inverse of `tail`, for 0 < p < 1. */
  quantile(p: f64, upper: bool): f64 {
    return this.discrete ? solveDiscrete(this, p, upper) : solveContinuous(this, p, upper);
  }

  guess(p: f64, upper: bool): f64 {
    return this.mean() + sqrt(this.variance()) * normalQuantile(p, upper);
  }

  abstract mean(): f64;

  abstract variance(): f64;

  /** The point on each side of which the density is monotone, or NaN if there is none. */
  mode(): f64 {
    return NaN;
  }
}

export abstract class PositiveLaw extends Law {
  constructor() {
    super();
    this.min = 0;
  }
}

/** A law on the whole line whose only parameters are a location and a scale. */
export abstract class LocationScaleLaw extends Law {
  set(location: f64, scale: f64, _c: f64, _d: f64): void {
    this.location = location;
    this.scale = scale;
  }

  fillEach(out: usize, count: i32, locations: usize, scales: usize, _c: usize): void {
    this.fill(out, count);
    placeEach(out, locations, scales, count);
  }

  mode(): f64 {
    return 0;
  }
}

/** A law symmetric about 0, whose tails and quantiles come from the law of |Z|. */
export abstract class SymmetricLaw extends Law {
  abstract folded(): Law;

  logPdf(z: f64): f64 {
    return this.folded().logPdf(abs(z)) - LOG_2;
  }

  tail(z: f64, upper: bool): f64 {
    const beyond = 0.5 * tailAt(this.folded(), abs(z), true);
    return z > 0 == upper ? beyond : 1 - beyond;
  }

  quantile(p: f64, upper: bool): f64 {
    if (p == 0.5) return 0;
    const z = this.folded().quantile(2 * min(p, 1 - p), true);
    return p < 0.5 == upper ? z : -z;
  }

  mean(): f64 {
    return 0;
  }

  mode(): f64 {
    return 0;
  }
}

export abstract class DiscreteLaw extends Law {
  constructor() {
    super();
    this.min = 0;
    this.discrete = true;
  }

  /** A draw given that it exceeds `k`. Heavy tails override this with something quicker. */
  drawAbove(k: f64): f64 {
    return max(k + 1, this.quantile(nextUniform() * this.tail(k, true), true));
  }
}

export function drawEach(law: Law, out: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(out, i, law.draw());
}

export function drawVarying(law: Law, out: usize, count: i32, a: usize, b: usize, c: usize): void {
  for (let i = 0; i < count; i++) {
    law.set(at(a, i), at(b, i), at(c, i), 0);
    put(out, i, placed(law, law.draw()));
  }
}

/** A standard value at the law's location and scale. */
@inline export function placed(law: Law, z: f64): f64 {
  return law.scale == 0 ? law.location : between(z * law.scale + law.location, law.lowest, law.highest);
}

/** `tail` for any z. */
export function tailAt(law: Law, z: f64, upper: bool): f64 {
  if (law.discrete) z = floor(z);
  if (z >= law.max) return upper ? 0 : 1;
  if (z < law.min || (z == law.min && !law.discrete)) return upper ? 1 : 0;
  return between(law.tail(z, upper), 0, 1);
}

/** `quantile` for any p on [0, 1]. */
export function quantileAt(law: Law, p: f64, upper: bool): f64 {
  if (p == 0 || p == 1 || law.min == law.max) return upper == (p == 0) ? law.max : law.min;
  return between(law.quantile(p, upper), law.min, law.max);
}

/** P(low < Z ≤ high), from the pair of tails that cancels least. */
export function massBetween(law: Law, low: f64, high: f64): f64 {
  const above = tailAt(law, low, true);
  return above < 0.5 ? above - tailAt(law, high, true) : tailAt(law, high, false) - tailAt(law, low, false);
}

/** A draw from the part of a tail with mass `mass` that lies inside the outermost `beyond`. */
export function drawInTail(law: Law, beyond: f64, mass: f64, upper: bool): f64 {
  return quantileAt(law, beyond + mass * nextUniform(), upper);
}
