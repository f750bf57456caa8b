import { checkNames } from "../../checks/arguments.js";
import { LARGEST } from "../../checks/rules.js";
import {
  BLOCK,
  Fn,
  LawTable,
  type Span,
  TABLE_DEPTH,
  exp,
  kernel,
  log,
  scoped,
  stepDouble,
} from "../../kernel/index.js";
import { LawHandle } from "../base/declaration.js";
import { Derived } from "../base/derived.js";
import { LawDistribution } from "../base/law.js";
import { type Moments } from "../base/moments.js";
import { settledQuantiles, withinSupport } from "../base/numeric.js";
import { type Part, type Scalar, checkHasFunctions, traitsOf } from "../base/scalar.js";
import { type Spec, generateRows } from "../base/source.js";
import type { Distribution, Support } from "../base/types.js";
import type { Density } from "../inversion/density.js";
import { DEFAULT_TOLERANCE, checkRange, makeDomain } from "../inversion/domain.js";
import { tabulate } from "../inversion/from-pmf.js";
import { Numerical, invertDensity } from "../inversion/inverse.js";
import { SHORT_RANGE } from "../inversion/listing.js";
import { momentsOf } from "../inversion/moments.js";

/** From this mass, drawing and discarding is quicker than inversion. */
const REJECTION_FROM = 0.1;
/** A mass is not taken from tails where it underflows, or is this small a share of what cancels. */
const LEAST_MASS = 1e-280;
const LEAST_SHARE = 1e-5;
/** Nor from tails that are accurate only absolutely, if it is below this. */
const LEAST_COARSE_MASS = 0.05;
/** Such tails usually err by less than this. */
const ROUGH_ERROR = 1e-9;
/** With no density to turn to, the tails serve down to this share of those limits. */
const RESTRICT_BELOW = 1e-3;
/** A long lattice is listed if its points are at most this far apart. */
const WIDEST_GAP = 64;
/** The most rounding noise that is borne in a log density, and the coarsest step between draws over their spread. */
const MOST_NOISE = 1e-6;
const COARSEST_STEP = 1e-8;
/** The normal's own law handles cuts up to this many standard deviations out. */
const FARTHEST_CUT = 1e100;

const normalLaw = /* @__PURE__ */ new LawHandle({ name: "truncatedNormal", summary: "", parameters: [] });

class TruncatedNormal extends LawDistribution {
  readonly #spec: Spec;

  constructor(spec: Spec, values: number[]) {
    super(normalLaw, values, 0);
    this.#spec = spec;
  }

  override spec(): Spec {
    return this.#spec;
  }
}

/** Both tails of the base, just below the interval and at its top. */
interface Cuts {
  cdf: [number, number];
  sf: [number, number];
  mass: number;
}

/** Whether a numerical distribution has an atom at x that was too small for it to find. */
function hasHiddenAtom(base: Scalar, x: number): boolean {
  return base.traits.hasRoughTails === true && base.cdf(x) - base.cdf(stepDouble(x, -1)) > ROUGH_ERROR;
}

function cutsOf(base: Scalar, min: number, max: number): Cuts {
  const keepsEdge = base.discrete || !base.hasDensity || base.snap(min, true) === min || hasHiddenAtom(base, min);
  const below = keepsEdge && min > -Infinity ? stepDouble(min, -1) : min;
  const cdf: Cuts["cdf"] = [base.cdf(below), base.cdf(max)],
    sf: Cuts["sf"] = [base.sf(below), base.sf(max)];
  return { cdf, sf, mass: sf[0] < 0.5 ? sf[0] - sf[1] : cdf[1] - cdf[0] };
}

function hasAtomsWithin(base: Scalar, { min, max }: Support): boolean {
  return base.hasAtoms && base.snap(min, true) <= Math.min(max, LARGEST);
}

class Truncated extends Derived {
  readonly #base: Scalar;
  readonly #cuts: Cuts;
  #table: LawTable | undefined;

  constructor(spec: Spec, base: Scalar, support: Support, cuts: Cuts) {
    super(
      spec,
      support,
      base.discrete || hasAtomsWithin(base, support) ? traitsOf(base) : { ...base.traits, values: "continuous" },
    );
    this.#base = base;
    this.#cuts = cuts;
  }

  override get hasDensity(): boolean {
    return this.#base.hasDensity;
  }

  generate(out: Span, depth: number): void {
    const base = this.#base;
    const { min, max } = this.support;
    if (depth >= TABLE_DEPTH && base instanceof LawDistribution && base.usesDefaultMethod) {
      base.select();
      this.#table ??= new LawTable(base, min, max);
      if (this.#table.fill(out, depth)) return kernel.clampEach(out, min, max);
    }
    if (this.#cuts.mass >= REJECTION_FROM) return this.#discard(out, depth);
    kernel.fillOpenUniform(out);
    this.#quantiles(out, this.#cuts.sf[0] < 0.5);
  }

  #discard(out: Span, depth: number): void {
    const { min, max } = this.support;
    for (let rest = out; rest.count > 0;) {
      const batch = Math.min(BLOCK, Math.ceil((rest.count + 4) / this.#cuts.mass));
      rest = rest.slice(
        scoped(() => kernel.keepWithin(rest, rest.count, generateRows(this.#base, batch, depth), min, max)),
      );
    }
  }

  /** The tail of the base in which a tail of this one cancels least, and its value at that one's end. */
  #anchor(upper: boolean): { baseUpper: boolean; start: number; sign: number } {
    const { cdf, sf } = this.#cuts;
    const baseUpper = upper ? cdf[1] >= 0.5 : sf[0] < 0.5;
    return { baseUpper, start: (baseUpper ? sf : cdf)[upper ? 1 : 0], sign: baseUpper === upper ? 1 : -1 };
  }

  #quantiles(values: Span, upper: boolean): void {
    const { baseUpper, start, sign } = this.#anchor(upper);
    kernel.affineWithin(values, sign * this.#cuts.mass, start, 5e-324, 1 - Number.EPSILON / 2);
    this.#base.evaluateEach(baseUpper ? Fn.Isf : Fn.Quantile, values);
    kernel.clampEach(values, this.support.min, this.support.max);
  }

  override evaluateEach(fn: Fn, values: Span): void {
    const { mass } = this.#cuts;
    withinSupport(fn, values, this.support, () => {
      if (fn >= Fn.Quantile) return settledQuantiles(this, fn, values, () => this.#quantiles(values, fn === Fn.Isf));
      if (fn <= Fn.LogPdf) {
        this.#base.evaluateEach(Fn.LogPdf, values);
        kernel.affine(values, 1, -log(mass));
        return fn === Fn.Pdf ? kernel.expEach(values, 1) : undefined;
      }
      const { baseUpper, start, sign } = this.#anchor(fn === Fn.Sf);
      this.#base.evaluateEach(baseUpper ? Fn.Sf : Fn.Cdf, values);
      kernel.affineWithin(values, sign, -sign * start, 0, 1);
      kernel.affineWithin(values, 1 / mass, 0, 0, 1);
    });
  }

  override snapEach(values: Span, upward: boolean): void {
    const { min, max } = this.support;
    kernel.clampEach(values, upward ? min : -Infinity, upward ? Infinity : max);
    this.#base.snapEach(values, upward);
    kernel.maskOutside(values, values, min, max, upward ? Infinity : -Infinity);
  }

  override restrict(spec: Spec, min: number, max: number): Part | undefined {
    const part = partOf(spec, this.#base, min, max);
    return part && { ...part, logMass: part.logMass - log(this.#cuts.mass) };
  }

  protected override findMoments(): Moments {
    const base = this.#base;
    const { min, max } = this.support;
    if (min === max) return { mean: min, variance: 0 };
    if (!this.hasAtoms) return momentsOf(this) ?? super.findMoments();
    // The quantiles of a numerical base end long before its tail does.
    const listsFurther = base.traits.hasRoughTails && !base.traits.hasRoughDensity;
    const part = listsFurther ? resolved(this.spec(), base, this.support) : undefined;
    return part?.distribution ?? super.findMoments();
  }
}

/** The support within [low, high]. A discrete one ends on its atoms. */
function narrowed(base: Scalar, low: number, high: number): Support {
  const min = Math.max(low, base.support.min),
    max = Math.min(high, base.support.max);
  if (!base.discrete) return { min, max };
  return { min: min > -Infinity ? base.snap(min, true) : min, max: max < Infinity ? base.snap(max, false) : max };
}

function fromLevels(spec: Spec, base: Scalar, { min, max }: Support, logAt: (x: number) => number): Part | undefined {
  const call = spec.distribution;
  const errorAt = (x: number): Error =>
    new RangeError(`${call}: the density of ${base.name} is not a number at x = ${x}`);
  const density: Density = { logAt, errorAt };
  const start = Math.min(Math.max(base.quantile(0.5), min), max);
  const noise = Number.EPSILON * Math.abs(logAt(start));
  if (noise > MOST_NOISE && noise < Infinity) {
    throw new RangeError(
      `${call}: ${start} is so far into the tail of ${base.name} that rounding hides the shape of its density; write that shape with fromLogPdf`,
    );
  }
  const domain = makeDomain(call, min, max, [], DEFAULT_TOLERANCE);
  const distribution = base.discrete
    ? tabulate(spec, density, { call, min, max, start, tolerance: DEFAULT_TOLERANCE })
    : min < max &&
      invertDensity(spec, density, noise > DEFAULT_TOLERANCE ? { ...domain, mostNoise: MOST_NOISE } : domain);
  return distribution ? { distribution, logMass: distribution.logNormalizer } : undefined;
}

/** Whether the density says all about an interval, and a listing of whole numbers would cross every gap in it. */
function isDense(base: Scalar, range: Support): boolean {
  if (!base.discrete) return base.hasDensity && !hasAtomsWithin(base, range);
  const first = base.snap(Math.min(Math.max(base.quantile(0.5), range.min), range.max), true);
  const gap = first < range.max ? base.snap(first + 1, true) - first : first - base.snap(first - 1, false);
  return base.whole && (range.max - range.min < SHORT_RANGE || gap <= WIDEST_GAP);
}

/** For intervals that the base's tails cannot resolve: its log density inverted there, or else the parts of its parts. */
function resolved(spec: Spec, base: Scalar, range: Support): Part | undefined {
  if (isDense(base, range)) return fromLevels(spec, base, range, (x) => base.evaluate(Fn.LogPdf, x));
  return base.restrict?.(spec, range.min, range.max, (inner, min, max) => partOf(spec, inner, min, max));
}

/** The normal has a law of its own. Its draws are distances from the mean, though, and those can be too coarse. */
function normalPart(spec: Spec, base: Scalar, range: Support): Part | undefined {
  const { mean, sd } = base.spec().params as Record<string, number>;
  const { min, max } = range;
  const edge = Math.min(Math.max(mean, min), max),
    cut = (edge - mean) / sd;
  const spread = Math.min(max - min, sd / Math.abs(cut));
  const distance = Math.abs(edge - mean);
  if (Number.EPSILON * distance > COARSEST_STEP * spread && distance > 16 * Math.abs(edge)) {
    const part = fromLevels(spec, base, range, (x) => -((x - edge) / sd) * (cut + (x - edge) / (2 * sd)));
    return part && { ...part, logMass: part.logMass + base.logPdf(edge) };
  }
  if (!((min - mean) / sd < (max - mean) / sd && Math.abs(cut) < FARTHEST_CUT)) return undefined;
  const distribution = new TruncatedNormal(spec, [mean, sd, min, max]);
  return {
    distribution,
    get logMass(): number {
      return base.logPdf(edge) - distribution.logPdf(edge);
    },
  };
}

/** Gives undefined if there is no mass from `low` to `high`. */
function partOf(spec: Spec, base: Scalar, low: number, high: number): Part | undefined {
  const range = narrowed(base, low, high);
  if (!(range.min <= range.max) || range.min === Infinity || range.max === -Infinity) return undefined;
  const isNormal =
    base instanceof LawDistribution && base.usesDefaultMethod && base.name === "normal" && !base.hasAtoms;
  const ownLaw = isNormal && range.min < range.max && normalPart(spec, base, range);
  if (ownLaw) return ownLaw;
  const cuts = cutsOf(base, range.min, range.max);
  const { mass } = cuts;
  const least = base.traits.hasRoughTails
    ? LEAST_COARSE_MASS
    : Math.max(LEAST_MASS, LEAST_SHARE * Math.min(cuts.sf[0], cuts.cdf[1]));
  const unresolved = mass < least && (isDense(base, range) || mass < Math.max(LEAST_MASS, RESTRICT_BELOW * least));
  const part = unresolved && resolved(spec, base, range);
  // The density knows nothing of an atom that its distribution has not found.
  const lostMass = part && base.traits.hasRoughTails && !base.discrete ? mass - exp(part.logMass) : 0;
  const tailError = base instanceof Numerical ? 10 * base.error : 0;
  if (part && !(lostMass > ROUGH_ERROR + tailError + LEAST_SHARE * mass)) return part;
  if (!(mass >= LEAST_MASS)) return undefined;
  return { distribution: new Truncated(spec, base, range, cuts), logMass: log(mass) };
}

/**
 * A distribution given that it lies from `min` to `max`, both included.
 * @example truncated(normal(), { min: 2 });
 */
export function truncated(distribution: Distribution, range: { min?: number; max?: number }): Distribution {
  const call = "truncated";
  const base = checkHasFunctions(call, "distribution", distribution);
  const named = checkNames(call, ["min", "max"], range);
  const [low, high] = checkRange(call, named.min, named.max);
  const spec = { distribution: call, params: { distribution: base, min: low, max: high } };
  const part = partOf(spec, base, low, high);
  if (!part) throw new RangeError(`${call}: ${base.name} has no mass from ${low} to ${high}`);
  return part.distribution;
}
