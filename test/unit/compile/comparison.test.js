// Compiled scenarios draw by inversion where a parameter differs, and as they do alone elsewhere.

import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";

function run(text, params, change, otherText = text) {
  const scenarios = {
    first: v.simulation(compile(text), params),
    later: v.simulation(compile(otherText), { ...params, ...change }),
  };
  return v.compare(scenarios, { n: 3000, rng: v.createRng(1) });
}
const largestIn = ({ differences }) => Math.max(...differences.later.draws.map(Math.abs));

test.each([
  ["draw.pert({ min: 0, mode: x, max: 10 })", 0.01],
  ["draw.gamma({ shape: x + draw.uniform() })", 0.05],
  ["draw.inverseGaussian({ mean: x + draw.uniform(), shape: 20 })", 0.08],
  ["draw.studentT({ df: [9 * x, 20, 30, 40, 50][draw.integers({ min: 0, max: 4 })] })", 0.05],
  ["draw.poisson({ lambda: 9.95 * x })", 1],
  ["draw.binomial({ n: 100, p: x / 3 })", 1],
  ["draw(truncated(gamma({ shape: x }), { max: 9 }))", 0.05],
])("a change of 1%% moves no draw of %s by more than %d", (call, most) => {
  const largest = largestIn(run(`(draw, { x }) => ${call} + draw.normal()`, { x: 1 }, { x: 1.01 }));
  expect([largest > 0, largest <= most + 1e-9]).toEqual([true, true]);
});

test("so does one in the text, or in a distribution from params", () => {
  const textOf = (shape) => `(draw) => draw.gamma({ shape: ${shape} })`;
  expect(largestIn(run(textOf(2), {}, {}, textOf(2.01)))).toBeLessThan(0.05);
  expect(
    largestIn(run("(draw, { d }) => draw(d)", { d: v.gamma({ shape: 2 }) }, { d: v.gamma({ shape: 2.01 }) })),
  ).toBeLessThan(0.05);
});

test("the mean difference is the true one", () => {
  const { summary } = run("(draw, { mode }) => draw.pert({ min: 0, mode, max: 10 })", { mode: 1 }, { mode: 1.01 })
    .differences.later;
  expect(Math.abs(summary.mean - 0.04 / 6)).toBeLessThan(4 * summary.standardError);
  expect(summary.standardError).toBeLessThan(1e-4);
});

test("a family keeps its own sampler unless its parameters differ", () => {
  const text = "(draw, { shape, fee }) => draw.gamma({ shape }) + fee";
  const [same, withFee, withShape] = [{}, { fee: 1 }, { shape: 3 }].map(
    (change) => run(text, { shape: 2, fee: 0 }, change).results.first.draws,
  );
  expect(withFee).toEqual(same);
  expect(withShape).not.toEqual(same);
});
