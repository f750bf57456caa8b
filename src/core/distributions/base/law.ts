// A built-in distribution: a law in the kernel, and the values of its parameters.

import { type Fn, INVERSION, LawTable, type Span, TABLE_DEPTH, kernel } from "../../kernel/index.js";
import type { LawHandle } from "./declaration.js";
import { Scalar, type Traits } from "./scalar.js";
import type { Proposals, Spec } from "./source.js";
import type { Support } from "./types.js";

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

  /** Its family and its parameters, if those say all about it. */
  get member(): { handle: LawHandle; values: readonly number[] } | undefined {
    return this.#method === 0 && this.#handle.law.parameters.length > 0
      ? { handle: this.#handle, values: this.#values }
      : undefined;
  }

  /** Whether the library is free to choose the algorithm. */
  get usesDefaultMethod(): boolean {
    return this.#method === 0;
  }

  generate(out: Span, depth: number): Proposals {
    this.select();
    if (depth >= TABLE_DEPTH && this.#table !== null) {
      this.#table ??= this.usesDefaultMethod && !kernel.lawIsQuick() ? new LawTable(this, -Infinity, Infinity) : null;
      if (this.#table?.fill(out, depth)) return;
    }
    return kernel.fillLaw(out);
  }

  override drawOne(index: number): number | Float64Array {
    return this.#method === 0 ? this.#handle.draw(this.#values, index) : super.drawOne(index);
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
