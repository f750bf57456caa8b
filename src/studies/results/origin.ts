// What a result was made from, for its report.

import type { Seed } from "../../core/streams/seed.js";

export interface Origin {
  /** The arguments of its job. */
  readonly args: readonly unknown[];
  /** The `n` that was asked for. */
  readonly budget?: number;
  /** It is missing for a run that was resumed, as a checkpoint keeps only the seed's hash. */
  readonly seed?: Seed;
  readonly stream?: number;
}

/** It is shared, as a result may come from another copy of the library. */
const ORIGIN = /* @__PURE__ */ Symbol.for("variates.origin");

export function withOrigin<Result extends object>(result: Result, value: Origin): Result {
  return Object.defineProperty(result, ORIGIN, { value, configurable: true });
}

export function originOf(result: unknown): Origin | undefined {
  return (result as { [ORIGIN]?: Origin } | null | undefined)?.[ORIGIN];
}
