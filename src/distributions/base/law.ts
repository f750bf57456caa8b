// A built-in distribution: a law in the kernel, and the values of its parameters.

import type { Rule } from "../../checks/arguments.js";
import { type Fn, INVERSION, KernelLaw, LawTable, type Span, TABLE_DEPTH, kernel } from "../../kernel/index.js";
import { Scalar, type Traits } from "./scalar.js";
import type { Proposals, Spec } from "./source.js";
import type { Support } from "./types.js";

export interface Parameter {
  readonly name: string;
  readonly rule: Rule;
  /** Left out if the parameter is required. */
  readonly default?: number;
  /** Another parameter that says the same thing, and so cannot be given with this one. */
  readonly insteadOf?: string;
  /** The only method that reads it. */
  readonly onlyFor?: string;
}

/** A family's declaration. Its name is also that of its law in the kernel. */
export interface Law {
  readonly name: string;
  readonly summary: string;
  /** At most three in a family, in the order in which the kernel takes them. */
  readonly parameters: readonly Parameter[];
  readonly discrete?: boolean;
  /** Named methods, in the order in which the kernel numbers them. */
  readonly methods?: readonly string[];
  /** What is wrong with parameters that are each valid alone. It mirrors `firstInadmissible` in the kernel. */
  readonly findConflict?: (values: readonly number[], method: string | undefined) => string | false;
  /** Whether it is symmetric at all parameters. */
  readonly symmetric?: boolean;
  /** Whether its density is constant. */
  readonly hasFlatDensity?: boolean;
}

/** A declaration, with its law in the kernel. */
export class LawHandle extends KernelLaw {
  readonly traits: Traits;

  constructor(readonly law: Law) {
    super(law.name);
    this.traits = { values: law.discrete ? "whole" : "continuous" };
  }
}

export class LawDistribution extends Scalar {
  readonly #handle: LawHandle;
  readonly #values: readonly number[];
  readonly #method: number;
  /** null once it is known that this distribution uses no table. */
  #table: LawTable | null | undefined;

  constructor(handle: LawHandle, values: readonly number[], method: number) {
    super();
    this.#handle = handle;
    this.#values = values;
    this.#method = method;
  }

  /** Makes this the kernel's current law. */
  select(): void {
    this.#handle.select(this.#method, this.#values);
  }

  /** Whether the library is free to choose the algorithm. */
  get usesDefaultMethod(): boolean {
    return this.#method === 0;
  }

  generate(out: Span, depth: number): Proposals {
    this.select();
    if (depth >= TABLE_DEPTH && this.#table !== null) {
      this.#table ??=
        this.usesDefaultMethod && !kernel.lawIsQuick() ? new LawTable(this.discrete, -Infinity, Infinity) : null;
      if (this.#table?.fill(out, depth)) return;
    }
    return kernel.fillLaw(out);
  }

  override drawOne(index: number): number | Float64Array {
    if (this.#method !== 0) return super.drawOne(index);
    this.select();
    return kernel.drawLaw(index);
  }

  override evaluateEach(fn: Fn, values: Span): void {
    this.select();
    kernel.evaluateLawEach(fn, values);
  }

  override evaluate(fn: Fn, x: number): number {
    this.select();
    return kernel.evaluateLaw(fn, x);
  }

  override get mean(): number {
    this.select();
    return kernel.lawMean();
  }

  override get variance(): number {
    this.select();
    return kernel.lawVariance();
  }

  get support(): Support {
    this.select();
    return { min: kernel.lawEnd(false), max: kernel.lawEnd(true) };
  }

  get traits(): Traits {
    return this.#handle.traits;
  }

  override get hasFlatDensity(): boolean {
    return this.#handle.law.hasFlatDensity === true;
  }

  override centre(): number[] | undefined {
    return this.#handle.law.symmetric ? [this.discrete ? this.mean : this.quantile(0.5)] : undefined;
  }

  spec(): Spec {
    const { name, parameters, methods = [] } = this.#handle.law;
    const method = this.#method === INVERSION ? "inversion" : methods[this.#method - 1];
    const params: Record<string, unknown> = {};
    parameters.forEach(({ name, insteadOf, onlyFor, default: usual }, i) => {
      const value = this.#values[i];
      if ((insteadOf && value === usual) || (onlyFor && onlyFor !== method)) return;
      if (insteadOf) delete params[insteadOf];
      params[name] = value;
    });
    return { distribution: name, params: method ? { ...params, method } : params };
  }
}
