// An instance of the kernel and the layout of its memory, which grows once and then never, so that
// views of it stay valid:
//
//   the kernel's own data | a cache of tables | a stack of scratch arrays

import type { Kernel } from "./generated.js";
import { instantiate, instantiateAsync } from "./load.js";

export type { Kernel };

/** The most values that a sampler in the kernel produces in one call. */
export const BLOCK = 2048;
/** The most values in one block of rows, unless a single row is longer. */
export const BLOCK_VALUES = 16384;
/** Larger tables get an instance of their own. */
export const LARGEST_CACHED = 2 << 20;

const PAGE = 65536;
const CACHE_BYTES = 8 << 20;
const SCRATCH_BYTES = 24 << 20;
/** Addresses must stay positive as 32-bit integers. */
const MOST_BYTES = 2e9;
/** Vector loops may run this far past the end of an array. */
const PADDING = 64;
/** Arrays start on a cache line. */
const aligned = (bytes: number): number => Math.ceil(bytes / 64) * 64;

export class Machine {
  readonly f64: Float64Array;
  readonly i32: Int32Array;
  readonly u8: Uint8Array;
  /** The top of the scratch stack. */
  top: number;
  /** Rises whenever the cache is emptied, which voids every address in it. */
  epoch = 0;
  readonly #cacheStart: number;
  readonly #cacheEnd: number;
  #cacheTop: number;
  readonly #engine: number;
  readonly #engineBytes: number;
  readonly #keyIndex: number;
  #key: Int32Array | undefined;

  constructor(
    readonly kernel: Kernel,
    cacheBytes: number,
    scratchBytes: number,
  ) {
    const { memory } = kernel;
    this.#cacheStart = this.#cacheTop = memory.buffer.byteLength;
    this.#cacheEnd = this.top = this.#cacheStart + cacheBytes;
    memory.grow(Math.ceil((cacheBytes + scratchBytes) / PAGE));
    this.f64 = new Float64Array(memory.buffer);
    this.i32 = new Int32Array(memory.buffer);
    this.u8 = new Uint8Array(memory.buffer);
    this.#engine = kernel.ENGINE.value;
    this.#engineBytes = kernel.ENGINE_BYTES.value;
    this.#keyIndex = kernel.KEY.value >> 2;
  }

  get free(): number {
    return this.u8.length - this.top;
  }

  /** Reserves an array of `count` doubles until the enclosing scope ends. */
  reserve(count: number): number {
    const bytes = aligned(count * 8 + PADDING);
    if (bytes > this.free)
      throw new RangeError("variates: out of scratch memory; distributions or callbacks are nested too deeply");
    this.top += bytes;
    return this.top - bytes;
  }

  /** Reserves a copy of the values. */
  hold(values: ArrayLike<number>): number {
    const address = this.reserve(values.length);
    this.f64.set(values, address / 8);
    return address;
  }

  /** Reserves a copy of an array that is already in this memory. */
  duplicate(address: number, count: number): number {
    const copy = this.reserve(count);
    this.copy(copy, address, count);
    return copy;
  }

  /** Reserves `count` copies of one value. */
  repeat(value: number, count: number): number {
    const address = this.reserve(count);
    this.f64.fill(value, address / 8, address / 8 + count);
    return address;
  }

  copy(to: number, from: number, count: number): void {
    this.f64.copyWithin(to / 8, from / 8, from / 8 + count);
  }

  view(address: number, count: number): Float64Array {
    return new Float64Array(this.f64.buffer, address, count);
  }

  at(address: number, index = 0): number {
    return this.f64[address / 8 + index];
  }

  /** Runs `job`, then frees what it reserved. */
  scoped<T>(job: () => T): T {
    const top = this.top;
    try {
      return job();
    } finally {
      this.top = top;
    }
  }

  /** Copies a table into the cache, emptying the cache first if it is full. */
  cache(table: Uint8Array): number {
    const bytes = aligned(table.length);
    if (this.#cacheTop + bytes > this.#cacheEnd) {
      this.#cacheTop = this.#cacheStart;
      this.epoch++;
    }
    this.u8.set(table, this.#cacheTop);
    this.#cacheTop += bytes;
    return this.#cacheTop - bytes;
  }

  /** Keys are never changed, so the same array needs no second copy. */
  useKey(key: Int32Array): void {
    if (key === this.#key) return;
    for (let i = 0; i < 8; i++) this.i32[this.#keyIndex + i] = key[i];
    this.#key = key;
  }

  takeEngineFrom(other: Machine): void {
    this.u8.set(other.u8.subarray(this.#engine, this.#engine + this.#engineBytes), this.#engine);
  }

  /** Runs a user's code in the middle of a block. That code may draw too, so the engine is put back. */
  aside<T>(job: () => T): T {
    return this.scoped(() => {
      const saved = this.duplicate(this.#engine, this.#engineBytes / 8);
      const result = job();
      this.copy(this.#engine, saved, this.#engineBytes / 8);
      return result;
    });
  }
}

let shared: Machine | undefined;

/** The instance on which every stream runs. */
export function machine(): Machine {
  return (shared ??= new Machine(instantiate(), CACHE_BYTES, SCRATCH_BYTES));
}

/**
 * Compiles the kernel asynchronously. Only a host that refuses synchronous compilation needs this.
 * @example await init();
 */
export async function init(): Promise<void> {
  if (shared) return;
  const kernel = await instantiateAsync();
  shared ??= new Machine(kernel, CACHE_BYTES, SCRATCH_BYTES);
}

/** An instance with room for a few arrays of this many bytes in all. */
export function spareMachine(bytes: number): Machine {
  if (bytes > MOST_BYTES)
    throw new RangeError(`variates: this needs ${bytes} bytes of kernel memory, and the limit is ${MOST_BYTES}`);
  return new Machine(instantiate(), 0, bytes + PAGE);
}

/** Runs a job on the shared instance if it has the room, and otherwise on a spare one. */
export function withRoom<T>(bytes: number, job: (m: Machine) => T): T {
  const m = bytes + PAGE <= machine().free ? machine() : spareMachine(bytes);
  return m.scoped(() => job(m));
}

/** Passes an array through the kernel's memory in pieces of up to `size` values. */
export function eachPiece(
  values: Float64Array,
  size: number,
  visit: (address: number, count: number, start: number) => void,
): void {
  const m = machine();
  m.scoped(() => {
    const address = m.reserve(Math.min(size, values.length));
    for (let start = 0; start < values.length; start += size) {
      const piece = values.length <= size ? values : values.subarray(start, start + size);
      m.f64.set(piece, address / 8);
      visit(address, piece.length, start);
    }
  });
}
