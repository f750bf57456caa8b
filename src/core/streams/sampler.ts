import { allocate, checkFunction, checkNumber } from "../checks/arguments.js";
import { COUNT } from "../checks/rules.js";
import { Scalar } from "../distributions/base/scalar.js";
import { type Source, checkRepeatable, checkSource } from "../distributions/base/source.js";
import type { Drawn, Samplable } from "../distributions/base/types.js";
import { type StreamId, toHex } from "../kernel/index.js";
import { type Output, checkOutput, fillOutput } from "./output.js";
import { type SavedState, keyFromHex, seal, shortHex, unseal } from "./state.js";
import { Stream, type Visit } from "./stream.js";

/** A position in one stream of draws. The values do not depend on how they are asked for. Its methods are bound. */
export interface Sampler<T = number> {
  /** The next `n` draws, in a new array. Rows are flat and row-major. */
  take(n: number): Float64Array;
  /** Fills and returns the array. A value that does not fit in it is an error. */
  fill<A extends Output>(out: A): A;
  /** The next draw. */
  next(): T;
  /** Passes the next `n` draws to `fn` without a copy. Each view is valid until `fn` returns. */
  forEachBlock(n: number, fn: (block: Float64Array) => void): void;
  /** The number of the next draw. */
  readonly position: number;
  /** Moves to any draw, at the cost of one block. */
  seek(position: number): void;
  /** Counts over the blocks that a rejection method has computed so far. */
  readonly trials: { proposed: number; accepted: number };
  /** Plain JSON for `restoreSampler`. */
  state(): SavedState;
}

const NO_VALUES = /* @__PURE__ */ new Float64Array(0);

/** Its methods are getters of closures, which cost nothing until they are read. That of a single draw is made only once. */
export class StreamSampler<T> implements Sampler<T> {
  readonly #stream: Stream;
  readonly #next: () => number | Float64Array;
  // The position is origin + cursor. Below `limit`, the cursor also indexes the buffer.
  #origin: number;
  #cursor = 0;
  #limit = 0;
  #repeats = false;
  #buffer: Float64Array = NO_VALUES;

  constructor(source: Source, id: StreamId, position: number) {
    this.#stream = new Stream(source, id, true);
    this.#origin = position;
    this.#next = source instanceof Scalar ? () => this.#nextNumber() : () => this.#nextRow();
  }

  /** The stream of a sampler, for the parts of the library that share one out. */
  static streamOf(sampler: unknown): Stream | undefined {
    return sampler instanceof StreamSampler ? sampler.#stream : undefined;
  }

  get position(): number {
    return this.#origin + this.#cursor;
  }

  get seek(): Sampler["seek"] {
    return (position) => {
      checkNumber("seek", "position", COUNT, position);
      if (position !== this.position) this.#checkRepeatable("seek");
      this.#moveTo(position);
    };
  }

  /** The check walks the whole spec, so it is made once. */
  #checkRepeatable(call: string): void {
    if (!this.#repeats) checkRepeatable(call, this.#stream.source);
    this.#repeats = true;
  }

  #moveTo(position: number): void {
    this.#origin = position;
    this.#cursor = this.#limit = 0;
  }

  /** Checks that `n` more draws exist, and returns the position of the first. */
  #begin(call: string, n: number): number {
    const { position } = this;
    if (n > COUNT.max - position)
      throw new RangeError(`${call}: a stream ends at draw ${COUNT.max}, and ${n} more would pass it`);
    // The walk may replace the block that the buffer shows.
    this.#moveTo(position);
    return position;
  }

  get take(): Sampler["take"] {
    return (n) => {
      const position = this.#begin("take", checkNumber("take", "n", COUNT, n));
      const out = allocate("take", n * this.#stream.source.width);
      this.#stream.fill(position, out);
      this.#moveTo(position + n);
      return out;
    };
  }

  get fill(): Sampler["fill"] {
    return (out) => {
      const n = checkOutput("fill", this.#stream.source, out);
      const position = this.#begin("fill", n);
      fillOutput("fill", this.#stream, position, out);
      this.#moveTo(position + n);
      return out;
    };
  }

  get forEachBlock(): Sampler["forEachBlock"] {
    return (n, fn) => {
      checkNumber("forEachBlock", "n", COUNT, n);
      checkFunction("forEachBlock", "fn", fn);
      this.walk("forEachBlock", n, (draws) => fn(draws.view()));
    };
  }

  /** Visits the next `n` draws in the kernel's memory, moving on before each visit. */
  walk(call: string, n: number, visit: Visit): void {
    const position = this.#begin(call, n);
    this.#stream.walk(position, n, (draws, done) => {
      const reached = position + done + draws.count;
      this.#moveTo(reached);
      visit(draws, done);
      if (this.position !== reached)
        throw new Error(`${call}: fn must not move the sampler that calls it; draw from another`);
    });
  }

  get next(): () => T {
    return this.#next as () => T;
  }

  /** Every path gives a double from the buffer, so V8 need not put it on the heap. */
  #nextNumber(): number {
    if (this.#cursor >= this.#limit) this.#refill();
    return this.#buffer[this.#cursor++];
  }

  #nextRow(): Float64Array {
    const { width } = this.#stream.source;
    this.#refill();
    const index = this.#cursor++;
    return this.#buffer.slice(index * width, (index + 1) * width);
  }

  #refill(): void {
    const stream = this.#stream;
    const position = this.#begin("next", 1);
    this.#buffer = stream.keepBlockAt(position);
    this.#origin = stream.keptStart;
    this.#cursor = (position - stream.keptStart) | 0;
    this.#limit = Math.min(stream.keptRows, COUNT.max - stream.keptStart) | 0;
  }

  get trials(): { proposed: number; accepted: number } {
    return { proposed: this.#stream.proposed, accepted: this.#stream.accepted };
  }

  get state(): Sampler["state"] {
    return () => {
      const { id, source } = this.#stream;
      this.#checkRepeatable("state");
      const distribution = shortHex(source.fingerprint());
      return seal("sampler", { key: toHex(id.key), stream: id.index, position: this.position, distribution });
    };
  }
}

/**
 * Continues a sampler from its saved state. The distribution must be the one it was sampling.
 * @example restoreSampler(normal(), JSON.parse(saved)).take(10);
 */
export function restoreSampler<D extends Samplable>(distribution: D, state: SavedState): Sampler<Drawn<D>> {
  const call = "restoreSampler";
  const source = checkSource(call, "distribution", distribution);
  checkRepeatable(call, source);
  const saved = unseal(call, "sampler", { key: "hex", stream: "count", position: "count", distribution: "hex" }, state);
  if (saved.distribution !== shortHex(source.fingerprint())) {
    throw new RangeError(`${call}: the state was saved from a different distribution than this ${source.name}`);
  }
  return new StreamSampler(source, { key: keyFromHex(call, saved.key), index: saved.stream }, saved.position);
}
