// A built-in distribution: a law in the kernel, and the values of its parameters.

import type { Rule } from "../../checks/arguments.js";
import { type Kernel, machine } from "../../kernel/machine.js";
import { LawTable, TABLE_DEPTH } from "./law-table.js";
import { ScalarWithFunctions, type Fn } from "./scalar.js";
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

/** The kernel's number for the method that every law has. */
export const INVERSION = -1;

/** A declaration, with the address of its law, which is looked up once. */
export class LawHandle {
  #address = 0;

  constructor(readonly law: Law) {}

  get address(): number {
    return (this.#address ||= (machine().kernel[this.law.name as keyof Kernel] as { value: number }).value);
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
  select(): Kernel {
    const { kernel } = machine();
    const values = this.#values;
    kernel.selectLaw(this.#handle.address, this.#method, values[0], values[1], values[2], values[3]);
    return kernel;
  }

  /** Whether the library is free to choose the algorithm. */
  get usesDefaultMethod(): boolean {
    return this.#method === 0;
  }

  generate(out: number, count: number, depth: number): number {
    const kernel = this.select();
    if (depth >= TABLE_DEPTH && this.#table !== null) {
      this.#table ??=
        this.usesDefaultMethod && !kernel.lawIsQuick() ? new LawTable(this.discrete, -Infinity, Infinity) : null;
      if (this.#table?.fill(out, count, depth)) return 0;
    }
    return kernel.fillLaw(out, count);
  }

  override drawOne(index: number): number | Float64Array {
    return this.#method === 0 ? this.select().drawLaw(index) : super.drawOne(index);
  }

  evaluateEach(fn: Fn, values: number, count: number): void {
    this.select().evaluateLawEach(fn, values, count);
  }

  override evaluate(fn: Fn, x: number): number {
    return this.select().evaluateLaw(fn, x);
  }

  override get mean(): number {
    return this.select().lawMean();
  }

  override get variance(): number {
    return this.select().lawVariance();
  }

  get support(): Support {
    const kernel = this.select();
    return { min: kernel.lawEnd(false), max: kernel.lawEnd(true) };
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
