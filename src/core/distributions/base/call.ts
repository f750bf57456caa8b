// A call with a compiled function among its arguments is plain data, and can be made again from JSON.

import { compiledOf } from "./compiled.js";
import { Source } from "./source.js";

const DEEPEST = 6;

function holdsCompiled(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || !value || value instanceof Source || ArrayBuffer.isView(value))
    return compiledOf(value) !== undefined;
  return depth < DEEPEST && Object.values(value).some((part) => holdsCompiled(part, depth + 1));
}

/** A copy of checked arguments, in which a list of numbers has one form, and options that were left out are empty. */
export function copyArguments(args: readonly unknown[]): unknown[] {
  function copy(value: unknown, depth: number): unknown {
    if (typeof value !== "object" || !value || value instanceof Source || depth > DEEPEST) return value;
    if (!Array.isArray(value) && !ArrayBuffer.isView(value))
      return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, copy(part, depth + 1)]));
    const items = Array.from(value as unknown[], (item) => copy(item, depth + 1));
    return items.every((item) => typeof item === "number") ? Float64Array.from(items) : items;
  }
  return args.map((arg) => copy(arg ?? {}, 0));
}

export function callIfCompiled(args: readonly unknown[]): { args: unknown[] } | undefined {
  return holdsCompiled(args) ? { args: copyArguments(args) } : undefined;
}

/** Notes on a new distribution the call that made it. */
export function madeBy<D>(distribution: string, args: readonly unknown[], made: D): D {
  const params = callIfCompiled(args);
  if (params) (made as Source).call = { distribution, params };
  Object.defineProperty(made, "written", { value: [distribution, args], configurable: true });
  return made;
}
