// Calls of a user's function, the only per-value loops in JavaScript.

import { checkFunction, show } from "../../checks/arguments.js";
import { firstBreaking } from "../../checks/arrays.js";
import { END, TRUE_OR_FALSE } from "../../checks/rules.js";
import { type Point, type Span, keepingEngine, scoped } from "../../kernel/index.js";
import { TrialFailure, compiledOf } from "./compiled.js";

/** Rows up to this width are copied value by value, which is quicker than making a view. */
const SHORT_ROW = 24;
const LONGEST_ROW_SHOWN = 8;

export function showPoint(x: Point): string {
  if (typeof x === "number") return String(x);
  return `[${x.subarray(0, LONGEST_ROW_SHOWN).join(", ")}${x.length > LONGEST_ROW_SHOWN ? ", …" : ""}]`;
}

/** A user's function, with the names that its errors use. It returns a number, or a boolean for 0 or 1. */
export class Callback<X extends Point = number> {
  constructor(
    readonly call: string,
    readonly name: string,
    readonly fn: (x: X) => unknown,
    /** What it must return, where that is checked. */
    readonly rule = END,
  ) {
    checkFunction(call, name, fn);
  }

  threw(x: Point, cause: unknown): Error {
    const reason = cause instanceof Error ? cause.message : show(cause);
    return new Error(`${this.call}: ${this.name} threw at x = ${showPoint(x)}: ${reason}`, { cause });
  }

  /** The error for a result that breaks a rule. */
  returned(x: Point, result: unknown, rule: string): Error {
    const Kind = typeof result === "number" ? RangeError : TypeError;
    return new Kind(`${this.call}: ${this.name} must return ${rule}, got ${show(result)} at x = ${showPoint(x)}`);
  }

  #asNumber(x: Point, result: unknown): number {
    if (typeof result === "boolean") return result ? 1 : 0;
    throw this.returned(x, result, this.rule === TRUE_OR_FALSE ? this.rule.text : "a number");
  }

  at(x: X): number {
    const { fn } = this;
    let result: unknown;
    try {
      result = fn(x);
    } catch (cause) {
      throw this.threw(x, cause);
    }
    return typeof result === "number" ? result : this.#asNumber(x, result);
  }

  /** The result at a point where the function may fail, which gives NaN. */
  orNaN(x: X): number {
    const { fn } = this;
    try {
      const result = fn(x);
      return typeof result === "number" || typeof result === "boolean" ? Number(result) : NaN;
    } catch {
      return NaN;
    }
  }

  /** Writes the result for each point. `out` may be `points`. All rows come in one array, which is lent for the call. */
  apply(out: Span, points: Span): void {
    if (this.applyCompiled(out, points)) return;
    keepingEngine(() => {
      if (points.hasRows) this.#applyToRows(out.view(), points.view(), points.width);
      else this.#applyToNumbers(out.view(), points.view());
    });
  }

  /** Runs a compiled function on all the points at once. It returns false for any other, or if the results do not fit `out`. */
  applyCompiled(out: Span, points: Span): boolean {
    try {
      return compiledOf(this.fn)?.apply(out, points) ?? false;
    } catch (cause) {
      throw cause instanceof TrialFailure ? this.threw(points.point(cause.index), cause) : cause;
    }
  }

  // This loop calls the function itself. Through `at`, V8 may run out of inlining and box every number.
  #applyToNumbers(results: Float64Array, values: Float64Array): void {
    const fn = this.fn as (x: number) => unknown;
    for (let i = 0, result: unknown; i < values.length; i++) {
      try {
        result = fn(values[i]);
      } catch (cause) {
        throw this.threw(values[i], cause);
      }
      results[i] = typeof result === "number" ? result : this.#asNumber(values[i], result);
    }
  }

  #applyToRows(results: Float64Array, values: Float64Array, width: number): void {
    const row = new Float64Array(width);
    for (let i = 0, from = 0; i < results.length; i++, from += width) {
      if (width > SHORT_ROW) row.set(values.subarray(from, from + width));
      else for (let j = 0; j < width; j++) row[j] = values[from + j];
      results[i] = this.at(row as X);
    }
  }

  /** Throws at the first result that breaks the rule. */
  check(results: Span, points: Span, rule = this.rule): void {
    const index = firstBreaking(results, rule);
    if (index >= 0) throw this.returned(points.point(index), results.at(index), rule.text);
  }

  applyChecked(out: Span, points: Span, rule = this.rule): void {
    this.apply(out, points);
    this.check(out, points, rule);
  }

  /** Replaces numbers by their checked results. */
  map(values: Span): void {
    scoped(() => this.applyChecked(values, values.clone()));
  }
}
