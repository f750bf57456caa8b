// A function's parameters: copied once, as the compiler's values, and as plain data that says the same.

import { isRecord, show } from "../../checks/arguments.js";
import { typedKind } from "../../checks/arrays.js";
import { hiddenNames } from "../../checks/fields.js";
import { UNHASHED, compiledOf } from "../../distributions/base/compiled.js";
import { familyOf } from "../../distributions/base/family.js";
import { Source, digest } from "../../distributions/base/source.js";
import { toHex } from "../../kernel/index.js";
import { callParsed } from "../lower/statements.js";
import { adviceOnNames } from "../syntax/advice.js";
import type { Part } from "../syntax/blockers.js";
import { type Parsed, parseFunction, textOf } from "../syntax/parse.js";
import type { Builder } from "../values/builder.js";
import { Fields } from "../values/fields.js";
import { GivenList } from "../values/lists.js";
import { Native, ObjectValue } from "../values/objects.js";
import type { ArrayKind } from "../values/typed.js";
import { type Value } from "../values/values.js";
import { builderNamed, isBuilder } from "./builders.js";
import { GivenDistribution, GivenFamily } from "./distributions.js";
import { LIBRARY } from "./globals.js";

const DEEPEST = 16;
const MOST_VALUES = 1e6;

/** A parameter in three forms. In `data`, what JSON has no form for is an object with one field, which names its kind. */
export interface Captured {
  readonly copy: unknown;
  readonly value: Value;
  readonly data: unknown;
}

/**
 * The arguments of a call, with the parameters last. A caller such as `map` may pass more than the function names. A function
 * that reads names from outside may have no place for its parameters, so it gets them only where a place is left.
 */
export function withParams<T>(
  { node, freeNames }: Parsed,
  args: readonly T[],
  params: T,
  names: readonly string[],
): T[] {
  const named = node.params.some(({ type }) => type === "RestElement") ? Infinity : node.params.length,
    readsOutside = names.some((name) => freeNames.has(name)),
    takesLast =
      names.length > 0 &&
      (!readsOutside ||
        (args.length < named && named < Infinity) ||
        (named > 1 && node.params.at(-1)?.type === "ObjectPattern"));
  const given = args.slice(0, takesLast ? Math.max(1, named - 1) : named);
  return takesLast || node.params[given.length]?.type === "ObjectPattern" ? [...given, params] : given;
}

/** Gives a name from outside: from the first of some parameters that has it, or else from the library. */
export function lookUpIn(...scopes: readonly (() => Fields)[]): (b: Builder, name: string) => Value {
  return (b, name) => {
    const scope = scopes.map((get) => get()).find((fields) => namesOf(fields).includes(name));
    if (scope) return scope.get(b, name);
    return isBuilder(name) ? builderNamed(name) : b.refuse(adviceOnNames([name], []));
  };
}

export const namesOf = ({ slots, hidden }: Fields): string[] => [...slots.keys(), ...hidden];

/** The kinds of the typed arrays that copies were made from. */
const kinds = new WeakMap<object, ArrayKind>();

/** Gives a copy the names of the hidden fields of its original, so that reading one is still refused. */
export function withHiddenNames<T extends object>(copy: T, names: readonly string[]): T {
  for (const name of names) Object.defineProperty(copy, name, { value: undefined });
  return copy;
}

class Capture {
  #values = 0;
  #distributions = 0;
  /** The functions among the parameters, and the parameters as a whole. */
  readonly helpers: Part[] = [];
  root!: Fields;

  #spend(values: number): void {
    if ((this.#values += values) > MOST_VALUES)
      throw new RangeError(`compile: params may hold at most ${MOST_VALUES} values`);
  }

  #ofFunction(given: (...args: never[]) => unknown, path: string, depth: number): Captured {
    const handle = familyOf(given),
      compiled = compiledOf(given);
    if (handle) return { copy: given, value: new GivenFamily(handle), data: { family: handle.name } };
    const parsed = parseFunction(compiled?.text ?? textOf(given));
    const params = compiled?.params ?? {};
    const { value, data } = this.of(params, path, depth + 1),
      own = value as Fields,
      lookUp = lookUpIn(
        () => own,
        () => this.root,
      );
    this.helpers.push({
      parsed,
      has: (name) =>
        [own, this.root].some((fields) => namesOf(fields).includes(name)) ||
        (compiled !== undefined && isBuilder(name)),
    });
    const call = new Native("a function", (b, args) =>
      callParsed(b, LIBRARY, lookUp, parsed, () => withParams(parsed, args, value, namesOf(own))),
    );
    return { copy: given, value: call, data: { compiled: parsed.text, params: data } };
  }

  #ofList(given: ArrayLike<unknown>, path: string, depth: number): Captured {
    this.#spend(given.length);
    const items = Array.from(given),
      kind = kinds.get(given) ?? (typedKind(given) as ArrayKind | undefined) ?? "Array",
      unhashed = { [UNHASHED]: kind === "Array" ? undefined : { kind } };
    if (items.every((item) => typeof item === "number" && !Object.is(item, -0))) {
      const numbers = Float64Array.from(items as number[]);
      kinds.set(items, kind);
      return { copy: Object.freeze(items), value: new GivenList(numbers, kind), data: { numbers, ...unhashed } };
    }
    const parts = items.map((item, i) => this.of(item, `${path}[${i}]`, depth + 1));
    const copy = parts.map(({ copy }) => copy);
    kinds.set(copy, kind);
    return {
      copy: Object.freeze(copy),
      value: new GivenList(
        parts.map(({ value }) => value),
        kind,
      ),
      data: parts.map(({ data }) => data),
    };
  }

  #ofRecord(given: Record<string, unknown>, path: string, depth: number): Captured {
    const names = Object.keys(given);
    this.#spend(names.length);
    // Distributions are numbered in the order of their names, so the order in which those were written changes no draw.
    const parts = new Map(names.toSorted().map((name) => [name, this.of(given[name], `${path}.${name}`, depth + 1)]));
    const each = <Form extends keyof Captured>(form: Form): [string, Captured[Form]][] =>
      names.map((name) => [name, (parts.get(name) as Captured)[form]]);
    const hidden = hiddenNames(given);
    return {
      copy: Object.freeze(withHiddenNames(Object.fromEntries(each("copy")), hidden)),
      value: new Fields(0, each("value"), hidden),
      data: { fields: Object.fromEntries(each("data")), [UNHASHED]: hidden.length > 0 ? { hidden } : undefined },
    };
  }

  of(given: unknown, path: string, depth: number): Captured {
    const captured = this.#of(given, path, depth);
    let twin: string | undefined;
    // It is asked for only when objects are compared.
    if (captured.value instanceof ObjectValue)
      Object.defineProperty(captured.value, "twin", { get: () => (twin ??= toHex(digest(captured.data))) });
    return captured;
  }

  #of(given: unknown, path: string, depth: number): Captured {
    if (depth > DEEPEST)
      throw new RangeError(`compile: params may be nested at most ${DEEPEST} deep, and must not hold themselves`);
    const plain = (data: unknown): Captured => ({ copy: given, value: given as Value, data });
    if (typeof given === "number")
      return plain(
        Number.isFinite(given) && !Object.is(given, -0) ? given : { number: given === 0 ? "-0" : String(given) },
      );
    if (given === undefined) return plain({ absent: true });
    if (typeof given === "string" || typeof given === "boolean" || given === null) return plain(given);
    if (typeof given === "function") return this.#ofFunction(given as () => unknown, path, depth);
    if (given instanceof Source)
      return { copy: given, value: new GivenDistribution(given, ++this.#distributions), data: { source: given } };
    if (Array.isArray(given) || typedKind(given)) return this.#ofList(given as unknown[], path, depth);
    const isPlain = isRecord(given) && Object.getPrototypeOf(Object.getPrototypeOf(given) ?? Object.prototype) === null;
    if (isPlain) return this.#ofRecord(given, path, depth);
    throw new TypeError(
      `compile: ${path} must be a number, a boolean, text, an array, a plain object, a function or a distribution, got ${show(given)}`,
    );
  }
}

/** The parameters of a function, and the functions among them. */
export function captureParams(params: Record<string, unknown>): Captured & { value: Fields; helpers: readonly Part[] } {
  const capture = new Capture(),
    captured = capture.of(params, "params", 0);
  capture.root = captured.value as Fields;
  return { ...captured, value: capture.root, helpers: capture.helpers };
}
