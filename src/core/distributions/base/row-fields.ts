// A function of a draw gets a row of numbers, and not the object that a trial returned. A field of that row would be undefined,
// and a test of it false in silence, so reading one is an error.

import type { Point } from "../../kernel/index.js";
import { compiledOf } from "./compiled.js";
import { Source } from "./source.js";

/** What to tell a user whose function took a row for an object. `fields` names the row's columns, if they have names. */
export function rowAdvice(fields: readonly string[], name = ""): string {
  const column = Math.max(
    fields.findIndex((field) => keyOf(field) === name),
    0,
  );
  const example = fields.length > 0 ? `in which ${fields[column]} is row[${column}]` : "so read it as ([a, b]) => …";
  return `it gets a row of numbers, not an object, ${example}`;
}

/** The first name on the way to a field: "loss" for "loss.net" and "loss[3]". */
const keyOf = (field: string): string => field.split(/[.[]/, 1)[0];

export const fieldsOfRows = (source: Source): readonly string[] => (source as { fields?: string[] }).fields ?? [];

/** The fields of a simulation, or of those that a source is built from. */
function fieldsWithin(value: unknown): readonly string[] {
  if (Array.isArray(value)) return value.flatMap(fieldsWithin);
  if (!(value instanceof Source)) return [];
  const own = fieldsOfRows(value);
  return own.length > 0 ? own : Object.values(value.spec().params).flatMap(fieldsWithin);
}

/** The prototype of all guarded rows. With one for each source, V8 would see many kinds of array and read each far more slowly. */
let prototype: object | undefined;
const guardedRows = /* @__PURE__ */ new WeakMap<object, { names: Set<string>; source: Source }>();

function guard(name: string): void {
  prototype ??= Object.create(Float64Array.prototype) as object;
  // A field such as `length` is also the row's own.
  if (name in prototype) return;
  Object.defineProperty(prototype, name, {
    get(this: object) {
      const own = guardedRows.get(this);
      if (own?.names.has(name)) throw new TypeError(rowAdvice(fieldsOfRows(own.source), name));
    },
  });
}

/** `fn` for the rows of a source, in which a field of a trial's result cannot be read by its name. The compiler refuses that by itself. */
export function guardFields<Fn>(fn: Fn, source: Source): Fn {
  const names = new Set(fieldsWithin(source).map(keyOf));
  names.delete("");
  if (names.size === 0 || typeof fn !== "function" || compiledOf(fn)) return fn;
  names.forEach(guard);
  const own = { names, source };
  let guarded: Point | undefined;
  return ((row: Point) => {
    // One array is lent for a whole block of rows.
    if (row !== guarded && typeof row === "object") {
      guardedRows.set(Object.setPrototypeOf(row, prototype as object), own);
      guarded = row;
    }
    return fn(row);
  }) as Fn;
}
