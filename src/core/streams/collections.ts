// Shuffles. Each takes one stream of its generator, once its arguments have passed.

import { checkNumber, wrongType } from "../checks/arguments.js";
import { typedKind } from "../checks/arrays.js";
import { wholeFrom } from "../checks/rules.js";
import {
  type Span,
  type StreamId,
  bytesOf,
  doublesFor,
  kernel,
  reserve,
  seedBlock,
  withRoom,
} from "../kernel/index.js";
import type { Output } from "./output.js";

export type Collection = unknown[] | Output;

const SHUFFLED = wholeFrom(0, 2e8);

export function checkCollection(call: string, rule: string, items: unknown): void {
  if (!Array.isArray(items) && !typedKind(items)) throw wrongType(call, "items", rule, items);
}

/** Reserves the numbers below `n` in random order, as 32-bit integers. */
function reserveOrder(n: number, id: StreamId): Span {
  const order = reserve(doublesFor(n, Uint32Array));
  seedBlock(id, 0);
  kernel.permute(order, n);
  return order;
}

export function permutation(n: number, open: () => StreamId): Uint32Array {
  checkNumber("permutation", "n", SHUFFLED, n);
  return withRoom(doublesFor(n, Uint32Array), () => reserveOrder(n, open()).toIndices(n));
}

/** The kernel cannot hold JavaScript values, so it gives their order. */
function reorder(items: unknown[], order: Span): void {
  const before = items.slice();
  for (let i = 0; i < before.length; i++) items[i] = before[order.indexAt(i)];
}

function shuffleBytes(items: Output, id: StreamId): void {
  const copy = reserve(doublesFor(items.length, items));
  const own = bytesOf(items);
  const bytes = copy.viewAs(Uint8Array, own.length);
  bytes.set(own);
  seedBlock(id, 0);
  kernel.shuffleItems(copy, items.length, items.BYTES_PER_ELEMENT);
  own.set(bytes);
}

export function shuffle(items: Collection, open: () => StreamId): void {
  checkCollection("shuffle", "an array or a typed array", items);
  const n = checkNumber("shuffle", "the length", SHUFFLED, items.length);
  if (Array.isArray(items) && n > 0 && Object.isFrozen(items))
    throw new TypeError("shuffle: items must not be frozen; shuffle a copy");
  const id = open();
  if (n < 2) return;
  if (Array.isArray(items)) withRoom(doublesFor(n, Uint32Array), () => reorder(items, reserveOrder(n, id)));
  else withRoom(doublesFor(n, items), () => shuffleBytes(items, id));
}
