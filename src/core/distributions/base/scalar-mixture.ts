// A mixture of distributions of numbers. Mass functions with long tails are built on it too.

import { Fn, Relation, type Span, exp, kernel, log, scoped } from "../../kernel/index.js";
import { Blend } from "./blend.js";
import { Derived } from "./derived.js";
import { type Moments, lazyMoments } from "./moments.js";
import { quantilesFromTail } from "./numeric.js";
import { type Part, type Restrict, type Scalar, type Traits, traitsOf } from "./scalar.js";
import type { Proposals, Source, Spec } from "./source.js";

export class ScalarMixture extends Derived {
  readonly #blend: Blend<Scalar>;

  constructor(spec: Spec, components: readonly Scalar[], weights: Float64Array) {
    const blend = new Blend(components, weights);
    const supports = blend.parts.map(({ source }) => source.support);
    const all = blend.parts.map(({ source }) => traitsOf(source));
    const areAll = (...kinds: Traits["values"][]): boolean => all.every(({ values }) => kinds.includes(values));
    const support = {
      min: Math.min(...supports.map(({ min }) => min)),
      max: Math.max(...supports.map(({ max }) => max)),
    };
    super(spec, support, {
      values: areAll(all[0].values) ? all[0].values : areAll("whole", "discrete") ? "discrete" : "mixed",
      onlySampled: all.some((traits) => traits.onlySampled),
      hasRoughTails: all.some((traits) => traits.hasRoughTails),
      hasRoughDensity: all.some((traits) => traits.hasRoughDensity),
    });
    this.#blend = blend;
  }

  generate(out: Span, depth: number): Proposals {
    return this.#blend.generate(out, depth);
  }

  /** Masses and densities do not add up to either. */
  override get hasDensity(): boolean {
    return this.#blend.every((source) => source.hasDensity && source.discrete === this.discrete);
  }

  override ranges(): ReturnType<Source["ranges"]> {
    return this.#blend.every((source) => source.ranges().length > 0) ? [this.support] : [];
  }

  override snapEach(values: Span, upward: boolean): void {
    scoped(() => {
      const nearest = values.perPoint(upward ? Infinity : -Infinity),
        own = values.blank();
      const [lefts, rights] = upward ? [own, nearest] : [nearest, own];
      for (const { source } of this.#blend.parts) {
        own.set(values);
        source.snapEach(own, upward);
        kernel.replaceWhere(nearest, own, lefts, Relation.Below, rights);
      }
      values.set(nearest);
    });
  }

  override restrict(spec: Spec, min: number, max: number, restrict: Restrict): Part | undefined {
    const parts = this.#blend.parts.flatMap(({ source, share }) => {
      const part = restrict(source, min, max);
      return part ? { ...part, logMass: part.logMass + log(share) } : [];
    });
    if (parts.length === 0) return undefined;
    const top = Math.max(...parts.map(({ logMass }) => logMass));
    const weights = Float64Array.from(parts, ({ logMass }) => exp(logMass - top));
    const components = parts.map(({ distribution }) => distribution);
    return {
      distribution: new ScalarMixture(spec, components, weights),
      logMass: top + log(weights.reduce((sum, weight) => sum + weight)),
    };
  }

  override evaluateEach(fn: Fn, values: Span): void {
    if (!this.hasFunctions) return super.evaluateEach(fn, values);
    if (fn >= Fn.Quantile) return quantilesFromTail(this, fn, values);
    if (fn <= Fn.LogPdf && !this.hasDensity)
      throw new TypeError("mixture: discrete and continuous components together have no density");
    if (fn === Fn.LogPdf) return this.#blend.logDensity(values, values);
    scoped(() => {
      const sums = values.perPoint(0),
        terms = values.blank();
      for (const { source, share } of this.#blend.parts) {
        terms.set(values);
        source.evaluateEach(fn, terms);
        kernel.addEach(sums, terms, share);
      }
      if (fn !== Fn.Pdf) kernel.clampEach(sums, 0, 1);
      values.set(sums);
    });
  }

  protected override findMoments(): Moments {
    const mean = this.#blend.average((source) => source.mean);
    const aboutMean = (source: Scalar): number => source.variance + (source.mean - mean) * (source.mean - mean);
    return lazyMoments(
      () => mean,
      () => (Number.isFinite(mean) ? this.#blend.average(aboutMean) : Math.abs(mean)),
    );
  }
}
