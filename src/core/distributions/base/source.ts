// What every distribution gives to the streams that sample it.

import { INSPECT, wrongType } from "../../checks/arguments.js";
import {
  BLOCK,
  BLOCK_VALUES,
  type Span,
  type StreamId,
  Tag,
  bytesOf,
  hash,
  hashText,
  scoped,
  seedDraw,
} from "../../kernel/index.js";
import { argumentsOf, callAsCode } from "./code.js";
import { ALL_ARGUMENTS, UNHASHED, compiledOf } from "./compiled.js";
import type { DistributionJSON, Support } from "./types.js";

export const JSON_VERSION = 1;

/** The call that makes a distribution. Its parameters may hold arrays, sources and functions. */
export interface Spec {
  distribution: string;
  params: Record<string, unknown>;
}

/** Whether all of a variable's mass is in atoms, none of it, or some. */
export type Measure = "discrete" | "continuous" | "mixed";

/** How many proposals a block took, if its method counts them. */
export type Proposals = number | void;

/** Gives the distribution to take quantiles from in place of another, such as its table. Only a `Scalar` calls it, on itself. */
export type StandIn = (distribution: never) => Source;

/** A block of points that are spread evenly over the open unit cube, in as many dimensions as are asked for. */
export interface Points {
  /** Writes the points from number `first` of the block on, from their coordinate `column` on. It leaves the engine alone. */
  fill(rows: Span, first: number, column: number): void;
  readonly standIn: StandIn | undefined;
  /** The position of the block in its run. */
  readonly start: number;
}

const fingerprints = /* @__PURE__ */ new WeakMap<Source, Int32Array>();

/** It has no fields: every kind of distribution would share the code that sets them, and a new one would cost twice as much. */
export abstract class Source {
  /** The call that made it, if that holds a compiled function. It says more than a spec, which need not rebuild a function's work. */
  declare call?: Spec;
  /** The call as it was written, if it holds a function, which a spec may have wrapped. */
  declare written?: readonly [name: string, args: readonly unknown[]];

  /** The values in one draw. */
  abstract get width(): number;

  /** Whether every value is a whole number. */
  abstract get whole(): boolean;

  /**
   * Fills `out` with draws, at most a block, from the engine as it stands. `depth` is about how many
   * draws came before in the stream, which decides whether a table is worth building.
   */
  abstract generate(out: Span, depth: number): Proposals;

  /**
   * For a source whose draws are costly, may fail, and come one after another: fills `out` with the first draws of the
   * block that starts at position `start` of its own stream.
   */
  generateFirst?(out: Span, start: number): void;

  /** How many times as far as it needs a sampler takes `generateFirst`, where that is not the usual. */
  declare lookAhead?: number;

  /** For a quasi-random source: the points that drive the block at `start` of its own stream. */
  declare ownPoints?: (id: StreamId, start: number) => Points;

  /** For a source whose draws need not be rows: so many of them from the engine as it stands, as numbers that tell them from others. */
  identifyingValues?(count: number): ArrayLike<number>;

  /** For a source that has parameters of its own: the whole of `rng.sampleEach`. It calls `open` once its arguments have passed. */
  sampleEach?(open: () => StreamId, params: unknown, out: unknown): unknown;

  abstract spec(): Spec;

  /** For each column, the interval that its continuous values keep to, where that is known. */
  ranges(): (Support | undefined)[] {
    return [];
  }

  /** The measure of each column. */
  measures(): Measure[] {
    return new Array<Measure>(this.width).fill(this.whole ? "discrete" : "continuous");
  }

  /** The point about which the distribution is symmetric, if it is known to be. */
  centre(): ArrayLike<number> | undefined {
    return undefined;
  }

  /** Whether `invert` works. */
  get invertible(): boolean {
    return false;
  }

  /** Replaces rows of open uniforms by the draws that they stand for. */
  invert(_rows: Span, _standIn?: StandIn): void {
    throw new TypeError(`${this.name}: this distribution has no quantile`);
  }

  /** Whether `generateAt` works. */
  get takesPoints(): boolean {
    return this.invertible;
  }

  /** Fills `out` with the draws that some points stand for. What they leave open comes from the engine. */
  generateAt(out: Span, points: Points, first: number): void {
    points.fill(out, first, 0);
    this.invert(out, points.standIn);
  }

  /** Whether `logDensity` works. */
  get hasDensity(): boolean {
    return false;
  }

  /** Whether the density is the same all over the support. */
  get hasFlatDensity(): boolean {
    return false;
  }

  /** Writes the log density, or log mass, of each row. */
  logDensity(_out: Span, _rows: Span): void {
    throw new TypeError(`${this.name}: this distribution has no density`);
  }

  /** A generator's single draw number `index`, under the key in use. */
  drawOne(index: number): number | Float64Array {
    return scoped(() => {
      const out = this.reserve(1);
      seedDraw(index);
      this.generate(out, 0);
      return out.point(0);
    });
  }

  /** Reserves room for draws. */
  abstract reserve(count: number): Span;

  get name(): string {
    return this.spec().distribution;
  }

  /** Whether the spec holds no function, and so says all there is. */
  get isPlainData(): boolean {
    return holdsNoFunction(this.call ?? this.spec());
  }

  /** Whether a draw depends on its place in the stream alone. It is false for a simulation that says so, and for all that is built on one. */
  get repeatable(): boolean {
    return isRepeatable(this.call ?? this.spec());
  }

  /** A hash of the spec, in which all functions that are not compiled look alike. */
  fingerprint(): Int32Array {
    if (!fingerprints.has(this)) fingerprints.set(this, digest(this.call ?? this.spec()));
    return fingerprints.get(this) as Int32Array;
  }

  toJSON(): DistributionJSON {
    return { version: JSON_VERSION, ...(asJson(this, this.name) as Spec) };
  }

  toString(): string {
    const { distribution, params } = this.spec();
    return callAsCode(...(this.written ?? [distribution, argumentsOf(params)]));
  }

  /** What `console.log` shows in Node, Bun and Deno. */
  [INSPECT](): Spec {
    return this.spec();
  }
}

/** Chains a value of a spec onto a hash. */
export function digest(value: unknown, from?: Int32Array): Int32Array {
  if (value instanceof Source) return hash(Tag.Bytes, bytesOf(value.fingerprint()), from);
  if (compiledOf(value)) return digest(compiledOf(value)?.spec(), from);
  if (value instanceof Float64Array) return hash(Tag.Numbers, bytesOf(value), from);
  if (typeof value === "number") return hash(Tag.Fraction, bytesOf(Float64Array.of(value + 0)), from);
  if (typeof value !== "object" || !value)
    return hashText(Tag.Text, typeof value === "function" ? "" : String(value).replaceAll(ALL_ARGUMENTS, "x, y"), from);
  const entries = Object.entries(value).filter(([name, entry]) => entry !== undefined && name !== UNHASHED);
  const opened = hashText(Tag.Integer, String(entries.length), from);
  return entries.reduce((state, [name, entry]) => digest(entry, digest(name, state)), opened);
}

/** Whether each distribution and each plain function in a value of a spec passes a test. */
export function everyPart(value: unknown, test: (part: unknown) => boolean): boolean {
  if (compiledOf(value)) return everyPart(compiledOf(value)?.spec(), test);
  if (value instanceof Source || typeof value === "function") return test(value);
  if (typeof value !== "object" || !value || value instanceof Float64Array) return true;
  return Object.values(value).every((part) => everyPart(part, test));
}

export function holdsNoFunction(value: unknown): boolean {
  return everyPart(value, (part) => part instanceof Source && part.isPlainData);
}

export function isRepeatable(value: unknown): boolean {
  return everyPart(value, (part) => !(part instanceof Source) || part.repeatable);
}

/** For a call that replays trials, or runs them out of their order. `value` is a distribution, or holds some. */
export function checkRepeatable(call: string, value: unknown): void {
  if (!isRepeatable(value)) throw new TypeError(`${call}: this needs trials that repeat, and got repeatable: false`);
}

export function asJson(value: unknown, call: string): unknown {
  if (value instanceof Source) return asJson(value.call ?? value.spec(), value.name);
  if (compiledOf(value)) return asJson(compiledOf(value)?.spec(), call);
  if (value instanceof Float64Array || Array.isArray(value)) return Array.from(value, (entry) => asJson(entry, call));
  if (typeof value === "function")
    throw new TypeError(
      `${call}: a distribution that holds a function cannot be written as JSON, unless that is compiled`,
    );
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : String(value);
  if (typeof value !== "object" || !value) return value;
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return Object.fromEntries(entries.map(([name, entry]) => [name, asJson(entry, call)]));
}

export function checkSource(call: string, name: string, value: unknown): Source {
  if (value instanceof Source) return value;
  throw wrongType(call, name, "a distribution, such as normal({ mean: 0, sd: 1 })", value);
}

/** The rows in a full block: a power of two. */
export function blockRows(width: number): number {
  return width === 1 ? BLOCK : Math.min(BLOCK, 1 << (31 - Math.clz32(Math.max(1, BLOCK_VALUES / width))));
}

/** Reserves up to a block of draws. */
export function generateRows(source: Source, count: number, depth: number): Span {
  const rows = source.reserve(count);
  source.generate(rows, depth);
  return rows;
}

/** Fills every number of `out` with a draw of a source of width 1. */
export function generateMany(source: Source, out: Span, depth: number): void {
  out.eachBlock((block) => source.generate(block, depth));
}

/**
 * Visits each part of `out` with as many draws of a source, whose blocks may be shorter than `out` is. `from` is their depth,
 * or the points that drive them and the number of the first.
 */
export function eachBatch(
  source: Source,
  out: Span,
  from: number | [Points, number],
  visit: (part: Span, draws: Span) => void,
): void {
  const most = blockRows(source.width);
  for (let done = 0; done < out.count; done += most) {
    const part = out.slice(done, Math.min(done + most, out.count));
    scoped(() => {
      const draws = source.reserve(part.count);
      if (typeof from === "number") source.generate(draws, from);
      else source.generateAt(draws, from[0], from[1] + done);
      visit(part, draws);
    });
  }
}
