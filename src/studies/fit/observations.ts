// The data of a fit and its options, as a user gives them.

import { checkNames, checkNumber, wrongType } from "../../core/checks/arguments.js";
import {
  type Numbers,
  asDoubles,
  checkEach,
  checkEntries,
  countPositive,
  isNumbers,
  lengthOf,
} from "../../core/checks/arrays.js";
import { FINITE, TRUE_OR_FALSE, nonNegative } from "../../core/checks/rules.js";
import type { LawHandle } from "../../core/distributions/base/declaration.js";

/** Parameters by their names. */
export type Values = Record<string, number>;

export interface DataOptions {
  /** True or 1 for each value that is only a lower bound, such as the age of a part that has not failed yet. */
  censored?: ArrayLike<boolean | number>;
  /** How many times each value was seen. */
  weights?: Numbers;
}

export interface Observations {
  readonly values: Float64Array;
  readonly weights?: Float64Array;
  readonly censored?: Float64Array;
}

export const MOST_VALUES = 2e7;
const WEIGHT = nonNegative(1e15);

function readWeights(call: string, given: unknown, size: number): Float64Array {
  checkEntries(call, "weights", given, size, "one for each value");
  const weights = asDoubles(call, "weights", given);
  checkEach(call, "weights", WEIGHT, weights);
  return weights;
}

function readMarks(call: string, marks: unknown, size: number): Float64Array {
  if (!isNumbers(marks)) throw wrongType(call, "censored", "an array of true or false", marks);
  checkEntries(call, "censored", marks, size, "one for each value");
  const numbers = Array.isArray(marks) ? marks.map((mark) => (typeof mark === "boolean" ? +mark : mark)) : marks;
  const doubles = asDoubles(call, "censored", numbers);
  checkEach(call, "censored", TRUE_OR_FALSE, doubles);
  return doubles;
}

/** The values themselves are checked as they go into the kernel. */
export function readObservations(call: string, data: unknown, options: DataOptions): Observations {
  const size = lengthOf(call, "data", data);
  if (size > MOST_VALUES) throw new RangeError(`${call}: data must have at most ${MOST_VALUES} values, got ${size}`);
  const weights = options.weights === undefined ? undefined : readWeights(call, options.weights, size);
  const censored = options.censored === undefined ? undefined : readMarks(call, options.censored, size);
  const values = asDoubles(call, "data", data);
  return { values, weights, censored: censored && countPositive(censored) > 0 ? censored : undefined };
}

/** That a positive value is 0 or more says nothing, so such a bound gets no weight. */
export function withoutBoundsOfZero(observations: Observations): Observations {
  const { values, weights, censored } = observations;
  if (!censored || !values.includes(0)) return observations;
  return { values, censored, weights: values.map((x, i) => (x === 0 && censored[i] ? 0 : (weights?.[i] ?? 1))) };
}

export function checkFinite(call: string, { values }: Observations): void {
  checkEach(call, "data", FINITE, values);
}

/** Such as "data[3] = -1", for a value that is among the data. */
export function nameOfValue({ values, weights }: Observations, x: number): string {
  return `data[${values.findIndex((value, i) => value === x && weights?.[i] !== 0)}] = ${x}`;
}

/** The parameters to hold, each checked by its own rule. */
export function readFixed(call: string, { law }: LawHandle, fixed: unknown): Values {
  const parameters = law.parameters.filter(({ onlyFor }) => !onlyFor);
  const given = checkNames(
    `${call}: fixed`,
    parameters.map(({ name }) => name),
    fixed as Values | undefined,
  );
  const held: Values = {};
  for (const { name, rule, insteadOf } of parameters) {
    if (given[name] === undefined) continue;
    if (insteadOf && insteadOf in held) throw new TypeError(`${call}: fix ${insteadOf} or ${name}, not both`);
    held[name] = checkNumber(call, `fixed.${name}`, rule, given[name]);
  }
  return held;
}
