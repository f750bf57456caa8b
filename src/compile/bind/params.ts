// A function's parameters, read once: as a copy, as plain data that says the same, and as a shape with its numbers taken out.

import { isRecord, show } from "../../core/checks/arguments.js";
import { typedKind } from "../../core/checks/arrays.js";
import { hiddenNames } from "../../core/checks/fields.js";
import { UNHASHED, compiledOf } from "../../core/distributions/base/compiled.js";
import type { LawHandle } from "../../core/distributions/base/declaration.js";
import { familyOf } from "../../core/distributions/base/family.js";
import { Source } from "../../core/distributions/base/source.js";
import { textOf } from "../syntax/parse.js";
import { type Bound, bind } from "./bind.js";

const DEEPEST = 16;
const MOST_VALUES = 1e6;

/** `identity` is the same for all places that hold one object. */
export type Parameter =
  | { readonly is: "constant"; readonly value: string | boolean | null | undefined }
  | { readonly is: "hole" }
  | { readonly is: "number"; readonly place: number }
  | { readonly is: "family"; readonly handle: LawHandle }
  | ({ readonly identity: number } & (
      | { readonly is: "numbers"; readonly kind: string; readonly start: number; readonly length: number }
      | { readonly is: "array"; readonly kind: string; readonly items: readonly Parameter[] }
      | { readonly is: "distribution"; readonly source: Source; readonly number: number }
      | {
          readonly is: "function";
          readonly bound: Bound;
          readonly params: ObjectParameter;
          readonly hasBuilders: boolean;
        }
      | Omit<ObjectParameter, "identity">
    ));

export interface ObjectParameter {
  readonly is: "object";
  readonly identity: number;
  readonly fields: ReadonlyMap<string, Parameter>;
  readonly hidden: readonly string[];
}

/** In `data`, what JSON has no form for is an object with one field, which names its kind. */
interface Forms {
  readonly copy: unknown;
  readonly data: unknown;
  readonly shape: Parameter;
}

export type Path = readonly (string | number)[];

export const namesOf = ({ fields, hidden }: ObjectParameter): string[] => [...fields.keys(), ...hidden];

/** The kinds of the typed arrays that copies were made from. */
const kinds = new WeakMap<object, string>();
const sourceNumbers = new WeakMap<Source, number>();
let sourcesSeen = 0;

/** Gives a copy the names of the hidden fields of its original, so that reading one is still refused. */
export function withHiddenNames<T extends object>(copy: T, names: readonly string[]): T {
  for (const name of names) Object.defineProperty(copy, name, { value: undefined });
  return copy;
}

const nameOf = (path: Path): string => path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");

export class Params {
  readonly copy: Record<string, unknown>;
  readonly data: object;
  readonly shape: ObjectParameter;
  /** Every number, in the order of their places. */
  readonly numbers: Float64Array;
  /** A text that is the same for two sets of parameters if nothing but their numbers differs. */
  readonly key: string;
  readonly functions: (Parameter & { is: "function" })[] = [];

  readonly #numbers: number[] = [];
  readonly #words: unknown[] = [];
  readonly #seen = new Map<unknown, { identity: number; path: Path; copy?: unknown }>();
  /** Each place that holds the same object as an earlier one, with that one. */
  readonly #shared: [Path, Path][] = [];
  readonly #path: (string | number)[] = [];
  #values = 0;
  #distributions = 0;

  constructor(given: Record<string, unknown>) {
    const { copy, data, shape } = this.#read(given, false);
    const { [UNHASHED]: own, ...rest } = data as Record<string, object | undefined>;
    this.copy = copy as Record<string, unknown>;
    this.data = { ...rest, [UNHASHED]: this.#shared.length > 0 ? { ...own, shared: this.#shared } : own };
    this.shape = shape as ObjectParameter;
    this.numbers = Float64Array.from(this.#numbers);
    this.key = JSON.stringify(this.#words);
    this.#numbers.length = 0;
    this.#seen.clear();
  }

  #spend(values: number): void {
    this.#values += values;
    if (this.#values > MOST_VALUES) throw new RangeError(`compile: params may hold at most ${MOST_VALUES} values`);
  }

  #at(key: string | number, given: unknown, isRepeat: boolean): Forms {
    if (this.#path.push(key) > DEEPEST)
      throw new RangeError(`compile: params may be nested at most ${DEEPEST} deep, and must not hold themselves`);
    const forms = this.#read(given, isRepeat);
    this.#path.pop();
    return forms;
  }

  #ofFunction(given: (...args: never[]) => unknown, identity: number): Forms {
    const compiled = compiledOf(given);
    const bound = bind(compiled?.text ?? textOf(given));
    // Its own parameters have no path from the caller's.
    const { shape: params, data } = this.#at("params", compiled?.params ?? {}, true);
    const shape = {
      is: "function",
      identity,
      bound,
      params: params as ObjectParameter,
      hasBuilders: !!compiled,
    } as const;
    this.functions.push(shape);
    this.#words.push(bound.text, shape.hasBuilders);
    return { copy: given, shape, data: { compiled: bound.text, params: data } };
  }

  #ofArray(given: ArrayLike<unknown>, identity: number, isRepeat: boolean): Forms {
    this.#spend(given.length);
    const items = Array.from(given);
    const kind = kinds.get(given) ?? typedKind(given) ?? "Array";
    this.#words.push(kind, items.length);
    if (items.every((item) => typeof item === "number" && !Object.is(item, -0))) {
      const shape = { is: "numbers", identity, kind, start: this.#numbers.length, length: items.length } as const;
      const numbers = Float64Array.from(items as number[]);
      for (const item of numbers) this.#numbers.push(item);
      kinds.set(items, kind);
      return {
        copy: Object.freeze(items),
        shape,
        data: { numbers, [UNHASHED]: kind === "Array" ? undefined : { kind } },
      };
    }
    const copy = new Array<unknown>(items.length);
    const parts = items.map((item, i): Forms => {
      if (!(i in given)) {
        this.#words.push("hole");
        return { copy: undefined, shape: { is: "hole" }, data: { absent: true, [UNHASHED]: { isHole: true } } };
      }
      const part = this.#at(i, item, isRepeat);
      copy[i] = part.copy;
      return part;
    });
    kinds.set(copy, kind);
    const shape = { is: "array", identity, kind, items: parts.map((part) => part.shape) } as const;
    return { copy: Object.freeze(copy), shape, data: parts.map(({ data }) => data) };
  }

  #ofObject(given: Record<string, unknown>, identity: number, isRepeat: boolean): Forms {
    const names = Object.keys(given);
    const hidden = hiddenNames(given);
    this.#spend(names.length);
    this.#words.push(names, hidden);
    // Distributions are numbered in the order of their names, so the order in which those were written changes no draw.
    const parts = new Map(names.toSorted().map((name) => [name, this.#at(name, given[name], isRepeat)]));
    const each = <Form extends keyof Forms>(form: Form): [string, Forms[Form]][] =>
      names.map((name) => [name, (parts.get(name) as Forms)[form]]);
    return {
      copy: Object.freeze(withHiddenNames(Object.fromEntries(each("copy")), hidden)),
      shape: { is: "object", identity, fields: new Map(each("shape")), hidden },
      data: { fields: Object.fromEntries(each("data")), [UNHASHED]: hidden.length > 0 ? { hidden } : undefined },
    };
  }

  #ofAny(given: object, identity: number, isRepeat: boolean): Forms {
    if (typeof given === "function") return this.#ofFunction(given as () => unknown, identity);
    if (Array.isArray(given) || typedKind(given)) return this.#ofArray(given as unknown[], identity, isRepeat);
    if (given instanceof Source) {
      if (!sourceNumbers.has(given)) sourceNumbers.set(given, ++sourcesSeen);
      this.#words.push({ source: sourceNumbers.get(given) });
      const shape = { is: "distribution", identity, source: given, number: ++this.#distributions } as const;
      return { copy: given, shape, data: { source: given } };
    }
    if (isPlainObject(given)) return this.#ofObject(given, identity, isRepeat);
    throw new TypeError(
      `compile: params${nameOf(this.#path)} must be a number, a boolean, text, an array, a plain object, a function or a distribution, got ${show(given)}`,
    );
  }

  /** `isRepeat` says that JSON need not note which objects here were seen before. */
  #read(given: unknown, isRepeat: boolean): Forms {
    if (typeof given === "number") {
      const data =
        Number.isFinite(given) && !Object.is(given, -0) ? given : { number: given === 0 ? "-0" : String(given) };
      this.#words.push(0);
      return { copy: given, shape: { is: "number", place: this.#numbers.push(given) - 1 }, data };
    }
    if (typeof given === "string" || typeof given === "boolean" || given === null || given === undefined) {
      this.#words.push({ given });
      return {
        copy: given,
        shape: { is: "constant", value: given },
        data: given === undefined ? { absent: true } : given,
      };
    }
    const handle = familyOf(given);
    if (handle) {
      this.#words.push({ family: handle.name });
      return { copy: given, shape: { is: "family", handle }, data: { family: handle.name } };
    }
    const first = this.#seen.get(given);
    const own = first ?? { identity: this.#seen.size, path: [...this.#path] };
    if (first && !isRepeat) this.#shared.push([[...this.#path], first.path]);
    this.#seen.set(given, own);
    this.#words.push(own.identity);
    const forms = this.#ofAny(given as object, own.identity, isRepeat || first !== undefined);
    own.copy ??= forms.copy;
    return { ...forms, copy: own.copy };
  }
}

/** Whether it inherits nothing but what every object does, in whichever realm it was made. */
export function isPlainObject(given: unknown): given is Record<string, unknown> {
  return isRecord(given) && Object.getPrototypeOf(Object.getPrototypeOf(given) ?? Object.prototype) === null;
}
