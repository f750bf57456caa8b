// `draw.choice` and `draw.categorical`.

import { checkNames, checkNumber, obeys, ruleError, wrongType } from "../../../core/checks/arguments.js";
import { type Numbers, checkLength, isNumbers, typedKind } from "../../../core/checks/arrays.js";
import { FINITE, NON_NEGATIVE, POSITIVE } from "../../../core/checks/rules.js";
import { NO_PARAMETER } from "../../../core/kernel/index.js";
import type { FamilyDraws } from "./family-draws.js";
import { shortcutOf } from "./hash.js";
import type { Uniforms } from "./registration.js";

/** Up to this many weights are quicker to count through than to leave at a place that cannot be foreseen. */
const FEW_WEIGHTS = 16;

function refuseWeights(call: string, weights: Numbers, total: number): never {
  for (let i = 0; i < weights.length; i++)
    if (!obeys(NON_NEGATIVE, weights[i])) throw ruleError(call, `weights[${i}]`, NON_NEGATIVE, weights[i]);
  throw ruleError(call, "the sum of weights", POSITIVE, total);
}

function refuseItems(items: unknown): never {
  if (Array.isArray(items) || typedKind(items)) throw new RangeError("draw.choice: items must not be empty");
  throw wrongType("draw.choice", "items", "an array or a typed array", items);
}

/** An index in proportion to its weight. The weights may change between calls, so they get no table. */
function pick(call: string, weights: Numbers, uniforms: Uniforms): number {
  if (!Array.isArray(weights) && !isNumbers(weights)) throw wrongType(call, "weights", "an array of numbers", weights);
  const last = weights.length - 1;
  let total = 0;
  for (let i = 0; i <= last; i++) {
    const weight = weights[i];
    if (typeof weight !== "number" || weight < 0) refuseWeights(call, weights, total);
    total += weight;
  }
  if (!(total > 0 && total < Infinity)) refuseWeights(call, weights, total);
  const share = total * uniforms.next();
  let index = 0;
  if (last < FEW_WEIGHTS) for (let i = 0, reached = 0; i < last; i++) index += +((reached += weights[i]) <= share);
  else for (let reached = weights[0]; reached <= share && index < last;) reached += weights[++index];
  while (weights[index] === 0) index--;
  return index;
}

export interface Choices {
  choice(items: ArrayLike<unknown>, weights?: Numbers): unknown;
  categorical(params: { weights: Numbers; values?: Numbers }): number;
}

/** Under a design, `isDesigned` keeps a choice from the buffers. */
export function choicesFrom(integers: FamilyDraws, uniforms: Uniforms, isDesigned: boolean): Choices {
  const { shortcuts } = integers;

  function weighted(items: ArrayLike<unknown>, weights: Numbers): number {
    if (weights?.length !== items.length && isNumbers(weights))
      checkLength("draw.choice", "weights", weights.length, items.length, "one for each item");
    return pick("draw.choice", weights, uniforms);
  }

  function upToQuickly(last: number): number {
    const { a, b, buffer } = shortcuts[shortcutOf(0, last)],
      { cursor } = buffer;
    if (b !== last || a !== 0 || cursor >= buffer.limit) return integers.drawAnew(0, last, NO_PARAMETER, true);
    buffer.cursor = (cursor + 1) | 0;
    return buffer.values[cursor] | 0;
  }

  const upTo = isDesigned ? (last: number): number => integers.draw(0, last, NO_PARAMETER) : upToQuickly;

  function choice(items: ArrayLike<unknown>, weights?: Numbers): unknown {
    if (!(Array.isArray(items) || typedKind(items)) || items.length === 0) refuseItems(items);
    return items[weights === undefined ? upTo(items.length - 1) : weighted(items, weights)];
  }

  function categorical(params: { weights: Numbers; values?: Numbers }): number {
    const call = "draw.categorical";
    const { weights, values } = checkNames(call, ["weights", "values"], params);
    return values === undefined
      ? pick(call, weights, uniforms)
      : checkNumber(call, "a value", FINITE, choice(values, weights));
  }

  return { choice, categorical };
}
