// Shuffles and choices. Each takes one stream of its generator, once its arguments have passed.

import { allocate, checkFlag, checkNames, checkNumber, wrongType } from "../checks/arguments.js";
import { type Numbers, arrayKind, checkEntries, copyWeights, countPositive, typedKind } from "../checks/arrays.js";
import { COUNT, wholeFrom } from "../checks/rules.js";
import {
  Alias,
  BLOCK,
  type StreamId,
  bitsFor,
  bytesOf,
  copyIn,
  doublesFor,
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
/** Gets the indices of the picks from number `start` on. */
type Take = (picks: Float64Array, start: number) => void;

/** The most items that are shuffled, and the most that are chosen without replacement. */
const SHUFFLED = wholeFrom(0, 2e8);
const DISTINCT = wholeFrom(0, 3e7);
/** The most that are chosen into a plain array. V8 cannot hold a third more. */
const LISTED = wholeFrom(0, 1e8);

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

function withReplacement(size: number, k: number, weights: Float64Array | undefined, open: Open, take: Take): void {
  const alias = weights && new Alias(weights);
  const id = open();
  for (let start = 0; start < k; start += BLOCK) {
    scoped(() => {
      const picks = reserve(Math.min(BLOCK, k - start));
      seedBlock(id, start);
      if (alias) alias.fill(picks);
      else kernel.fillIntegers(picks, 0, BigInt(size));
      take(picks.view(), start);
    });
  }
}

function checkAvailable(k: number, available: number, what: string): void {
  if (k <= available) return;
  throw new RangeError(`choice: without replacement, k must be at most the ${available} ${what}, got ${k}`);
}

function withoutReplacement(size: number, k: number, weights: Float64Array | undefined, open: Open, take: Take): void {
  if (weights) checkAvailable(k, countPositive(weights), "items of positive weight");
  else checkAvailable(k, size, "items");
  const sparse = 4 * k <= size;
  const bits = bitsFor(2 * k + 2);
  const spare = weights ? size + k : sparse ? 1 << bits : Math.ceil(size / 2);
  withStream(k + spare, open, () => {
    const out = reserve(k);
    if (k === 0) return;
    if (weights) kernel.chooseWeighted(out, copyIn(weights), size, reserve(k));
    else if (sparse) kernel.chooseSparse(out, size, reserve(spare), bits);
    else kernel.chooseDense(out, size, reserve(spare));
    take(out.view(), 0);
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
  if (!replace) checkNumber(call, "k", DISTINCT, k);
  if (Array.isArray(items)) checkNumber(call, "k", LISTED, k);
  if (named.weights !== undefined) checkEntries(call, "weights", named.weights, size, "one for each item");
  if (size === 0 && k > 0) throw new RangeError(`${call}: items must not be empty when k is ${k}`);
  const weights = named.weights === undefined ? undefined : copyWeights(call, "weights", named.weights);

  const kind = typeof items === "number" ? "Float64Array" : (typedKind(items) ?? "Array");
  const chosen = allocate<Collection>(call, k, arrayKind(kind));
  (replace ? withReplacement : withoutReplacement)(size, k, weights, open, (picks, start) => {
    if (typeof items === "number") (chosen as Float64Array).set(picks, start);
    else for (let i = 0; i < picks.length; i++) chosen[start + i] = items[picks[i]];
  });
  return chosen;
}
