import * as v from "variates";
import "variates/compile";
import { expect, test } from "vitest";
import * as builtCompiler from "../../../../dist/compile.js";
import * as built from "../../../../dist/index.js";
import { createPool } from "../../../../dist/parallel.js";
import { expectClose } from "../../../support/stats.js";

const at = (mean) => v.normal({ mean });
const meansOf = ({ differences }) =>
  Object.fromEntries(Object.entries(differences).map(([name, { summary }]) => [name, Math.round(summary.mean)]));

test.each([
  { now: at(65), 60: at(60) },
  { 65: at(65), 60: at(60), 70: at(70) },
  { now: at(65), 0: at(0) },
])("names that are whole numbers need a baseline: %#", (scenarios) => {
  expect(() => v.compare(scenarios, { n: 10 })).toThrow(/such as 6?0, .* name that in the option baseline/);
  expect(() => v.compare.model(scenarios)).toThrow("name that in the option baseline");
});

test("other numbers keep their order, and need none", () => {
  const scenarios = { 2.5: at(2), "-1": at(-1), "07": at(7) };
  expect(meansOf(v.compare(scenarios, { n: 10 }))).toEqual({ "-1": -3, "07": 5 });
});

test.each([
  [{ now: at(65), 60: at(60) }, "now", { 60: -5 }],
  [{ 65: at(65), 60: at(60), 70: at(70) }, 65, { 60: -5, 70: 5 }],
  [{ 65: at(65), 60: at(60), 70: at(70) }, "70", { 60: -10, 65: -5 }],
  [{ low: at(1), high: at(3) }, "high", { low: -2 }],
])("differences are from the baseline that is named: %#", async (scenarios, baseline, expected) => {
  const direct = v.compare(scenarios, { n: 50, baseline, rng: v.createRng(1) });
  const json = JSON.stringify(v.compare.model(scenarios, { baseline }));
  const later = await v.estimate(v.fromJSON(JSON.parse(json)), { n: 50, rng: v.createRng(1) });
  expect([meansOf(direct), meansOf(later)]).toEqual([expected, expected]);
  expect(String(direct)).toContain(`${Object.keys(expected)[0]} less ${baseline}`);
  for (const [name, { mean }] of Object.entries(scenarios))
    expectClose(direct.results[name].summary.mean, mean, 0, 0.6);
});

test("a baseline must be a scenario, and a checkpoint is of one baseline", async () => {
  const scenarios = { a: at(0), b: at(1) };
  expect(() => v.compare(scenarios, { n: 10, baseline: "c" })).toThrow('baseline must be one of "a", "b", got "c"');
  expect(() => v.compare.model(scenarios, { base: "a" })).toThrow(/"base"/);
  let resume;
  await v.estimate(v.compare.model(scenarios), { n: 10, onProgress: ({ checkpoint }) => (resume = checkpoint) });
  expect((await v.estimate(v.compare.model(scenarios, { baseline: "a" }), { resume })).n).toBe(10);
  await expect(v.estimate(v.compare.model(scenarios, { baseline: "b" }), { resume })).rejects.toThrow(
    "saved from a different model",
  );
});

test("a pool keeps the baseline", async () => {
  const plan = built.simulation(builtCompiler.compile("(draw, { age }) => age + draw.normal()"), { age: 65 });
  const model = built.compare.model({ 65: plan, 60: plan.with({ age: 60 }) }, { baseline: 65 });
  const pool = createPool({ workers: 2 });
  const result = await pool.estimate(model, { n: 5000 }).finally(() => pool.close());
  expect(meansOf(result)).toEqual({ 60: -5 });
});

// It was saved before there was a baseline, when the least whole number came first.
test("a released checkpoint of such names opens, and gives a whole result", async () => {
  const { model, checkpoint } = {
    model: {
      version: 1,
      model: "compare",
      params: {
        args: [
          [
            ["60", { distribution: "gamma", params: { shape: 60, rate: 1 } }],
            ["65", { distribution: "gamma", params: { shape: 65, rate: 1 } }],
          ],
        ],
      },
    },
    checkpoint: {
      version: 1,
      kind: "estimate",
      model: "b6e47c9d75833e52",
      key: "b045ff35db0c2f0a9ca75754a71fdb88db7648315227e5380ad4aab1ec463587",
      stream: 0,
      n: 5000,
      absoluteError: "0",
      relativeError: "0",
      rows: 2048,
      tally: "",
      check: "2a7fa7de39138962",
    },
  };
  const result = await v.estimate(v.fromJSON(model), { resume: checkpoint });
  expect([result.n, meansOf(result)]).toEqual([5000, { 65: 5 }]);
});
