import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as v from "../../../../dist/index.js";
import { createPool } from "../../../../dist/parallel.js";
import { losses } from "../../../support/models.js";
import { expectClose, expectMean, expectSame } from "../../../support/stats.js";

const model = losses(v);
const open = (distribution = model) => v.createRng(7).sampler(distribution);
const run = (distribution, n) => v.simulate(distribution, { n, rng: v.createRng(7) });

describe("a simulation is a stream", () => {
  const whole = open().take(9000);

  test("in any batches, from any position, and through a saved state", () => {
    fc.assert(
      fc.property(fc.nat(5000), fc.array(fc.nat(900), { maxLength: 4 }), (start, sizes) => {
        let sampler = open();
        sampler.seek(start);
        for (const size of sizes) {
          const at = 2 * sampler.position;
          expectSame(sampler.take(size), whole.subarray(at, at + 2 * size));
          expectSame(sampler.next(), whole.subarray(at + 2 * size, at + 2 * size + 2));
          if (size % 2) sampler = v.restoreSampler(losses(v), JSON.parse(JSON.stringify(sampler.state())));
        }
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test("whose state knows its parameters", () => {
    expect(() => v.restoreSampler(model.with({ rate: 2 }), open().state())).toThrow(/distribution/);
    expect(() => model.with({ rat: 2 })).toThrow(/rat/);
    expect([model.params.rate, model.fields]).toEqual([1.5, ["events", "total"]]);
  });

  test("that composes, nests and feeds the estimators", () => {
    const square = v.simulation((draw) => draw.normal() ** 2);
    const nested = v.simulation((draw) => draw(square) + draw(model)[0]);
    expectMean(open(nested).take(3e4), 2.5);
    expectMean(open(v.mixture({ components: [0, v.transform(square, (x) => 4 * x)] })).take(3e4), 2);
    const { value, standardError } = v.expectation(model, ([events]) => events, { n: 1e5, rng: v.createRng(1) });
    expect(Math.abs(value - 1.5)).toBeLessThan(5 * standardError);
  });

  test("with the same bits on a pool", async () => {
    const pool = createPool({ workers: 2 }),
      module = new URL("../../../support/models.js", import.meta.url);
    try {
      for (const each of [model, model.with({ rate: 3 })]) {
        const out = await pool.fill(open(each), new Float64Array(1e5), { distribution: { module, name: "losses" } });
        expectSame(out, open(each).take(5e4));
      }
      const other = open(model.with({ severity: v.normal() }));
      await expect(pool.fill(other, new Float64Array(8), { distribution: { module, name: "losses" } })).rejects.toThrow(
        /differs/,
      );
      const shared = await pool.estimate({ module, name: "lossSummary" }, { n: 1e5, rng: v.createRng(7) });
      expect(JSON.stringify(shared)).toBe(JSON.stringify(run(model, 1e5)));
      expectSame(shared.draws.total, run(model, 1e5).draws.total);
    } finally {
      await pool.close();
    }
  });
});

describe("a trial that fails", () => {
  const rarely = (bad) => v.simulation((draw) => (draw.uniform() < 1e-3 ? bad() : { a: 1, b: [2, 3] }));

  test.each([
    [() => ({ a: NaN, b: [2, 3] }), /returned NaN for a$/],
    [() => ({ a: 1, b: [2, NaN] }), /returned NaN for b\[1\]$/],
    [() => ({ a: new Date(0), b: [2, 3] }), /returned a Date for a; return a number, such as its getTime/],
    [() => JSON.parse("{"), /threw: .*JSON/],
  ])("is named, and can be replayed: %s", (bad, message) => {
    const faulty = rarely(bad);
    let text = "";
    try {
      run(faulty, 1e5);
    } catch (error) {
      text = error.message;
    }
    expect(text).toMatch(message);
    const number = Number(/trial (\d+)/.exec(text)[1]),
      sampler = open(faulty);
    expect(sampler.take(number)).toHaveLength(3 * number);
    expect(() => sampler.next()).toThrow(text);
    const again = open(faulty);
    again.seek(number);
    expect(() => again.next()).toThrow(text);
  });

  test.each([
    [() => ({ a: 1, b: [2] }), "an array of length 1 in place of an array of length 2 for b"],
    [() => ({ a: "1", b: [2, 3] }), '"1" in place of a number for a'],
    [() => ({ a: 1 }), "{ a } in place of { a, b }"],
    [() => ({ a: 1, b: [2, 3], c: 4 }), "{ a, b, c } in place of { a, b }"],
    [() => undefined, "undefined in place of { a, b }"],
  ])("is one that leaves its row, for a sampler: %s", (bad, message) => {
    expect(() => open(rarely(bad)).take(1e5)).toThrow(
      `trial 283 returned ${message}; only simulate, compare and sweep`,
    );
  });

  test("is not one whose fields come in another order", () => {
    expect(
      run(
        rarely(() => ({ b: [2, 3], a: 1 })),
        1e4,
      ).summary.a.max,
    ).toBe(1);
  });

  test.each([
    [async () => 1, /a promise/],
    [() => new Set([1]), /a Set; return its size/],
    [() => undefined, /every trial returned undefined/],
  ])("may do so from the start: %s", (trial, message) => {
    expect(() => run(v.simulation(trial), 10)).toThrow(message);
  });

  test("includes one whose draw is used afterwards", () => {
    const escaped = new Set();
    run(
      v.simulation((draw) => (escaped.add(draw), draw.normal() + draw.poisson({ lambda: 2 }))),
      1000,
    );
    for (const draw of escaped)
      for (const use of [
        () => draw.normal(),
        () => draw.poisson({ lambda: 2 }),
        () => draw(model),
        () => draw.choice([1]),
      ])
        expect(use).toThrow(/its trial has ended/);
  });
});

describe("simulate", () => {
  const shaped = v.simulation((draw) => {
    const x = draw.normal();
    return { x, more: { down: -Math.exp(x), noise: [draw.uniform(), 4] }, high: x > 0 };
  });
  const result = run(shaped, 50001);

  test("summarises the draws of the stream, in the trial's shape", () => {
    const rows = open(shaped).take(50001);
    expectSame(
      result.draws.more.noise[0],
      rows.filter((_, i) => i % 5 === 2),
    );
    const sorted = result.draws.x.toSorted();
    expect([...result.summary.x.quantile([0, 0.5, 1])]).toEqual([sorted[0], sorted[25000], sorted[50000]]);
    expectClose(result.summary.high.mean, result.summary.x.sf(0), 1e-12);
    expect([result.n, result.warnings]).toEqual([50001, []]);
  });

  test("takes any distribution", () => {
    expectSame(run(v.normal(), 100).draws, open(v.normal()).take(100));
    expect(run(v.dirichlet({ alpha: [1, 1, 1] }), 100).summary).toHaveLength(3);
  });

  test("ranks the other fields by Spearman's correlation", () => {
    const found = result.sensitivity("x");
    expect(found.map(({ field }) => field)).toEqual(["more.down", "high", "more.noise[0]", "more.noise[1]"]);
    [-1, Math.sqrt(3) / 2, 0, 0].forEach((expected, i) => expectClose(found[i].correlation, expected, 0, 0.02));
    expect(() => result.sensitivity("y")).toThrow(/field must be one of x/);
  });

  test("prints a table, and survives JSON", () => {
    expect(inspect(result)).toMatch(/^50,001 trials\n +mean .* 95% +max\nx .*\nmore\.down /);
    const { summary } = JSON.parse(JSON.stringify(result));
    expect([summary.more.noise[1].mean, summary.x.quantiles[0.5]]).toEqual([4, result.summary.x.quantile(0.5)]);
  });

  test("warns of heavy tails and infinite values", () => {
    const heavy = v.simulation((draw) => draw.cauchy());
    expect(run(heavy, 1e5).warnings.join()).toMatch(/A few values decide/);
    const { warnings, summary } = run(
      v.simulation((draw) => ({ wait: 1 / draw.bernoulli({ p: 0.9 }) })),
      1e4,
    );
    expect([warnings.join(), summary.wait.quantile(0.5)]).toEqual([expect.stringMatching(/wait are infinite/), 1]);
  });

  test("warns of an event that no trial saw, but not of a constant that is meant", () => {
    const warningsOf = (trial) => run(v.simulation(trial), 1000).warnings;
    const rare = (draw) => draw.uniform() < 1e-9;
    expect(warningsOf((draw) => 5 + rare(draw))).toEqual([expect.stringMatching(/same value of the result,/)]);
    expect(warningsOf((draw) => ({ x: draw.normal(), ruined: rare(draw), safe: !rare(draw) }))).toEqual([
      expect.stringMatching(/same value of ruined, safe,/),
    ]);
    expect(warningsOf((draw) => ({ path: [0, draw.normal()], rate: 0.05 }))).toEqual([]);
  });

  test.each([1e-200, 1e-100, 1e100, 1e200])("keeps its errors and its warnings at a scale of %d", (scale) => {
    for (const design of [{}, { sobol: true }, { latinHypercube: true }]) {
      const [plain, scaled] = [1, scale].map((factor) =>
        v.simulate(
          v.simulation((draw) => factor * draw.pareto({ shape: 1.1 })),
          { n: 16384, ...design, rng: v.createRng(1) },
        ),
      );
      const figures = ({ mean, sd, standardError, interval }) => [mean, sd, standardError, ...interval()];
      expectClose(
        figures(scaled.summary).map((x) => x / scale),
        figures(plain.summary),
        1e-9,
      );
      expect(scaled.warnings).toEqual([expect.stringMatching(/A few values decide/)]);
    }
  });

  test("keeps its quantiles when the draws are sorted in place", () => {
    const { draws, summary } = run(v.normal(), 1001);
    const median = draws.sort()[500];
    draws.fill(0);
    expect(summary.quantile(0.5)).toBe(median);
  });

  test("past its limit, sketches", () => {
    const many = run(v.exponential(), 5e7 + 1);
    expectClose(many.summary.quantile(0.999), Math.log(1000), 0.005);
    expect(() => many.draws).toThrow(/kept up to/);
  });

  test.each([[{ n: 0 }], [{ n: 1.5 }], [{}], [{ n: 10, seed: 1 }]])("refuses %o", (options) => {
    expect(() => v.simulate(model, options)).toThrow(/^simulate: /);
  });
});
