// The results of a few fixed trials identify a plain function, so a checkpoint or a worker with other code is refused.

import * as v from "variates";
import { describe, expect, test } from "vitest";
import { identityOf } from "../../../../src/core/distributions/base/identity.js";
import { runTask } from "../../../../src/hosts/parallel/tasks.js";
import { expectClose } from "../../../support/stats.js";

const OTHER_RESULTS = /saved from a different model, whose functions gave other results/;

async function checkpointOf(model, n = 4096) {
  let first;
  await v.estimate(model, { n, rng: v.createRng(1), onProgress: ({ checkpoint }) => (first ??= checkpoint) });
  return JSON.parse(JSON.stringify(first));
}

const trialOf = (fn) => v.simulation((d) => ({ same: d.uniform() * 1e12, own: fn(d.normal()) }));

const MODELS = {
  expectation: (fn) => v.expectation.model(v.normal(), fn),
  "expectation under sobol": (fn) => v.expectation.model(v.normal(), fn, { sobol: true }),
  "a block function": (fn) => v.expectation.model(v.normal(), { block: (draws, out) => out.set(draws.map(fn)) }),
  "a region": (fn) => v.integrate.model(Math.abs, { min: 0, max: 1, region: (x) => fn(x) < 0.5 }),
  "a log target": (fn) => v.expectation.model({ logTarget: (x) => -fn(x) }, Math.abs, { proposal: v.normal() }),
  "an estimator's trial": (fn) => v.expectation.model(trialOf(fn), (row) => row[1]),
  "a transform": (fn) => v.simulate.model(v.transform(v.normal(), fn)),
  simulate: (fn) => v.simulate.model(trialOf(fn)),
  "the last of many fields": (fn) => v.simulate.model(v.simulation((d) => [...new Array(19).fill(1), fn(d.normal())])),
  compare: (fn) => v.compare.model({ now: trialOf(Math.abs), later: trialOf(fn) }),
  sobolIndices: (fn) => v.sobolIndices.model({ a: v.normal(), b: v.uniform() }, ({ a, b }) => fn(a) + b),
  tailProbability: (fn) => v.tailProbability.model(v.normal(), fn, { above: 12 }),
};

describe.each(Object.entries(MODELS))("a checkpoint of %s", (_, make) => {
  test("refuses other code, and takes the same in other words or last bits", async () => {
    const resume = await checkpointOf(make((x) => x * x));
    for (const other of [(x) => 2 * x * x, (x) => x * x + 0.1])
      await expect(v.estimate(make(other), { resume })).rejects.toThrow(OTHER_RESULTS);
    const whole = await v.estimate(
      make((x) => x * x),
      { n: 4096, rng: v.createRng(1) },
    );
    const reworded = await v.estimate(
      make((x) => x ** 2),
      { resume },
    );
    expect(JSON.stringify(reworded)).toBe(JSON.stringify(whole));
    const rounded = make((x) => Math.exp(2 * Math.log(Math.abs(x))));
    expect((await v.estimate(rounded, { resume })).n).toBe(whole.n);
  });
});

test.each([
  ["a threshold in a tail", (x) => x > 3, (x) => x > 3.3],
  ["a threshold in the other", (x) => x < -4, (x) => x < -4.5],
  ["a change of a millionth", (x) => x, (x) => 1.000001 * x],
  ["the sign", (x) => x, (x) => -x],
  ["where it fails", (x) => x, (x) => (x > 5 ? NaN : x)],
])("%s tells functions apart", async (_, one, other) => {
  const resume = await checkpointOf(MODELS.expectation(one));
  await expect(v.estimate(MODELS.expectation(other), { resume })).rejects.toThrow(OTHER_RESULTS);
});

test("a function that fails only where no draw goes still resumes", async () => {
  const model = MODELS.expectation((x) => Math.sqrt(x + 5));
  const { value, standardError } = await v.estimate(model, { resume: await checkpointOf(model) });
  // By mpmath, the integral of √(x + 5) φ(x) from −5 on.
  expectClose(value, 2.2244, 0, 4 * standardError);
});

test("a variable that has changed since is other code, in the same model too", async () => {
  let factor = 1;
  const model = MODELS.expectation((x) => factor * x);
  const resume = await checkpointOf(model);
  factor = 2;
  await expect(v.estimate(model, { resume })).rejects.toThrow(OTHER_RESULTS);
});

test("a short run pays for few fixed trials", async () => {
  let calls = 0;
  const resume = await checkpointOf(v.simulate.model(trialOf((x) => x + 0 * ++calls)), 100);
  expect(calls).toBeLessThan(125);
  await expect(v.estimate(v.simulate.model(trialOf((x) => 2 * x)), { resume })).rejects.toThrow(OTHER_RESULTS);
});

describe("saved checkpoints open", () => {
  const key = "b045ff35db0c2f0a9ca75754a71fdb88db7648315227e5380ad4aab1ec463587";
  const fields = { version: 1, kind: "estimate", key, stream: 0, n: 512, rows: 512, tally: "" };
  const product = () => v.sobolIndices.model({ a: v.normal(), b: v.uniform() }, ({ a, b }) => a * b);

  test.each([
    [() => v.simulate.model(v.simulation((d) => d.normal())), "6b8528cb82369951", "25808496921f12ef"],
    [product, "4a8cd555aa256496", "71240ed0e03bc749"],
  ])("if they hold no results", async (make, model, check) => {
    const resume = { ...fields, absoluteError: "0", relativeError: "0", model, check };
    expect(JSON.stringify(await v.estimate(make(), { resume }))).toBe(
      JSON.stringify(await v.estimate(make(), { n: 512, rng: v.createRng(1) })),
    );
  });

  test.each([
    [
      () =>
        v.expectation.model(
          v.simulation((d) => d.normal() + d.gamma({ shape: 2 })),
          (x) => x * x,
        ),
      "ad45417ef8fb5fe50000000000004040a5aac7f01d6af63f48c4215f4f0cf73f0000000000000000ca25ad5811a51540ca25ad5811a515400000000000000000",
    ],
    [
      product,
      "4a8cd555aa2564960000000000004040026461369e4d8f3f04e92e9020dbce3f0000000000000000c2480a2ac89496bfc2480a2ac894963f0000000000000000386f066603bc0240386f066603bc02400000000000000000",
    ],
  ])("as the fixed draws stay the same", (make, identity) => {
    expect(identityOf(make())).toBe(identity);
  });
});

describe("a worker", () => {
  const id = { key: new Int32Array(8), index: 0 };
  const scaled = (factor, options) => v.simulation((d) => factor * d.normal(), {}, options);
  /** A module of one text, whose helper may differ. */
  function referenceTo(factor, name, options = {}) {
    const sim = `v.simulation((d) => ${factor} * d.normal(), {}, ${JSON.stringify(options)})`;
    const text = `export const sim = (v) => ${sim}; export const model = (v) => v.simulate.model(${sim});`;
    return { url: `data:text/javascript,${encodeURIComponent(text)}`, name };
  }
  const TASKS = {
    fill: (sim, factor, options) => ({
      out: new Float64Array(16),
      fingerprint: identityOf(sim),
      reference: referenceTo(factor, "sim", options),
    }),
    reduce: (sim, factor, options) => ({
      to: 16,
      group: 1,
      run: 1,
      fingerprint: identityOf(v.simulate.model(sim)),
      source: referenceTo(factor, "model", options),
    }),
  };

  test.each(Object.keys(TASKS))("refuses to %s with other code, or with trials that do not repeat", async (kind) => {
    const failureOf = async (...args) =>
      (await runTask({ kind, id, from: 0, ...TASKS[kind](...args) })).failure?.message;
    const stateful = { repeatable: false };
    expect(await failureOf(scaled(1), 1)).toBe(undefined);
    expect(await failureOf(scaled(1), 2)).toMatch(/the export in the worker differs/);
    expect(await failureOf(scaled(1, stateful), 1, stateful)).toMatch(/on a pool: this needs trials that repeat/);
  });
});
