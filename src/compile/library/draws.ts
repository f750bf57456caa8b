// The `draw` of a compiled trial. docs/compile.md specifies the values.

import { LARGEST } from "../../checks/rules.js";
import { checkFamily } from "../../distributions/base/family.js";
import { LawDistribution } from "../../distributions/base/law.js";
import * as families from "../../distributions/families/index.js";
import { Fn, NO_PARAMETER, type ParameterValues } from "../../kernel/index.js";
import type { Operand, Task } from "../ir/instructions.js";
import { forEachIndex } from "../lower/loops.js";
import { entriesOf, getMember, itemsOf, lengthOf, listOf } from "../lower/members.js";
import { eachOption } from "../lower/regions.js";
import type { Builder } from "../values/builder.js";
import { lookUp, numberOf } from "../values/choose.js";
import { GivenList, type List } from "../values/lists.js";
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

function weightOf(b: Builder, call: string, item: Value, index: Operand): Operand {
  const weight = strictNumber(b, `each weight of ${call}`, item),
    describe = (x: number, i: number): string =>
      `${call}: weights[${i}] must be a non-negative finite number, got ${x}`;
  if (typeof index === "number") b.check("CheckRange", weight, 0, LARGEST, (x) => describe(x, index));
  else b.check("CheckRange", weight, 0, LARGEST, (x, _min, _max, i) => describe(x, i), [index]);
  return weight;
}

function drawShareOf(b: Builder, call: string, total: Operand): Operand {
  b.check(
    "CheckRange",
    total,
    1e-300,
    LARGEST,
    (x) => `${call}: the sum of weights must be a finite number of 1e-300 or more, got ${x}`,
  );
  return b.calculate("Multiply", uniform(b), total);
}

/** What `drawIndex` gives, for weights whose number differs between trials. */
function drawIndexByLoops(b: Builder, call: string, weights: List): Operand {
  const [summing, searching] = ["sum", "search"].map((role) => b.requirements.partOf(b.place.node, role)),
    length = weights.length(b),
    last = b.calculate("Subtract", length, 1),
    total = b.cell(0);
  function add(weight: Operand): Operand {
    b.write(total, b.calculate("Add", b.read(total) as Operand, weight));
    return b.read(total) as Operand;
  }
  forEachIndex(b, summing, [0, length], (i) => add(weightOf(b, call, weights.at(b, i), i)));
  const share = drawShareOf(b, call, b.read(total) as Operand);
  b.write(total, 0);
  return forEachIndex(
    b,
    searching,
    [0, last],
    (i, region) => region.leaveIf(b.calculate("Less", share, add(numberOf(b, weights.at(b, i)))), false, i),
    () => last,
  ) as Operand;
}

/** The number of running totals, but for the last, that a uniform share of the whole has reached. */
function drawIndex(b: Builder, call: string, given: Value): Operand {
  if (typeof lengthOf(b, given) !== "number") return drawIndexByLoops(b, call, listOf(b, given));
  const weights = given instanceof GivenList ? Array.from<Value>(given.values) : itemsOf(b, given);
  let total: Operand = 0;
  const totals = weights.map((item, i) => {
    const weight = weightOf(b, call, item, i);
    return (total = total === 0 ? weight : b.calculate("Add", total, weight));
  });
  const share = drawShareOf(b, call, total),
    { length } = weights;
  if (length <= FEW_WEIGHTS || typeof total !== "number")
    return totals.slice(0, -1).reduce((sum, each) => b.calculate("Add", sum, b.calculate("AtMost", each, share)), 0);
  // A look-up past the end gives the whole, which no share reaches.
  const table = Float64Array.from([0, ...(totals as number[])]);
  let index: Operand = 0;
  for (let step = 1 << (31 - Math.clz32(length)); step > 0; step >>= 1) {
    const isReached = b.calculate("AtMost", lookUp(b, table, b.calculate("Add", index, step)), share);
    index = b.calculate("Add", b.calculate("Multiply", isReached, step), index);
  }
  return index;
}

function choice(b: Builder, call: string, items: Value, weights: Value): Value {
  if (weights instanceof Choice && weights.options.includes(undefined))
    return eachOption(b, weights, (option) => choice(b, call, items, option));
  const count = lengthOf(b, items);
  b.check("CheckRange", count, 1, Infinity, () => `${call}: items must not be empty`);
  if (weights === undefined)
    return listOf(b, items).at(b, b.calculate("Floor", b.calculate("Multiply", uniform(b), count)));
  const index = drawIndex(b, call, weights),
    length = lengthOf(b, weights);
  b.check(
    "CheckRange",
    b.calculate("Equal", count, length),
    1,
    1,
    (_, _min, _max, wanted, got) => `${call}: weights must have length ${wanted}, one for each item, got ${got}`,
    [count, length],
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
    ? drawIndex(b, call, weights)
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
