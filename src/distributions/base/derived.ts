import { type Moments, momentsFromQuantiles } from "./numeric.js";
import { Scalar } from "./scalar.js";
import type { Spec } from "./source.js";
import type { Support } from "./types.js";

/** What is known of a distribution built from others, or from a user's functions, when it is made. */
export interface Traits {
  readonly spec: Spec;
  readonly support: Support;
  readonly discrete: boolean;
  readonly whole: boolean;
  /** Whether it has atoms although it is not discrete. */
  readonly mixed?: boolean;
  readonly hasFunctions: boolean;
  readonly hasRoughTails: boolean;
  readonly hasRoughDensity?: boolean;
}

/** Another distribution's traits, under a new spec. */
export function traitsOf(base: Scalar, spec: Spec): Traits {
  const { support, discrete, whole, hasFunctions, hasRoughTails } = base;
  return {
    spec,
    support,
    discrete,
    whole,
    mixed: base.hasAtoms,
    hasFunctions,
    hasRoughTails,
    hasRoughDensity: !base.densityIsExact,
  };
}

/** A distribution with fixed traits, whose moments are computed when they are first read. */
export abstract class Derived extends Scalar {
  readonly #traits: Traits;
  #moments: Moments | undefined;

  constructor(traits: Traits) {
    super();
    this.#traits = traits;
  }

  spec(): Spec {
    return this.#traits.spec;
  }

  get support(): Support {
    return { ...this.#traits.support };
  }

  get discrete(): boolean {
    return this.#traits.discrete;
  }

  override get whole(): boolean {
    return this.#traits.whole;
  }

  override get hasAtoms(): boolean {
    return this.#traits.mixed || super.hasAtoms;
  }

  override get hasFunctions(): boolean {
    return this.#traits.hasFunctions;
  }

  override get hasRoughTails(): boolean {
    return this.#traits.hasRoughTails;
  }

  override get densityIsExact(): boolean {
    return !this.#traits.hasRoughDensity;
  }

  protected findMoments(): Moments {
    return momentsFromQuantiles(this, this.hasRoughTails ? 1e-8 : 1e-40);
  }

  override get mean(): number {
    return this.hasFunctions ? (this.#moments ??= this.findMoments()).mean : super.mean;
  }

  override get variance(): number {
    return this.hasFunctions ? (this.#moments ??= this.findMoments()).variance : super.variance;
  }
}
