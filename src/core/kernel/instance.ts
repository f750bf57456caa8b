// An instance of the kernel and the layout of its memory. That never grows, so views of it stay valid. Growing would also
// detach a buffer, after which V8 checks for that in every use of a typed array in the process.
//
//   the core's own data | that of the other modules | a cache of tables | a stack of scratch arrays

import { CORE, type CoreExports } from "./generated.js";
import { EmbeddedModule } from "./load.js";

export const core = /* @__PURE__ */ new EmbeddedModule<CoreExports>(CORE);

const PAGE = 65536;
/** The data of the other modules start at 1 MB, as their asconfig.json says, and end before this. */
const CACHE_START = 2 << 20;
const CACHE_BYTES = 8 << 20;
const SCRATCH_BYTES = 24 << 20;
/** The doubles in the largest table that a cache takes. A spare instance's cache holds one such. */
export const LARGEST_CACHED = 1 << 18;
/** Addresses must stay positive as 32-bit integers. */
const MOST_BYTES = 2e9;
/** Vector loops may run this far past the end of an array. */
const PADDING = 64;
/** Arrays start on a cache line. */
const aligned = (bytes: number): number => (bytes + 63) & -64;

const pagesFor = (cacheBytes: number, scratchBytes: number): number =>
  Math.ceil((CACHE_START + cacheBytes + scratchBytes) / PAGE);

let epochs = 0;

export class Instance {
  readonly f64: Float64Array;
  readonly i32: Int32Array;
  readonly u32: Uint32Array;
  readonly u8: Uint8Array;
  /** The top of the scratch stack. */
  top = 0;
  /** Changes whenever the cache is emptied, which voids every address in it. No two instances ever have the same. */
  epoch = ++epochs;
  /** The key that the engine is seeded under. */
  key: Int32Array | undefined;
  /** The `Lane` whose state is in this memory. */
  lane: object | undefined;
  /** The exports of the other modules, once they have been used here. */
  readonly modules: unknown[] = [];
  /** Where the engine's state and its key lie. */
  readonly engine: { readonly address: number; readonly length: number; readonly keyIndex: number };
  /** A field is quicker to reach than an export, which counts for a call that makes one draw. */
  readonly drawOnOwnLane: CoreExports["drawOnOwnLane"];
  readonly singleDraw: Float64Array;
  readonly #end: number = 0;
  readonly #cacheEnd: number;
  #cacheTop = CACHE_START;

  constructor(
    readonly exports: CoreExports,
    cacheBytes: number,
  ) {
    const { memory, ENGINE, ENGINE_BYTES, KEY } = exports;
    this.drawOnOwnLane = exports.drawOnOwnLane;
    this.#cacheEnd = this.top = CACHE_START + cacheBytes;
    this.f64 = new Float64Array(memory.buffer);
    this.singleDraw = new Float64Array(memory.buffer, exports.SINGLE_DRAW.value, 4);
    this.i32 = new Int32Array(memory.buffer);
    this.u32 = new Uint32Array(memory.buffer);
    this.u8 = new Uint8Array(memory.buffer);
    this.#end = this.u8.length;
    this.engine = { address: ENGINE.value, length: ENGINE_BYTES.value / 8, keyIndex: KEY.value >> 2 };
  }

  /** The address of room for `length` doubles, until the enclosing scope ends. */
  push(length: number): number {
    const { top } = this;
    const bytes = 8 * length + PADDING;
    if (bytes > this.#end - top)
      throw new RangeError("variates: out of scratch memory; distributions or callbacks are nested too deeply");
    this.top = aligned(top + bytes);
    return top;
  }

  hasRoom(length: number): boolean {
    return 8 * length + PAGE <= this.#end - this.top;
  }

  /** Copies a table into the cache, emptying the cache first if it is full. */
  cache(table: Float64Array): number {
    const bytes = aligned(table.byteLength);
    if (this.#cacheTop + bytes > this.#cacheEnd) {
      this.#cacheTop = CACHE_START;
      this.epoch = ++epochs;
    }
    this.f64.set(table, this.#cacheTop / 8);
    this.#cacheTop += bytes;
    return this.#cacheTop - bytes;
  }
}

let active: Instance | undefined;

function start(exports = core.instantiate(pagesFor(CACHE_BYTES, SCRATCH_BYTES))): Instance {
  active ??= new Instance(exports, CACHE_BYTES);
  return active;
}

/** The instance that calls go to. It is the one that every stream shares, except inside `on`. V8 always inlines so short a function. */
export function instance(): Instance {
  return active ?? start();
}

export async function instanceAsync(): Promise<Instance> {
  return active ?? start(await core.instantiateAsync(pagesFor(CACHE_BYTES, SCRATCH_BYTES)));
}

/** An instance with room for a few arrays of this many doubles in all. */
export function spareInstance(length: number): Instance {
  const bytes = 8 * length;
  if (bytes > MOST_BYTES)
    throw new RangeError(`variates: this needs ${bytes} bytes of kernel memory, and the limit is ${MOST_BYTES}`);
  const cacheBytes = 8 * LARGEST_CACHED;
  return new Instance(core.instantiate(pagesFor(cacheBytes, bytes + PAGE)), cacheBytes);
}

export function hasRoom(length: number): boolean {
  return instance().hasRoom(length);
}

/** It lies at the same address in every instance, and a loop copies it sooner than a view is made. */
function copyEngine({ engine, i32: from }: Instance, { i32: to }: Instance): void {
  const first = engine.address >> 2;
  const end = first + 2 * engine.length;
  for (let i = first; i < end; i++) to[i] = from[i];
}

/** Sends the calls of `job` to another instance. The engine goes there and back, so the job draws what it would have here. */
export function on<T>(other: Instance, job: () => T): T {
  const before = instance();
  copyEngine(before, other);
  active = other;
  try {
    return job();
  } finally {
    copyEngine(other, before);
    active = before;
  }
}
