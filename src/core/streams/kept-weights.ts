// The alias tables of arrays of weights that a caller passes again. A table lasts as long as its array.

import { type Numbers, copyWeights } from "../checks/arrays.js";
import { Alias } from "../kernel/index.js";

/** A table for fewer weights is built as quickly as it is found. */
const LEAST_KEPT = 5;
/** A copy and a table of more would hold over 4 MB. */
const MOST_KEPT = 1 << 18;

/** What an array held when it was last passed, and its table once it has been passed twice like that. */
interface Seen {
  readonly values: number[];
  alias: Alias | undefined;
}

const seenWeights = /* @__PURE__ */ new WeakMap<Numbers, Seen>();

/** Brings a copy up to date, and returns whether it already was. */
function update(copy: number[], weights: Numbers): boolean {
  const { length } = weights;
  let same = 0;
  while (same < length && copy[same] === weights[same]) same++;
  for (let i = same; i < length; i++) copy[i] = weights[i];
  return same === length;
}

/** The table of the weights, if they are as they were in the last call. */
export function keptAlias(call: string, weights: Numbers): Alias | undefined {
  if (weights.length < LEAST_KEPT || weights.length > MOST_KEPT) return undefined;
  let seen = seenWeights.get(weights);
  if (seen?.values.length !== weights.length) {
    seen = { values: new Array<number>(weights.length).fill(NaN), alias: undefined };
    seenWeights.set(weights, seen);
  }
  if (update(seen.values, weights)) seen.alias ??= new Alias(copyWeights(call, "weights", weights));
  else seen.alias = undefined;
  return seen.alias;
}
