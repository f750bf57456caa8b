// The alias tables of arrays of weights that a caller passes again. A table lasts as long as its array, or longer if it is the latest.

import { type Numbers, copyWeights } from "../checks/arrays.js";
import { Alias, LARGEST_CACHED } from "../kernel/index.js";

/** A table for fewer weights is built as quickly as they are noted. */
const LEAST_KEPT = 5;
/** A table of more does not fit in the kernel's cache. */
const MOST_KEPT = LARGEST_CACHED;

/** What an array held when it was passed, and its table once those weights have come again. */
interface Seen {
  readonly values: Numbers;
  alias: Alias | undefined;
}

const seenWeights = /* @__PURE__ */ new WeakMap<Numbers, Seen>();
/** It serves weights that are written out in the call, and so are a new array each time. */
let latest: Seen | undefined;

function areSame(values: Numbers, weights: Numbers): boolean {
  const { length } = weights;
  if (values.length !== length) return false;
  // Two to a pass share the cost of the loop, which counts in a call for one pick.
  for (let i = 1; i < length; i += 2) if (values[i - 1] !== weights[i - 1] || values[i] !== weights[i]) return false;
  return values[length - 1] === weights[length - 1];
}

/** The table of the weights, if they are as they were before. It is checked when it is built. */
export function keptAlias(call: string, weights: Numbers): Alias | undefined {
  if (weights.length < LEAST_KEPT || weights.length > MOST_KEPT) return undefined;
  const seen = seenWeights.get(weights) ?? latest;
  if (seen && areSame(seen.values, weights)) {
    seen.alias ??= new Alias(copyWeights(call, "weights", seen.values));
    return seen.alias;
  }
  latest = { values: Array.isArray(weights) ? [...weights] : new Float64Array(weights), alias: undefined };
  seenWeights.set(weights, latest);
  return undefined;
}
