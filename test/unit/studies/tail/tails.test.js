// The ends of what `tailProbability` can reach.

import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";

const z = v.normal();
const same = (x) => x;
const run = (dist, fn, above, n = 2e4) => v.tailProbability(dist, fn, { above, n, rng: v.createRng(1) });

function expectHolds({ interval }, truth) {
  const [low, high] = interval();
  expect(low).toBeLessThanOrEqual(truth);
  expect(high).toBeGreaterThanOrEqual(truth);
}

test.each([
  ["a normal", z, same, 8.5, z.sf(8.5)],
  ["a Pareto", v.pareto({ shape: 2 }), same, 1e9, 1e-18],
  ["a later coordinate", v.independent([v.independent([z, z]), v.exponential()]), (x) => x[2], 40, Math.exp(-40)],
])("%s is followed past the last uniform", (_, dist, fn, above, truth) => {
  const result = run(dist, fn, above, 1e5);
  expectHolds(result, truth);
  expect(result.interval()[0]).toBeGreaterThan(truth / 10);
});

test.each([
  ["a plain trial", v.simulation((draw) => draw.normal()), 8],
  ["a compiled trial", v.simulation(compile((draw) => draw.normal())), 8],
  ["a numerical tail", v.fromPdf((x) => Math.exp((-x * x) / 2)), 7.5],
])("an event at the last draws of %s is refused", async (_, dist, above) => {
  expect(() => run(dist, same, above)).toThrow("further out than it can be made");
  await expect(
    v.estimate(v.tailProbability.model(dist, same, { above }), { n: 2e4, rng: v.createRng(1) }),
  ).rejects.toThrow("further out than it can be made");
});

test.each([
  ["past the last draws", v.simulation((draw) => draw.normal()), same, 8.5, z.sf(8.5)],
  ["off the way of the climb", v.independent([z, z]), ([x, y]) => (y > 5 ? 2 : Math.tanh(x / 3)), 1.5, z.sf(5)],
])("an event %s is bounded by the plain draws alone", (_, dist, fn, above, truth) => {
  const result = run(dist, fn, above);
  expect([result.value, result.warnings]).toEqual([0, [expect.stringMatching(/^16 of 16 searches did not get above/)]]);
  expectHolds(result, truth);
  expect(result.interval()[1]).toBeLessThan(0.01);
});

test("trials and functions must repeat, and a row has no named fields", () => {
  const loose = v.simulation((draw) => draw.normal(), {}, { repeatable: false });
  expect(() => run(loose, same, 3)).toThrow("needs trials that repeat");
  expect(() => v.compare({ a: loose, b: z }, { n: 10 })).toThrow("needs trials that repeat");
  const noise = v.createRng(2);
  expect(() => run(z, (x) => x + noise.random(), 3)).toThrow("fn does not repeat");
  const noisy = v.simulation((draw) => draw.normal() + noise.random());
  expect(() => v.compare({ a: noisy, b: noisy }, { n: 100 })).toThrow(/does not repeat/);
  const year = v.simulation((draw) => ({ loss: draw.normal(), count: 1 }));
  expect(() => run(year, (t) => t.loss, 3)).toThrow("it gets a row");
});

test("a checkpoint knows its function from another", async () => {
  const modelOf = (fn) => v.tailProbability.model(z, fn, { above: 2 });
  let resume;
  await v.estimate(modelOf(same), { n: 3200, onProgress: ({ checkpoint }) => (resume = checkpoint) });
  await expect(
    v.estimate(
      modelOf((x) => 2 * x),
      { resume },
    ),
  ).rejects.toThrow("the checkpoint was saved from");
});
