// Ranges hold every value, so a check is dropped only if it cannot fail, and an integer register loses nothing.

import fc from "fast-check";
import * as v from "variates";
import { compile, explain } from "variates/compile";
import { expect, test } from "vitest";
import { OPCODES, OPERATIONS } from "../../../src/compile/ir/operations.ts";
import { ANY, RULES, either, exactly, holdsAllOf } from "../../../src/compile/ir/range-rules.ts";
import { kernel } from "../../../src/core/kernel/index.ts";
import { WAYS, inWay } from "../../support/engines.js";
import { expectSame } from "../../support/stats.js";

const EDGES = [0, -0, 0.25, -0.25, 5e-324, -5e-324, 2 ** 31, 2 ** 31 - 1, -(2 ** 31), 2 ** 53, 1e308, Infinity, NaN];
const number = fc.oneof(fc.integer({ min: -3, max: 9 }), fc.integer(), fc.constantFrom(...EDGES), fc.double());
const few = fc.array(number, { minLength: 1, maxLength: 3 });
const rangeOf = (values) => values.map(exactly).reduce(either);

test.each(Object.keys(RULES).filter((op) => OPERATIONS[op].pass.by !== "step" && op !== "InvertPoisson"))(
  "the range of %s holds its result",
  (op) =>
    fc.assert(
      fc.property(few, few, few, (...args) => {
        const range = RULES[op](...args.map(rangeOf)),
          result = kernel.computeOne(OPCODES[op], ...args.map(([first]) => first));
        return range === ANY || holdsAllOf(range, exactly(result));
      }),
      { seed: 1, numRuns: 3000 },
    ),
);

test("a loop fails if its index leaves an array, and only then", () => {
  const small = fc.integer({ min: -2, max: 2 }),
    loops = fc.record({
      isRising: fc.boolean(),
      test: fc.constantFrom("i < END", "i <= END", "!(i >= END)", "!(i > END)", "i + 0.5 < END"),
      step: fc.constantFrom(1, 1, 2, 0.5),
      index: fc.constantFrom(
        "i",
        "i + 1",
        "i - 1",
        "i % 20",
        "Math.floor(i)",
        "i >> 1",
        "19 - i",
        "last",
        "order[i & 15] + 4",
      ),
      isMovedFirst: fc.boolean(),
      start: small,
      end: small,
    });
  const seen = new Set();
  fc.assert(
    fc.property(loops, ({ isRising, test, step, index, isMovedFirst, start, end }) => {
      const [first, goesOn, move] = isRising
        ? [start, test.replace("END", 20 + end), `i += ${step};`]
        : [
            19 + start,
            test.replace("END", `(${end})`).replace(/[<>]/, (sign) => (sign === "<" ? ">" : "<")),
            `i -= ${step};`,
          ];
      const text = `(draw) => {
        const x = draw.uniform() < 0.5 ? Math.floor(draw.uniform()) + 3 : 3;
        const all = new Float64Array(20), order = new Float64Array(16);
        let i = ${first}, last = 0, sum = 0;
        all[x] = 1;
        while (${goesOn}) { ${isMovedFirst ? move : ""} sum += all[${index}]; order[x] = last = i; ${isMovedFirst ? "" : move} }
        return sum;
      }`;
      const expected = (0, eval)(text)({ uniform: () => 0 }),
        compiled = compile(text);
      seen.add(Number.isNaN(expected));
      for (const way of WAYS) {
        const run = () => inWay(way, () => v.createRng(1).sample(v.simulation(compiled), 2))[0];
        if (Number.isNaN(expected)) expect(run).toThrow(/out of range/);
        else expect(run()).toBe(expected);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
  expect(seen.size).toBe(2);
});

test("a shuffle checks no index", () => {
  const shuffle = compile(`(draw) => {
    const deck = Array.from({ length: 52 }, (_, card) => card);
    for (let i = 51; i > 0; i--) { const j = draw.integers({ min: 0, max: i }); [deck[i], deck[j]] = [deck[j], deck[i]]; }
    return deck[deck[0]];
  }`);
  expect(explain(shuffle)).not.toMatch(/check/);
  expect(explain(compile("(draw) => [1, 2, 3][draw.integers({ min: 0, max: 3 })]"))).toMatch(/check 0 <= v\d+ <= 2/);
});

// A loop of drawn length has trials part ways, and only then are whole numbers kept as integers.
test.each([
  [-(2 ** 31), 2 ** 31 - 1],
  [-(2 ** 31) - 1, 2 ** 31 - 1],
  [0, 2 ** 31 - 1],
  [0, 2 ** 31],
  [-5, -5],
])("whole numbers from %d to %d are the same in every way", (min, max) => {
  const trials = v.simulation(
      compile(`(draw) => {
        let k = 0, sum = 0;
        while (draw.uniform() < 0.8) { k = draw.integers({ min: ${min}, max: ${max} }); sum += Math.abs(k) + (k + 1) + Math.sign(1 / (0 * k)); }
        return [k, -k, k * 3, k % 7, k >> 3, Math.max(k, 0), sum];
      }`),
    ),
    [first, ...others] = WAYS.map((way) => inWay(way, () => v.createRng(1).sample(trials, 512)));
  for (const values of others) expectSame(values, first);
});
