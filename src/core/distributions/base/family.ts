// Turns a declaration into the function that users call.

import { type Rule, byPosition, checkNames, isRecord, wrongType } from "../../checks/arguments.js";
import { NO_PARAMETER } from "../../kernel/index.js";
import { type Law, LawHandle } from "./declaration.js";
import { LawDistribution } from "./law.js";
import { checkScale } from "./scales.js";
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

export interface ShapeLocationScale extends LocationScale {
  shape: number;
}

const handles = /* @__PURE__ */ new WeakMap<object, LawHandle>();

export function familyOf(value: object): LawHandle | undefined {
  return handles.get(value);
}

export function checkFamily(call: string, family: unknown): LawHandle {
  const handle = handles.get(family as object);
  if (handle) return handle;
  throw wrongType(call, "family", "a family with numeric parameters, such as poisson, not yet called", family);
}

/** Attaches the description to a maker. */
export function withInfo<P, D>(info: FamilyInfo, make: (params: P) => D): Maker<P, D> {
  return Object.assign(Object.defineProperty(make, "name", { value: info.name }), { info }) as unknown as Maker<P, D>;
}

/** A member whose scale may be extreme, for a search that passes through such, or a caller that minds the range itself. */
export function anyMember(family: unknown, params: Record<string, unknown>): LawDistribution {
  const handle = checkFamily("", family);
  const values = [NO_PARAMETER, NO_PARAMETER, NO_PARAMETER, NO_PARAMETER];
  return new LawDistribution(handle, values, handle.read(params, values));
}

export function defineFamily<P, Method extends string = never>(law: Law): Family<P, Method> {
  const handle = new LawHandle(law);
  function make(params: unknown = {}, second?: unknown, third?: unknown): Distribution {
    if (!isRecord(params)) throw byPosition(law.name, handle.usualNames, [params, second, third]);
    const values = [NO_PARAMETER, NO_PARAMETER, NO_PARAMETER, NO_PARAMETER];
    const method = handle.read(params, values);
    for (const index of handle.scales) checkScale(law.name, handle, values, index);
    return new LawDistribution(handle, values, method);
  }
  const infos = law.parameters.map(({ name, rule, default: usual }) => numberParameter(name, rule, usual));
  handles.set(make, handle);
  return withInfo({ name: law.name, summary: law.summary, parameters: infos, methods: handle.methods }, make);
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
