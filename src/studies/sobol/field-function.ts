// A user's function of an object of named numbers and rows, applied to many points at once.

import { checkFunction, show } from "../../core/checks/arguments.js";
import { firstBreaking } from "../../core/checks/arrays.js";
import { FINITE } from "../../core/checks/rules.js";
import { showPoint } from "../../core/distributions/base/callback.js";
import { type ApplyOptions, TrialFailure, compiledOf } from "../../core/distributions/base/compiled.js";
import { withReplays } from "../../core/distributions/base/replay.js";
import { type Span, keepingEngine } from "../../core/kernel/index.js";

/** Each name with its length, where 0 stands for a plain number. They lie side by side in a row. */
export type Fields = ApplyOptions["fields"];

export class FieldFunction {
  readonly #fn: (values: object) => unknown;
  readonly #starts: readonly number[];
  readonly #applyPlain: (out: Span, points: Span) => void;

  constructor(
    readonly call: string,
    readonly name: string,
    fn: unknown,
    readonly fields: Fields,
  ) {
    let column = 0;
    this.#fn = checkFunction(call, name, fn) as (values: object) => unknown;
    this.#starts = fields.map(([, length]) => (column += length || 1) - (length || 1));
    this.#applyPlain = withReplays(
      call,
      name,
      (out, points) => this.#callEach(out, points),
      (point) => this.#at(point.row(0)),
    );
  }

  /** A row as an object, whose arrays are views of it. */
  #named(row: Float64Array): Record<string, number | Float64Array> {
    return Object.fromEntries(
      this.fields.map(([name, length], i) => [
        name,
        length === 0 ? row[this.#starts[i]] : row.subarray(this.#starts[i], this.#starts[i] + length),
      ]),
    );
  }

  #at(row: Span): string {
    const entries = Object.entries(this.#named(row.toArray())).map(([name, value]) => `${name}: ${showPoint(value)}`);
    return `at { ${entries.join(", ")} }`;
  }

  #threw(row: Span, cause: unknown): Error {
    return new Error(
      `${this.call}: ${this.name} threw ${this.#at(row)}: ${cause instanceof Error ? cause.message : show(cause)}`,
      { cause },
    );
  }

  #returned(row: Span, result: unknown, rule: string): Error {
    const Kind = typeof result === "number" ? RangeError : TypeError;
    return new Kind(`${this.call}: ${this.name} must return ${rule}, got ${show(result)} ${this.#at(row)}`);
  }

  /** Every call gets the same object and arrays, with new values. */
  #callEach(out: Span, points: Span): void {
    const fn = this.#fn;
    const { width } = points;
    const row = new Float64Array(width);
    const values = this.#named(row);
    const numbers = this.fields.flatMap(([name, length], i) =>
      length === 0 ? [{ name, column: this.#starts[i] }] : [],
    );
    const hasRows = numbers.length < this.fields.length;
    const [results, all] = [out.view(), points.view()];
    for (let i = 0, result: unknown; i < results.length; i++) {
      if (hasRows) row.set(all.subarray(i * width, (i + 1) * width));
      for (const { name, column } of numbers) values[name] = all[i * width + column];
      try {
        result = fn(values);
      } catch (cause) {
        throw this.#threw(points.row(i), cause);
      }
      if (typeof result !== "number" && typeof result !== "boolean")
        throw this.#returned(points.row(i), result, "a number");
      results[i] = +result;
    }
  }

  #runCompiled(out: Span, points: Span): boolean {
    try {
      return compiledOf(this.#fn)?.apply(out, points, { fields: this.fields, skipsFailures: false }) ?? false;
    } catch (cause) {
      throw cause instanceof TrialFailure ? this.#threw(points.row(cause.index), cause) : cause;
    }
  }

  /** Writes the result for each point, which must be finite. */
  applyFinite(out: Span, points: Span): void {
    keepingEngine(() => this.#runCompiled(out, points) || this.#applyPlain(out, points));
    const index = firstBreaking(out, FINITE);
    if (index >= 0) throw this.#returned(points.row(index), out.at(index), FINITE.text);
  }
}
