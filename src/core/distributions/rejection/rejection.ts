import { checkFunction, checkNames, checkNumber } from "../../checks/arguments.js";
import { FINITE, POSITIVE } from "../../checks/rules.js";
import { type Fn, type Point, type Span, exp, log, pow } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback, showPoint } from "../base/callback.js";
import { Derived } from "../base/derived.js";
import type { Moments } from "../base/moments.js";
import { Scalar, checkHasFunctions, traitsOf } from "../base/scalar.js";
import { type Proposals, type Source, type Spec, checkSource } from "../base/source.js";
import type { Distribution, VectorDistribution, VectorVariate } from "../base/types.js";
import { Vector } from "../base/vector.js";
import { climb } from "../inversion/climb.js";
import { DEFAULT_TOLERANCE, makeDomain } from "../inversion/domain.js";
import { densityOf, noMassError } from "../inversion/from-pdf.js";
import { tabulate } from "../inversion/from-pmf.js";
import { invertDensity } from "../inversion/inverse.js";
import { type Peak, type Target, findPeak, findVectorPeak } from "./bound.js";
import { Envelope, ROUNDING, boundTooSmall } from "./envelope.js";

/** A target density or mass, which need not be normalised: plain, or in logarithms. */
export type TargetParams<X> =
  { target: (x: X) => number; logTarget?: never } | { logTarget: (x: X) => number; target?: never };

export type RejectionParams<X, P> = TargetParams<X> & {
  /** The target is taken as 0 outside this distribution's support. */
  proposal: P;
  /** A c with target(x) ≤ c·proposal.pdf(x) everywhere. It is found when left out. */
  bound?: number;
  /** The same in logarithms, for a bound that would overflow. */
  logBound?: number;
  /** A cheaper function that is never above the target, and in logarithms if that is. */
  squeeze?: (x: X) => number;
};

/** The bound in use. For a normalised target, it is the mean number of trials per draw. */
export interface Bounded {
  readonly bound: number;
  readonly logBound: number;
}

/** A bound that is found keeps this far above the largest ratio seen, in its logarithm. */
const MARGIN = 0.001;
const VECTOR_MARGIN = 0.005;
const PARAMETER_GRID = 24;

function specOf({ target, proposal, logBound }: Envelope): Spec {
  return { distribution: target.callback.call, params: { target: target.callback.fn, proposal, logBound } };
}

class ScalarRejection extends Derived implements Bounded {
  readonly #envelope: Envelope;
  readonly #peak: number;
  #numerical: Scalar | undefined;

  constructor(envelope: Envelope, proposal: Scalar, peak: number) {
    const onlySampled = proposal.discrete && !proposal.whole;
    super(specOf(envelope), proposal.support, { ...traitsOf(proposal), onlySampled, hasRoughTails: true });
    this.#envelope = envelope;
    this.#peak = peak;
  }

  get logBound(): number {
    return this.#envelope.logBound;
  }

  get bound(): number {
    return exp(this.logBound);
  }

  generate(out: Span, depth: number): Proposals {
    return this.#envelope.generate(out, depth);
  }

  /** Draws need no normaliser, so the target is integrated only when a function is asked for. */
  #integrated(): Scalar {
    const { callback, inLogs } = this.#envelope.target;
    const { call } = callback,
      { min, max } = this.support,
      tolerance = DEFAULT_TOLERANCE;
    const density = densityOf(callback as Callback, inLogs);
    const median = (this.#envelope.proposal as Scalar).quantile(0.5);
    this.#numerical ??= this.discrete
      ? tabulate(this.spec(), density, { call, min, max, start: median, tolerance })
      : invertDensity(this.spec(), density, makeDomain(call, min, max, [median, this.#peak], tolerance));
    if (!this.#numerical) throw noMassError({ call, min, max });
    return this.#numerical;
  }

  override snapEach(values: Span, upward: boolean): void {
    (this.#envelope.proposal as Scalar).snapEach(values, upward);
  }

  override evaluateEach(fn: Fn, values: Span): void {
    if (this.hasFunctions) this.#integrated().evaluateEach(fn, values);
    else super.evaluateEach(fn, values);
  }

  protected override findMoments(): Moments {
    return this.#integrated();
  }
}

export class VectorRejection extends Vector implements Bounded {
  readonly #envelope: Envelope;

  constructor(envelope: Envelope) {
    super(specOf(envelope), envelope.proposal.width);
    this.#envelope = envelope;
  }

  get logBound(): number {
    return this.#envelope.logBound;
  }

  get bound(): number {
    return exp(this.logBound);
  }

  override get whole(): boolean {
    return this.#envelope.proposal.whole;
  }

  override ranges(): ReturnType<Source["ranges"]> {
    return this.#envelope.proposal.ranges();
  }

  generate(out: Span, depth: number): Proposals {
    return this.#envelope.generate(out, depth);
  }
}

function checkTarget(call: string, { target, logTarget }: Partial<Record<"target" | "logTarget", unknown>>): Target {
  if (target !== undefined && logTarget !== undefined)
    throw new TypeError(`${call}: give target or logTarget, not both`);
  const inLogs = logTarget !== undefined;
  return {
    callback: new Callback(call, inLogs ? "logTarget" : "target", (logTarget ?? target) as (x: Point) => number),
    inLogs,
  };
}

function checkGivenBound(call: string, { bound, logBound }: Partial<Bounded>): number | undefined {
  if (bound !== undefined && logBound !== undefined) throw new TypeError(`${call}: give bound or logBound, not both`);
  if (bound !== undefined) return log(checkNumber(call, "bound", POSITIVE, bound));
  return logBound === undefined ? undefined : checkNumber(call, "logBound", FINITE, logBound);
}

function foundBound(call: string, { x, level }: Peak, margin: number): number {
  if (level === -Infinity)
    throw new RangeError(
      `${call}: the target is 0 wherever the proposal was tried; use a proposal that covers it closely`,
    );
  if (level < Infinity) return level + margin;
  throw new RangeError(
    `${call}: no bound exists: the target over the proposal's density grows without limit near x = ${showPoint(x)}; use a proposal with more mass there`,
  );
}

/**
 * Samples a target by rejection from a proposal. A bound that is seen to be too small is an error.
 * @example rejection({ target: Math.sin, proposal: uniform({ max: Math.PI }) });
 */
export function rejection(params: RejectionParams<number, Distribution>): Distribution & Bounded;
export function rejection(params: RejectionParams<Float64Array, VectorDistribution>): VectorVariate & Bounded;
export function rejection(params: RejectionParams<never, unknown>): Bounded {
  const call = "rejection";
  const named = checkNames(call, ["target", "logTarget", "proposal", "bound", "logBound", "squeeze"], params);
  const target = checkTarget(call, named);
  const proposal = checkSource(call, "proposal", named.proposal);
  if (!proposal.hasDensity)
    throw new TypeError(`${call}: proposal must have a density, and this ${proposal.name} has none`);
  const squeeze =
    named.squeeze === undefined ? undefined : new Callback(call, "squeeze", named.squeeze as (x: Point) => number);
  const given = checkGivenBound(call, named);

  if (!(proposal instanceof Scalar)) {
    const logBound = given ?? foundBound(call, findVectorPeak(target, proposal as Vector), VECTOR_MARGIN);
    return madeBy(
      call,
      [params],
      new VectorRejection(new Envelope(target, proposal, logBound, squeeze).checkSqueeze()),
    );
  }
  const peak = findPeak(target, proposal);
  if (given !== undefined && peak.level > given + ROUNDING) throw boundTooSmall(call, peak.x, given, peak.level);
  return madeBy(
    call,
    [params],
    new ScalarRejection(
      new Envelope(target, proposal, given ?? foundBound(call, peak, MARGIN), squeeze).checkSqueeze(),
      proposal,
      peak.x as number,
    ),
  );
}

/**
 * The member of a one-parameter family of proposals with the least bound, for parameters from `min` to `max`.
 * @example bestProposal({ target, family: (rate) => exponential({ rate }), min: 0.01, max: 10 });
 */
export function bestProposal(
  params: TargetParams<number> & { family: (parameter: number) => Distribution; min: number; max: number },
): Bounded & { parameter: number; proposal: Distribution } {
  const call = "bestProposal";
  const named = checkNames(call, ["target", "logTarget", "family", "min", "max"], params);
  const target = checkTarget(call, named);
  const family = checkFunction(call, "family", named.family);
  const min = checkNumber(call, "min", FINITE, named.min),
    max = checkNumber(call, "max", FINITE, named.max);
  if (min >= max) throw new RangeError(`${call}: min must be below max, got ${min} and ${max}`);

  const peakAt = (parameter: number): Peak =>
    findPeak(target, checkHasFunctions(call, "what family returns", family(parameter)));
  const merit = (parameter: number): number => {
    const { level } = peakAt(parameter);
    return Number.isFinite(level) ? -level : -Infinity;
  };
  const grid = Array.from({ length: PARAMETER_GRID }, (_, i) => {
    const t = (i + 0.5) / PARAMETER_GRID;
    return min > 0 ? min * pow(max / min, t) : min + (max - min) * t;
  });
  const merits = grid.map(merit);
  const best = merits.indexOf(Math.max(...merits));
  const parameter =
    merits[best] === -Infinity
      ? grid[best]
      : climb(merit, grid[best - 1] ?? min, grid[best], grid[best + 1] ?? max, 1e-8).x;
  const logBound = foundBound(call, peakAt(parameter), MARGIN);
  return { parameter, proposal: family(parameter), bound: exp(logBound), logBound };
}
