// The summaries of a simulation's fields, and the table that shows them.

import * as v from "variates";
import { describe, expect, test } from "vitest";
import { Outputs, forecastOf } from "../../../../src/studies/simulate/outputs.js";
import { resultOf } from "../../../../src/studies/simulate/result.js";
import { expectClose } from "../../../support/stats.js";

const rng = () => v.createRng(1);
const normals = (width) => v.independent(Array(width).fill(v.normal()));

describe("many fields", () => {
  test.each([512, 513, 1024, 1025])("%d of them have the summaries of their draws", (width) => {
    const n = 700;
    const { summary, draws } = v.simulate(normals(width), { n, rng: rng() });
    const rows = rng().sample(normals(width), n);
    for (const field of [0, 300, width - 1]) {
      const column = Float64Array.from({ length: n }, (_, i) => rows[i * width + field]);
      const expected = v.summarize(column);
      expect(draws[field]).toEqual(column);
      expect([summary[field].n, summary[field].quantile(0.3)]).toEqual([n, expected.quantile(0.3)]);
      expectClose(summary[field].sd, expected.sd, 1e-13);
    }
  });

  test("are read some hundreds of trials at a time, and all by the end", () => {
    const outputs = new Outputs(forecastOf(normals(1025), 1000));
    const counts = new Set();
    for (let shard = 0; shard < 125; shard++) {
      outputs.add(new Float64Array(8 * 1025));
      counts.add(outputs.n);
    }
    expect([...counts]).toEqual([8, 16, 32, 64, 128, 256, 512, 768, 1000]);
  });

  test("give the same bits in slices", async () => {
    const result = await v.estimate(v.simulate.model(normals(1025)), { n: 300, rng: rng(), onProgress() {} });
    expect(result.summary).toEqual(v.simulate(normals(1025), { n: 300, rng: rng() }).summary);
  });

  test.each([8191, 8192])("have right quantiles where their %d trials are not kept", (n) => {
    const values = rng().sample(v.uniform(), n);
    const outputs = new Outputs({ ...forecastOf(v.uniform(), n), sharers: 1e4 });
    outputs.add(values);
    expect(outputs.keptRows).toBeLessThan(n);
    const error = Math.abs(resultOf(outputs).summary.quantile(0.7) - v.summarize(values).quantile(0.7));
    expect(error).toBeLessThanOrEqual(n < 8192 ? 0 : 1 / 256);
  });
});

describe("a table", () => {
  const lastRow = (distribution) =>
    String(v.simulate(distribution, { n: 1e4, rng: rng() }))
      .split("\n")[2]
      .split(/ +/);

  test.each([
    [100001.234, 0.075],
    [1.7e12, 30],
    [-1.00000002e-20, 1e-29],
  ])("shows a mean of %d and its quantiles to the digits that an sd of %d supports", (mean, sd) => {
    const distribution = v.normal({ mean, sd });
    const { summary } = v.simulate(distribution, { n: 1e4, rng: rng() });
    const [shownMean, , , ...spread] = lastRow(distribution).slice(1).map(Number);
    const expected = [summary.mean, summary.min, ...summary.quantile([0.05, 0.5, 0.95]), summary.max];
    [shownMean, ...spread].forEach((x, i) => expect(Math.abs(x - expected[i])).toBeLessThan(summary.standardError));
  });

  test("aligns names whose letters are wide", () => {
    const trial = v.simulation((draw) => ({ 損失: draw.uniform(), loss: draw.uniform() }));
    const [, head, wide, narrow] = String(v.simulate(trial, { n: 100, rng: rng() })).split("\n");
    expect([wide.length + 2, narrow.length]).toEqual([head.length, head.length]);
  });
});
