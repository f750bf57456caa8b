// A mixture of distributions of numbers. Mass functions with long tails are built on it too.

import { Relation } from "../../kernel/arrays.js";
import { addEach, clampEach, exp, log, replaceWhere } from "../../kernel/calls.js";
import { Fn } from "../../kernel/laws.js";
import { type Span, scoped } from "../../kernel/span.js";
import { Blend } from "./blend.js";
import { Derived } from "./derived.js";
import { type Moments, quantilesFromTail } from "./numeric.js";
import type { Part, Restrict, Scalar } from "./scalar.js";
import type { Source, Spec } from "./source.js";

export class ScalarMixture extends Derived {
  readonly #blend: Blend<Scalar>;

  constructor(spec: Spec, components: readonly Scalar[], weights: Float64Array) {
    const blend = new Blend(components, weights);
    const supports = blend.parts.map(({ source }) => source.support);
    super({
      spec,
      support: { min: Math.min(...supports.map(({ min }) => min)), max: Math.max(...supports.map(({ max }) => max)) },
      discrete: blend.every((source) => source.discrete),
      whole: blend.every((source) => source.whole),
      mixed: !blend.every((source) => !source.hasAtoms),
      hasFunctions: blend.every((source) => source.hasFunctions),
      hasRoughTails: !blend.every((source) => !source.hasRoughTails),
      hasRoughDensity: !blend.every((source) => source.densityIsExact),
    });
    this.#blend = blend;
  }

  generate(out: Span, depth: number): number {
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
        replaceWhere(nearest, own, lefts, Relation.Below, rights);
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
        addEach(sums, terms, share);
      }
      if (fn !== Fn.Pdf) clampEach(sums, 0, 1);
      values.set(sums);
    });
  }

  protected override findMoments(): Moments {
    const mean = this.#blend.average((source) => source.mean);
    const variance = this.#blend.average((source) => source.variance + (source.mean - mean) * (source.mean - mean));
    return { mean, variance: Number.isFinite(mean) ? variance : Math.abs(mean) };
  }
}
