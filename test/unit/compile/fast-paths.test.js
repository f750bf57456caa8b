// A fast path gives the bits of the scalar function that it stands in for.

import { createRng, simulation } from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { OPCODES, OPERATIONS } from "../../../src/compile/ir/operations.ts";
import { stepDouble } from "../../../src/core/kernel/index.ts";
import { passes } from "../../../src/core/kernel/modules.ts";
import { WAYS, inWay } from "../../support/engines.js";
import { applyToRows } from "../../support/programs.js";

const FAST = Object.entries(OPERATIONS).filter(([, { pass }]) => pass.fastPath);
const { random } = createRng(1);
const pick = (items) => items[Math.floor(random() * items.length)];

const LIMITS = [0, 1, 2 ** -26, 2 ** -26.5, 0.78539, 2 ** 31, 2 ** 32, 2 ** 51, 2 ** 53, 1e-100, 1e18, 1e100, 5e-324];
const KINDS = [
  () => 10 * random(),
  () => Math.floor(70 * random()),
  () => Math.floor(2 ** (56 * random())),
  () => 2 ** (140 * random() - 70),
  () => 2 ** (2000 * random() - 1000),
  () => (Math.floor(2 ** (18 * random())) * Math.PI) / 4 + (random() - 0.5) * 2 ** (-40 * random()),
  () => stepDouble(pick([pick(LIMITS), Math.floor(70 * random())]), pick([-1, 1])),
  () => pick([...LIMITS, Infinity, NaN]),
];
const number = () => pick([1, -1]) * pick(KINDS)();
const ROWS = Array.from({ length: 1e5 }, () => [number(), number()]);

const POWERS = { Cube: "x ** 3", FourthPower: "x ** 4" };
const callOf = (op, { js }) => POWERS[op] ?? (js.startsWith("Math.") ? `${js}(x, y)` : `x ${js} y`);
const differences = (op, results) =>
  ROWS.filter(([x, y], i) => !Object.is(results(i), passes().calculateLane(OPCODES[op], x, y))).slice(0, 5);

test.each(FAST)("%s", (op, operation) => {
  const compiled = compile(`([x, y]) => [${callOf(op, operation)}]`);
  for (const way of WAYS) {
    const results = inWay(way, () => applyToRows(compiled, ROWS, 1));
    expect(differences(op, (i) => results[i])).toEqual([]);
  }
});

test.each(["exp", "log"])("Math.%s in registers gives its pass's bits", (name) => {
  const compiled = compile(`([x]) => [Math.${name}(x)]`),
    [first, ...others] = WAYS.map((way) => inWay(way, () => applyToRows(compiled, ROWS, 1)));
  for (const results of others) expect(ROWS.filter((_, i) => !Object.is(results[i], first[i])).slice(0, 5)).toEqual([]);
});

test("all of them, with the constants of every draw, fit in one whole-trial function", () => {
  const draws = "draw.gamma({ shape: 2 }) + draw.exponential() + draw.integers({ min: 1, max: 6 })",
    calls = FAST.map((row) => callOf(...row)),
    trials = simulation(
      compile(`(draw) => { const x = ${draws}, y = Math.log(1 + Math.exp(x)); return [${calls}, y]; }`),
    ),
    [first, ...others] = WAYS.map((way) => inWay(way, () => createRng(1).sample(trials, 512)));
  for (const values of others) expect(values).toEqual(first);
});
