// The inputs of a run, as text. A report is made to be passed on, and an input may be a password or a table of salaries.
// So unless all is asked for, it shows numbers and booleans, and only the size of anything else.

import { counted } from "../../core/checks/format.js";
import { argumentsOf } from "../../core/distributions/base/code.js";
import type { Source } from "../../core/distributions/base/source.js";

/** So many items of an array or an object are shown, down to this depth. */
const MOST_ITEMS = 24;
const DEEPEST = 3;
/** Distributions are followed into one another to this depth. */
const DEEPEST_CALL = 6;

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** Not `instanceof`, as a result may come from another copy of the library. */
function isDistribution(value: unknown): value is Source {
  return isObject(value) && ["fingerprint", "spec"].every((name) => typeof Reflect.get(value, name) === "function");
}

function isList(value: object): value is Iterable<unknown> {
  return Symbol.iterator in value && (Array.isArray(value) || ArrayBuffer.isView(value) || "size" in value);
}

const isPlain = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value));

function callOf(source: Source): readonly [name: string, args: readonly unknown[]] {
  const { distribution, params } = source.spec();
  return source.written ?? [distribution, argumentsOf(params)];
}

function listed<T>(items: readonly T[], write: (item: T) => string): string {
  const rest = items.length > MOST_ITEMS ? [`… ${counted(items.length)} in all`] : [];
  return [...items.slice(0, MOST_ITEMS).map(write), ...rest].join(", ");
}

function fieldsOf(record: object, write: (value: unknown) => string): string {
  const given = Object.entries(record).filter(([, value]) => value !== undefined);
  return given.length > 0 ? `{ ${listed(given, ([name, value]) => `${name}: ${write(value)}`)} }` : "{}";
}

/** A value as JavaScript, cut short where it is long. */
export function fullText(value: unknown, depth = 0): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? String(value) : `${value}n`;
  if (typeof value === "function") return value.name ? `the function ${value.name}` : "a function";
  if (!isObject(value) || isDistribution(value) || value instanceof Date || value instanceof URL) return String(value);
  if (depth > DEEPEST) return "…";
  const write = (item: unknown): string => fullText(item, depth + 1);
  return isList(value) ? `[${listed(Array.from(value), write)}]` : fieldsOf(value, write);
}

/** A number or a boolean, the call that makes a distribution, or else a value's kind and size. */
export function briefText(value: unknown, depth = 0): string {
  if (typeof value === "string") return `text of ${counted(value.length, "character")}`;
  if (typeof value === "function" || typeof value === "symbol") return `a ${typeof value}`;
  if (!isObject(value)) return fullText(value);
  if (isDistribution(value)) return briefCall(value, depth);
  if (Array.isArray(value) && value.length > 0 && value.every(isDistribution))
    return `[${listed(value, (item) => briefCall(item, depth))}]`;
  if (!isList(value))
    return isPlain(value) ? `an object of ${counted(Object.keys(value).length, "field")}` : "an object";
  const size: unknown = Reflect.get(value, "length") ?? Reflect.get(value, "size");
  return typeof size === "number" ? `a list of ${counted(size, "item")}` : "an object";
}

/** An argument whose names and words are the library's, such as `{ sd: 2, method: "polar" }` or a family. */
export function briefArgument(value: unknown, depth = 0): string {
  const familyOf = (item: unknown): string | undefined => (item as { info?: { name?: string } } | null)?.info?.name;
  const write = (item: unknown): string =>
    familyOf(item) ?? (typeof item === "string" ? fullText(item) : briefText(item, depth));
  return isObject(value) && isPlain(value) && !familyOf(value) ? fieldsOf(value, write) : write(value);
}

function briefCall(source: Source, depth: number): string {
  const [name, args] = callOf(source);
  if (depth > DEEPEST_CALL) return `${name}(…)`;
  // The parameters of a simulation are the user's own.
  const write = (arg: unknown): string =>
    name === "simulation" && isObject(arg)
      ? fieldsOf(arg, (value) => briefText(value, depth + 1))
      : briefArgument(arg, depth + 1);
  const given = args.filter((arg) => arg !== undefined);
  return `${name}(${listed(given, write)})`;
}

/** What two values must both hold to be the same. An object of any other class is the same only as itself. */
function contentsOf(value: unknown): readonly unknown[] | undefined {
  if (!isObject(value)) return undefined;
  if (isDistribution(value)) return callOf(value);
  if (isList(value)) return ["list", ...value];
  return isPlain(value) ? ["object", ...Object.entries(value).flat()] : undefined;
}

/** Texts cannot tell, since they leave so much out. */
export function areSame(first: unknown, second: unknown): boolean {
  const pairs = [[first, second]];
  const met = new Map<unknown, Set<unknown>>();
  for (const [a, b] of pairs) {
    if (Object.is(a, b) || met.get(a)?.has(b)) continue;
    met.set(a, (met.get(a) ?? new Set()).add(b));
    const [ofA, ofB] = [a, b].map(contentsOf);
    if (!ofA || !ofB || ofA.length !== ofB.length) return false;
    for (const [i, item] of ofA.entries()) if (!Object.is(item, ofB[i])) pairs.push([item, ofB[i]]);
  }
  return true;
}
