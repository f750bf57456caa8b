// The base of every distribution of numbers.

import { checkNumber, wrongType } from "../../checks/arguments.js";
import { type Numbers, asDoubles, checkEach, isNumbers } from "../../checks/arrays.js";
import { PROBABILITY } from "../../checks/rules.js";
import { BLOCK, Fn, type Span, applyToOne, eachPiece, kernel, reserve } from "../../kernel/index.js";
import { type Measure, Source, type Spec, type StandIn, checkSource } from "./source.js";
import type { Distribution, Pointwise, Support } from "./types.js";

const FN_NAMES = ["pdf", "logPdf", "cdf", "sf", "quantile", "isf"];

/** What is known of a distribution without asking the kernel. */
export interface Traits {
  /** Whole numbers, other separate values, a continuum with some atoms, or one with none. */
  readonly values: "whole" | "discrete" | "mixed" | "continuous";
  readonly onlySampled?: boolean;
  /** Whether its tails are accurate only to an absolute tolerance, and so useless far out. */
  readonly hasRoughTails?: boolean;
  /** Whether its density is a difference or the slope of a table, and not a formula. */
  readonly hasRoughDensity?: boolean;
}

/** A distribution's traits as a wrapper inherits them, where a constant counts as an atom. */
export function traitsOf({ traits, hasAtoms }: Scalar): Traits {
  return hasAtoms && traits.values === "continuous" ? { ...traits, values: "mixed" } : traits;
}

/** A distribution given that it lies in an interval, and the chance that it does. */
export interface Part {
  readonly distribution: Scalar;
  readonly logMass: number;
}

export type Restrict = (base: Scalar, min: number, max: number) => Part | undefined;

/** A distribution that can only be sampled keeps the defaults, which explain that. */
export abstract class Scalar extends Source implements Distribution {
  abstract get support(): Support;

  abstract get traits(): Traits;

  get discrete(): boolean {
    return this.traits.values === "whole" || this.traits.values === "discrete";
  }

  get width(): number {
    return 1;
  }

  get whole(): boolean {
    return this.traits.values === "whole";
  }

  /** Whether any single value has a mass of its own. A continuous distribution may have some such atoms. */
  get hasAtoms(): boolean {
    const { min, max } = this.support;
    return this.traits.values !== "continuous" || min === max;
  }

  /**
   * Replaces each x by the nearest atom at or above it, or at or below it, and by an infinity where there is none.
   * Points of a lattice that have no mass may count as atoms.
   */
  snapEach(values: Span, upward: boolean): void {
    const { min, max } = this.support,
      none = upward ? Infinity : -Infinity;
    if (!this.hasAtoms) return void values.fill(none);
    if (this.discrete) kernel.roundEach(values, upward);
    kernel.maskOutside(values, values, upward ? -Infinity : min, upward ? max : Infinity, none);
    kernel.clampEach(values, upward ? min : -Infinity, upward ? Infinity : max);
  }

  snap(x: number, upward: boolean): number {
    return applyToOne(x, (piece) => this.snapEach(piece, upward));
  }

  /**
   * The part from `min` to `max`, built from the parts of whatever this is made of, or undefined if it has no mass.
   * It is for intervals that the tails cannot resolve.
   */
  restrict?(spec: Spec, min: number, max: number, restrict: Restrict): Part | undefined;

  /** Whether the distribution has its functions and moments. */
  get hasFunctions(): boolean {
    return !this.traits.onlySampled;
  }

  /** Replaces up to a block of values by a function of them. */
  evaluateEach(fn: Fn, _values: Span): void {
    throw this.lacks(FN_NAMES[fn]);
  }

  evaluate(fn: Fn, x: number): number {
    return applyToOne(x, (piece) => this.evaluateEach(fn, piece));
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

  /** The distribution to take this one's quantiles from. */
  orStandIn(standIn: StandIn | undefined): Scalar {
    return (standIn as ((distribution: Scalar) => Scalar) | undefined)?.(this) ?? this;
  }

  override invert(values: Span, standIn?: StandIn): void {
    this.orStandIn(standIn).evaluateEach(Fn.Quantile, values);
  }

  override get hasDensity(): boolean {
    return this.hasFunctions;
  }

  override logDensity(out: Span, values: Span): void {
    out.set(values);
    this.evaluateEach(Fn.LogPdf, out);
  }

  reserve(count: number): Span {
    return reserve(count);
  }

  // These are bound, so that `xs.map(d.cdf)` and `{ target: d.pdf }` work.
  get pdf(): Pointwise {
    return pointwise(this, Fn.Pdf);
  }

  get logPdf(): Pointwise {
    return pointwise(this, Fn.LogPdf);
  }

  get cdf(): Pointwise {
    return pointwise(this, Fn.Cdf);
  }

  get sf(): Pointwise {
    return pointwise(this, Fn.Sf);
  }

  get quantile(): Pointwise {
    return pointwise(this, Fn.Quantile);
  }

  get isf(): Pointwise {
    return pointwise(this, Fn.Isf);
  }
}

function evaluateArray(distribution: Scalar, fn: Fn, x: unknown): Float64Array {
  const call = FN_NAMES[fn];
  const name = fn >= Fn.Quantile ? "p" : "x";
  if (!isNumbers(x)) throw wrongType(call, name, "a number or a Float64Array", x);
  const values = asDoubles(call, name, x);
  if (name === "p") checkEach(call, name, PROBABILITY, values);
  const results = new Float64Array(values.length);
  eachPiece(values, BLOCK, (piece, start) => {
    distribution.evaluateEach(fn, piece);
    piece.copyTo(results, start);
  });
  return results;
}

function pointwise(distribution: Scalar, fn: Fn): Pointwise {
  function evaluate(x: number | Numbers): number | Float64Array {
    if (typeof x !== "number") return evaluateArray(distribution, fn, x);
    return distribution.evaluate(fn, fn >= Fn.Quantile ? checkNumber(FN_NAMES[fn], "p", PROBABILITY, x) : x);
  }
  return evaluate as Pointwise;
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
