// A model's parameters, laid out as the columns of a row.

import { checkNames, checkNumber, isRecord, wrongType, wrongValue } from "../checks/arguments.js";
import { type Numbers, checkLength, copyNumbers } from "../checks/arrays.js";
import { END, finite, wholeFrom } from "../checks/rules.js";
import { Source } from "../distributions/base/source.js";
import type { Distribution, VectorDistribution } from "../distributions/base/types.js";
import { pointWidth } from "../distributions/base/vector.js";
import { type Outline, fieldsOf, outlineOf } from "../simulations/outline.js";

export const CALL = "mcmc";
const MOST_COLUMNS = 100;
const BOUND = finite(1e100);
/** Their draws lie on a surface, which no walker could follow. */
const FLAT = ["dirichlet", "uniformSimplex", "uniformSphere"];

/** Its bounds, and its length if it is an array; or its prior. */
export type Parameter = { min?: number; max?: number; length?: number } | Distribution | VectorDistribution;

/** The parameters as `logDensity` gets them. */
export type Values<Parameters> = {
  [Name in keyof Parameters]: Parameters[Name] extends { length: number } | VectorDistribution ? Float64Array : number;
};

export type Start<Parameters> = {
  [Name in keyof Parameters]?: Values<Parameters>[Name] extends number ? number : Numbers;
};

export interface Block {
  readonly name: string;
  readonly column: number;
  /** 0 for a plain number. */
  readonly length: number;
  readonly prior: Source | undefined;
  readonly start: Float64Array | undefined;
}

function endsOfPrior(name: string, prior: Source): [number, number][] {
  if (!prior.hasDensity || prior.measures().some((measure) => measure !== "continuous") || FLAT.includes(prior.name))
    throw new TypeError(
      `${CALL}: the prior of ${name} must have a density over an interval or a box, and this ${prior.name} has none; write it into logDensity in other terms`,
    );
  const ranges = prior.ranges();
  return Array.from({ length: prior.width }, (_, i) => [ranges[i]?.min ?? -Infinity, ranges[i]?.max ?? Infinity]);
}

function endsOf(name: string, given: Record<string, unknown>): [number, number][] {
  const { length = 1, ...ends } = checkNames(CALL, ["min", "max", "length"], given);
  const [min, max] = (["min", "max"] as const).map((key, i) => {
    const end = checkNumber(CALL, `${name}.${key}`, END, ends[key] ?? (i === 0 ? -Infinity : Infinity));
    return Number.isFinite(end) ? checkNumber(CALL, `${name}.${key}`, BOUND, end) : end;
  });
  if (!(min < max)) throw new RangeError(`${CALL}: ${name}.min must be below ${name}.max, got ${min} and ${max}`);
  return new Array(checkNumber(CALL, `${name}.length`, wholeFrom(1, MOST_COLUMNS), length)).fill([min, max]);
}

function startOf(name: string, given: unknown, length: number, ends: readonly [number, number][]): Float64Array {
  const values =
    length === 0 ? Float64Array.of(checkNumber(CALL, name, BOUND, given)) : copyNumbers(CALL, name, BOUND, given);
  checkLength(CALL, name, values.length, ends.length, "like its parameter");
  ends.forEach(([min, max], i) => {
    if (!(values[i] > min && values[i] < max))
      throw wrongValue(CALL, length === 0 ? name : `${name}[${i}]`, `strictly between ${min} and ${max}`, values[i]);
  });
  return values;
}

export class Layout {
  readonly blocks: Block[] = [];
  readonly width: number;
  /** A row of lower ends, and then one of upper ends. */
  readonly bounds: Float64Array;
  readonly outline: Outline;
  readonly fields: readonly string[];
  /** Each parameter's name and length, as a compiled function takes them. */
  readonly lengths: readonly (readonly [string, number])[];

  constructor(parameters: unknown, start: unknown = {}) {
    if (!isRecord(parameters) || parameters instanceof Source || Object.keys(parameters).length === 0)
      throw wrongType(CALL, "parameters", "an object such as { slope: {}, noise: { min: 0 } }", parameters);
    const starts = checkNames(`${CALL}: start`, Object.keys(parameters), start as Record<string, unknown>),
      columns: [number, number][] = [];
    for (const [name, given] of Object.entries(parameters)) {
      if (!isRecord(given))
        throw wrongType(CALL, `parameters.${name}`, "{ min, max, length } or a distribution", given);
      const prior = given instanceof Source ? given : undefined,
        ends = prior ? endsOfPrior(name, prior) : endsOf(name, given),
        length = prior ? pointWidth(prior) : given.length === undefined ? 0 : ends.length;
      const own =
        Object.hasOwn(starts, name) && starts[name] !== undefined
          ? startOf(`start.${name}`, starts[name], length, ends)
          : undefined;
      this.blocks.push({ name, column: columns.length, length, prior, start: own });
      if (columns.push(...ends) > MOST_COLUMNS)
        throw new RangeError(
          `${CALL}: parameters may hold at most ${MOST_COLUMNS} numbers; for more, use a sampler with gradients`,
        );
    }
    this.width = columns.length;
    this.bounds = Float64Array.from([0, 1].flatMap((side) => columns.map((ends) => ends[side])));
    this.outline = outlineOf(this.named(new Float64Array(this.width)));
    this.fields = fieldsOf(this.outline);
    this.lengths = this.blocks.map(({ name, length }) => [name, length]);
  }

  /** A row as an object, whose arrays are views of it. */
  named(row: Float64Array): Record<string, number | Float64Array> {
    return Object.fromEntries(
      this.blocks.map(({ name, column, length }) => [
        name,
        length === 0 ? row[column] : row.subarray(column, column + length),
      ]),
    );
  }

  show(row: Float64Array): string {
    const entries = Object.entries(this.named(row)).map(
      ([name, value]) => `${name}: ${typeof value === "number" ? value : `[${value.join(", ")}]`}`,
    );
    return `{ ${entries.join(", ")} }`;
  }
}
