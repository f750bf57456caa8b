// The order of a sample, exactly. A few quantiles of a large one are found by selection, as sorting costs ten times more.

import { BLOCK, type Span, eachPiece, kernel, reserve, scoped, withRoom } from "../../core/kernel/index.js";

/** What a summary needs to know of the order of its values. */
export interface Order {
  /** The values of the given rank, counted from 0, and of the one after it. */
  pairAt(rank: number): [number, number];
  countUpTo(x: number): number;
  /** The sum of how far each value lies above x. */
  excessOver(x: number): number;
}

/** An array up to this long is sorted, and so is one that has been searched this many times. */
const SHORT = 2048;
const MOST_SEARCHES = 12;
/** A bracket reaches this many standard deviations of a rank in the subsample to each side. */
const MARGIN = 4;
/** A subsample of n values has this many times √n. */
const SAMPLE_FACTOR = 4;

interface Split {
  below: number;
  upToLow: number;
  upToHigh: number;
  /** The values strictly inside the bracket, or undefined if they were more than `room`. */
  inner: Span | undefined;
}

/** It reserves `room` and a block more, in the caller's scope. */
function split(values: Float64Array, low: number, high: number, room: number): Split {
  const counts = reserve(3).fill(0);
  const found = reserve(room + BLOCK);
  let length = 0;
  eachPiece(values, BLOCK, (piece) => {
    length += kernel.splitAround(counts, found.slice(Math.min(length, room)), piece, low, high);
  });
  const [below, upToLow, upToHigh] = counts.view();
  return { below, upToLow, upToHigh, inner: length <= room ? found.slice(0, length) : undefined };
}

/** The values of two ranks in an evenly spaced subsample. One that lies outside it has an infinite value. */
function bracket(values: Float64Array, size: number, first: number, last: number): [number, number] {
  const step = values.length / size;
  const sample = reserve(size);
  for (let i = 0; i < size; i++) sample.put(i, values[Math.floor((i + 0.5) * step)]);
  return [
    first < 0 ? -Infinity : kernel.selectRank(sample, first),
    last >= size ? Infinity : kernel.selectRank(sample, last),
  ];
}

/**
 * The values of ranks `first` and `last`, which are equal or neighbours. A subsample brackets them, and one pass keeps
 * what is inside (Floyd and Rivest, 1975). Gives undefined if the values are in an order that misleads the subsample.
 */
function select(values: Float64Array, first: number, last: number): [number, number] | undefined {
  const n = values.length;
  const size = Math.ceil(SAMPLE_FACTOR * Math.sqrt(n));
  const centre = (first / n) * size;
  const reach = MARGIN * (1 + Math.sqrt(centre * (1 - first / n)));
  const room = Math.ceil(Math.min((4 * reach) / size, 0.7) * n);
  return withRoom(size + room + 3 * BLOCK, () => {
    const [low, high] = bracket(values, size, Math.floor(centre - reach), Math.ceil(centre + reach));
    const { below, upToLow, upToHigh, inner } = split(values, low, high, room);
    if (!inner || first < below || last >= upToHigh) return undefined;
    const [rank, next] = [first - upToLow, last - upToLow];
    const value = rank < 0 ? low : rank >= inner.count ? high : kernel.selectRank(inner, rank);
    if (next === rank || next < 0) return [value, value];
    // The selection has left the greater values after its rank.
    return [value, next >= inner.count ? high : kernel.extremesOf(inner.slice(next))[0]];
  });
}

/** It reads the values, and never changes them. */
export class ExactOrder implements Order {
  /** Sums run over this, so that their last bits do not depend on what was asked before. */
  readonly #original: Float64Array;
  #values: Float64Array;
  #isSorted = false;
  #searches = 0;

  constructor(values: Float64Array) {
    this.#original = this.#values = values;
  }

  /** Whether to answer from sorted values, which pays once many questions have been asked. */
  #useSorted(force = false): boolean {
    if (!this.#isSorted && (force || this.#values.length <= SHORT || ++this.#searches > MOST_SEARCHES)) {
      this.#values = this.#values.toSorted();
      this.#isSorted = true;
    }
    return this.#isSorted;
  }

  pairAt(rank: number): [number, number] {
    const next = Math.min(rank + 1, this.#values.length - 1);
    const pair = this.#useSorted() ? undefined : select(this.#values, rank, next);
    if (!pair) this.#useSorted(true);
    return pair ?? [this.#values[rank], this.#values[next]];
  }

  countUpTo(x: number): number {
    return this.#useSorted() ? countSortedUpTo(this.#values, x) : scoped(() => split(this.#values, x, x, 0).upToLow);
  }

  excessOver(x: number): number {
    let sum = 0;
    eachPiece(this.#original, BLOCK, (piece) => {
      kernel.affineWithin(piece, 1, -x, 0, Infinity);
      sum += kernel.sumOf(piece);
    });
    return sum;
  }
}

export function countSortedUpTo(sorted: ArrayLike<number>, x: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The point a share of the way from a to b, either of which may be infinite. */
export function between(a: number, b: number, share: number): number {
  if (share === 0 || a === b || a === -Infinity) return a;
  return Number.isFinite(b - a) ? a + share * (b - a) : (1 - share) * a + share * b;
}

/** Interpolates between the order statistics, as NumPy and R do by default. */
export function quantileOf(order: Order, n: number, p: number): number {
  const rank = p * (n - 1),
    below = Math.floor(rank);
  return n === 0 ? NaN : between(...order.pairAt(below), rank - below);
}
