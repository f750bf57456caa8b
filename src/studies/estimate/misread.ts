// A function that takes its row for an object reads undefined, and one that takes it for a number gets NaN, so a test of either is
// false at every draw. After a run in which nothing varied, one more call finds out whether that is why.

import { rowAdvice } from "../../core/distributions/base/row-fields.js";

/** Calls `fn` with a stand-in for a row, and says what it first uses as a number that is none. */
function misreadingOf(fn: (row: unknown) => unknown, row: Float64Array): string | undefined {
  let misread: string | undefined;
  function note(what: string): number {
    misread ??= what;
    return NaN;
  }
  const missing = (name: string): object => ({ valueOf: () => note(`"${name}"`) });
  // A row of one value turns into that number.
  const whole = (hint: string): unknown =>
    hint === "number" && row.length > 1 ? note("its whole row as one number") : String(row);
  const watched = (target: object): object =>
    new Proxy(target, {
      get(_, key) {
        if (target === row && key === Symbol.toPrimitive) return whole;
        const value = Reflect.get(target, key) as unknown;
        if (typeof value === "function") return value.bind(target);
        if (typeof key === "symbol" || key === "length") return value;
        if (typeof value === "number") return watched(Object(value));
        // A loop may end by reading past the row.
        return key in target || (target === row && /^\d+$/.test(key)) ? value : missing(key);
      },
    });
  try {
    fn(watched(row));
  } catch {
    // The stand-in is no typed array, which a sound function may need.
  }
  return misread;
}

export function checkReadsRow(
  call: string,
  name: string,
  fn: unknown,
  row: Float64Array,
  fields: readonly string[],
): void {
  const misread = typeof fn === "function" ? misreadingOf(fn as (row: unknown) => unknown, row) : undefined;
  if (misread !== undefined) throw new TypeError(`${call}: ${name} reads ${misread}, but ${rowAdvice(fields)}`);
}
