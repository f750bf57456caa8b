import fc from "fast-check";
import { parseHTML } from "linkedom";
import * as v from "variates";
import { charts, report } from "variates/report";
import { expect, test } from "vitest";
import { contentOf } from "../../../../src/studies/results/result.ts";
import { HOSTILE, RESULTS, plan } from "../../../support/reports.js";

const picturesOf = (result) => contentOf("test", result).sections.flatMap(({ pictures = [] }) => pictures);
const textsOf = (html, selector) =>
  Array.from(parseHTML(html).document.querySelectorAll(selector), (node) => node.textContent);
const run = (distribution, n = 2e4) => v.simulate(distribution, { n, rng: v.createRng(1) });

function expectSound(html) {
  expect(Buffer.byteLength(html)).toBeLessThan(5e5);
  expect(
    html
      .replace(/<style>[^]*<\/style>/, "")
      .match(/.{0,40}(NaN|undefined|\[object|[ >]-0(\.0+)?[ <%]|\de\+\d|<script|<b |https?:| src=|url\().{0,20}/),
  ).toBeNull();
}

test.each([
  [
    "plan",
    ["Histogram of left", "Chance that left exceeds a value", "What goes with left", "Chances", "Fan chart of wealth"],
  ],
  ["odd", ["Histogram of heavy", "Histogram of partly", "Fan chart of alive"]],
  ["many", ["Histogram of x499", "Histogram of x0"]],
  ["process", ["Fan chart of result"]],
  ["comparison", ["Change in left from now", "Chance of ruined", "Fan chart of wealth"]],
  ["indices", ["Share of the variance, alone", "Share of the variance, with interactions"]],
  ["no indices", []],
  ["fits", ["Density of weibull over the data", "Quantile plot for weibull"]],
  ["counts", ["Density of poisson over the data"]],
  ["censored", ["Quantile plot for weibull"]],
  ["posterior", ["Posterior of means[1]", "Traces of sd"]],
])("the page of %s is sound, and has its pictures", async (name, titles) => {
  const result = await RESULTS[name](),
    html = report(result, { title: HOSTILE }),
    pictures = charts(result);
  expectSound(html);
  expect(textsOf(html, "h1")[0]).toContain('<script>alert(1)</script><b a="&amp;">');
  expect(pictures.map(({ title }) => title)).toEqual(expect.arrayContaining(titles));
  expect(pictures.filter(({ svg }) => /^<svg[^>]* xmlns=/.test(svg))).toHaveLength(textsOf(html, "svg").length);
});

test("warnings come first, and the foot says how to repeat the run", () => {
  const rng = v.createRng("a seed");
  rng.sample(v.normal(), 1);
  const trials = v.simulation((draw) => ({ x: draw.cauchy() }), { rates: [1, 2], cost: v.gamma({ shape: 2 }) }),
    result = v.simulate(trials, { n: 5000, rng, latinHypercube: true }),
    html = report(result);
  expect(textsOf(html, "h1 + .warnings p")).toEqual([`Warning: ${result.warnings[0]}`]);
  expect(textsOf(html, "footer dd")).toEqual([
    '"a seed", after 1 earlier use of the generator',
    expect.stringMatching(new RegExp(`^${result.n.toLocaleString("en-US")}`)),
    "true",
    "a list of 2 items",
    String(v.gamma({ shape: 2 })),
  ]);
});

test("a run in slices has the same page", async () => {
  const sliced = await v.estimate(v.simulate.model(plan), { n: 2e4, rng: v.createRng(1) });
  expect(report(sliced)).toBe(report(run(plan)));
});

test.each([
  [v.normal({ mean: 100 }), false],
  [v.exponential(), false],
  [v.poisson({ lambda: 3 }), false],
  [v.logNormal({ sigma: 2 }), true],
  [v.pareto({ shape: 1.1 }), true],
  [v.zipf({ exponent: 1.3, n: 1e6 }), true],
])("the bars and the curve of %s are its chances", (distribution, isLog) => {
  const [histogram, curve] = picturesOf(run(distribution, 1e5));
  expect([histogram.x.isLog, curve.x.isLog]).toEqual([isLog, isLog]);
  const { bars } = histogram.layers[0];
  expect(bars.reduce((sum, [, , share]) => sum + share, 0)).toBeGreaterThan(0.99);
  for (const [from, to, share] of bars) expect(share).toBeCloseTo(distribution.cdf(to) - distribution.cdf(from), 2);
  for (const [x, chance] of curve.layers[0].points) expect(chance).toBeCloseTo(distribution.sf(x), 2);
});

test("an atom has its own bar, and a chance that no trial saw has an interval", () => {
  const result = run(v.simulation((draw) => ({ never: false, payoff: Math.max(draw.normal(), 0) }))),
    [histogram, , chances] = picturesOf(result);
  expect(histogram.notes).toEqual([`${Math.round(100 * result.summary.payoff.cdf(0))}% are 0`]);
  expect(histogram.layers[0].bars[0][2]).toBeLessThan(0.04);
  expect(chances.bars[0].interval[1]).toBeCloseTo(1 - 0.025 ** (1 / 2e4), 6);
});

test("weighted and censored data are drawn as the sample that they stand for", () => {
  const barsOf = (...args) => picturesOf(v.fit(v.gamma, ...args))[0].layers[0].bars.flat(),
    repeated = barsOf([1.5, 1.5, 1.5, 2.5, 4.5, 4.5]);
  barsOf([1.5, 9, 2.5, 4.5], { weights: [3, 0, 1, 2] }).forEach((x, i) => expect(x).toBeCloseTo(repeated[i], 9));
  for (const [fitted, seen] of picturesOf(RESULTS.censored())[1].layers[1].points)
    expect(Math.abs(seen - fitted)).toBeLessThan(1);
});

test("angles are drawn about the fit's mean", () => {
  const angles = v
    .createRng(1)
    .sample(v.vonMises({ mean: 3, kappa: 4 }), 100)
    .map((x) => (x > Math.PI ? x - 2 * Math.PI : x));
  for (const [fitted, seen] of picturesOf(v.fit(v.vonMises, angles))[1].layers[1].points)
    expect(Math.abs(seen - fitted)).toBeLessThan(0.7);
});

test("a ranking leads with the best fit, and keeps the others' warnings beside them", () => {
  const fits = v.fitAll(v.createRng(1).sample(v.exponential(), 60));
  const { warnings, sections } = contentOf("test", fits);
  const [, quantiles] = sections[0].pictures;
  expect(sections[0].heading).toBe(fits[0].family.info.name);
  expect([quantiles.x.name, quantiles.y.name]).toEqual(["fitted quantile", "quantile of the data"]);
  expect(warnings).toHaveLength(fits[0].warnings.length);
  expect(fits.warnings.length).toBeGreaterThan(warnings.length);
  expect([...warnings, ...sections.flatMap((section) => section.warnings)].sort()).toEqual(fits.warnings.sort());
  expect(contentOf("test", fits.slice(1, 3)).sections[0].heading).toBe(fits[1].family.info.name);
});

test("a posterior's doubt comes before the error of its run", async () => {
  const parameters = { x: v.normal({ mean: 50, sd: 4 }) };
  const result = await v.mcmc({ parameters, logDensity: () => 0, n: 2e4, rng: v.createRng(1) });
  const [{ table, note }] = contentOf("test", result).sections;
  const cells = Object.fromEntries(table[0].map((name, i) => [name, table[1][i]]));
  expect(table[0].slice(1, 3)).toEqual(["median", "90% credible interval"]);
  expect(cells["90% credible interval"]).toMatch(/^43\.\d+ to 56\.\d+$/);
  expect(Number(cells["posterior sd"])).toBeCloseTo(4, 0);
  expect(Number(cells["error of the run"]) / result.summary.x.standardError).toBeCloseTo(1, 0);
  expect(note).toContain("more draws would shrink");
});

test("indices that are exact show a few digits", () => {
  const inputs = { a: v.bernoulli({ p: 0.5 }), b: v.bernoulli({ p: 0.25 }), idle: v.bernoulli({ p: 0.5 }) };
  const result = v.sobolIndices(inputs, ({ a, b }) => a + b, { n: 2 ** 14, rng: v.createRng(1) });
  expect(picturesOf(result)[1].bars.map(({ text }) => text)).toEqual(["57.14%", "42.86%", "0%"]);
});

test("any values in any shape give a sound page", () => {
  const value = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer({ min: -3, max: 3 }),
    fc.constantFrom(0, 1, 0.3, 0.1 + 0.2, 1e308, -Infinity, Infinity),
  );
  fc.assert(
    fc.property(
      fc.array(value, { minLength: 1, maxLength: 4 }),
      fc.constantFrom(1, 2, 9, 300),
      fc.boolean(),
      (values, n, isSpread) => {
        const pick = (draw) => draw.choice(values) * (isSpread ? 1 - draw.uniform() / 2 : 1),
          trials = v.simulation(
            (draw, { shift }) => ({
              path: Array.from({ length: 5 }, () => pick(draw)),
              y: pick(draw),
              x: pick(draw) + shift,
            }),
            { shift: 0 },
          );
        expectSound(report(run(trials, n)));
        expectSound(report(v.compare({ a: trials, b: trials.with({ shift: 1 }) }, { n, rng: v.createRng(1) })));
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test("long names and many scenarios stay within the size", () => {
  const long = "€<".repeat(400),
    wide = v.simulation((draw) => Object.fromEntries(Array.from({ length: 9 }, (_, i) => [long + i, draw.cauchy()])), {
      long,
    }),
    scenarios = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [i + long, wide.with({ long: long + i })]));
  expectSound(report(v.compare(scenarios, { n: 200, rng: v.createRng(1) }), { title: long }));
});

test("what has no report is refused", () => {
  const result = run(v.normal(), 10),
    [first] = v.fitAll([1, 2, 4, 8]),
    [second] = v.fitAll([1, 2, 4, 9]);
  for (const bad of [undefined, [], { ...result }, [result], v.summarize([1, 2])])
    expect(() => report(bad)).toThrow(/^report: result must be what simulate/);
  expect(() => charts([first, second])).toThrow("charts: the fits must come from one call of fitAll");
  const data = Float64Array.of(1, 2, 4, 8),
    fitted = v.fit(v.normal, data);
  data[0] = 3;
  expect(() => report(fitted)).toThrow("the data have been changed");
  expect(() => report(result, { title: 1 })).toThrow("title must be a string");
  expect(() => report(result, { tile: "" })).toThrow(/"tile"/);
});

test("a long path prints as one block", () => {
  const lines = String(RESULTS.process()).split("\n");
  expect([lines.length, lines[2], lines.at(-1).split(" ")[0]]).toEqual([
    15,
    "result, at 12 of its 700 steps:",
    "[699]",
  ]);
});
