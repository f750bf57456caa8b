// Scratch memory. A span is reserved inside a scope, and is good until that scope ends.
//
// The kernel's loops may write up to seven values past the end of a span. Every reserved span has room for that,
// but a slice from the middle of one overwrites what follows it.

import { hasRoom, instance, on, spareInstance } from "./instance.js";

/** The most values that a sampler in the kernel produces in one call. */
export const BLOCK = 2048;
/** The most values in one block of rows, unless a single row is longer. */
export const BLOCK_VALUES = 16384;

/** A loop copies or fills so few values sooner than a view of them is made. */
export const SHORT = 32;
/** The doubles that a step may reserve for its own work. */
const STEP_ROOM = 1 << 20;

/** A draw as a user's function sees it. */
export type Point = number | Float64Array;

export interface ArrayKind<A> {
  new (length: number): A;
  new (buffer: ArrayBuffer, offset: number, length: number): A;
  readonly BYTES_PER_ELEMENT: number;
}

/** Copies `length` values between arrays that do not overlap. */
export function copyRange(
  to: Float64Array,
  toStart: number,
  from: Float64Array,
  fromStart: number,
  length: number,
): void {
  if (length > SHORT) to.set(length === from.length ? from : from.subarray(fromStart, fromStart + length), toStart);
  else for (let i = 0; i < length; i++) to[toStart + i] = from[fromStart + i];
}

/** `count` numbers, or `count` rows of `width` numbers each, in the kernel's memory. */
export class Span {
  // They are only declared, since V8 would call a function to define them, and then could not keep a span in registers.
  declare private readonly memory: Float64Array;
  declare private readonly byteOffset: number;
  declare private keptView: Float64Array | undefined;
  declare readonly count: number;
  declare readonly width: number;
  /** Whether its points are rows, as they may be even at a width of 1. */
  declare readonly hasRows: boolean;

  constructor(memory: Float64Array, address: number, count: number, width = 1, hasRows = false) {
    this.memory = memory;
    this.byteOffset = address;
    this.keptView = undefined;
    this.count = count;
    this.width = width;
    this.hasRows = hasRows;
  }

  /** Only src/core/kernel reads this. It is the one way into a call, so no instance can be handed another's span. */
  get address(): number {
    if (this.memory !== instance().f64)
      throw new Error("variates: a span was used outside its own instance of the kernel");
    return this.byteOffset;
  }

  get length(): number {
    return this.count * this.width;
  }

  at(index: number): number {
    return this.memory[(this.byteOffset >> 3) + index];
  }

  put(index: number, value: number): void {
    this.memory[(this.byteOffset >> 3) + index] = value;
  }

  /** A copy of the first `length` unsigned 32-bit integers in its memory. */
  toIndices(length: number): Uint32Array {
    const first = this.address >> 2;
    return instance().u32.slice(first, first + length);
  }

  /** Point number `index`. A row is a copy. */
  point(index: number): Point {
    return this.hasRows ? this.row(index).toArray() : this.at(index);
  }

  view(): Float64Array {
    return (this.keptView ??= new Float64Array(this.memory.buffer, this.byteOffset, this.length));
  }

  /** Its memory as an array of another kind, for what is not doubles. */
  viewAs<A>(Kind: ArrayKind<A>, length = (8 * this.length) / Kind.BYTES_PER_ELEMENT): A {
    return new Kind(this.memory.buffer as ArrayBuffer, this.byteOffset, length);
  }

  isSameAs(other: Span): boolean {
    return this.byteOffset === other.byteOffset && this.length === other.length && this.memory === other.memory;
  }

  /** Copies its values into `out`, from index `start` on. */
  copyTo(out: Float64Array, start = 0): void {
    if (this.length > SHORT) out.set(this.view(), start);
    else copyRange(out, start, this.memory, this.byteOffset >> 3, this.length);
  }

  /** Fills it from `values`, from their index `start` on. */
  copyFrom(values: Float64Array, start: number): this {
    copyRange(this.memory, this.byteOffset >> 3, values, start, this.length);
    return this;
  }

  toArray(): Float64Array {
    const out = new Float64Array(this.length);
    this.copyTo(out);
    return out;
  }

  fill(value: number): this {
    const start = this.byteOffset >> 3;
    const end = start + this.length;
    if (this.length > SHORT) this.memory.fill(value, start, end);
    else for (let i = start; i < end; i++) this.memory[i] = value;
    return this;
  }

  /** Copies values to its start. */
  set(values: Span | ArrayLike<number>): this {
    const start = this.byteOffset >> 3;
    if (!(values instanceof Span)) this.memory.set(values, start);
    else if (values.memory !== this.memory) values.copyTo(this.memory, start);
    else this.memory.copyWithin(start, values.byteOffset >> 3, (values.byteOffset >> 3) + values.length);
    return this;
  }

  /** Reserves a span of the same shape. */
  blank(count = this.count): Span {
    return this.hasRows ? reserveRows(count, this.width) : reserve(count);
  }

  /** Reserves one number for each point. */
  perPoint(value?: number): Span {
    return value === undefined ? reserve(this.count) : reserve(this.count).fill(value);
  }

  /** Reserves a copy. */
  clone(): Span {
    return this.blank().set(this);
  }

  /** The points from `start` up to `end`, in the same memory. */
  slice(start: number, end = this.count): Span {
    if (start === 0 && end === this.count) return this;
    return new Span(this.memory, this.byteOffset + 8 * start * this.width, end - start, this.width, this.hasRows);
  }

  /** The first numbers of one row, in the same memory. */
  row(index: number, length = this.width): Span {
    return new Span(this.memory, this.byteOffset + 8 * index * this.width, length);
  }

  /** The same memory as plain numbers, or as rows of the given width. */
  reshape(width?: number): Span {
    return new Span(this.memory, this.byteOffset, this.length / (width ?? 1), width, width !== undefined);
  }

  /** Visits it as plain numbers, at most a block at a time. */
  eachBlock(visit: (block: Span) => void): void {
    for (let start = 0; start < this.length; start += BLOCK)
      visit(new Span(this.memory, this.byteOffset + 8 * start, Math.min(BLOCK, this.length - start)));
  }
}

export function reserve(count: number): Span {
  const home = instance();
  return new Span(home.f64, home.push(count), count);
}

/** The address 0, by which the kernel knows that an array is left out. */
export function noSpan(): Span {
  return new Span(instance().f64, 0, 0);
}

/** The doubles that hold so many items of another size. */
export function doublesFor(count: number, { BYTES_PER_ELEMENT }: { readonly BYTES_PER_ELEMENT: number }): number {
  return Math.ceil((count * BYTES_PER_ELEMENT) / 8);
}

/** Kernels may write rows in fours. */
export function reserveRows(count: number, width: number): Span {
  const home = instance();
  return new Span(home.f64, home.push((count + 3) * width), count, width, true);
}

/** Reserves a copy of the values. */
export function copyIn(values: ArrayLike<number>): Span {
  return reserve(values.length).set(values);
}

/** Runs `job`, then frees what it reserved. */
export function scoped<T>(job: () => T): T {
  const home = instance();
  const { top } = home;
  try {
    return job();
  } finally {
    home.top = top;
  }
}

/** `scoped` for a job that reserves about `length` doubles, which may be more than the shared instance has. */
export function withRoom<T>(length: number, job: () => T): T {
  return hasRoom(length) ? scoped(job) : on(spareInstance(length), job);
}

/** Passes an array through the kernel's memory in pieces of up to `size` values. */
export function eachPiece(values: Float64Array, size: number, visit: (piece: Span, start: number) => void): void {
  for (let start = 0; start < values.length; start += size)
    scoped(() => visit(reserve(Math.min(size, values.length - start)).copyFrom(values, start), start));
}

/** The result of a step that works in place on a span, for a copy of an array. */
export function applyToCopy(values: ArrayLike<number>, step: (values: Span) => void): Float64Array {
  return withRoom(values.length + STEP_ROOM, () => {
    const copy = copyIn(values);
    step(copy);
    return copy.toArray();
  });
}

/** The same for one value. */
export function applyToOne(x: number, step: (values: Span) => void): number {
  return scoped(() => {
    const one = reserve(1);
    one.put(0, x);
    step(one);
    return one.at(0);
  });
}

/** Fills an array through the kernel's memory, a block at a time. */
export function fillInBlocks(out: Float64Array, fill: (block: Span, start: number) => void): void {
  for (let start = 0; start < out.length; start += BLOCK) {
    scoped(() => {
      const block = reserve(Math.min(BLOCK, out.length - start));
      fill(block, start);
      block.copyTo(out, start);
    });
  }
}
