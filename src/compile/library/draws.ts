// The `draw` of a compiled trial. docs/compile.md specifies the values.

import { LARGEST } from "../../checks/rules.js";
import { checkFamily } from "../../distributions/base/family.js";
import { LawDistribution } from "../../distributions/base/law.js";
import * as families from "../../distributions/families/index.js";
import { Fn, NO_PARAMETER, type ParameterValues } from "../../kernel/index.js";
import type { Operand, Task } from "../ir/instructions.js";
import { entriesOf, getMember, itemsOf, lengthOf, listOf } from "../lower/members.js";
import { eachOption } from "../lower/regions.js";
import type { Builder } from "../values/builder.js";
import { lookUp } from "../values/choose.js";
import { GivenList } from "../values/lists.js";
import { Native } from "../values/objects.js";
import { Choice, type Value, titleOf } from "../values/values.js";
import { STANDARD, drawSource, quantileAt, standardDraw, whileDesigned } from "./designs.js";
import { GivenDistribution, Member, hostTask, strictNumber, withMember } from "./distributions.js";
import { drawByFormula } from "./formulas.js";

const uniform = (b: Builder): Operand => standardDraw(b, "DrawUniform");

/** Their formulas are monotone in one normal or uniform, so a design can give that. */
const OF_ONE_STANDARD_DRAW = ["normal", "logNormal", "uniform", "bernoulli"];

function drawMember(b: Builder, { handle, values }: Member): Operand {
  const task: Task = (out, parameters, generators) =>
    handle.drawOnLanes(out, parameters as unknown as ParameterValues, generators);
  const plain = (): Operand =>
    drawByFormula(b, handle.name, values, () => hostTask(b, `draw.${handle.name}`, [...values], task, { law: handle }));
  if (!b.coordinate) return plain();
  if (OF_ONE_STANDARD_DRAW.includes(handle.name))
    return drawByFormula(b, handle.name, values, plain, (op) => standardDraw(b, op));
  if (values.every((value) => typeof value === "number"))
    return drawSource(b, new LawDistribution(handle, [...values, NO_PARAMETER], 0), plain) as Operand;
  const invert: Task = (out, [uniforms, ...parameters]) =>
    handle.evaluateVarying(Fn.Quantile, out.set(uniforms), parameters as unknown as ParameterValues);
  const designed = (coordinate: Operand): Operand =>
    hostTask(
      b,
      `${handle.name}.quantile`,
      [quantileAt(b, STANDARD.DrawUniform, coordinate) as Operand, ...values],
      invert,
    );
  return whileDesigned(b, 1, designed, plain) as Operand;
}

function drawFrom(b: Builder, distribution: Value): Value {
  if (distribution instanceof Choice) return eachOption(b, distribution, (option) => drawFrom(b, option));
  if (distribution instanceof Member) return drawMember(b, distribution);
  if (distribution instanceof GivenDistribution) return distribution.draw(b);
  return b.refuse(`draw needs a distribution, and this is ${titleOf(distribution)}; pass one in params`);
}

/** Up to this many weights are quicker to count through than to search. */
const FEW_WEIGHTS = 24;

/** The number of running totals, but for the last, that a uniform share of the whole has reached. */
function drawIndex(b: Builder, call: string, given: Value): { index: Operand; length: number } {
  const weights = given instanceof GivenList ? Array.from<Value>(given.values) : itemsOf(b, given);
  let total: Operand = 0;
  const totals = weights.map((item, i) => {
    const weight = strictNumber(b, `each weight of ${call}`, item);
    b.check(
      "CheckRange",
      weight,
      0,
      LARGEST,
      (x) => `${call}: weights[${i}] must be a non-negative finite number, got ${x}`,
    );
    return (total = total === 0 ? weight : b.calculate("Add", total, weight));
  });
  b.check(
    "CheckRange",
    total,
    1e-300,
    LARGEST,
    (x) => `${call}: the sum of weights must be a finite number of 1e-300 or more, got ${x}`,
  );
  const share = b.calculate("Multiply", uniform(b), total),
    { length } = weights;
  if (length <= FEW_WEIGHTS || typeof total !== "number")
    return {
      index: totals.slice(0, -1).reduce((sum, each) => b.calculate("Add", sum, b.calculate("AtMost", each, share)), 0),
      length,
    };
  // A look-up past the end gives the whole, which no share reaches.
  const table = Float64Array.from([0, ...(totals as number[])]);
  let index: Operand = 0;
  for (let step = 1 << (31 - Math.clz32(length)); step > 0; step >>= 1) {
    const isReached = b.calculate("AtMost", lookUp(b, table, b.calculate("Add", index, step)), share);
    index = b.calculate("Add", b.calculate("Multiply", isReached, step), index);
  }
  return { index, length };
}

function choice(b: Builder, call: string, items: Value, weights: Value): Value {
  if (weights instanceof Choice && weights.options.includes(undefined))
    return eachOption(b, weights, (option) => choice(b, call, items, option));
  const count = lengthOf(b, items);
  b.check("CheckRange", count, 1, Infinity, () => `${call}: items must not be empty`);
  if (weights === undefined)
    return listOf(b, items).at(b, b.calculate("Floor", b.calculate("Multiply", uniform(b), count)));
  const { index, length } = drawIndex(b, call, weights);
  b.check(
    "CheckRange",
    count,
    length,
    length,
    (x) => `${call}: weights must have length ${x}, one for each item, got ${length}`,
  );
  return getMember(b, items, index);
}

function categorical(b: Builder, [params]: readonly Value[]): Value {
  const call = "draw.categorical",
    { weights, values, ...others } = Object.fromEntries(entriesOf(b, params));
  if (Object.keys(others).length > 0)
    b.refuse(`${call} has no parameter \`${Object.keys(others)[0]}\`; write ${call}({ weights, values })`);
  lengthOf(b, weights);
  return values === undefined
    ? drawIndex(b, call, weights).index
    : strictNumber(b, "each value", choice(b, call, values, weights));
}

const METHODS = new Map<string, Value>(
  Object.entries(families).map(([name, family]) => [
    name,
    new Native(`draw.${name}`, (b, [params]) =>
      withMember(b, checkFamily("draw", family), params, (member) => drawMember(b, member)),
    ),
  ]),
);
METHODS.delete("empirical");
METHODS.set("categorical", new Native("draw.categorical", categorical));
METHODS.set("choice", new Native("draw.choice", (b, [items, weights]) => choice(b, "draw.choice", items, weights)));

export const DRAW = new Native("draw", (b, [distribution]) => drawFrom(b, distribution), METHODS);
