import { isRecord, wrongType } from "../core/checks/arguments.js";
import { mergeFields } from "../core/checks/fields.js";
import { attachCompiled, compiledOf } from "../core/distributions/base/compiled.js";
import { bind } from "./bind/bind.js";
import { CompiledFunction, type Origin } from "./compiled.js";
import { textOf } from "./syntax/parse.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- Text has no types, and an argument's type comes from where the result is used. */

/**
 * A function that runs in the kernel, on many points or trials at once, wherever the library takes a function. It is made
 * from a function or from its text, which is never evaluated. It sees nothing from outside but `params`, its last argument.
 * @example expectation(normal(), compile((z, { strike }) => Math.max(Math.exp(z) - strike, 0), { strike: 1 }), { n: 1e8 });
 */
export function compile<Args extends any[], Result>(source: (...args: Args) => Result): (...args: Args) => Result;
export function compile<Params extends object, Result, X = any>(
  source: (x: X, params: Params) => Result,
  params: Params,
): (x: X, params?: object) => Result;
export function compile<Params extends object, Result, Args extends any[]>(
  source: (...args: [...Args, Params]) => Result,
  params: Params,
): (...args: Args) => Result;
export function compile<Fn extends (...args: any[]) => unknown>(source: Fn, outsideNames: object): Fn;
export function compile(source: string, params?: object): (...args: any[]) => any;
export function compile(source: unknown, params: unknown = {}): unknown {
  if (typeof source !== "string" && typeof source !== "function")
    throw wrongType("compile", "source", "a function or its text", source);
  if (!isRecord(params)) throw wrongType("compile", "params", "an object of named parameters", params);
  const known = compiledOf(source) as CompiledFunction | undefined,
    origin = known?.origin ?? (typeof source === "string" ? "text" : "function");
  return functionOf(known?.text ?? textOf(source as string), mergeFields(known?.params, params), origin);
}

export function functionOf(text: string, params: Record<string, unknown>, origin: Origin): unknown {
  const compiled = CompiledFunction.of(bind(text), params, origin);
  return attachCompiled((...args: unknown[]) => compiled.call(args), compiled);
}
