// A program's arguments as a simulation's named parameters, and back. A parameter is a field of the first argument, where that is a
// plain object, or else a whole argument. A name such as `bets.least` is a place inside one of those.

import { isRecord } from "../../core/checks/arguments.js";
import type { Parameter } from "./callable.js";

export type Params = Record<string, unknown>;

/** An object and one of its fields. */
export type Place = readonly [holder: Params, field: string];

function isPlainObject(value: unknown): value is Params {
  return isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function shallowCopy(value: object): object {
  return Array.isArray(value) || ArrayBuffer.isView(value)
    ? (value as unknown[]).slice()
    : Object.assign(Object.create(Object.getPrototypeOf(value)), value);
}

/** The arguments that `--params` stands for. An array is several, for a function that needs several. */
function listOf(trial: string, parameters: readonly Parameter[], given: readonly unknown[]): readonly unknown[] {
  const [value] = given;
  if (!Array.isArray(value) || parameters.filter(({ isRequired }) => isRequired).length < 2) return given;
  if (value.length <= parameters.length) return value;
  const names = parameters.map(({ name }) => name).join(", ");
  throw new RangeError(
    `--params: ${trial} takes ${names}, and the array has ${value.length} items; for one argument that is an array, write [[…]]`,
  );
}

export class Arguments {
  /** The parameters that `--params` gives. */
  readonly params: Params;
  /** Those, and with no value all others that `--set` may give. */
  readonly known: Params;
  /** The object that `--params` gives, which the program may also read by a name of its own. */
  readonly object: Params | undefined;
  /** Whether the first argument is made of fields, and the names of the arguments after any such. */
  readonly #hasFields: boolean;
  readonly #wholes: readonly Parameter[];

  /** `given` holds the value of `--params`, or nothing. */
  constructor(trial: string, parameters: readonly Parameter[], given: readonly unknown[]) {
    const list = listOf(trial, parameters, given);
    this.object = list === given && isPlainObject(given[0]) ? given[0] : undefined;
    const fields = this.object ? Object.keys(this.object) : list.length === 0 ? parameters[0]?.fields : undefined;
    const declared = parameters.length > 0 ? parameters : list.map(() => ({ name: "argument1", isRequired: false }));
    this.#hasFields = fields !== undefined;
    this.#wholes = declared.slice(fields ? 1 : 0).map((each, i, all) => {
      const isTaken = fields?.includes(each.name) || all.findIndex(({ name }) => name === each.name) < i;
      return isTaken ? { ...each, name: `argument${declared.indexOf(each) + 1}` } : each;
    });
    this.params = this.object
      ? { ...this.object }
      : Object.fromEntries(list.map((value, i) => [this.#wholes[i].name, value]));
    const names = [...(fields ?? []), ...this.#wholes.map(({ name }) => name)];
    this.known = Object.fromEntries(names.map((name) => [name, this.params[name]]));
  }

  /** The arguments that the function declares with no default, and that neither `--params` nor these changes give. */
  missing(changed: readonly string[]): string[] {
    const isGiven = (name: string): boolean => Object.hasOwn(this.params, name) || changed.includes(name);
    return this.#wholes.filter(({ name, isRequired }) => isRequired && !isGiven(name)).map(({ name }) => name);
  }

  /** Whether a parameter is a whole argument, of which no read can be seen. */
  isWhole(name: string): boolean {
    return this.#wholes.some((each) => each.name === name);
  }

  #pathOf(name: string): string[] {
    return Object.hasOwn(this.known, name) ? [name] : name.split(".");
  }

  /** The value that a name such as `bets.least` has, if it leads to one. */
  valueAt(name: string): unknown {
    const fieldOf = (holder: unknown, field: string): unknown =>
      typeof holder === "object" && holder !== null && Object.hasOwn(holder, field)
        ? (holder as Params)[field]
        : undefined;
    return this.#pathOf(name).reduce(fieldOf, this.params);
  }

  /**
   * Makes a trial's arguments from its parameters, of which some are `changed`. The program may write to them, though not to what they
   * hold. The changes also go into the program's own object, for the helpers that read them there. `onChange` hears where each one is.
   */
  makerFor(changed: readonly string[], onChange?: (name: string, place: Place) => void): (params: Params) => unknown[] {
    const { object } = this;
    const paths = changed.map((name) => this.#pathOf(name));
    const tops = paths.map(([top]) => top);
    const ownFields = object ? tops.filter((name) => !this.isWhole(name)) : [];
    const last = this.#wholes.findLastIndex(({ name }) => Object.hasOwn(this.params, name) || tops.includes(name));
    const wholes = this.#wholes.slice(0, last + 1).map(({ name }) => name);
    const notFields = [...wholes, ...changed.filter((name) => !tops.includes(name))];
    const takesFields = this.#hasFields && (object !== undefined || changed.length > 0);

    return (params) => {
      const own = { ...params };
      const places = paths.map((path, i) => putAt(own, path, params[changed[i]]));
      for (const name of ownFields) Reflect.set(object as Params, name, own[name]);
      const rest = wholes.map((name) => own[name]);
      if (takesFields) for (const name of notFields) delete own[name];
      if (onChange) places.forEach((place, i) => onChange(changed[i], place));
      return takesFields ? [own, ...rest] : rest;
    };
  }
}

/** Sets a place, in copies of the objects on the way to it. */
function putAt(root: Params, path: readonly string[], value: unknown): Place {
  let holder = root;
  for (let i = 0; i < path.length - 1; i++) {
    holder[path[i]] = shallowCopy(holder[path[i]] as object);
    holder = holder[path[i]] as Params;
  }
  const field = path[path.length - 1];
  holder[field] = value;
  return [holder, field];
}
