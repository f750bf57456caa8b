// The base of every distribution of rows.

import { type Numbers, asDoubles, checkEach, checkEntries } from "../../checks/arrays.js";
import { END, wholeFrom } from "../../checks/rules.js";
import { type Span, reserve, reserveRows, scoped } from "../../kernel/index.js";
import { Source, type Spec } from "./source.js";
import type { VectorDistribution } from "./types.js";

/** A row must fit in a block. */
export const DIMENSION = wholeFrom(1, 16384);
/** The most rows and columns of a covariance matrix. */
export const MOST_CORRELATED = 2000;

/** A distribution that can only be sampled keeps the defaults, which explain that. */
export abstract class Vector extends Source implements VectorDistribution {
  readonly #spec: Spec;
  readonly #width: number;

  constructor(spec: Spec, width: number) {
    super();
    this.#spec = spec;
    this.#width = width;
  }

  get width(): number {
    return this.#width;
  }

  get dimension(): number {
    return this.#width;
  }

  get whole(): boolean {
    return false;
  }

  spec(): Spec {
    return this.#spec;
  }

  protected meanAt(_index: number): number {
    throw new TypeError(`${this.name}: this distribution has no known mean`);
  }

  protected covarianceAt(_row: number, _column: number): number {
    throw new TypeError(`${this.name}: this distribution has no known covariance`);
  }

  get mean(): Float64Array {
    return Float64Array.from({ length: this.width }, (_, i) => this.meanAt(i));
  }

  get covariance(): Float64Array {
    const { width } = this;
    return Float64Array.from({ length: width * width }, (_, i) => this.covarianceAt(Math.floor(i / width), i % width));
  }

  get logPdf(): (x: Numbers) => number {
    return (x) => this.#logPdfAt(x);
  }

  #logPdfAt(x: Numbers): number {
    checkEntries("logPdf", "x", x, this.width, "the dimension");
    const row = asDoubles("logPdf", "x", x);
    checkEach("logPdf", "x", END, row);
    return scoped(() => {
      const out = reserve(1);
      this.logDensity(out, this.reserve(1).set(row));
      return out.at(0);
    });
  }

  reserve(count: number): Span {
    return reserveRows(count, this.width);
  }
}

/** The width of a distribution's rows, where 0 stands for plain numbers. */
export function pointWidth(source: Source): number {
  return source instanceof Vector ? source.width : 0;
}
