// What the rest of the library knows of a compiled function. The compiler is an entry point of its own, so that those
// who do not import it do not carry it.

import type { Span } from "../../kernel/index.js";

/** The parameters in the text of a built-in such as `Math.max`. A fingerprint has `x, y` for them, as saved states do. */
export const ALL_ARGUMENTS = "...allArguments";
/** The field of a spec that a fingerprint leaves out, for what saved states were hashed without. */
export const UNHASHED = "not hashed";

/** The values of one kind at one place in trials' results. NaN stands for a trial that has none. */
export interface ResultColumn {
  /** Each step is an index of an array, a key of an object, or a key of a Map. */
  readonly path: readonly (number | string | { readonly key: string | number })[];
  /** The last five only mark the trials that have such a value there. An array, an object or a Map needs that only if it is empty. */
  readonly kind: "number" | "boolean" | "text" | "null" | "undefined" | "array" | "object" | "map";
  /** For text: what its numbers are indices of. */
  readonly names?: readonly string[];
}

export interface PartOfResult {
  readonly field: string;
  readonly path: readonly (number | string)[];
}

/** Trials that each have their own values of some parameters. Those, and the numbers that are wanted of the results, are in columns. */
export interface Elementwise {
  readonly inputs: readonly { readonly name: string; readonly isBoolean: boolean }[];
  readonly outputs: readonly PartOfResult[];
  /** The arrays and objects of every result, each with the number of its parts. */
  readonly containers: readonly (PartOfResult & { readonly size: number })[];
  /** The numbers from the start of one column to that of the next. */
  readonly stride: number;
}

/** The first column of inputs and that of outputs, for a block whose first element has the number `depth`. */
export interface ElementBlock {
  readonly inputs: Span;
  readonly out: Span;
  readonly depth: number;
}

export interface CompiledTrial {
  /** The shape of its result, as an `Outline`; or nothing, if its pilot trials do not give one row of numbers. */
  readonly outline: unknown;
  /** The places that its pilot trials fill. */
  readonly width: number;
  /** Fills a block from the engine as it stands. `depth` is about how many trials came before. Under a design, it gets their `Coordinates`. */
  run(out: Span, depth: number, coordinates?: object): void;
  /** The same trials, whatever their results. `visit` gets them in order, in one piece or more. Rows with no `columns` are the outline's. */
  tabulate(
    count: number,
    depth: number,
    coordinates: object | undefined,
    visit: (rows: Span, columns?: readonly ResultColumn[]) => void,
  ): void;
  /** Runs each block from the engine as it stands once `blocks` has given it. */
  runOnEach(elementwise: Elementwise, blocks: Iterator<ElementBlock, void>): void;
  /** Some scenarios as they are compared. What they draw with different parameters is drawn by inversion, a distribution as `invert` has it. */
  paired<Source>(scenarios: readonly CompiledTrial[], invert: (source: Source) => Source): CompiledTrial[];
}

export interface ApplyOptions {
  /** A point is an object of so many numbers under each name, where a length of 0 stands for a plain number. */
  readonly fields: readonly (readonly [name: string, length: number])[];
  /** Whether a point that fails a check leaves its result as it was, in place of an error. */
  readonly skipsFailures: boolean;
}

export interface Compiled {
  readonly text: string;
  readonly params: Record<string, unknown>;
  /** Its text and parameters, as a part of a spec. */
  spec(): object;
  /** Writes its result for each point, and returns true; or returns false if its results do not fit `out`. */
  apply(out: Span, points: Span, options?: ApplyOptions): boolean;
  with(params: Record<string, unknown>): Compiled;
  asTrial(): CompiledTrial;
}

/** A compiled function failed at the point, or in the trial, with this index in its block. */
export class TrialFailure extends Error {
  constructor(
    readonly index: number,
    message: string,
  ) {
    super(message);
  }
}

const compiled = /* @__PURE__ */ new WeakMap<object, Compiled>();

export function attachCompiled<Fn extends object>(fn: Fn, inside: Compiled): Fn {
  compiled.set(fn, inside);
  return fn;
}

export function compiledOf(value: unknown): Compiled | undefined {
  return typeof value === "function" ? compiled.get(value) : undefined;
}

export interface JsonReader {
  readFunction(json: unknown, readSource: (json: unknown) => unknown): unknown;
  /** Makes a call again, from its arguments. */
  make(kind: "distribution" | "model", name: string, params: unknown): unknown;
}

/** The draws that the latest job, and the latest call of a stream, have yet to make. A compiled function writes quicker code if they will repay it. */
export const drawsLeft = { inJob: 0, inCall: 0 };

/** Set by the compiler's entry point. */
export const extensions: { json?: JsonReader } = {};
