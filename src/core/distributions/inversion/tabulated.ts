import QuickLRU from "quick-lru";
import { checkNames, checkNumber } from "../../checks/arguments.js";
import { LARGEST } from "../../checks/rules.js";
import { Fn, type Span, keepingEngine, kernel, scoped, stepDouble } from "../../kernel/index.js";
import { Derived } from "../base/derived.js";
import { Finite } from "../base/finite.js";
import { LawDistribution } from "../base/law.js";
import type { Moments } from "../base/moments.js";
import { type Part, type Restrict, type Scalar, checkHasFunctions } from "../base/scalar.js";
import type { Measure, Spec } from "../base/source.js";
import type { Distribution, Support } from "../base/types.js";
import { DEFAULT_TOLERANCE, TOLERANCE } from "./domain.js";
import { QuantileTable } from "./quantile-table.js";

const CALL = "tabulated";

export class Tabulated extends Derived {
  readonly #base: Scalar;
  readonly #tolerance: number;
  #table: QuantileTable | undefined;

  constructor(base: Scalar, tolerance: number) {
    super({ distribution: CALL, params: { distribution: base, tolerance } }, base.support, base.traits);
    this.#base = base;
    this.#tolerance = tolerance;
  }

  #built(): QuantileTable {
    return (this.#table ??= keepingEngine(() => new QuantileTable(this.#base, this.#tolerance)));
  }

  generate(out: Span): void {
    kernel.fillOpenUniform(out);
    this.evaluateEach(Fn.Quantile, out);
    kernel.clampEach(out, -LARGEST, LARGEST);
  }

  override evaluateEach(fn: Fn, values: Span): void {
    if (fn >= Fn.Quantile) this.#built().quantiles(fn, values);
    else this.#base.evaluateEach(fn, values);
  }

  /** Replaces normal scores by the values of the same rank. `exactly` does that for the few that the table leaves out. */
  fromScores(scores: Span, exactly: (base: Scalar, missed: Span) => void): void {
    this.#built().lookUp(scores, kernel.scoresToTails, (missed) => exactly(this.#base, missed));
  }

  override get hasAtoms(): boolean {
    return this.#base.hasAtoms;
  }

  override get hasDensity(): boolean {
    return this.#base.hasDensity;
  }

  override ranges(): (Support | undefined)[] {
    return this.#base.ranges();
  }

  override measures(): Measure[] {
    return this.#base.measures();
  }

  override centre(): ArrayLike<number> | undefined {
    return this.#base.centre();
  }

  override snapEach(values: Span, upward: boolean): void {
    this.#base.snapEach(values, upward);
  }

  override restrict(_spec: Spec, min: number, max: number, restrict: Restrict): Part | undefined {
    return restrict(this.#base, min, max);
  }

  protected override findMoments(): Moments {
    return this.#base;
  }
}

/**
 * A distribution with its quantile read from a table, which makes hypercubes, antithetic pairs and copulas fast.
 * `tolerance` is the largest error in probability, 1e-10 by default.
 * @example tabulated(pert({ min: 1, mode: 2, max: 5 }));
 */
export function tabulated(distribution: Distribution, options?: { tolerance?: number }): Distribution {
  const base = checkHasFunctions(CALL, "distribution", distribution),
    { tolerance = DEFAULT_TOLERANCE } = checkNames(CALL, ["tolerance"], options);
  return new Tabulated(base, checkNumber(CALL, "tolerance", TOLERANCE, tolerance));
}

/** A uniform whose quantiles below 1 take one sweep, with the bits that its law gives one at a time. */
class QuickUniform extends LawDistribution {
  override evaluateEach(fn: Fn, values: Span): void {
    if (fn !== Fn.Quantile) return super.evaluateEach(fn, values);
    const { min, max } = this.support;
    // The sweep runs past the end of its span, and `values` may be a slice.
    scoped(() => {
      const quantiles = values.clone();
      kernel.affineWithin(quantiles, max - min, min, min, stepDouble(max, -1));
      values.set(quantiles);
    });
  }
}

/** The tables of so many distributions are always kept, and never of more than twice as many. */
const MOST_REMEMBERED = 128;
const byObject = /* @__PURE__ */ new WeakMap<Scalar, Scalar>();
const byContent = /* @__PURE__ */ new QuickLRU<string, Scalar>({ maxSize: MOST_REMEMBERED });

/** A distribution with a quick quantile in place of this one. Equal distributions share a table. */
export function withQuickQuantile(distribution: Scalar): Scalar {
  const member = distribution instanceof LawDistribution && distribution.member;
  if (member && member.handle.name === "uniform") return new QuickUniform(member.handle, member.values, 0);
  if (distribution instanceof Tabulated || distribution instanceof Finite || distribution.hasFlatDensity)
    return distribution;
  let quick = byObject.get(distribution);
  if (quick) return quick;
  // A trial makes a family's member anew for each group, and a fingerprint would cost more than its quantiles.
  const key = member
    ? `${member.handle.name} ${member.values}`
    : distribution.isPlainData
      ? distribution.fingerprint().join()
      : "";
  quick = byContent.get(key) ?? new Tabulated(distribution, DEFAULT_TOLERANCE);
  if (key) byContent.set(key, quick);
  byObject.set(distribution, quick);
  return quick;
}
