// A model's parameters, laid out as the columns of a row.

import { checkFlag, checkNames, checkNumber, isRecord, wrongType, wrongValue } from "../../core/checks/arguments.js";
import { type Numbers, checkLength, copyNumbers } from "../../core/checks/arrays.js";
import { END, finite, wholeFrom } from "../../core/checks/rules.js";
import { Source, checkSource } from "../../core/distributions/base/source.js";
import type { Distribution, VectorDistribution } from "../../core/distributions/base/types.js";
import { pointWidth } from "../../core/distributions/base/vector.js";
import { type Outline, fieldsOf, outlineOf } from "../simulate/outline.js";

export const CALL = "mcmc";
const MOST_COLUMNS = 100;
const BOUND = finite(1e100);
/** Their draws are shares. */
const OF_SHARES = ["dirichlet", "uniformSimplex"];
/** The link of a column whose lower end is the column before it. That of a simplex's first column is its length. */
const ORDERED = 1;

/** Its prior, or what it is made of. */
export type Parameter =
  | {
      min?: number;
      max?: number;
      /** It is then an array. */
      length?: number;
      /** That of each of its values. */
      prior?: Distribution | VectorDistribution;
      /** Whether its values rise. */
      ordered?: boolean;
      /** Whether its values are positive, and add up to 1. */
      simplex?: boolean;
    }
  | Distribution
  | VectorDistribution;

/** The parameters as `logDensity` gets them. */
export type Values<Parameters> = {
  [Name in keyof Parameters]: Parameters[Name] extends
    { length: number } | { prior: VectorDistribution } | VectorDistribution
    ? Float64Array
    : number;
};

export type Start<Parameters> = {
  [Name in keyof Parameters]?: Values<Parameters>[Name] extends number ? number : Numbers;
};

type Ends = readonly [min: number, max: number];

interface Declared {
  /** 0 for a plain number. */
  readonly length: number;
  /** Of the whole, or of each value. */
  readonly prior: Source | undefined;
  readonly ends: readonly Ends[];
  readonly kind: "free" | "ordered" | "simplex";
}

export interface Block extends Declared {
  readonly name: string;
  readonly column: number;
  readonly start: Float64Array | undefined;
}

function checkPrior(name: string, given: unknown): Source {
  const prior = checkSource(CALL, `${name}.prior`, given);
  if (
    !prior.hasDensity ||
    prior.measures().some((measure) => measure !== "continuous") ||
    prior.name === "uniformSphere"
  )
    throw new TypeError(
      `${CALL}: the prior of ${name} must have a density over an interval, a box or a simplex, and this ${prior.name} has none; write it into logDensity in other terms`,
    );
  return prior;
}

function readEnds(name: string, given: Record<string, unknown>): Ends {
  const [min, max] = (["min", "max"] as const).map((key, i) => {
    const end = checkNumber(CALL, `${name}.${key}`, END, given[key] ?? (i === 0 ? -Infinity : Infinity));
    return Number.isFinite(end) ? checkNumber(CALL, `${name}.${key}`, BOUND, end) : end;
  });
  if (!(min < max)) throw new RangeError(`${CALL}: ${name}.min must be below ${name}.max, got ${min} and ${max}`);
  return [min, max];
}

function readParameter(name: string, given: Record<string, unknown>): Declared {
  const named: Record<string, unknown> =
    given instanceof Source
      ? { prior: given }
      : checkNames(CALL, ["min", "max", "length", "prior", "ordered", "simplex"], given);
  const prior = named.prior === undefined ? undefined : checkPrior(name, named.prior);
  const ofShares = prior !== undefined && OF_SHARES.includes(prior.name);
  const [ordered, simplex] = (["ordered", "simplex"] as const).map((key) =>
    checkFlag(CALL, `${name}.${key}`, named[key], false),
  );
  const kind = simplex || ofShares ? "simplex" : ordered ? "ordered" : "free";
  const [min, max] = readEnds(name, named);
  const priorWidth = prior ? pointWidth(prior) : 0;
  const stated = named.length ?? (priorWidth || undefined);
  const length =
    stated === undefined && kind === "free"
      ? 0
      : checkNumber(
          CALL,
          `${name}.length`,
          wholeFrom(kind === "simplex" ? 2 : 1, Math.max(MOST_COLUMNS, priorWidth)),
          stated,
        );
  if (priorWidth > 0 && length !== priorWidth)
    throw wrongValue(CALL, `${name}.length`, `${priorWidth}, like its prior`, length);
  if (kind === "simplex" && (ordered || min > -Infinity || max < Infinity))
    throw new TypeError(`${CALL}: ${name} is a simplex, so it cannot have bounds or be ordered`);
  const ranges = prior?.ranges() ?? [];
  const ends = Array.from({ length: length || 1 }, (_, i): Ends => {
    const range = ranges[priorWidth > 0 ? i : 0];
    return kind === "simplex" ? [0, 1] : [Math.max(min, range?.min ?? min), Math.min(max, range?.max ?? max)];
  });
  if (ends.some(([low, high]) => !(low < high)))
    throw new RangeError(`${CALL}: the prior of ${name} has no mass within its bounds`);
  if (ordered && ends.some(([low, high]) => low !== ends[0][0] || high !== ends[0][1]))
    throw new TypeError(`${CALL}: ${name} is ordered, so its prior must give each value the same range`);
  return { length, prior, ends, kind };
}

function startOf(name: string, given: unknown, { length, ends, kind }: Declared): Float64Array {
  const values =
    length === 0 ? Float64Array.of(checkNumber(CALL, name, BOUND, given)) : copyNumbers(CALL, name, BOUND, given);
  checkLength(CALL, name, values.length, ends.length, "like its parameter");
  ends.forEach(([low, max], i) => {
    const min = kind === "ordered" && i > 0 ? values[i - 1] : low;
    if (!(values[i] > min && values[i] < max))
      throw wrongValue(CALL, length === 0 ? name : `${name}[${i}]`, `strictly between ${min} and ${max}`, values[i]);
  });
  const sum = values.reduce((total, value) => total + value);
  if (kind === "simplex" && Math.abs(sum - 1) > 1e-6) throw wrongValue(CALL, `the sum of ${name}`, "1", sum);
  return values;
}

function linksOf({ ends, kind }: Declared): number[] {
  return ends.map((_, i) => (i === 0 ? (kind === "simplex" ? ends.length : 0) : kind === "ordered" ? ORDERED : 0));
}

export class Layout {
  readonly blocks: Block[] = [];
  readonly width: number;
  /** A row of lower ends, one of upper ends, and one of links. */
  readonly bounds: Float64Array;
  readonly outline: Outline;
  readonly fields: readonly string[];
  /** Each parameter's name and length, as a compiled function takes them. */
  readonly lengths: readonly (readonly [string, number])[];

  constructor(parameters: unknown, start: unknown = {}) {
    if (!isRecord(parameters) || parameters instanceof Source || Object.keys(parameters).length === 0)
      throw wrongType(CALL, "parameters", "an object such as { slope: {}, noise: { min: 0 } }", parameters);
    const starts = checkNames(`${CALL}: start`, Object.keys(parameters), start as Record<string, unknown>);
    const columns: Ends[] = [];
    for (const [name, given] of Object.entries(parameters)) {
      if (!isRecord(given))
        throw wrongType(CALL, `parameters.${name}`, "{ min, max, length } or a distribution", given);
      const declared = readParameter(name, given);
      const hasStart = Object.hasOwn(starts, name) && starts[name] !== undefined;
      this.blocks.push({
        ...declared,
        name,
        column: columns.length,
        start: hasStart ? startOf(`start.${name}`, starts[name], declared) : undefined,
      });
      if (columns.push(...declared.ends) > MOST_COLUMNS)
        throw new RangeError(
          `${CALL}: parameters may hold at most ${MOST_COLUMNS} numbers; for more, use a sampler with gradients`,
        );
    }
    this.width = columns.length;
    this.bounds = Float64Array.of(
      ...[0, 1].flatMap((side) => columns.map((ends) => ends[side])),
      ...this.blocks.flatMap(linksOf),
    );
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
