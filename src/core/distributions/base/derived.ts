import { type Moments, momentsFromQuantiles } from "./moments.js";
import { Scalar, type Traits } from "./scalar.js";
import type { Spec } from "./source.js";
import type { Support } from "./types.js";

/** A distribution with fixed traits, whose moments are computed when they are first read. */
export abstract class Derived extends Scalar {
  readonly #spec: Spec;
  readonly #support: Support;
  readonly #traits: Traits;
  #moments: Moments | undefined;

  constructor(spec: Spec, support: Support, traits: Traits) {
    super();
    this.#spec = spec;
    this.#support = support;
    this.#traits = traits;
  }

  spec(): Spec {
    return this.#spec;
  }

  get support(): Support {
    return { ...this.#support };
  }

  get traits(): Traits {
    return this.#traits;
  }

  protected findMoments(): Moments {
    return momentsFromQuantiles(this, this.#traits.hasRoughTails ? 1e-8 : 1e-40);
  }

  override get mean(): number {
    return this.hasFunctions ? (this.#moments ??= this.findMoments()).mean : super.mean;
  }

  override get variance(): number {
    return this.hasFunctions ? (this.#moments ??= this.findMoments()).variance : super.variance;
  }
}
