// A function's parameters, read once: as a copy, as plain data that says the same, and as a shape with its numbers taken out.

import { isRecord, show } from "../../core/checks/arguments.js";
import { arrayKind, isNumbers, typedKind } from "../../core/checks/arrays.js";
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
      | { readonly is: "numbers"; readonly kind: string; readonly place: number; readonly length: number }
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

/** The arrays of numbers that have been made as copies. One that comes back in a change may be in two places. */
const copies = new WeakSet<object>();
const sourceNumbers = new WeakMap<Source, number>();
let sourcesSeen = 0;

/** Gives a copy the names of the hidden fields of its original, so that reading one is still refused. */
export function withHiddenNames<T extends object>(copy: T, names: readonly string[]): T {
  for (const name of names) Object.defineProperty(copy, name, { value: undefined });
  return copy;
}

const nameOf = (path: Path): string => path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");

/** The numbers in some parameters, and their arrays of numbers, each at its place. */
export type Numbers = readonly (number | Float64Array)[];

export interface Params {
  readonly copy: Record<string, unknown>;
  readonly data: { readonly fields: Record<string, unknown> };
  readonly shape: ObjectParameter;
  readonly numbers: Numbers;
  /** A text that is the same for two sets of parameters if nothing but their numbers differs. */
  readonly key: string;
  readonly functions: readonly (Parameter & { is: "function" })[];
  /** Whether two places hold one object. */
  readonly hasAliases: boolean;
}

const dataOfNumber = (x: number): unknown =>
  Number.isFinite(x) && !Object.is(x, -0) ? x : { number: x === 0 ? "-0" : String(x) };

const kindOf = (array: object): string => typedKind(array) ?? "Array";

/** The forms of an array of numbers; or nothing, for any other array. */
function formsOfNumbers(given: ArrayLike<unknown>): (Omit<Forms, "shape"> & { numbers: Float64Array }) | undefined {
  const kind = kindOf(given);
  if (
    kind === "Array" ? (given as unknown[]).findIndex((item) => typeof item !== "number") >= 0 : kind.startsWith("Big")
  )
    return undefined;
  const numbers = new Float64Array(given as number[]);
  const copy = kind === "Array" ? Object.freeze(Array.from(given)) : new (arrayKind<object>(kind))(given as never);
  copies.add(copy);
  const data =
    (kind === "Array" || kind.startsWith("Float")) && hasMinusZero(numbers)
      ? Array.from(numbers, dataOfNumber)
      : { numbers, [UNHASHED]: kind === "Array" ? undefined : { kind } };
  return { copy, data, numbers };
}

function hasMinusZero(numbers: Float64Array): boolean {
  for (let i = 0; i < numbers.length; i++) if (Object.is(numbers[i], -0)) return true;
  return false;
}

class ParamsReader {
  readonly #functions: Params["functions"][number][] = [];
  readonly #numbers: Numbers[number][] = [];
  readonly #words: unknown[] = [];
  readonly #seen = new Map<unknown, { identity: number; path: Path; copy?: unknown }>();
  /** Each place that holds the same object as an earlier one, with that one. */
  readonly #shared: [Path, Path][] = [];
  readonly #path: (string | number)[] = [];
  #values = 0;
  #distributions = 0;

  readAll(given: Record<string, unknown>): Params {
    const { copy, data, shape } = this.#read(given, false);
    const { [UNHASHED]: own, ...rest } = data as Record<string, object | undefined>;
    const hasAliases = this.#shared.length > 0;
    return {
      copy: copy as Params["copy"],
      data: { ...rest, [UNHASHED]: hasAliases ? { ...own, shared: this.#shared } : own } as object as Params["data"],
      shape: shape as ObjectParameter,
      numbers: this.#numbers,
      key: JSON.stringify(this.#words),
      functions: this.#functions,
      hasAliases,
    };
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
    this.#functions.push(shape);
    this.#words.push(bound.text, shape.hasBuilders);
    return { copy: given, shape, data: { compiled: bound.text, params: data } };
  }

  #ofArray(given: ArrayLike<unknown>, identity: number, isRepeat: boolean): Forms {
    this.#spend(given.length);
    const { length } = given;
    const kind = kindOf(given);
    this.#words.push(kind, length);
    const forms = formsOfNumbers(given);
    if (forms) {
      const place = this.#numbers.push(forms.numbers) - 1;
      return { ...forms, shape: { is: "numbers", identity, kind, place, length } };
    }
    const items = Array.from(given);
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
      this.#words.push(0);
      return { copy: given, shape: { is: "number", place: this.#numbers.push(given) - 1 }, data: dataOfNumber(given) };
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

export const readParams = (given: Record<string, unknown>): Params => new ParamsReader().readAll(given);

/**
 * The same parameters with other numbers, or other arrays of as many numbers, for some of their own fields; or nothing, for any
 * other change. It takes no longer for what stays, as when a slider moves in each frame.
 */
export function withOtherNumbers(params: Params, changes: Record<string, unknown>): Params | undefined {
  const names = Object.keys(changes);
  const hasHidden =
    Object.getPrototypeOf(changes) !== Object.prototype || Reflect.ownKeys(changes).length > names.length;
  if (hasHidden || params.hasAliases || params.shape.hidden.length > 0) return undefined;
  const [copy, fields, numbers] = [{ ...params.copy }, { ...params.data.fields }, [...params.numbers]];
  for (const name of names) {
    const value = changes[name];
    const shape = params.shape.fields.get(name);
    if (shape?.is === "number" && typeof value === "number") {
      copy[name] = value;
      numbers[shape.place] = value;
      fields[name] = dataOfNumber(value);
    } else if (!shape || value !== copy[name] || typedKind(value)) {
      const array = value as unknown[];
      const isAlike =
        shape?.is === "numbers" && isNumbers(array) && kindOf(array) === shape.kind && array.length === shape.length;
      const isAlias = copies.has(array) || names.some((other) => other !== name && changes[other] === value);
      const forms = isAlike && !isAlias && formsOfNumbers(array);
      if (!forms) return undefined;
      copy[name] = forms.copy;
      fields[name] = forms.data;
      numbers[shape.place] = forms.numbers;
    }
  }
  return { ...params, copy: Object.freeze(copy), data: { ...params.data, fields }, numbers };
}

/** Whether it inherits nothing but what every object does, in whichever realm it was made. */
export function isPlainObject(given: unknown): given is Record<string, unknown> {
  return isRecord(given) && Object.getPrototypeOf(Object.getPrototypeOf(given) ?? Object.prototype) === null;
}
