import { checkNames, checkNumber, wrongType } from "../../checks/arguments.js";
import { type Numbers, checkLength, copyWeights } from "../../checks/arrays.js";
import { FINITE } from "../../checks/rules.js";
import { Relation } from "../../kernel/arrays.js";
import { addEach, clampEach, exp, log, replaceWhere } from "../../kernel/calls.js";
import { Fn } from "../../kernel/laws.js";
import { type Span, scoped } from "../../kernel/span.js";
import { Blend, MOST_COMPONENTS } from "../base/blend.js";
import { Derived } from "../base/derived.js";
import { onValues } from "../base/finite.js";
import { type Moments, quantilesFromTail } from "../base/numeric.js";
import type { Part, Restrict, Scalar } from "../base/scalar.js";
import { type Measure, type Source, type Spec, checkSource } from "../base/source.js";
import type { Distribution, Variate, VectorDistribution, VectorVariate } from "../base/types.js";
import { Vector, pointWidth } from "../base/vector.js";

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

class VectorMixture extends Vector {
  readonly #blend: Blend<Vector>;

  constructor(spec: Spec, components: readonly Vector[], weights: Float64Array) {
    super(spec, components[0].width);
    this.#blend = new Blend(components, weights);
  }

  override get whole(): boolean {
    return this.#blend.every((source) => source.whole);
  }

  generate(out: Span, depth: number): number {
    return this.#blend.generate(out, depth);
  }

  override measures(): Measure[] {
    const all = this.#blend.parts.map(({ source }) => source.measures());
    return all[0].map((first, i) => (all.every((measures) => measures[i] === first) ? first : "mixed"));
  }

  override get hasDensity(): boolean {
    return this.#blend.every((source) => source.hasDensity && source.whole === this.whole);
  }

  override logDensity(out: Span, rows: Span): void {
    if (this.hasDensity) this.#blend.logDensity(out, rows);
    else super.logDensity(out, rows);
  }

  override get mean(): Float64Array {
    const mean = new Float64Array(this.width);
    for (const { source, share } of this.#blend.parts) source.mean.forEach((value, i) => (mean[i] += share * value));
    return mean;
  }

  override get covariance(): Float64Array {
    const { width, mean } = this;
    const covariance = new Float64Array(width * width);
    for (const { source, share } of this.#blend.parts) {
      const offset = source.mean.map((value, i) => value - mean[i]);
      source.covariance.forEach(
        (value, i) => (covariance[i] += share * (value + offset[Math.floor(i / width)] * offset[i % width])),
      );
    }
    return covariance;
  }
}

/** A distribution, where a number stands for the constant. */
export function checkPart(call: string, name: string, part: unknown): Source {
  return typeof part === "number" ? onValues([checkNumber(call, name, FINITE, part)]) : checkSource(call, name, part);
}

export function checkSources(call: string, name: string, sources: unknown, most: number): Source[] {
  if (!Array.isArray(sources)) throw wrongType(call, name, "an array of distributions", sources);
  if (sources.length === 0 || sources.length > most) {
    throw new RangeError(`${call}: ${name} must have from 1 to ${most} entries, got ${sources.length}`);
  }
  return Array.from(sources, (source, i) => checkPart(call, `${name}[${i}]`, source));
}

interface MixtureParams<D> {
  components: readonly D[];
  /** Equal by default. They need not add up to 1. */
  weights?: Numbers;
}

/**
 * Picks a component by weight, and draws from it. A number among them is that constant.
 * @example mixture({ components: [normal(), normal({ mean: 3, sd: 2 })], weights: [1, 1] });
 */
export function mixture(params: MixtureParams<Distribution | number>): Distribution;
export function mixture(params: MixtureParams<Variate | number>): Variate;
export function mixture(params: MixtureParams<VectorDistribution>): VectorDistribution;
export function mixture(params: MixtureParams<VectorVariate>): VectorVariate;
export function mixture(params: MixtureParams<unknown>): Variate | VectorVariate {
  const call = "mixture";
  const named = checkNames(call, ["components", "weights"], params);
  const components = checkSources(call, "components", named.components, MOST_COMPONENTS);
  const weights = copyWeights(call, "weights", named.weights ?? components.map(() => 1));
  checkLength(call, "weights", weights.length, components.length, "one for each component");
  const widths = components.map(pointWidth);
  const odd = widths.findIndex((width) => width !== widths[0]);
  if (odd >= 0) {
    const kind = (i: number): string => (widths[i] === 0 ? "numbers" : `rows of ${widths[i]}`);
    throw new RangeError(
      `${call}: components must have one dimension, but components[0] gives ${kind(0)} and components[${odd}] gives ${kind(odd)}`,
    );
  }
  const spec = { distribution: call, params: { components, weights } };
  return widths[0] > 0
    ? new VectorMixture(spec, components as Vector[], weights)
    : new ScalarMixture(spec, components as Scalar[], weights);
}
