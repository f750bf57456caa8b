// A built-in distribution: a law in the kernel, and the values of its parameters.

import type { Rule } from "../../checks/arguments.js";
import {
  drawLaw,
  evaluateLaw,
  evaluateLawEach,
  fillLaw,
  lawEnd,
  lawIsQuick,
  lawMean,
  lawVariance,
} from "../../kernel/calls.js";
import { type Fn, INVERSION, KernelLaw } from "../../kernel/laws.js";
import type { Span } from "../../kernel/span.js";
import { LawTable, TABLE_DEPTH } from "../../kernel/tables/law.js";
import { ScalarWithFunctions } from "./scalar.js";
import type { Spec } from "./source.js";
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
  constructor(readonly law: Law) {
    super(law.name);
  }
}

export class LawDistribution extends ScalarWithFunctions {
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

  generate(out: Span, depth: number): number {
    this.select();
    if (depth >= TABLE_DEPTH && this.#table !== null) {
      this.#table ??= this.usesDefaultMethod && !lawIsQuick() ? new LawTable(this.discrete, -Infinity, Infinity) : null;
      if (this.#table?.fill(out, depth)) return 0;
    }
    return fillLaw(out);
  }

  override drawOne(index: number): number | Float64Array {
    if (this.#method !== 0) return super.drawOne(index);
    this.select();
    return drawLaw(index);
  }

  evaluateEach(fn: Fn, values: Span): void {
    this.select();
    evaluateLawEach(fn, values);
  }

  override evaluate(fn: Fn, x: number): number {
    this.select();
    return evaluateLaw(fn, x);
  }

  override get mean(): number {
    this.select();
    return lawMean();
  }

  override get variance(): number {
    this.select();
    return lawVariance();
  }

  get support(): Support {
    this.select();
    return { min: lawEnd(false), max: lawEnd(true) };
  }

  get discrete(): boolean {
    return this.#handle.law.discrete === true;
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
