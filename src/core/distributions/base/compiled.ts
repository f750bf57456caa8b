// What the rest of the library knows of a compiled function. The compiler is an entry point of its own, so that those
// who do not import it do not carry it.

import type { Span } from "../../kernel/index.js";

/** The parameters in the text of a built-in such as `Math.max`. A fingerprint has `x, y` for them, as saved states do. */
export const ALL_ARGUMENTS = "...allArguments";
/** The field of a spec that a fingerprint leaves out, for what saved states were hashed without. */
export const UNHASHED = "not hashed";

export interface CompiledTrial {
  /** The shape of its result: an `Outline`. */
  readonly outline: unknown;
  /** Fills a block from the engine as it stands. `depth` is about how many trials came before. Under a design, it gets their `Coordinates`. */
  run(out: Span, depth: number, coordinates?: object): void;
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
