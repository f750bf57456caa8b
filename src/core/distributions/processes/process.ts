// What processes share: a row of values at given times, from a start at time 0.

import { type Rule, checkNumber } from "../../checks/arguments.js";
import { type Numbers, copyNumbers, firstUnordered } from "../../checks/arrays.js";
import { finite, nonNegative } from "../../checks/rules.js";
import { exp, expm1 } from "../../kernel/index.js";
import { type Maker, dataParameter, defineMaker, numberParameter } from "../base/family.js";
import type { Spec } from "../base/source.js";
import type { VectorDistribution } from "../base/types.js";
import { DIMENSION } from "../base/vector.js";

/** A distribution of paths, with its moments. */
export type Process = Omit<VectorDistribution, "logPdf">;

export interface AtTimes {
  /** From 0 on, in order. */
  times: Numbers;
}

/** Within these, no product of parameters overflows. */
export const LEVEL = finite(1e50);
export const SIZE = nonNegative(1e50);

export const TIMES = dataParameter("times", "an array of rising times, from 0 on");

export function checkTimes(call: string, given: unknown): Float64Array {
  const times = copyNumbers(call, "times", SIZE, given, DIMENSION.max),
    index = firstUnordered(times, false);
  if (index < 0) return times;
  throw new RangeError(
    `${call}: times must not decrease, but times[${index}] is ${times[index]} after ${times[index - 1]}`,
  );
}

/** A process whose other parameters are numbers, each with its rule and any default. */
/* @__NO_SIDE_EFFECTS__ */
export function defineProcess<P>(
  name: string,
  summary: string,
  rules: Record<keyof P, [rule: Rule, usual?: number]>,
  make: (spec: Spec, times: Float64Array, values: Required<P>) => Process,
): Maker<P & AtTimes, Process> {
  const entries = Object.entries<[Rule, number?]>(rules);
  const parameters = [TIMES, ...entries.map(([key, [rule, usual]]) => numberParameter(key, rule, usual))];
  return defineMaker({ name, summary, parameters, methods: [] }, (params: P & AtTimes) => {
    const times = checkTimes(name, params.times);
    const values = Object.fromEntries(
      entries.map(([key, [rule, usual]]) => {
        const { [key as keyof P]: value = usual } = params;
        return [key, checkNumber(name, key, rule, value) + 0];
      }),
    );
    return make({ distribution: name, params: { times, ...values } }, times, values as Required<P>);
  });
}

/** The integral of exp(−rate·s) from 0 to t, which is t at a rate of 0. */
export function decayedTime(rate: number, t: number): number {
  return rate * t < 1e-17 ? t : -expm1(-rate * t) / rate;
}

/** Where a path that reverts to a mean is expected to be at time t. */
export function revertedMean({ start, mean, rate }: Reverting, t: number): number {
  return start * exp(-rate * t) - mean * expm1(-rate * t);
}

export interface Reverting {
  start: number;
  /** The level that it reverts to, at `rate`. */
  mean: number;
  rate: number;
  volatility: number;
}
