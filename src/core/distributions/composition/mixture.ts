import { checkNames } from "../../checks/arguments.js";
import { type Numbers, checkEntries, copyWeights } from "../../checks/arrays.js";
import type { Span } from "../../kernel/index.js";
import { Blend, MOST_COMPONENTS } from "../base/blend.js";
import { checkSources } from "../base/parts.js";
import { ScalarMixture } from "../base/scalar-mixture.js";
import type { Scalar } from "../base/scalar.js";
import type { Measure, Proposals, Spec } from "../base/source.js";
import type { Distribution, Variate, VectorDistribution, VectorVariate } from "../base/types.js";
import { Vector, pointWidth } from "../base/vector.js";

class VectorMixture extends Vector {
  readonly #blend: Blend<Vector>;

  constructor(spec: Spec, components: readonly Vector[], weights: Float64Array) {
    super(spec, components[0].width);
    this.#blend = new Blend(components, weights);
  }

  override get whole(): boolean {
    return this.#blend.every((source) => source.whole);
  }

  generate(out: Span, depth: number): Proposals {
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
  const given = named.weights ?? components.map(() => 1);
  checkEntries(call, "weights", given, components.length, "one for each component");
  const weights = copyWeights(call, "weights", given);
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
