// Shuffles and choices. Each takes one stream of its generator, once its arguments have passed.

import { allocate, checkFlag, checkNames, checkNumber, wrongType } from "../checks/arguments.js";
import { type Numbers, arrayKind, checkLength, copyWeights, countPositive, typedKind } from "../checks/arrays.js";
import { COUNT, wholeFrom } from "../checks/rules.js";
import {
  Alias,
  type StreamId,
  bitsFor,
  bytesOf,
  copyIn,
  doublesFor,
  fillInBlocks,
  kernel,
  reserve,
  scoped,
  seedBlock,
  withRoom,
} from "../kernel/index.js";
import type { Output } from "./output.js";

export interface ChoiceOptions {
  /** Whether an item can come up again. It is `true` by default. */
  replace?: boolean;
  /** One non-negative weight for each item. */
  weights?: Numbers;
}

export type Collection = unknown[] | Output;

type Open = () => StreamId;

/** The most items that are shuffled, and the most that are chosen without replacement. */
const SHUFFLED = wholeFrom(0, 2e8);
const DISTINCT = wholeFrom(0, 3e7);

/** Runs a job that reserves about `length` doubles, with the engine at the start of a new stream. */
function withStream<T>(length: number, open: Open, job: () => T): T {
  return withRoom(length, () => {
    seedBlock(open(), 0);
    return job();
  });
}

function checkCollection(call: string, name: string, rule: string, items: unknown): void {
  if (!Array.isArray(items) && !typedKind(items)) throw wrongType(call, name, rule, items);
}

function withPermutation<T>(n: number, open: Open, use: (order: Uint32Array) => T): T {
  const length = doublesFor(n, Uint32Array);
  return withStream(length, open, () => {
    const indices = reserve(length);
    kernel.countUp(indices, n);
    kernel.shuffleItems(indices, n, Uint32Array.BYTES_PER_ELEMENT);
    return use(indices.viewAs(Uint32Array, n));
  });
}

export function permutation(n: number, open: Open): Uint32Array {
  return withPermutation(checkNumber("permutation", "n", SHUFFLED, n), open, (order) => order.slice());
}

export function shuffle(items: Collection, open: Open): void {
  checkCollection("shuffle", "items", "an array or a typed array", items);
  const n = checkNumber("shuffle", "the length", SHUFFLED, items.length);
  if (Array.isArray(items)) {
    if (Object.isFrozen(items) && n > 0) throw new TypeError("shuffle: items must not be frozen; shuffle a copy");
    // The kernel cannot hold JavaScript values, so it gives their order.
    const before = items.slice();
    return withPermutation(n, open, (order) => {
      for (let i = 0; i < n; i++) items[i] = before[order[i]];
    });
  }
  withStream(doublesFor(n, items), open, () => {
    const copy = reserve(doublesFor(n, items)),
      bytes = copy.viewAs(Uint8Array, items.byteLength);
    bytes.set(bytesOf(items));
    kernel.shuffleItems(copy, n, items.BYTES_PER_ELEMENT);
    bytesOf(items).set(bytes);
  });
}

function withReplacement(size: number, k: number, weights: Float64Array | undefined, open: Open): Float64Array {
  const picks = allocate("choice", k);
  const alias = weights && new Alias(weights);
  const id = open();
  fillInBlocks(picks, (block, start) => {
    seedBlock(id, start);
    if (alias) alias.fill(block);
    else kernel.fillIntegers(block, 0, BigInt(size));
  });
  return picks;
}

function withoutReplacement(size: number, k: number, weights: Float64Array | undefined, open: Open): Float64Array {
  const available = weights ? countPositive(weights) : size;
  if (checkNumber("choice", "k", DISTINCT, k) > available) {
    const what = weights ? "items of positive weight" : "items";
    throw new RangeError(`choice: without replacement, k must be at most the ${available} ${what}, got ${k}`);
  }
  const sparse = 4 * k <= size;
  const bits = bitsFor(2 * k + 2);
  const spare = weights ? size + k : sparse ? 1 << bits : Math.ceil(size / 2);
  return withStream(k + spare, open, () => {
    const out = reserve(k);
    if (k === 0) return new Float64Array(0);
    if (weights) kernel.chooseWeighted(out, copyIn(weights), size, reserve(k));
    else if (sparse) kernel.chooseSparse(out, size, reserve(spare), bits);
    else kernel.chooseDense(out, size, reserve(spare));
    return out.toArray();
  });
}

/** A few picks are read where they are, as an array for them would cost more than drawing them. */
const FEW = 16;

function chooseFew(items: readonly unknown[], k: number, open: Open): unknown[] {
  return scoped(() => {
    const picks = reserve(k),
      chosen = [];
    seedBlock(open(), 0);
    kernel.fillIntegers(picks, 0, BigInt(items.length));
    for (let i = 0; i < k; i++) chosen.push(items[picks.at(i)]);
    return chosen;
  });
}

export function choice(
  items: number | Collection,
  k: number,
  options: ChoiceOptions | undefined,
  open: Open,
): Collection {
  const call = "choice";
  if (typeof items !== "number") checkCollection(call, "items", "an array, a typed array or a count", items);
  const size = typeof items === "number" ? checkNumber(call, "items", COUNT, items) : items.length;
  checkNumber(call, "k", COUNT, k);
  if (options === undefined && Array.isArray(items) && k > 0 && k <= FEW && size > 0) return chooseFew(items, k, open);
  const named = checkNames(call, ["replace", "weights"], options);
  const replace = checkFlag(call, "replace", named.replace, true);
  const weights = named.weights === undefined ? undefined : copyWeights(call, "weights", named.weights);
  if (weights) checkLength(call, "weights", weights.length, size, "one for each item");
  if (size === 0 && k > 0) throw new RangeError(`${call}: items must not be empty when k is ${k}`);

  const picks = (replace ? withReplacement : withoutReplacement)(size, k, weights, open);
  if (typeof items === "number") return picks;
  const chosen = new (arrayKind<unknown[]>(typedKind(items) ?? "Array"))(k);
  for (let i = 0; i < k; i++) chosen[i] = items[picks[i]];
  return chosen;
}
