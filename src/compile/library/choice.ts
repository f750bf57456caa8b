// `draw.choice` and `draw.categorical`. Each takes one uniform.

import { LARGEST } from "../../core/checks/rules.js";
import type { Operand } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import type { Builder } from "../lower/builder.js";
import { listOf } from "../lower/elements.js";
import type { List } from "../lower/lists.js";
import { forEachIndex } from "../lower/loops.js";
import { eachGroup } from "../lower/regions.js";
import { present } from "../lower/unions.js";
import { type Value, isUndefined, optionsOf } from "../plan/values.js";
import { standardDraw } from "./designs.js";
import { strictNumber, withNamed } from "./distributions.js";

/** Up to this many weights are quicker to count through than to search. */
const FEW_WEIGHTS = 24;
/** More weights than this, unless they follow from the parameters, are summed by a loop. */
const MOST_WRITTEN_OUT = 64;

function weightOf(b: Builder, call: string, item: Value, index: Operand): Operand {
  const weight = strictNumber(b, `each weight of ${call}`, present(b, item));
  const describe = ([x, i]: readonly number[]): string =>
    `${call}: weights[${i}] must be a non-negative finite number, got ${x}`;
  b.check("CheckRange", weight, [0, LARGEST], describe, [index]);
  return weight;
}

function drawShareOf(b: Builder, call: string, total: Operand): Operand {
  const describe = ([x]: readonly number[]): string =>
    `${call}: the sum of weights must be a finite number of 1e-300 or more, got ${x}`;
  b.check("CheckRange", total, [1e-300, LARGEST], describe);
  return b.calculate("Multiply", standardDraw(b, "DrawUniform"), total);
}

/** What `drawIndex` gives, for any weights. */
function drawIndexByLoops(b: Builder, call: string, weights: List): Operand {
  const length = weights.length(b);
  const last = b.calculate("Subtract", length, 1);
  const total = b.cell("total", 0);
  function add(weight: Operand): Operand {
    b.write(total, b.calculate("Add", total.value as Operand, weight));
    return total.value as Operand;
  }
  forEachIndex(b, { role: "sum", to: length }, (i) => add(weightOf(b, call, weights.at(b, i), i)));
  const share = drawShareOf(b, call, total.value as Operand);
  b.write(total, 0);
  return forEachIndex(
    b,
    { role: "search", to: last },
    (i, region) => region.leaveIf(b.calculate("Less", share, add(weightOf(b, call, weights.at(b, i), i))), false, i),
    () => last,
  ) as Operand;
}

/** The number of running totals, but for the last, that a uniform share of the whole has reached. */
function drawIndex(b: Builder, call: string, weights: List): Operand {
  const length = weights.length(b);
  if (typeof length !== "number" || (length > MOST_WRITTEN_OUT && weights.canChange))
    return drawIndexByLoops(b, call, weights);
  let total: Operand = 0;
  const totals = weights.items(b).map((item, i) => {
    const weight = weightOf(b, call, item, i);
    total = total === 0 ? weight : b.calculate("Add", total, weight);
    return total;
  });
  const share = drawShareOf(b, call, total);
  if (length <= FEW_WEIGHTS || !totals.every(isFixed))
    return totals.slice(0, -1).reduce((sum, each) => b.calculate("Add", sum, b.calculate("AtMost", each, share)), 0);
  // A look-up past the end gives the whole, which no share reaches.
  const table = b.table([0, ...totals]);
  let index: Operand = 0;
  for (let step = 1 << (31 - Math.clz32(length)); step > 0; step >>= 1) {
    const isReached = b.calculate(
      "AtMost",
      b.produce({ op: "LookUp", args: [b.calculate("Add", index, step)], table }),
      share,
    );
    index = b.calculate("Add", b.calculate("Multiply", isReached, step), index);
  }
  return index;
}

export function choice(b: Builder, call: string, given: Value, givenWeights: Value): Value {
  const items = listOf(b, given);
  const count = items.length(b);
  b.check("CheckRange", count, [1, Infinity], () => `${call}: items must not be empty`);
  const index = eachGroup(b, givenWeights, isUndefined, (own) => {
    if (isUndefined(optionsOf(own)[0]))
      return b.calculate("Floor", b.calculate("Multiply", standardDraw(b, "DrawUniform"), count));
    const weights = listOf(b, own);
    const drawn = drawIndex(b, call, weights);
    const length = weights.length(b);
    const describe = ([, wanted, got]: readonly number[]): string =>
      `${call}: weights must have length ${wanted}, one for each item, got ${got}`;
    b.check("CheckRange", b.calculate("Equal", count, length), [1, 1], describe, [count, length]);
    return drawn;
  });
  return present(b, items.at(b, index as Operand));
}

export function categorical(b: Builder, params: Value): Value {
  const call = "draw.categorical";
  const form = `${call}({ weights, values })`;
  return withNamed(b, params, form, (named) => {
    const stray = [...named.keys()].find((name) => name !== "weights" && name !== "values");
    if (stray !== undefined) b.refuse(`${call} has no parameter \`${stray}\`; write ${form}`);
    const weights = listOf(b, named.get("weights"));
    if (!named.has("values")) return drawIndex(b, call, weights);
    return strictNumber(b, "each value", choice(b, call, named.get("values"), named.get("weights")));
  });
}
