import { checkFlag, checkNames } from "../../checks/arguments.js";
import { FINITE, LARGEST, rule } from "../../checks/rules.js";
import { Fn, type Span, kernel, scoped } from "../../kernel/index.js";
import { madeBy } from "../base/call.js";
import { Callback } from "../base/callback.js";
import { Derived } from "../base/derived.js";
import { onValues } from "../base/finite.js";
import { type Moments, momentsFromQuantiles } from "../base/moments.js";
import { solveEach, withinSupport } from "../base/numeric.js";
import type { Scalar } from "../base/scalar.js";
import type { Distribution } from "../base/types.js";

export interface QuantileOptions {
  /** Whether `fn` returns only whole numbers. */
  discrete?: boolean;
  /** The exact density or mass. Without it, `pdf` is a numerical difference. */
  pdf?: (x: number) => number;
}

const ANY_WHOLE = rule("a whole number", Number.isInteger, -LARGEST, LARGEST, true);
const OPEN_UNIT = { min: 1.1102230246251565e-16, max: 0.9999999999999999 };
/** The half-width, as a share of the nearer tail, of the difference that stands in for a density. */
const STEP = 1e-5;
/** An atom is found if it holds two of this many even steps of probability. */
const FLAT_GRID = 2048;

/** A function is tried at so many even steps, and may go back by this share of its size, which is rounding. */
const TRIED = 256;
const ROUNDING = 1e-9;

/** The functions of one that turns would not be those of its draws. */
function checkMonotone(fn: Callback): void {
  const us = Array.from({ length: TRIED }, (_, i) => (i + 0.5) / TRIED);
  const xs = us.map((u) => fn.orNaN(u));
  const falls = xs[0] > xs[TRIED - 1];
  const turn = xs.findIndex((x, i) => (falls ? x - xs[i - 1] : xs[i - 1] - x) > ROUNDING * Math.abs(x));
  if (turn < 0) return;
  throw new RangeError(
    `${fn.call}: fn must be monotone, but turns by u = ${us[turn]}; to only sample it, use transform(uniform(), fn)`,
  );
}

class FromQuantile extends Derived {
  readonly #fn: Callback;
  readonly #pdf: Callback | undefined;
  /** Whether the function falls, like −log(u), and so is the inverse of the upper tail. */
  readonly #falls: boolean;
  /** null once it is known that a continuous one has none. */
  #atoms: Scalar | null | undefined;

  constructor(fn: Callback, pdf: Callback | undefined, discrete: boolean) {
    const falls = fn.at(1e-9) > fn.at(1 - 1e-9);
    checkMonotone(fn);
    const [min, max] = (falls ? [1, 0] : [0, 1]).map((u) => fn.at(u) + 0);
    const support = { min: Number.isNaN(min) ? -Infinity : min, max: Number.isNaN(max) ? Infinity : max };
    const spec = { distribution: fn.call, params: { fn: fn.fn, discrete } };
    super(spec, support, { values: discrete ? "whole" : "continuous", hasRoughTails: true, hasRoughDensity: !pdf });
    this.#fn = fn;
    this.#pdf = pdf;
    this.#falls = falls;
  }

  generate(out: Span): void {
    scoped(() => {
      const uniforms = out.blank();
      kernel.fillOpenUniform(uniforms);
      this.#fn.applyChecked(out, uniforms, this.discrete ? ANY_WHOLE : FINITE);
    });
  }

  /** The values on which the function rests, as far as a grid shows them. */
  #flats(): Scalar | null {
    if (this.#atoms !== undefined) return this.#atoms;
    const xs = this.quantile(Array.from({ length: FLAT_GRID }, (_, i) => (i + 0.5) / FLAT_GRID));
    const flats = xs.filter((x, i) => x === xs[i - 1] && Number.isFinite(x));
    return (this.#atoms = flats.length > 0 ? onValues(flats) : null);
  }

  override get hasAtoms(): boolean {
    return this.discrete || this.#flats() !== null;
  }

  override snapEach(values: Span, upward: boolean): void {
    const flats = !this.discrete && this.#flats();
    if (flats) flats.snapEach(values, upward);
    else super.snapEach(values, upward);
  }

  #quantiles(values: Span, upper: boolean): void {
    if (upper !== this.#falls) kernel.affineWithin(values, -1, 1, OPEN_UNIT.min, OPEN_UNIT.max);
    this.#fn.map(values);
  }

  /** The lower tail at x is the least p at which the quantile passes x. */
  #tails(values: Span, upper: boolean): void {
    kernel.affine(values, -1, 0);
    if (!upper) kernel.stepEach(values, -1);
    solveEach(values, { min: 0, max: 1 }, !upper, (points) => {
      withinSupport(upper ? Fn.Isf : Fn.Quantile, points, this.support, () => this.#quantiles(points, upper));
      kernel.affine(points, -1, 0);
    });
  }

  #difference(x: number): number {
    const p = this.evaluate(Fn.Cdf, x);
    if (this.discrete) return Number.isInteger(x) ? p - this.evaluate(Fn.Cdf, x - 1) : 0;
    const step = Math.max(STEP * Math.min(p, 1 - p), 1e-13);
    const low = Math.max(p - step, 0),
      high = Math.min(p + step, 1);
    return (high - low) / (this.evaluate(Fn.Quantile, high) - this.evaluate(Fn.Quantile, low));
  }

  override evaluateEach(fn: Fn, values: Span): void {
    withinSupport(fn, values, this.support, () => {
      if (fn >= Fn.Quantile) return this.#quantiles(values, fn === Fn.Isf);
      if (fn >= Fn.Cdf) return this.#tails(values, fn === Fn.Sf);
      (this.#pdf ?? new Callback(this.name, "fn", (x: number) => this.#difference(x))).apply(values, values);
      if (fn === Fn.LogPdf) kernel.logAny(values);
    });
  }

  protected override findMoments(): Moments {
    return momentsFromQuantiles(this, 1e-11);
  }
}

/**
 * The inverse transform: `fn` of a uniform on (0, 1). `fn` must be monotone, in either direction.
 * @example fromQuantile((u) => -Math.log1p(-u) / 7);
 */
export function fromQuantile(fn: (u: number) => number, options?: QuantileOptions): Distribution {
  const call = "fromQuantile";
  const { discrete, pdf } = checkNames(call, ["discrete", "pdf"], options);
  const density = pdf === undefined ? undefined : new Callback(call, "pdf", pdf);
  return madeBy(
    call,
    [fn, options],
    new FromQuantile(new Callback(call, "fn", fn), density, checkFlag(call, "discrete", discrete, false)),
  );
}
