// Calls of a user's function, the only per-value loops in JavaScript.

import { checkFunction, show } from "../../checks/arguments.js";
import { machine } from "../../kernel/machine.js";

/** Rows up to this width are copied value by value, which is quicker than making a view. */
const SHORT_ROW = 24;
const LONGEST_ROW_SHOWN = 8;

/** The rule for a test. It may also return 1 or 0. */
export const TRUE_OR_FALSE = "true or false";

export type Point = number | Float64Array;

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
    /** What it must return, in words. */
    readonly rule = "a number",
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
    throw this.returned(x, result, this.rule);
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

  /** Writes the result for each number. `out` may be `values`. */
  each(this: Callback, out: number, values: number, count: number): void {
    const m = machine();
    const { f64 } = m;
    m.aside(() => {
      for (let from = values >> 3, to = out >> 3, end = from + count; from < end;) f64[to++] = this.at(f64[from++]);
    });
  }

  /** Writes the result for each row. The function gets one array, which is used again for the next row. */
  eachRow(this: Callback<Float64Array>, out: number, rows: number, width: number, count: number): void {
    const m = machine();
    const { f64 } = m;
    const row = new Float64Array(width);
    m.aside(() => {
      for (let i = 0, from = rows >> 3; i < count; i++, from += width) {
        if (width > SHORT_ROW) row.set(m.view(8 * from, width));
        else for (let j = 0; j < width; j++) row[j] = f64[from + j];
        f64[(out >> 3) + i] = this.at(row);
      }
    });
  }

  /** `each` or `eachRow`, where a width of 0 stands for plain numbers. */
  over(out: number, points: number, width: number, count: number): void {
    if (width === 0) (this as unknown as Callback).each(out, points, count);
    else (this as unknown as Callback<Float64Array>).eachRow(out, points, width, count);
  }

  /** Throws at the first result outside [min, max], or NaN. */
  checkResults(
    results: number,
    points: number,
    width: number,
    count: number,
    min: number,
    max: number,
    rule: string,
    whole = false,
  ): void {
    const m = machine();
    const index = m.kernel.firstOutside(results, count, min, max, whole);
    if (index >= 0) throw this.returned(pointAt(points, width, index), m.at(results, index), rule);
  }

  /** Replaces numbers by their results, none of which may be NaN. */
  map(this: Callback, values: number, count: number): void {
    const m = machine();
    m.scoped(() => {
      const points = m.duplicate(values, count);
      this.each(values, points, count);
      this.checkResults(values, points, 0, count, -Infinity, Infinity, "a number");
    });
  }
}

/** Point number `index`, where a width of 0 stands for plain numbers. */
export function pointAt(points: number, width: number, index: number): Point {
  const m = machine();
  return width === 0 ? m.at(points, index) : m.view(points + 8 * index * width, width).slice();
}
