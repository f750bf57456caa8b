// The shape of a result that is a fixed row of numbers: where those are, in arrays and objects of any depth.

import { isRecord, show } from "../../core/checks/arguments.js";
import { isNumbers } from "../../core/checks/arrays.js";
import { DIMENSION } from "../../core/distributions/base/vector.js";
import { printable } from "../results/text.js";

export type Outline =
  | { readonly kind: "number"; readonly path: string; readonly isBoolean?: boolean }
  | { readonly kind: "array"; readonly path: string; readonly items: readonly Outline[] }
  | {
      readonly kind: "object";
      readonly path: string;
      readonly items: readonly Outline[];
      readonly keys: readonly string[];
    };

export const DEEPEST = 32;

/** What is wrong with a result, as the words that follow "returned". */
export class ResultError extends Error {
  constructor(
    what: string,
    path: string,
    readonly Kind: ErrorConstructor = TypeError,
    advice?: string,
  ) {
    super(what + (path && ` for ${printable(path)}`) + (advice ? `; ${advice}` : ""));
  }

  /** The error that a user gets. `subject` is what gave the result, such as "simulation: trial 5". */
  of(subject: string): Error {
    return new this.Kind(`${subject} returned ${this.message}`);
  }
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function describe(value: unknown): string {
  if (isNumbers(value)) return `an array of length ${value.length}`;
  if (value instanceof Promise) return "a promise";
  const tag = tagOf(value);
  return isRecord(value) && tag !== "Object" ? `${/^[AEIO]/.test(tag) ? "an" : "a"} ${tag}` : show(value);
}

/** An instance of a user's class is one too. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && (Object.getPrototypeOf(value) === Object.prototype || tagOf(value) === "Object");
}

/** The outline of a result. It throws a `ResultError` if that holds anything but numbers and booleans, or too many. */
export function outlineOf(result: unknown): Outline {
  let width = 0;
  function read(value: unknown, path: string, depth: number): Outline {
    if (depth > DEEPEST) throw new ResultError(`arrays or objects more than ${DEEPEST} deep`, "", RangeError);
    if (isNumbers(value))
      return { kind: "array", path, items: Array.from(value, (item, i) => read(item, `${path}[${i}]`, depth + 1)) };
    if (isPlainObject(value)) {
      const keys = Object.keys(value);
      return {
        kind: "object",
        path,
        keys,
        items: keys.map((key) => read(value[key], path ? `${path}.${key}` : key, depth + 1)),
      };
    }
    if (typeof value !== "number" && typeof value !== "boolean")
      throw new ResultError(`${describe(value)} in place of a number`, path);
    if (++width > DIMENSION.max) throw new ResultError(`more than ${DIMENSION.max} numbers`, "", RangeError);
    return { kind: "number", path, isBoolean: typeof value === "boolean" };
  }
  const outline = read(result, "", 0);
  if (width === 0) throw new ResultError("no numbers", "");
  return outline;
}

export const ONE_NUMBER: Outline = { kind: "number", path: "" };

export function rowOutline(width: number): Outline {
  return outlineOf(new Float64Array(width));
}

const fieldsByOutline = /* @__PURE__ */ new WeakMap<Outline, readonly string[]>();

function pathsIn(outline: Outline): string[] {
  return outline.kind === "number" ? [outline.path] : outline.items.flatMap(pathsIn);
}

/** The name of each number in the row. */
export function fieldsOf(outline: Outline): readonly string[] {
  if (!fieldsByOutline.has(outline)) fieldsByOutline.set(outline, Object.freeze(pathsIn(outline)));
  return fieldsByOutline.get(outline) as string[];
}

export function widthOf(outline: Outline): number {
  return fieldsOf(outline).length;
}

/** A value of the outline's shape, with what `leaf` gives for each number's column in its place. */
export function fillOutline(outline: Outline, leaf: (column: number) => unknown): unknown {
  let column = 0;
  function fill(part: Outline): unknown {
    if (part.kind === "number") return leaf(column++);
    const items = part.items.map(fill);
    return part.kind === "array" ? items : Object.fromEntries(part.keys.map((key, i) => [key, items[i]]));
  }
  return fill(outline);
}

function changed(outline: Outline, value: unknown): ResultError {
  if (outline.kind === "number" && typeof value === "number") return new ResultError("NaN", outline.path, RangeError);
  const expected =
    outline.kind === "number"
      ? "a number"
      : outline.kind === "array"
        ? `an array of length ${outline.items.length}`
        : `{ ${outline.keys.join(", ")} }`;
  const got = isPlainObject(value) ? `{ ${Object.keys(value).join(", ")} }` : describe(value);
  return new ResultError(`${got} in place of ${expected}`, outline.path);
}

function writeObject(
  outline: Outline & { kind: "object" },
  value: Record<string, unknown>,
  out: Float64Array,
  at: number,
): number {
  const { keys, items } = outline;
  const start = at;
  let i = 0;
  for (const key in value) {
    if (key !== keys[i]) return writeReordered(outline, value, out, start);
    const item = value[key],
      part = items[i++];
    if (typeof item === "number" && item === item && part.kind === "number") out[at++] = item;
    else if (typeof item === "boolean" && part.kind === "number") out[at++] = item ? 1 : 0;
    else at = write(part, item, out, at);
  }
  if (i < keys.length) throw changed(outline, value);
  return at;
}

function writeReordered(
  outline: Outline & { kind: "object" },
  value: Record<string, unknown>,
  out: Float64Array,
  at: number,
): number {
  const { keys, items } = outline;
  if (Object.keys(value).length !== keys.length || !keys.every((key) => Object.hasOwn(value, key)))
    throw changed(outline, value);
  return items.reduce((next, part, i) => write(part, value[keys[i]], out, next), at);
}

/** Writes a result's numbers from `at` on, and returns where they end. It throws a `ResultError` if the result does not fit. */
export function write(outline: Outline, value: unknown, out: Float64Array, at: number): number {
  if (outline.kind === "number") {
    if (typeof value !== "boolean" && (typeof value !== "number" || value !== value)) throw changed(outline, value);
    out[at] = typeof value === "number" ? value : value ? 1 : 0;
    return at + 1;
  }
  if (typeof value !== "object" || value === null) throw changed(outline, value);
  if (outline.kind === "object") {
    // Any other object with these keys is a plain one, but a Map or a Date has no keys either.
    if (outline.keys.length === 0 && !isPlainObject(value)) throw changed(outline, value);
    return writeObject(outline, value as Record<string, unknown>, out, at);
  }
  const { items } = outline;
  if (!isNumbers(value) || value.length !== items.length) throw changed(outline, value);
  for (let i = 0; i < items.length; i++) {
    const item = value[i];
    if (typeof item === "number" && item === item && items[i].kind === "number") out[at++] = item;
    else at = write(items[i], item, out, at);
  }
  return at;
}
