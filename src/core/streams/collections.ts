// Shuffles. Each takes one stream of its generator, once its arguments have passed.

import { checkNumber, wrongType } from "../checks/arguments.js";
import { arrayKind, typedKind } from "../checks/arrays.js";
import { wholeFrom } from "../checks/rules.js";
import { type StreamId, doublesFor, kernel, reserve, seedBlock, shuffleArray, withRoom } from "../kernel/index.js";
import type { Output } from "./output.js";

export type Collection = unknown[] | Output;

const SHUFFLED = wholeFrom(0, 2e8);

export function checkCollection(call: string, rule: string, items: unknown): void {
  if (!Array.isArray(items) && !typedKind(items)) throw wrongType(call, "items", rule, items);
}

export function permutation(n: number, open: () => StreamId): Uint32Array {
  const length = doublesFor(checkNumber("permutation", "n", SHUFFLED, n), Uint32Array);
  return withRoom(length, () => {
    const order = reserve(length);
    seedBlock(open(), 0);
    kernel.permute(order, n);
    return order.toIndices(n);
  });
}

function shuffleTyped(items: Output): void {
  const copy = reserve(doublesFor(items.length, items));
  const view = copy.viewAs(arrayKind<Output>(typedKind(items) as string), items.length);
  view.set(items as never);
  kernel.shuffleItems(copy, items.length, items.BYTES_PER_ELEMENT);
  items.set(view as never);
}

export function shuffle(items: Collection, open: () => StreamId): void {
  checkCollection("shuffle", "an array or a typed array", items);
  const n = checkNumber("shuffle", "the length", SHUFFLED, items.length);
  if (Array.isArray(items) && n > 0 && Object.isFrozen(items))
    throw new TypeError("shuffle: items must not be frozen; shuffle a copy");
  const id = open();
  if (n < 2) return;
  seedBlock(id, 0);
  if (Array.isArray(items)) withRoom(n, () => shuffleArray(items));
  else withRoom(doublesFor(n, items), () => shuffleTyped(items));
}
