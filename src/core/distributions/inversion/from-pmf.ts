// A mass function as a table of its terms. A tail too long to list, such as a power law's, is smooth
// by then: it is inverted like a density and rounded. Mass beyond a gap is a table of its own.

import { checkNames, checkNumber } from "../../checks/arguments.js";
import { INTEGER } from "../../checks/rules.js";
import { Fn, type Span, exp, keepingEngine, kernel, log } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback } from "../base/callback.js";
import { Derived } from "../base/derived.js";
import { Finite } from "../base/finite.js";
import { type Moments } from "../base/moments.js";
import { withinSupport } from "../base/numeric.js";
import { ScalarMixture } from "../base/scalar-mixture.js";
import type { Scalar } from "../base/scalar.js";
import type { Proposals, Spec } from "../base/source.js";
import type { Support } from "../base/types.js";
import type { Density } from "./density.js";
import { DEFAULT_TOLERANCE, TOLERANCE, checkRange, makeDomain } from "./domain.js";
import { type Probe, massBeyond } from "./far-mass.js";
import { densityOf, noMassError } from "./from-pdf.js";
import { type Inverse, Numerical, type NumericalDistribution, invertDensity, normalisedEach } from "./inverse.js";
import {
  LOG_NEGLIGIBLE,
  type Lattice,
  SHORT_RANGE,
  SMOOTH_STEP,
  type Side,
  checkSide,
  findStart,
  listSide,
} from "./listing.js";

export interface PmfOptions {
  /** The least and the greatest value. They are 0 and Infinity by default. */
  min?: number;
  max?: number;
  /** A value near the bulk of the mass. */
  center?: number;
  /** The largest error allowed in probability, 1e-10 by default. */
  tolerance?: number;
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

/** Below this, rounding in a formula such as lnΓ(k) − lnΓ(k + 3) cannot make a peak look rough. */
const EXACT_BELOW = 1e9;

/** Whether a peak that would matter is too rough for a smooth tail, or the tail has less than half of its term. The whole is exp(logTotal). */
function misses(
  density: Density,
  tail: Inverse,
  { k, level, isSummit }: Probe,
  logTotal: number,
  tolerance: number,
): boolean {
  // A peak of counts is about √k wide.
  if (!isSummit || !(level + log(Math.abs(k) + 1) / 2 > logTotal + log(tolerance))) return false;
  const { min, max } = tail.support;
  const isRough = [k - 1, k + 1].some((next) => next > min && next < max && level - density.logAt(next) > SMOOTH_STEP);
  if (isRough && Math.abs(k) < EXACT_BELOW) return true;
  const held = tail.logNormalizer + log(Math.max(tail.cdf(k + 0.5) - tail.cdf(k - 0.5), 0));
  return level > held + Math.LN2;
}

/** The points with mass that a search has found, and the tables that have been listed around them. */
interface Search {
  readonly found: readonly Probe[];
  tables: number;
}

const MOST_TABLES = 200;

/** Lists the mass around the lattice's start, and then around the highest point on each side that this leaves out. */
function listAround(spec: Spec, density: Density, lattice: Lattice, known?: Search): Pmf | undefined {
  const { call, min, max, tolerance } = lattice;
  const start = max - min < SHORT_RANGE ? min : lattice.start;
  const seen = { top: -Infinity };
  const above = listSide(density, lattice, start, 1, seen);
  const below = listSide(density, lattice, start - 1, -1, seen);
  checkSide(density, lattice, above, start, 1, seen.top);
  checkSide(density, lattice, below, start - 1, -1, seen.top);
  if (seen.top === -Infinity) return undefined;
  const first = start - below.levels.length;
  const last = start + above.levels.length - 1;
  const weights = new Float64Array(below.levels.toReversed().concat(above.levels)).map((level) =>
    exp(level - seen.top),
  );
  const listed = weights.reduce((sum, weight) => sum + weight);
  const table = new Finite(spec, weights, first === 0 ? undefined : weights.map((_, i) => first + i), false);

  const search = known ?? {
    found: massBeyond(density, lattice, {
      min: first,
      max: last,
      start,
      least: seen.top + LOG_NEGLIGIBLE,
      isOpen: above.open || below.open,
    }),
    tables: 0,
  };
  function beyond({ levels, open }: Side, edge: number, step: number): Inverse | Pmf | undefined {
    const logShare = (levels.at(-1) ?? 0) - seen.top + log(levels.length / listed);
    const tail = open ? smoothTail(spec, density, lattice, edge, step, logShare) : undefined;
    const rest = step > 0 ? { min: edge + 1, max } : { min, max: edge - 1 };
    const isMissed = (probe: Probe): boolean =>
      probe.k >= rest.min &&
      probe.k <= rest.max &&
      (!tail || misses(density, tail, probe, seen.top + log(listed), tolerance));
    const highest = search.found.find(isMissed);
    if (!highest || highest.level < search.found[0].level + LOG_NEGLIGIBLE) return tail;
    search.tables++;
    if (search.tables > MOST_TABLES)
      throw new RangeError(
        `${call}: the mass has over ${MOST_TABLES} separate parts; pass a narrower min and max, or number its values in a row and use transform`,
      );
    return listAround(spec, density, { ...lattice, ...rest, start: highest.k }, search);
  }

  const others = [beyond(below, first, -1), beyond(above, last, 1)].filter((part) => part !== undefined);
  const unit = Math.max(seen.top, ...others.map((part) => (part instanceof Pmf ? part.logNormalizer : -Infinity)));
  const masses = Float64Array.of(
    listed * exp(seen.top - unit),
    ...others.map((part) => exp(part.logNormalizer - unit)),
  );
  const total = masses.reduce((sum, mass) => sum + mass);
  const error = others.reduce((sum, part, i) => sum + (part.error * masses[i + 1]) / total, Number.EPSILON);
  const parts = others.map((part) => (part instanceof Pmf ? part : new Rounded(part)));
  const terms = parts.length === 0 ? table : new ScalarMixture(spec, [table, ...parts], masses);
  return new Pmf(spec, { min, max }, terms, density, unit + log(total), error);
}

/** Gives undefined if the mass is 0 wherever it was looked at. */
export function tabulate(spec: Spec, density: Density, lattice: Lattice): Pmf | undefined {
  return keepingEngine(() => {
    const start = lattice.max - lattice.min < SHORT_RANGE ? lattice.min : findStart(density, lattice);
    return listAround(spec, density, { ...lattice, start });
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
