// Turns a declaration into the function that users call.

import { type Rule, byPosition, checkChoice, checkNames, isRecord, obeys, ruleError, unknownName, wrongType } from "../../checks/arguments.js";
import { INVERSION } from "../../kernel/index.js";
import { type Law, LawDistribution, LawHandle } from "./law.js";
import type { Distribution } from "./types.js";

/** What a family says about one of its parameters. */
export interface ParameterInfo {
  readonly name: string;
  /** Its rule, in words. */
  readonly description: string;
  /** Whether it is one number, as against an array or other plain data. */
  readonly numeric: boolean;
  readonly required: boolean;
  readonly default?: number;
}

/** What a family says about itself, for help texts and forms. */
export interface FamilyInfo {
  readonly name: string;
  readonly summary: string;
  readonly parameters: readonly ParameterInfo[];
  readonly methods: readonly string[];
}

type Arguments<P> = Partial<P> extends P ? [params?: P] : [params: P];

/** A function from named parameters to a distribution. */
export interface Maker<P, D> {
  (...params: Arguments<P>): D;
  readonly info: FamilyInfo;
}

declare const numericParameters: unique symbol;

/** A maker whose parameters are all numbers, and so can vary from draw to draw. */
export interface Family<P, Method extends string = never> extends Maker<
  P & { method?: Method | "inversion" },
  Distribution
> {
  readonly [numericParameters]?: P;
}

/** Exactly one of `rate` and its reciprocal `scale`, or neither for 1. */
export type RateOrScale = { rate?: number; scale?: never } | { scale?: number; rate?: never };

export interface LocationScale {
  location?: number;
  scale?: number;
}

export interface ShapeScale {
  shape: number;
  scale?: number;
}

const handles = /* @__PURE__ */ new WeakMap<object, LawHandle>();

export function checkFamily(call: string, family: unknown): LawHandle {
  const handle = handles.get(family as object);
  if (handle) return handle;
  throw wrongType(call, "family", "a family with numeric parameters, such as poisson, not yet called", family);
}

/** Refuses parameters that are missing or do not go together. `given` has one bit for each. */
export function checkGiven(call: string, law: Law, given: number, method: string | undefined): void {
  const { parameters } = law;
  for (let i = 0; i < parameters.length; i++) {
    const { name, rule, default: usual, insteadOf, onlyFor } = parameters[i];
    if (!(given & (1 << i))) {
      if (usual === undefined) throw wrongType(call, name, rule.text, undefined);
    } else if (insteadOf && given & (1 << parameters.findIndex((other) => other.name === insteadOf))) {
      throw new TypeError(`${call}: give ${insteadOf} or ${name}, not both`);
    } else if (onlyFor && onlyFor !== method) {
      throw new TypeError(`${call}: ${name} needs method "${onlyFor}"`);
    }
  }
}

/** Attaches the description to a maker. */
export function withInfo<P, D>(info: FamilyInfo, make: (params: P) => D): Maker<P, D> {
  return Object.assign(make, { info }) as unknown as Maker<P, D>;
}

export function defineFamily<P, Method extends string = never>(law: Law): Family<P, Method> {
  const { name: call, parameters, findConflict } = law;
  const handle = new LawHandle(law);
  const names = parameters.map(({ name }) => name);
  const methods = [...(law.methods ?? []), "inversion"];
  const defaults = [0, 1, 2, 3].map((i) => parameters[i]?.default ?? 0.5);
  /** A set of given parameters that has passed `checkGiven` with no method. */
  let passed = -1;

  const usualNames = parameters.flatMap(({ name, insteadOf, onlyFor }) => (insteadOf || onlyFor ? [] : name));

  function make(params: unknown = {}, second?: unknown, third?: unknown): Distribution {
    if (!isRecord(params)) throw byPosition(call, usualNames, [params, second, third]);
    const values = [defaults[0], defaults[1], defaults[2], defaults[3]];
    let given = 0;
    let method: string | undefined;
    for (const name in params) {
      const value = params[name];
      let index = names.length - 1;
      while (index >= 0 && names[index] !== name) index--;
      if (index < 0 && name !== "method") throw unknownName(call, [...names, "method"], name);
      if (value === undefined) continue;
      if (index < 0) {
        method = checkChoice(call, name, methods, value);
        continue;
      }
      if (!obeys(parameters[index].rule, value)) throw ruleError(call, name, parameters[index].rule, value);
      values[index] = value + 0;
      given |= 1 << index;
    }
    if (given !== passed || method) checkGiven(call, law, given, method);
    if (!method) passed = given;
    const conflict = findConflict?.(values, method);
    if (conflict) throw new RangeError(`${call}: ${conflict}`);
    return new LawDistribution(
      handle,
      values,
      !method ? 0 : method === "inversion" ? INVERSION : methods.indexOf(method) + 1,
    );
  }

  const infos = parameters.map(({ name, rule, default: usual }) => numberParameter(name, rule, usual));
  handles.set(make, handle);
  return withInfo({ name: call, summary: law.summary, parameters: infos, methods }, make);
}

/** Describes a parameter that is an array or other plain data. */
/* @__NO_SIDE_EFFECTS__ */
export function dataParameter(name: string, description: string, required = true): ParameterInfo {
  return { name, description, numeric: false, required };
}

/** Describes a number among such parameters. */
/* @__NO_SIDE_EFFECTS__ */
export function numberParameter(name: string, rule: Rule, usual?: number): ParameterInfo {
  return { name, description: rule.text, numeric: true, required: usual === undefined, default: usual };
}

/** A maker whose parameter names are checked against its description. */
export function defineMaker<P extends object, D>(info: FamilyInfo, make: (params: P, call: string) => D): Maker<P, D> {
  const names = [...info.parameters.map(({ name }) => name), ...(info.methods.length > 0 ? ["method"] : [])];
  return withInfo(info, (params: P, ...more: unknown[]) => {
    if (params !== undefined && !isRecord(params)) throw byPosition(info.name, names, [params, ...more]);
    return make(checkNames(info.name, names, params), info.name);
  });
}
