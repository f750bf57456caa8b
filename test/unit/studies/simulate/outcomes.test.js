// Text, missing values and results of varying shape. A bound of five standard errors fails by chance once in 1.7 million.

import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { report } from "variates/report";
import { describe, expect, test } from "vitest";
import { Outputs, forecastOf } from "../../../../src/studies/simulate/outputs.js";
import { resultOf } from "../../../../src/studies/simulate/result.js";
import { tableOfPart } from "../../../../src/studies/simulate/table/index.js";
import { csvOf } from "../../../../src/tools/cli/csv.js";
import { claims, surprises } from "../../../support/outcomes.js";

const run = (sim, n, options) => v.simulate(sim, { n, rng: v.createRng(1), ...options });
const runTrial = (trial, n, options) => run(v.simulation(trial), n, options);
const KINDS = [
  ["plain", (trial) => trial],
  ["compiled", compile],
];
const NONE = Math.exp(-2);

function expectNear({ mean, standardError }, truth) {
  expect(Math.abs(mean - truth)).toBeLessThan(5 * standardError);
}

/** Trials that return these results in turn. */
function runOn(results) {
  let calls = -1;
  const sim = v.simulation(() => results[Math.max(calls++, 0)], {}, { repeatable: false });
  calls = 0;
  return run(sim, results.length);
}

function recalled(result) {
  const seen = [];
  result.given((each) => seen.push(each));
  return seen;
}

describe.each(KINDS)("%s trials", (_, make) => {
  const sim = v.simulation(make(claims), { rate: 2 });

  test.each([{}, { latinHypercube: true }, { sobol: true }])("meet their closed forms under %o", (design) => {
    const { n, summary, draws } = run(sim, 8192, design);
    expect([...summary.size.keys()]).toEqual(["few", "many"]);
    expectNear(summary.size.get("few"), 5 * NONE);
    expectNear(summary.first, 3);
    expectNear(summary.xs[2], 3);
    expect(summary.first.n).toBe(Math.round(n * (1 - summary.isEmpty.mean)));
    expect(summary.xs[2].n).toBe(draws.size.filter((size) => size === "many").length);
    expect(draws.first).toEqual(draws.xs[0]);
    expect(draws.first.filter(Number.isNaN)).toHaveLength(n - summary.first.n);
  });

  test("keep what comes long after a pilot of numbers", () => {
    const result = run(v.simulation(make(surprises)), 6e4);
    const { summary, draws } = result;
    const us = draws.xs[0];
    const count = (low, high) => us.filter((u) => u >= low && u < high).length;
    expect(Math.min(count(0, 1e-4), count(1e-4, 2e-4), count(2e-4, 3e-4))).toBeGreaterThan(0);
    expect([6e4 - summary.x.n, summary.xs[2].n]).toEqual([count(0, 1e-4), count(1e-4, 2e-4)]);
    expect(draws.cause).toEqual(Array.from(us, (u) => (u >= 2e-4 && u < 3e-4 ? "=1+1" : null)));
    expect(us).toEqual(run(v.simulation(make((draw) => [draw.uniform(), 0, 0])), 6e4).draws[0]);
  });

  test("do not depend on n", () => {
    expect(recalled(run(sim, 2500)).slice(0, 40)).toEqual(recalled(run(sim, 40)));
  });

  test("stop on the share of a name, and on a field that is missing at times", () => {
    for (const field of ["size.many", "xs[3]"])
      expect(run(sim, 1e7, { until: { field, relativeError: 0.02 } })).toMatchObject({ stoppedBy: "error" });
    expect(() => run(sim, 1e7, { until: { field: "frist", relativeError: 0.1 } })).toThrow(
      /one of first, .*got "frist"/,
    );
    expect(() => run(sim, 1e7, { until: { field: "size", relativeError: 0.1 } })).toThrow(/such as "size\.\w+"/);
  });

  test("are refused where rows are needed", () => {
    expect(() => v.createRng(1).sample(sim, 100)).toThrow(/simulate/);
  });

  test("give given and derive their booleans, nulls and lengths", () => {
    const result = run(sim, 4000);
    const empty = result.given(({ isEmpty }) => isEmpty === true);
    expect(result.given(({ first }) => first === null).n).toBe(empty.n);
    expect([empty.summary.xs, empty.summary.first.n, [...empty.summary.size.keys()]]).toEqual([[], 0, ["few"]]);
    expectNear(
      result.derive(({ xs }) => xs.length),
      2,
    );
    expectNear(result.given(({ first }) => first > 3).summary.first, 3 + Math.sqrt(2 / Math.PI));
  });

  test("are compared name by name over all pairs", () => {
    const wins = v.simulation(
      make((draw, { p }) => (draw.uniform() < p ? "win" : null)),
      { p: 0.3 },
    );
    const { differences } = v.compare({ now: wins, better: wins.with({ p: 0.9 }) }, { n: 4000, rng: v.createRng(1) });
    const change = differences.better.summary.get("win");
    expectNear(change, 0.6);
    expect([change.n, change.min, change.max]).toEqual([4000, 0, 1]);
    expect(differences.better.given((name) => name === null).summary.size).toBe(0);
    const fromNone = v.compare({ never: wins.with({ p: 0 }), wins }, { n: 100, rng: v.createRng(1) });
    expect(fromNone.results.never.summary).toEqual(new Map());
    expect(report(fromNone)).toContain("Change in the shares of result");
  });

  test("say that a difference of numbers lacks some trials", () => {
    const comparison = v.compare({ now: sim, more: sim.with({ rate: 3 }) }, { n: 3000, rng: v.createRng(1) });
    const [now, more] = [comparison.results.now, comparison.results.more].map(({ draws }) => draws.first);
    expect(comparison.differences.more.draws.first).toEqual(more.map((x, i) => x - now[i]));
    expect(String(comparison)).toMatch(
      /its missing share changes by -0\.0[7-9][^]*not the difference of the two means/,
    );
    expect(report(comparison)).toMatch(/Change in the shares of size[^]*Left out/);
  });
});

describe("any results", () => {
  const NAMES = ["a", "__proto__", "=1+1", "", "1", "toJSON", "\ud800"];
  const orMissing = (value) => fc.oneof({ arbitrary: value, weight: 4 }, fc.constantFrom(null, undefined));
  const entries = (keys, item) =>
    fc.uniqueArray(fc.tuple(fc.constantFrom(...keys), item), { selector: ([key]) => key });
  const { shape } = fc.letrec((tie) => ({
    shape: fc
      .oneof(
        { maxDepth: 3 },
        fc.constantFrom(fc.double({ noNaN: true }), fc.boolean(), fc.constantFrom(...NAMES)),
        tie("shape").map((item) => fc.array(item, { maxLength: 6 })),
        tie("shape").map((item) => entries(NAMES, item).map(Object.fromEntries)),
        tie("shape").map((item) => entries([2, "b", "__proto__"], item).map((own) => new Map(own))),
      )
      .map(orMissing),
  }));
  const runs = shape.chain((result) =>
    fc.array(fc.record({ id: fc.nat(), result }, { noNullPrototype: true }), { minLength: 1, maxLength: 40 }),
  );

  test("come back as they were, and print, and make JSON, CSV and a report", () => {
    const property = fc.property(runs, (results) => {
      const result = runOn(results);
      expect(recalled(result)).toStrictEqual(results);
      const isEven = ({ id }) => id % 2 === 0;
      expect(recalled(result.given(isEven))).toStrictEqual(results.filter(isEven));
      expect(JSON.parse(JSON.stringify(result)).n).toBe(results.length);
      expect(String(result) + report(result)).not.toMatch(/undefined|\[object/);
      expect([...csvOf(result)].join("").split("\n")).toHaveLength(results.length + 2);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("keep names as text everywhere", () => {
    const result = runOn(["__proto__", "=1+1", "=1+1", '<b>"a,b"', null, ""]);
    expect([...result.summary.keys()]).toEqual(["=1+1", "", '<b>"a,b"', "__proto__"]);
    expect(Object.keys(JSON.parse(JSON.stringify(result)).summary)).toEqual([...result.summary.keys()]);
    expect([...csvOf(result)].join("")).toBe(`result\n__proto__\n'=1+1\n'=1+1\n"<b>""a,b"""\n""\n""\n`);
    expect(report(result)).not.toContain("<b>");
    expect(String(result)).toMatch(/=1\+1 +0\.4 .* 0\.333333\n[^]*missing in 17%/);
  });
});

describe("a share", () => {
  test.each([0.3, 0.002])("of %d has the summary of its event, and the interval of probability", (p) => {
    const { summary } = runTrial((draw) => ({ name: draw.uniform() < p ? "hit" : "miss" }), 5000);
    const event = v.simulation((draw) => draw.uniform() < p);
    const [share, same] = [summary.name.get("hit"), run(event, 5000).summary];
    expect(share.interval()).toEqual(v.probability(event, (x) => x > 0, { n: 5000, rng: v.createRng(1) }).interval());
    const figures = (s) => [
      s.mean,
      s.standardError,
      s.quantile(0.9),
      s.cdf(0.5),
      s.tailMean(0.5),
      ...s.quantileInterval(0.7),
    ];
    figures(share).forEach((x, i) => expect(x).toBeCloseTo(figures(same)[i], 12));
  });

  test("has the error of its event under a design, and allows for trials that do not repeat", () => {
    const named = (u) => ({ name: u < 0.3 ? "hit" : "miss", event: u < 0.3 });
    let level = 0;
    const sticky = v.simulation(
      (draw) => named((level = draw.uniform() < 0.02 ? draw.uniform() : level)),
      {},
      { repeatable: false },
    );
    for (const { summary } of [
      runTrial((draw) => named(draw.uniform()), 8192, { latinHypercube: true }),
      run(sticky, 2e4),
    ])
      expect(Math.abs(summary.name.get("hit").standardError / summary.event.standardError - 1)).toBeLessThan(0.1);
  });
});

test("under a design, the error of a mean with gaps is that of a ratio over its groups", () => {
  const result = runTrial((draw) => [draw.normal(), draw.normal()], 4096, { latinHypercube: true });
  const [xs, ys] = result.draws;
  const passes = ([x, y]) => x + y > 1;
  const groups = Array.from({ length: 32 }, (_, k) => xs.filter((x, i) => i >> 7 === k && passes([x, ys[i]])));
  const kept = result.given(passes).summary[0];
  const residuals = groups.map((group) => group.reduce((sum, x) => sum + x - kept.mean, 0));
  const expected = (Math.hypot(...residuals) * Math.sqrt(32 / 31)) / kept.n;
  expect(kept.standardError).toBeCloseTo(expected, 12);
  expect(result.derive((pair) => (passes(pair) ? pair[0] : null)).standardError).toBeCloseTo(expected, 12);
  expect(result.given(([x]) => x > -9).given(passes).summary[0].standardError).toBeCloseTo(expected, 12);
});

describe("a run refuses", () => {
  test.each([
    [(d) => ({ id: `#${d.uniform()}`, x: 1 }), /over 65,536 different names \(such as "#0.*"\) for id; /],
    [
      (d) => ({ seen: new Map(Array.from({ length: 2000 }, () => [d.uniform(), 1])) }),
      /over 16,384 different keys for seen; /,
    ],
    [(d) => ({ log: new Float64Array(d.uniform() < 0.1 ? 1e6 : 1) }), /an array of over 16,384 items for log; /],
    [() => ({ note: "x".repeat(1001) }), /text of over 1,000 characters for note; /],
    [() => ({ due: new Date(0) }), /trial 0 returned a Date for due; return a number/],
    [(d) => ({ year: d.uniform() < 1e-3 ? "never" : 5 }), /text in place of a number for year; .*return null/],
    [(d) => ({ name: "a", x: d.uniform() < 1e-3 ? NaN : null }), /trial \d+ returned NaN for x$/],
    [
      () =>
        new Map([
          [1, 1],
          ["1", 2],
        ]),
      /a Map with the keys 1 and "1"/,
    ],
    [() => [], /every trial returned an empty array/],
  ])("%s", (trial, message) => {
    expect(() => runTrial(trial, trial.length > 0 ? 1e9 : 10)).toThrow(message);
  });

  test("a name that does not repeat, however rare", () => {
    let calls = 0;
    expect(() => runTrial((d) => (d.uniform() < 0.005 ? `crash ${calls++ % 2}` : "fine"), 2e4)).toThrow(
      /does not repeat: on the same draws it returned "crash \d" and then "crash \d"/,
    );
  });

  test("the checkpoint of a trial that gives other names", async () => {
    const modelOf = (name) => v.simulate.model(v.simulation((d) => (d.uniform() < 0.5 ? name : "b")));
    let resume;
    const whole = await v.estimate(modelOf("a"), { n: 5000, onProgress: (progress) => (resume = progress.checkpoint) });
    expect(await v.estimate(modelOf("a"), { resume })).toEqual(whole);
    await expect(v.estimate(modelOf("c"), { resume })).rejects.toThrow(/other results/);
  });
});

test.each([
  [(d) => (d.uniform() < 0.005 ? d.normal() : null), /^Under 30 trials gave a value for the result/],
  [(d) => ({ x: d.normal(), ruinedAt: null }), /^No trial had a value for ruinedAt/],
  [(d) => `#${d.uniform()}`, /^Nearly every trial had a name of its own/],
  [(d) => (d.uniform() < 0.5 ? { name: "a", hit: true } : null), /^$/],
])("the warnings of %s", (trial, pattern) => {
  expect(runTrial(trial, 1000).warnings.join()).toMatch(pattern);
});

test("results that outgrow their pilot's go on in constant memory", () => {
  const sim = v.simulation((draw) => Array.from({ length: draw.uniform() < 0.5 ? 1 : 9 }, () => draw.uniform()));
  const job = v.simulate.model(sim);
  const outputs = new Outputs({ ...forecastOf(sim, 16384), width: 1, sharers: 3000 });
  expect(outputs.keptRows).toBe(16384);
  for (const [from, to] of job.shards.within(0, 16384)) {
    const steps = job.reduce({ id: v.createRng(1).open(), group: 1 }, from, to);
    let step = steps.next();
    while (!step.done) step = steps.next();
    outputs.addTable(tableOfPart(step.value, outputs.forecast.outline));
  }
  const [sketched, exact] = [resultOf(outputs), run(sim, 16384)];
  expect(outputs.keptRows).toBe(4096);
  expect([sketched.summary[8].n, sketched.summary[8].mean]).toEqual([exact.summary[8].n, exact.summary[8].mean]);
  expect(sketched.summary[0].quantile(0.7)).toBeCloseTo(exact.summary[0].quantile(0.7), 2);
  expect(() => sketched.given(() => true)).toThrow(/^given: this needs every trial/);
});

describe("given and derive", () => {
  const result = run(v.simulation(claims, { rate: 2 }), 500);

  test("name the trial at which a function fails", () => {
    expect(() => result.derive(({ xs }) => xs[0] * 2)).toThrow(/^derive: fn, at trial \d+, returned NaN$/);
    expect(() => result.given(({ first }) => first.toFixed())).toThrow(/^given: test threw at trial \d+: /);
    expect(() => result.given(async () => true)).toThrow(/a promise/);
  });

  test("give an empty result where no trial passes", () => {
    const none = result.given(() => false);
    expect([none.n, none.summary.first.n, none.summary.size.size]).toEqual([0, 0, 0]);
    expect(report(none)).toContain("No trial passed the test");
  });

  test("print, and make JSON and a report, whatever is derived", () => {
    const names = result.derive(({ first }) => (first > 3 ? "high" : "low"));
    expect(Object.keys(JSON.parse(JSON.stringify(names)).summary)).toEqual(["low", "high"]);
    expect(String(result.derive(({ xs }) => ({ heavy: 1 / (xs.length + 1e-9 - 7) ** 2 })))).toMatch(
      /\nheavy [^]*Warning/,
    );
    expect(report(result.derive(({ xs }) => xs.length))).toContain("Histogram of result");
  });

  test("sensitivity takes shares, and the trials that have both fields", () => {
    const [strongest] = result.sensitivity("first");
    expect([strongest.field, strongest.correlation]).toEqual(["xs[0]", 1]);
    expect(
      result.sensitivity("isEmpty", { among: ["first", "size.few"] }).map(({ correlation }) => Math.sign(correlation)),
    ).toEqual([1, NaN]);
  });
});
