// A mass function as a table of its terms. A tail too long to list, such as a power law's, is smooth
// by then: it is inverted like a density and rounded.

import { checkNames, checkNumber } from "../../checks/arguments.js";
import { INTEGER } from "../../checks/rules.js";
import { Fn, type Span, exp, keepingEngine, kernel, log } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback } from "../base/callback.js";
import { Derived } from "../base/derived.js";
import { Finite } from "../base/finite.js";
import { type Moments, withinSupport } from "../base/numeric.js";
import { ScalarMixture } from "../base/scalar-mixture.js";
import type { Scalar } from "../base/scalar.js";
import type { Proposals, Spec } from "../base/source.js";
import type { Support } from "../base/types.js";
import { noiseAt } from "./cancellation.js";
import type { Density } from "./density.js";
import { DEFAULT_TOLERANCE, TOLERANCE, checkRange, makeDomain } from "./domain.js";
import { densityOf, noMassError } from "./from-pdf.js";
import { type Inverse, Numerical, type NumericalDistribution, invertDensity, normalisedEach } from "./inverse.js";
import { FAILURE_SHARE, OVERFLOW_REACH, overflowError } from "./survey.js";

export interface PmfOptions {
  /** The least and the greatest value. They are 0 and Infinity by default. */
  min?: number;
  max?: number;
  /** A value near the bulk of the mass. */
  center?: number;
  /** The largest error allowed in probability, 1e-10 by default. */
  tolerance?: number;
}

/** A range up to this long is listed in full. */
export const SHORT_RANGE = 1 << 20;
const MOST_TERMS = 1 << 22;
/** A longer listing ends after this many negligible terms in a row, or, once smooth, after `SMOOTH_FROM`. */
const QUIET_RUN = 4096;
const SMOOTH_FROM = 65536;
const LOG_NEGLIGIBLE = -50;
/** The first k whose factorial is past the largest double. */
const FACTORIAL_OVERFLOWS = 171;
/** Mass that ends before this k was meant to. */
const FIRST_OVERFLOW = 32;

export interface Lattice extends Support {
  call: string;
  start: number;
  tolerance: number;
}

/** From here on, a difference such as lnΓ(k) − lnΓ(k + 3) is mostly rounding. */
const NOISE_FROM = 1e13;

/** Whether a level may be rounding alone, which would pass for a peak. */
function isNoise(density: Density, k: number): boolean {
  return Math.abs(k) > NOISE_FROM && noiseAt(density, k, -Math.sign(k)) > 0.1;
}

/** The best of a ladder out from the given start. Unless it is `thorough`, the ladder ends once it has met mass. */
function findStart(density: Density, { min, max, start }: Lattice, thorough = false): number {
  let best = start,
    top = -Infinity;
  for (let distance = 0; distance < INTEGER.max; distance += distance < QUIET_RUN ? 1 : Math.floor(distance / 1024)) {
    for (const k of [start + distance, start - distance]) {
      const level = k >= min && k <= max ? density.logAt(k) : NaN;
      if (level > top && level < Infinity && !isNoise(density, k)) [best, top] = [k, level];
    }
    if (!thorough && top > LOG_NEGLIGIBLE && (distance <= 1 || distance >= QUIET_RUN)) break;
  }
  return best;
}

interface Side {
  readonly levels: number[];
  /** Whether a smooth tail remains. */
  open: boolean;
  /** The points at which the function failed and has been taken as 0, each with the level beside it. */
  readonly failures: { k: number; beside: number }[];
}

/** Lists levels from `first` in the direction of `step`. */
function listSide(density: Density, lattice: Lattice, first: number, step: number, seen: { top: number }): Side {
  const { min, max, call, tolerance } = lattice;
  const inFull = max - min < SHORT_RANGE;
  const side: Side = { levels: [], open: false, failures: [] };
  const { levels, failures } = side;
  for (let k = first, quiet = 0, smooth = 0; k >= min && k <= max && (inFull || quiet < QUIET_RUN); k += step) {
    let level = density.logAt(k);
    const before = levels.at(-1) ?? -Infinity;
    const afterFailure = failures.at(-1)?.k === k - step;
    if (!(level < Infinity)) {
      // A single 0 may be a formula crossing to negative values.
      failures.push({ k, beside: before > -Infinity || afterFailure ? before : (levels.at(-2) ?? before) });
      // Formulas such as λ^k / k! overflow far beyond their mass, and never recover.
      if (seen.top > -Infinity && (before > -Infinity || (quiet > 1 && !inFull))) break;
      level = -Infinity;
    } else if (afterFailure) {
      failures.push({ k: k - step, beside: level });
    }
    levels.push(level);
    seen.top = Math.max(seen.top, level);
    quiet = level > seen.top + LOG_NEGLIGIBLE ? 0 : quiet + 1;
    if (inFull || levels.length < SMOOTH_FROM) continue;
    const slope = Math.abs(exp(level - seen.top) - exp(before - seen.top));
    smooth = slope < tolerance && Math.abs(level - before) < 1e-3 ? smooth + 1 : 0;
    if (smooth > 16 && k !== min && k !== max) return { ...side, open: true };
    if (levels.length > MOST_TERMS) {
      throw new RangeError(
        `${call}: the mass is neither negligible nor smooth by ${k}, after ${MOST_TERMS} terms; pass a narrower min and max, a center, or a larger tolerance`,
      );
    }
  }
  return side;
}

/** Refuses a failure beside mass that matters, and mass that ends as it does where a factorial overflows. */
function checkSide(
  density: Density,
  lattice: Lattice,
  { levels, failures }: Side,
  first: number,
  step: number,
  top: number,
): void {
  const least = top + log(FAILURE_SHARE * Math.min(lattice.tolerance, DEFAULT_TOLERANCE));
  const failure = failures.find(({ beside }) => beside > least || top === -Infinity);
  if (failure) throw density.errorAt(failure.k);
  const last = levels.findLastIndex((level) => level > -Infinity);
  if (!density.isLinear || !(levels[last] > least) || last === levels.length - 1) return;
  const cliff = first + step * (last + 1);
  const failsSoon =
    Math.abs(cliff) >= FIRST_OVERFLOW && failures.some(({ k }) => k / cliff > 1 && k / cliff < OVERFLOW_REACH);
  if (cliff === FACTORIAL_OVERFLOWS || failsSoon) throw overflowError(lattice.call, cliff);
}

/** A continuous distribution, rounded to the nearest whole number. */
class Rounded extends Derived {
  constructor(readonly base: Inverse) {
    const { min, max } = base.support;
    super(base.spec(), { min: min + 0.5, max: max - 0.5 }, { ...base.traits, values: "whole" });
  }

  #round(values: Span): void {
    kernel.affineWithin(values, 1, -0.5, this.support.min, this.support.max);
    kernel.ceilEach(values);
  }

  generate(out: Span): void {
    this.base.generate(out);
    this.#round(out);
  }

  /** Only the tails are ever asked for. They are the base's at ⌊x⌋ + ½. */
  override evaluateEach(fn: Fn, values: Span): void {
    kernel.roundEach(values, false);
    kernel.affine(values, 1, 0.5);
    this.base.evaluateEach(fn, values);
  }

  protected override findMoments(): Moments {
    return this.base;
  }
}

/** The tail past the term at `last`, whose mass is about exp(logShare) of the whole. */
function smoothTail(
  spec: Spec,
  density: Density,
  lattice: Lattice,
  last: number,
  step: number,
  logShare: number,
): Inverse | undefined {
  const { min, max, call, tolerance } = lattice;
  const joined: Density = {
    logAt(x) {
      const k = Math.min(Math.max(Math.floor(x), min), max - 1);
      const left = density.logAt(k),
        right = density.logAt(k + 1);
      return left === -Infinity || right === -Infinity ? density.logAt(Math.round(x)) : left + (x - k) * (right - left);
    },
    errorAt: (x) => density.errorAt(Math.floor(x)),
  };
  const own = Math.min(Math.max(tolerance, 0.1 * tolerance * exp(-logShare)), 1e-8);
  const [from, to] = step > 0 ? [last + 0.5, max + 0.5] : [min - 0.5, last - 0.5];
  return invertDensity(spec, joined, makeDomain(call, from, to, [], own));
}

class Pmf extends Numerical {
  readonly #terms: Scalar;
  readonly #density: Density;

  constructor(
    spec: Spec,
    support: Support,
    terms: Scalar,
    density: Density,
    readonly logNormalizer: number,
    readonly error: number,
  ) {
    super(spec, support, { values: "whole", hasRoughTails: true });
    this.#terms = terms;
    function logAt(k: number): number {
      const own = Number.isInteger(k) ? density.logAt(k) : -Infinity;
      // The listing has shown that the function fails only away from its mass.
      return own < Infinity ? own : -Infinity;
    }
    this.#density = { ...density, logAt };
  }

  generate(out: Span, depth: number): Proposals {
    return this.#terms.generate(out, depth);
  }

  override evaluateEach(fn: Fn, values: Span): void {
    withinSupport(fn, values, this.support, () => {
      if (fn <= Fn.LogPdf) normalisedEach(this.#density, this.logNormalizer, fn, values);
      else this.#terms.evaluateEach(fn, values);
    });
  }

  protected override findMoments(): Moments {
    return this.#terms;
  }
}

/** Gives undefined if the mass is 0 wherever it was looked at. */
export function tabulate(spec: Spec, density: Density, lattice: Lattice): Pmf | undefined {
  return keepingEngine(() => {
    const start = lattice.max - lattice.min < SHORT_RANGE ? lattice.min : findStart(density, lattice);
    const seen = { top: -Infinity };
    const above = listSide(density, lattice, start, 1, seen),
      below = listSide(density, lattice, start - 1, -1, seen);
    checkSide(density, lattice, above, start, 1, seen.top);
    checkSide(density, lattice, below, start - 1, -1, seen.top);
    if (seen.top === -Infinity) return undefined;
    const first = start - below.levels.length,
      last = start + above.levels.length - 1;
    const weights = Float64Array.from(below.levels.toReversed().concat(above.levels), (level) => exp(level - seen.top));
    const listed = weights.reduce((sum, weight) => sum + weight);
    const table = new Finite(spec, weights, first === 0 ? undefined : weights.map((_, i) => first + i), false);

    const tails = (
      [
        [below, first, -1],
        [above, last, 1],
      ] as const
    ).flatMap(([{ levels, open }, edge, step]) => {
      const logShare = (levels.at(-1) ?? 0) - seen.top + log(levels.length / listed);
      return (open && smoothTail(spec, density, lattice, edge, step, logShare)) || [];
    });
    const masses = Float64Array.of(listed, ...tails.map((tail) => exp(tail.logNormalizer - seen.top)));
    const total = masses.reduce((sum, mass) => sum + mass);
    const error = tails.reduce((sum, tail, i) => sum + (tail.error * masses[i + 1]) / total, Number.EPSILON);
    const terms =
      tails.length === 0 ? table : new ScalarMixture(spec, [table, ...tails.map((tail) => new Rounded(tail))], masses);
    return new Pmf(spec, { min: lattice.min, max: lattice.max }, terms, density, seen.top + log(total), error);
  });
}

function fromMasses(call: string, fn: (k: number) => number, inLogs: boolean, options?: PmfOptions): Pmf {
  const density = densityOf(new Callback(call, "fn", fn), inLogs);
  const named = checkNames(call, ["min", "max", "center", "tolerance"], options);
  const [min, max] = checkRange(call, named.min ?? 0, named.max);
  if (min > -Infinity) checkNumber(call, "min", INTEGER, min);
  if (max < Infinity) checkNumber(call, "max", INTEGER, max);
  const start = Math.min(Math.max(checkNumber(call, "center", INTEGER, named.center ?? 0), min), max);
  const tolerance = checkNumber(call, "tolerance", TOLERANCE, named.tolerance ?? DEFAULT_TOLERANCE);
  const spec = { distribution: call, params: { fn, min, max, start, tolerance } };
  const lattice = { call, min, max, start, tolerance };
  // Logarithms have no scale of their own, so no level shows that the mass has been met.
  if (inLogs && named.center === undefined && max - min >= SHORT_RANGE)
    lattice.start = findStart(density, lattice, true);
  const pmf = tabulate(spec, density, lattice);
  if (!pmf) throw noMassError(lattice);
  return pmf;
}

/**
 * The distribution on whole numbers with a mass proportional to `fn`. After set-up, draws never call `fn`.
 * @example fromPmf((k) => 1 / (k * k), { min: 1 });
 */
export function fromPmf(fn: (k: number) => number, options?: PmfOptions): NumericalDistribution {
  return madeBy("fromPmf", [fn, options], fromMasses("fromPmf", fn, false, options));
}

/**
 * The distribution on whole numbers with a mass proportional to exp(`fn`), however large or small that is.
 * @example fromLogPmf((k) => 2000 * Math.log(k) - k, { min: 1 });
 */
export function fromLogPmf(fn: (k: number) => number, options?: PmfOptions): NumericalDistribution {
  return madeBy("fromLogPmf", [fn, options], fromMasses("fromLogPmf", fn, true, options));
}
