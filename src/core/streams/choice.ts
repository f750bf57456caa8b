// Choices of items. Each takes one stream of its generator, once its arguments have passed.

import { allocate, checkFlag, checkNames, checkNumber } from "../checks/arguments.js";
import {
  MOST_ENTRIES,
  type Numbers,
  arrayKind,
  checkEntries,
  lengthOf,
  reserveWeights,
  typedKind,
} from "../checks/arrays.js";
import { COUNT, wholeFrom } from "../checks/rules.js";
import {
  BLOCK,
  type StreamId,
  bitsFor,
  chooseItems,
  kernel,
  reserve,
  reserveAlias,
  seedBlock,
  takeItems,
  withRoom,
} from "../kernel/index.js";
import { type Collection, checkCollection } from "./collections.js";
import { keptAlias } from "./kept-weights.js";

export interface ChoiceOptions {
  /** Whether an item can come up again. It is `true` by default. */
  replace?: boolean;
  /** One non-negative weight for each item. */
  weights?: Numbers;
}

/** A count stands for the numbers below it. */
type Items = number | Collection;

const CALL = "choice";
const OPTIONS = ["replace", "weights"];
/** The most that are chosen without replacement. */
const DISTINCT = wholeFrom(0, 3e7);
/** The most that are chosen into a plain array. V8 cannot hold a third more. */
const LISTED = wholeFrom(0, 1e8);

const sizeOf = (items: Items): number => (typeof items === "number" ? items : items.length);

function byNewWeights(chosen: Collection, items: Items, weights: Numbers, open: () => StreamId): void {
  withRoom(3 * lengthOf(CALL, "weights", weights, MOST_ENTRIES) + BLOCK, () => {
    const alias = reserveAlias(reserveWeights(CALL, "weights", weights));
    chooseItems(chosen, items, alias, open());
  });
}

function checkAvailable(k: number, available: number, what: string): void {
  if (k <= available) return;
  throw new RangeError(`${CALL}: without replacement, k must be at most the ${available} ${what}, got ${k}`);
}

function withoutReplacement(chosen: Collection, items: Items, given: Numbers | undefined, open: () => StreamId): void {
  const k = chosen.length;
  const size = sizeOf(items);
  if (!given) checkAvailable(k, size, "items");
  const sparse = 4 * k <= size;
  const bits = bitsFor(2 * k + 2);
  const spare = given ? lengthOf(CALL, "weights", given, MOST_ENTRIES) + k : sparse ? 1 << bits : Math.ceil(size / 2);
  withRoom(k + spare, () => {
    const weights = given && reserveWeights(CALL, "weights", given);
    if (weights) checkAvailable(k, kernel.countAboveZero(weights), "items of positive weight");
    seedBlock(open(), 0);
    if (k === 0) return;
    const picks = reserve(k);
    if (weights) kernel.chooseWeighted(picks, weights, size, reserve(k));
    else if (sparse) kernel.chooseSparse(picks, size, reserve(spare), bits);
    else kernel.chooseDense(picks, size, reserve(spare));
    takeItems(chosen, items, picks);
  });
}

function allocateLike(items: Items, k: number): Collection {
  if (sizeOf(items) === 0 && k > 0) throw new RangeError(`${CALL}: items must not be empty when k is ${k}`);
  if (Array.isArray(items)) return new Array(checkNumber(CALL, "k", LISTED, k));
  return typeof items === "number" ? allocate(CALL, k) : allocate(CALL, k, arrayKind(typedKind(items) as string));
}

function choiceWith(items: Items, k: number, options: ChoiceOptions, open: () => StreamId): Collection {
  const { replace, weights } = checkNames(CALL, OPTIONS, options);
  const replaces = checkFlag(CALL, "replace", replace, true);
  if (!replaces) checkNumber(CALL, "k", DISTINCT, k);
  if (weights !== undefined) checkEntries(CALL, "weights", weights, sizeOf(items), "one for each item");
  const chosen = allocateLike(items, k);
  const alias = replaces && weights ? keptAlias(CALL, weights) : undefined;
  if (!replaces) withoutReplacement(chosen, items, weights, open);
  else if (weights && !alias) byNewWeights(chosen, items, weights, open);
  else chooseItems(chosen, items, alias, open());
  return chosen;
}

export function choice(items: Items, k: number, options: ChoiceOptions | undefined, open: () => StreamId): Collection {
  if (typeof items === "number") checkNumber(CALL, "items", COUNT, items);
  else checkCollection(CALL, "an array, a typed array or a count", items);
  checkNumber(CALL, "k", COUNT, k);
  if (options !== undefined) return choiceWith(items, k, options, open);
  const chosen = allocateLike(items, k);
  chooseItems(chosen, items, undefined, open());
  return chosen;
}
