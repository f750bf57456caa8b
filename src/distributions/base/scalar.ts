// The base of every distribution of numbers.

import { checkNumber, wrongType } from "../../checks/arguments.js";
import { type Numbers, asDoubles, checkEach, isNumbers } from "../../checks/arrays.js";
import { PROBABILITY } from "../../checks/rules.js";
import { BLOCK, eachPiece, machine } from "../../kernel/machine.js";
import { type Measure, Source, type Spec, checkSource } from "./source.js";
import type { Distribution, Pointwise, Support } from "./types.js";

/** The functions of a distribution, as the kernel numbers them. */
export const Fn = { Pdf: 0, LogPdf: 1, Cdf: 2, Sf: 3, Quantile: 4, Isf: 5 } as const;
export type Fn = (typeof Fn)[keyof typeof Fn];

const FN_NAMES = ["pdf", "logPdf", "cdf", "sf", "quantile", "isf"];

/** A distribution given that it lies in an interval, and the chance that it does. */
export interface Part {
  readonly distribution: Scalar;
  readonly logMass: number;
}

export type Restrict = (base: Scalar, min: number, max: number) => Part | undefined;

/** The result of a step that works on arrays, for one value. */
export function applyToOne(x: number, step: (address: number) => void): number {
  const m = machine();
  return m.scoped(() => {
    const address = m.repeat(x, 1);
    step(address);
    return m.at(address);
  });
}

export function roundEach(values: number, count: number, upward: boolean): void {
  const { kernel } = machine();
  const sign = upward ? 1 : -1;
  kernel.affineWithin(values, count, sign, 0, -Infinity, Infinity);
  kernel.ceilEach(values, count);
  kernel.affineWithin(values, count, sign, 0, -Infinity, Infinity);
}

/** A distribution that can only be sampled keeps the defaults, which explain that. */
export abstract class Scalar extends Source implements Distribution {
  abstract get support(): Support;

  abstract get discrete(): boolean;

  get width(): number {
    return 1;
  }

  get whole(): boolean {
    return this.discrete;
  }

  /** Whether any single value has a mass of its own. A continuous distribution may have some such atoms. */
  get hasAtoms(): boolean {
    const { min, max } = this.support;
    return this.discrete || min === max;
  }

  /**
   * Replaces each x by the nearest atom at or above it, or at or below it, and by an infinity where there is none.
   * Points of a lattice that have no mass may count as atoms.
   */
  snapEach(values: number, count: number, upward: boolean): void {
    const { kernel } = machine();
    const { min, max } = this.support,
      none = upward ? Infinity : -Infinity;
    if (!this.hasAtoms) return void machine().view(values, count).fill(none);
    if (this.discrete) roundEach(values, count, upward);
    kernel.maskOutside(values, values, count, upward ? -Infinity : min, upward ? max : Infinity, none);
    kernel.clampEach(values, count, upward ? min : -Infinity, upward ? Infinity : max);
  }

  snap(x: number, upward: boolean): number {
    return applyToOne(x, (address) => this.snapEach(address, 1, upward));
  }

  /**
   * The part from `min` to `max`, built from the parts of whatever this is made of, or undefined if it has no mass.
   * It is for intervals that the tails cannot resolve.
   */
  restrict?(spec: Spec, min: number, max: number, restrict: Restrict): Part | undefined;

  /** Whether the distribution has its functions and moments. */
  get hasFunctions(): boolean {
    return false;
  }

  /** Whether its tails are accurate only to an absolute tolerance, and so useless far out. */
  get hasRoughTails(): boolean {
    return false;
  }

  /** Whether its density is a formula, and not a difference or the slope of a table. */
  get densityIsExact(): boolean {
    return true;
  }

  /** Replaces up to a block of values by a function of them. */
  evaluateEach(fn: Fn, _values: number, _count: number): void {
    throw this.lacks(FN_NAMES[fn]);
  }

  evaluate(fn: Fn, x: number): number {
    return applyToOne(x, (address) => this.evaluateEach(fn, address, 1));
  }

  get mean(): number {
    throw this.lacks("mean");
  }

  get variance(): number {
    throw this.lacks("variance");
  }

  protected lacks(what: string): TypeError {
    return new TypeError(`${this.name}: this distribution can only be sampled, and has no ${what}`);
  }

  override ranges(): (Support | undefined)[] {
    return this.discrete ? [] : [this.support];
  }

  override measures(): Measure[] {
    return [this.discrete ? "discrete" : this.hasAtoms ? "mixed" : "continuous"];
  }

  override get invertible(): boolean {
    return this.hasFunctions;
  }

  override invert(values: number, count: number): void {
    this.evaluateEach(Fn.Quantile, values, count);
  }

  override get hasDensity(): boolean {
    return this.hasFunctions;
  }

  override logDensity(out: number, values: number, count: number): void {
    machine().copy(out, values, count);
    this.evaluateEach(Fn.LogPdf, out, count);
  }

  rowAt(address: number): number {
    return machine().at(address);
  }

  #apply(fn: Fn, x: number | Numbers): number | Float64Array {
    const call = FN_NAMES[fn];
    const name = fn >= Fn.Quantile ? "p" : "x";
    if (typeof x === "number") return this.evaluate(fn, name === "p" ? checkNumber(call, name, PROBABILITY, x) : x);
    if (!isNumbers(x)) throw wrongType(call, name, "a number or a Float64Array", x);
    const values = asDoubles(call, name, x);
    if (name === "p") checkEach(call, name, PROBABILITY, values);
    const results = new Float64Array(values.length);
    eachPiece(values, BLOCK, (address, count, start) => {
      this.evaluateEach(fn, address, count);
      results.set(machine().view(address, count), start);
    });
    return results;
  }

  #bound(fn: Fn): Pointwise {
    return ((x: number | Numbers) => this.#apply(fn, x)) as Pointwise;
  }

  // These are bound, so that `xs.map(d.cdf)` and `{ target: d.pdf }` work.
  get pdf(): Pointwise {
    return this.#bound(Fn.Pdf);
  }

  get logPdf(): Pointwise {
    return this.#bound(Fn.LogPdf);
  }

  get cdf(): Pointwise {
    return this.#bound(Fn.Cdf);
  }

  get sf(): Pointwise {
    return this.#bound(Fn.Sf);
  }

  get quantile(): Pointwise {
    return this.#bound(Fn.Quantile);
  }

  get isf(): Pointwise {
    return this.#bound(Fn.Isf);
  }
}

/** A distribution with all of its functions. */
export abstract class ScalarWithFunctions extends Scalar {
  override get hasFunctions(): boolean {
    return true;
  }

  abstract override evaluateEach(fn: Fn, values: number, count: number): void;
}

export function checkScalar(call: string, name: string, value: unknown): Scalar {
  const source = checkSource(call, name, value);
  if (source instanceof Scalar) return source;
  throw new TypeError(`${call}: ${name} must be a distribution of numbers, got the vector distribution ${source.name}`);
}

export function checkHasFunctions(call: string, name: string, value: unknown): Scalar {
  const scalar = checkScalar(call, name, value);
  if (scalar.hasFunctions) return scalar;
  throw new TypeError(`${call}: ${name} must have a cdf and a quantile, but this ${scalar.name} can only be sampled`);
}
