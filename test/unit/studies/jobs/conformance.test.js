// What every job and every result must do. It runs the built package, which is what a pool's workers load.

import { inspect } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import "../../../../dist/compile.js";
import * as v from "../../../../dist/index.js";
import { createPool } from "../../../../dist/parallel.js";
import { charts, report } from "../../../../dist/report.js";
import * as studies from "../../../support/studies.js";

const module = new URL("../../../support/studies.js", import.meta.url);
const pool = createPool({ workers: 2 });
afterAll(() => pool.close());

const rng = () => v.createRng(7);
const throughJson = (value) => JSON.parse(JSON.stringify(value));
const data = rng().sample(v.gamma({ shape: 3 }), 80);

function runAtOnce(name) {
  const [args, options, n] = studies.CALLS[name](v);
  return v[name](...args, { ...options, n, rng: rng() });
}

/** Each number of some data is at the same place in their JSON. That of a distribution has its own form. */
function expectNumbersKept(json, value) {
  if (typeof value === "number") expect(json).toBe(Number.isFinite(value) ? value : String(value));
  if (typeof value !== "object" || value === null || "cdf" in value) return;
  for (const name of Array.isArray(value) ? value.keys() : Object.keys(value))
    expectNumbersKept(json[name], value[name]);
}

function expectResult(result) {
  const text = String(result);
  expect(text).not.toMatch(/\[object|undefined/);
  expect(text.split("\n").length).toBeGreaterThanOrEqual(3);
  expect(inspect(result)).toBe(text);
  expect(text.match(/^Warning: .*/gm) ?? []).toEqual(result.warnings.map((warning) => `Warning: ${warning}`));

  expectNumbersKept(throughJson(result), result);
  expect(JSON.stringify(result)).not.toMatch(/null/);

  const html = report(result);
  expect(html).toMatch(/^<!doctype html>/);
  expect(html.replace(/<style>[^]*<\/style>/, "")).not.toMatch(/NaN|undefined|\[object/);
  expect(html.match(/Warning: /g) ?? []).toHaveLength(result.warnings.length);
}

test("every study with a model is here", () => {
  expect(Object.keys(v).filter((name) => v[name].model)).toEqual(Object.keys(studies.CALLS).sort());
});

describe.each(Object.keys(studies.CALLS))("%s", (name) => {
  const [, , n] = studies.CALLS[name](v);
  const steps = [];
  let expected;
  let pooled;

  beforeAll(async () => {
    expected = await runAtOnce(name);
    pooled = await pool.estimate({ module, name }, { n, rng: rng(), onProgress: (step) => steps.push(step) });
  });

  function expectSameResult(result) {
    expect(String(result)).toBe(String(expected));
    expect(throughJson(result)).toEqual(throughJson(expected));
  }

  test("prints, gives JSON and makes a report", () => {
    expectResult(expected);
    expect(charts(expected).length).toBeGreaterThan(0);
  });

  test("gives the same in slices, and on a pool, which reports its progress", async () => {
    expectSameResult(await v.estimate(studies[name](v), { n, rng: rng() }));
    expectSameResult(pooled);
    expect(report(pooled)).toBe(report(expected));
    expect(steps[0].done).toBeLessThan(steps[0].total);
    expect(steps.at(-1).done).toBe(steps[0].total);
    expect(inspect(steps[0].estimate)).toBe(String(steps[0].estimate));
  });

  test("gives the same when it is resumed, here or on a pool", async () => {
    const [early, last] = throughJson([steps[0].checkpoint, steps.at(-1).checkpoint]);
    const resumed = await v.estimate(studies[name](v), { resume: early });
    expectSameResult(resumed);
    expect(report(resumed)).toContain("resumed from a checkpoint");
    expectSameResult(await pool.estimate({ module, name }, { resume: last }));
    const other = studies[name === "simulate" ? "compare" : "simulate"](v);
    await expect(v.estimate(other, { resume: early })).rejects.toThrow("saved from a different model");
  });

  test("stops on its signal, and refuses an option that it does not know", async () => {
    const signal = AbortSignal.abort(new Error("stopped"));
    await expect(v.estimate(studies[name](v), { n, signal })).rejects.toThrow("stopped");
    const [args, options] = studies.CALLS[name](v);
    expect(() => v[name].model(...args, { ...options, other: 1 })).toThrow(`${name}: unknown parameter "other"`);
  });
});

test.each([
  ["bootstrap", () => v.bootstrap(data, (values) => v.summarize(values).sd, { n: 999, rng: rng() })],
  ["fit", () => v.fit(v.gamma, data, { fixed: { shape: 3 } })],
  ["fitAll", () => v.fitAll(data)],
])("%s prints, gives JSON and makes a report", (_, run) => {
  const result = run();
  expectResult(result);
  expect(charts(result).length).toBeGreaterThan(0);
});

test.each([
  ["a rare event", () => v.probability(v.normal(), (z) => z > 8, { n: 100, rng: rng() })],
  ["no finite mean", () => v.expectation(v.cauchy(), Math.abs, { n: 1e4, rng: rng() })],
  ["an event out of reach", () => v.tailProbability(v.uniform(), (u) => u, { above: 2, n: 3200, rng: rng() })],
  ["a statistic of few values", () => v.bootstrap([1, 2, 2, 3], (values) => Math.max(...values), { rng: rng() })],
  ["a fit at the edge", () => v.fit(v.studentT, rng().sample(v.uniform(), 50))],
  ["no indices", () => v.sobolIndices({ a: v.normal() }, () => 1, { n: 64, rng: rng() })],
])("a result with %s shows its warnings everywhere", (_, run) => {
  const result = run();
  expect(result.warnings).not.toEqual([]);
  expect(throughJson(result).warnings).toEqual(result.warnings);
  expect(String(result)).toContain(`Warning: ${result.warnings[0]}`);
  expect(JSON.stringify(result)).not.toMatch(/null/);
  expect(report(result)).toContain("Warning: ");
});

test("an estimate is plain data, and its JSON adds its interval", () => {
  const result = runAtOnce("probability");
  const { value, standardError } = result;
  const plain = { value, standardError, n: 2e4, stoppedBy: "n", warnings: [] };
  expect(structuredClone(result)).toEqual(plain);
  expect(result).toStrictEqual(plain);
  expect(throughJson(result)).toEqual({ ...plain, interval: result.interval() });
  expect(String(result)).toMatch(
    /^20,000 draws\nchance +± error +2.5% +97.5%\n0\.1[56]\d* +0\.0026 +0\.15\d+ +0\.16\d+$/,
  );
});

test.each([
  [v.normal(), () => 19.99, "19.99 to 19.99"],
  [v.cauchy(), Math.abs, " to ∞"],
])("an estimate's report gives both ends of its interval, in a few digits: %s", (distribution, fn, ends) => {
  const html = report(v.expectation(distribution, fn, { n: 1e4, rng: rng() }));
  expect(html).toContain(`${ends}</dd>`);
  expect(html).not.toMatch(/19\.99\d/);
});

test("a fit's JSON names its family, and holds its distribution", () => {
  const fits = v.fitAll(data, { families: [v.gamma, v.beta, v.normal] });
  const [best] = throughJson(fits);
  expect(best.family).toBe("gamma");
  expect(v.fromJSON(best.distribution).mean).toBe(fits[0].distribution.mean);
  expect(String(fits)).toMatch(/^family +AIC +over best +parameters\ngamma .* shape .*\nnormal .*\nskipped beta: /);
});

test.each(["fit", "simulation", "constructor", "__proto__"])("JSON may not name %s as a model", (model) => {
  expect(() => v.fromJSON({ version: 1, model, params: { args: [] } })).toThrow(`unknown model "${model}"`);
});
