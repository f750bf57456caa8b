// The log density that walkers see: the user's, with the priors and the Jacobians of the bounds.

import { checkFunction, show } from "../checks/arguments.js";
import { firstBreaking } from "../checks/arrays.js";
import { LOG_DENSITY } from "../checks/rules.js";
import { type Compiled, TrialFailure, compiledOf } from "../distributions/base/compiled.js";
import { applyWhere } from "../estimates/columns.js";
import { type Span, copyIn, keepingEngine, kernel, scoped } from "../kernel/index.js";
import { CALL, type Layout } from "./parameters.js";

export class Target {
  readonly #fn: (values: object) => unknown;
  readonly #compiled: Compiled | undefined;
  readonly #fields: [string, number][];

  constructor(
    readonly layout: Layout,
    logDensity: unknown,
  ) {
    this.#fn = checkFunction(CALL, "logDensity", logDensity as (values: object) => unknown);
    this.#compiled = compiledOf(logDensity);
    this.#fields = layout.blocks.map(({ name, length }) => [name, length]);
  }

  #threw(row: Float64Array, cause: unknown): Error {
    return new Error(
      `${CALL}: logDensity threw at ${this.layout.show(row)}: ${cause instanceof Error ? cause.message : show(cause)}`,
      { cause },
    );
  }

  #returned(row: Float64Array, result: unknown): Error {
    const Kind = typeof result === "number" ? RangeError : TypeError;
    return new Kind(
      `${CALL}: logDensity must return ${LOG_DENSITY.text}, got ${show(result)} at ${this.layout.show(row)}; give bounds, or return -Infinity, where it is not defined`,
    );
  }

  /** Every call gets the same object and arrays, with new values. */
  #callEach(out: Span, points: Span): void {
    const { blocks, width } = this.layout,
      fn = this.#fn,
      row = new Float64Array(width),
      values = this.layout.named(row),
      numbers = blocks.filter(({ length }) => length === 0),
      [results, all] = [out.view(), points.view()];
    for (let i = 0, result: unknown; i < results.length; i++) {
      for (let j = 0; j < width; j++) row[j] = all[i * width + j];
      for (const { name, column } of numbers) values[name] = row[column];
      try {
        result = fn(values);
      } catch (cause) {
        throw this.#threw(points.row(i).view(), cause);
      }
      if (typeof result !== "number") throw this.#returned(points.row(i).view(), result);
      results[i] = result;
    }
  }

  readonly #own = (out: Span, points: Span): void => {
    try {
      keepingEngine(() => this.#compiled?.apply(out, points, this.#fields) || this.#callEach(out, points));
    } catch (cause) {
      throw cause instanceof TrialFailure ? this.#threw(points.row(cause.index).view(), cause) : cause;
    }
    const index = firstBreaking(out, LOG_DENSITY);
    if (index >= 0) throw this.#returned(points.row(index).view(), out.at(index));
  };

  readonly #priors = (out: Span, points: Span): void => {
    const terms = out.fill(0).blank();
    for (const { prior, column } of this.layout.blocks) {
      if (!prior) continue;
      prior.logDensity(terms, kernel.getColumns(prior.reserve(points.count), points, column));
      kernel.addEach(out, terms, 1);
    }
  };

  /** Reserves the parameters at some positions, and writes the logs of their Jacobians. */
  parametersAt(positions: Span, levels = positions.perPoint()): Span {
    const points = positions.blank();
    kernel.constrain(points, levels, positions, copyIn(this.layout.bounds));
    return points;
  }

  /** Writes the level at each position. No function is called where that is known to be −∞. */
  levelsAt(levels: Span, positions: Span): void {
    scoped(() => {
      const points = this.parametersAt(positions, levels),
        [marks, terms] = [levels.blank(), levels.blank()];
      for (const part of this.layout.blocks.some(({ prior }) => prior) ? [this.#priors, this.#own] : [this.#own]) {
        kernel.markPossible(marks, levels);
        applyWhere(marks, part, terms, points);
        kernel.addEach(levels, terms, 1);
      }
    });
  }
}
