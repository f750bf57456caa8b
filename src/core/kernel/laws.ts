// The kernel's built-in families. Calls such as `fillLaw` and `evaluateLaw` go to the one that was selected last.

import type { CoreExports } from "./generated.js";
import { instance } from "./instance.js";
import type { Span } from "./span.js";

/** The functions of a distribution, as the kernel numbers them. */
export const Fn = { Pdf: 0, LogPdf: 1, Cdf: 2, Sf: 3, Quantile: 4, Isf: 5 } as const;
export type Fn = (typeof Fn)[keyof typeof Fn];

/** The kernel's number for the method that every law has. The default is 0, and named ones count from 1. */
export const INVERSION = -1;

/** What is passed in place of a parameter that a family lacks. It goes into hashes that decide draws, so it cannot change. */
export const NO_PARAMETER = 0.5;

/** The values of each parameter, one for each draw. */
export type ParameterValues = readonly [Span, Span, Span];

export class KernelLaw {
  #address = 0;

  constructor(readonly name: string) {}

  /** It is the same in every instance. */
  get address(): number {
    return this.#address || this.#findAddress();
  }

  #findAddress(): number {
    this.#address = (instance().exports[this.name as keyof CoreExports] as { value: number }).value;
    return this.#address;
  }

  /** What stands for it in generated code. */
  get number(): number {
    return this.address;
  }

  select(method: number, values: readonly number[]): void {
    instance().exports.selectLaw(this.address, method, values[0], values[1], values[2], values[3]);
  }

  /** A generator's single draw number `index`, under the key in use. */
  draw(values: readonly number[], index: number): number {
    return instance().exports.drawLaw(this.address, values[0], values[1], values[2], values[3], index);
  }

  /** Each draw comes from its own generator, whose words are a column of the four rows of `lanes`. */
  drawOnLanes(out: Span, [a, b, c]: ParameterValues, lanes: Span): void {
    instance().exports.drawOnLanes(
      this.address,
      out.address,
      out.length,
      a.address,
      b.address,
      c.address,
      lanes.address,
      8 * lanes.width,
    );
  }

  evaluateVarying(fn: Fn, values: Span, [a, b, c]: ParameterValues): void {
    instance().exports.evaluateVarying(
      this.address,
      fn,
      values.address,
      values.length,
      a.address,
      b.address,
      c.address,
    );
  }

  /** The first draw whose parameters, each valid alone, do not go together; or −1. */
  firstConflict({ 0: a, 1: b, 2: c }: ParameterValues): number {
    return instance().exports.firstInadmissible(this.address, a.length, a.address, b.address, c.address);
  }

  /** The parameters may be overwritten. */
  fillVarying(out: Span, { 0: a, 1: b, 2: c }: ParameterValues): void {
    instance().exports.fillVarying(this.address, out.address, out.length, a.address, b.address, c.address);
  }
}
