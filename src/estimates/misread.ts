// A function that takes its row for an object reads undefined, so a test of that is false at every draw. After a run in which
// nothing varied, one more call finds out whether that is why.

import { rowAdvice } from "../distributions/base/row-fields.js";

/** Calls `fn` with a stand-in for a row, and gives the first name that it reads there in vain and then uses as a number. */
function nameMisread(fn: (row: unknown) => unknown, row: Float64Array): string | undefined {
  let misread: string | undefined;
  const missing = (name: string): object => ({
    valueOf(): number {
      misread ??= name;
      return NaN;
    },
  });
  const watched = (target: object): object =>
    new Proxy(target, {
      get(_, key) {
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
  const misread = typeof fn === "function" ? nameMisread(fn as (row: unknown) => unknown, row) : undefined;
  if (misread !== undefined) throw new TypeError(`${call}: ${name} reads "${misread}", but ${rowAdvice(fields)}`);
}
