// What a report tells of the inputs of its run.

import fc from "fast-check";
import { parseHTML } from "linkedom";
import * as v from "variates";
import { compile } from "variates/compile";
import { charts, report } from "variates/report";
import { expect, test } from "vitest";
import { areSame, briefText } from "../../../../src/studies/results/inputs.ts";
import { contentOf } from "../../../../src/studies/results/result.ts";

const SECRET = /hunter2|91[, ]?7[0-9]{2}\b|Ingrid/;
const URL_TEXT = "postgres://admin:hunter2@db.example/pay";
const SALARIES = [91701, 91733, 91777];
const options = (n = 200) => ({ n, rng: v.createRng(1) });
const footOf = (html) =>
  Object.fromEntries(
    Array.from(parseHTML(html).document.querySelectorAll("footer dl div"), (row) =>
      Array.from(row.children, (cell) => cell.textContent),
    ),
  );

const payroll = v.simulation((draw, { raise }) => raise * draw.normal(), {
  raise: 0.03,
  isCapped: true,
  database: URL_TEXT,
  salaries: SALARIES,
  byName: { Ingrid: 91701 },
  spread: v.empirical(SALARIES),
});
const data = { rate: 2, salaries: SALARIES };

test.each([
  ["simulate", () => v.simulate(payroll, options())],
  ["compare", () => v.compare({ a: payroll, b: payroll.with({ database: "hunter2" }) }, options())],
  [
    "a distribution",
    () =>
      v.simulate(
        v.transform(v.empirical(SALARIES), (x) => (x % 7) + "hunter2".length),
        options(),
      ),
  ],
  ["sobolIndices", () => v.sobolIndices({ pay: v.empirical(SALARIES) }, ({ pay }) => pay % 7, options(256))],
  [
    "compiled sobolIndices",
    () => v.sobolIndices({ x: v.normal() }, compile("({ x }, { salaries }) => x * salaries[0]", data), options(256)),
  ],
  [
    "mcmc",
    () =>
      v.mcmc({
        parameters: { x: { min: -9, max: 9 } },
        logDensity: compile("({ x }, { salaries }) => -x * x * salaries.length", data),
        ...options(2000),
      }),
  ],
])("the report of %s holds its data only on request", async (_, run) => {
  const result = await run();
  const withoutPixels = (markup) => markup.replace(/ (d|transform)="[^"]*"/g, "");
  expect(withoutPixels(report(result))).not.toMatch(SECRET);
  expect(
    withoutPixels(
      charts(result)
        .map(({ svg }) => svg)
        .join(),
    ),
  ).not.toMatch(SECRET);
  expect(JSON.stringify(contentOf("test", result).foot)).not.toMatch(SECRET);
  expect(Object.values(footOf(report(result, { fullInputs: true }))).join()).toMatch(SECRET);
});

test("the foot has numbers and booleans, and the sizes of the rest", () => {
  const result = v.simulate(payroll, options());
  expect(footOf(report(result))).toEqual({
    Seed: "1",
    Trials: "200",
    raise: "0.03",
    isCapped: "true",
    database: "text of 39 characters",
    salaries: "a list of 3 items",
    byName: "an object of 1 field",
    spread: "empirical(a list of 3 items)",
  });
  expect(footOf(report(result, { fullInputs: true }))).toMatchObject({
    database: `"${URL_TEXT}"`,
    salaries: "[91701, 91733, 91777]",
    byName: "{ Ingrid: 91701 }",
  });
  expect(() => report(result, { fullInputs: "no" })).toThrow("fullInputs must be true or false");
});

test.each([
  [new URL(URL_TEXT), "an object"],
  [new Date(0), "an object"],
  [new Error("hunter2"), "an object"],
  [Object("hunter2"), "an object"],
  [Symbol("hunter2"), "a symbol"],
  [function hunter2() {}, "a function"],
  [Buffer.from("hunter2"), "a list of 7 items"],
  [new Map([["Ingrid", 1]]), "a list of 1 item"],
  [{ fingerprint: "hunter2", toString: () => "hunter2" }, "an object of 2 fields"],
  [{ info: { name: "Ingrid" } }, "an object of 1 field"],
  [v.gamma({ shape: 2 }), String(v.gamma({ shape: 2 }))],
  [v.normal({ method: "polar" }), String(v.normal({ method: "polar" }))],
  [v.compound(v.poisson, { lambda: v.exponential() }), String(v.compound(v.poisson, { lambda: v.exponential() }))],
  [
    v.mixture({ components: [v.empirical(SALARIES), v.poisson({ lambda: 1 })], weights: [1, 2] }),
    "mixture({ components: [empirical(a list of 3 items), poisson({ lambda: 1 })], weights: a list of 2 items })",
  ],
  [
    v.simulation((draw) => draw.normal(), { key: "hunter2", who: { info: { name: "Ingrid" } }, n: 2 }),
    "simulation(a function, { key: text of 7 characters, who: an object of 1 field, n: 2 })",
  ],
])("input %# is told in brief", (value, text) => expect(briefText(value)).toBe(text));

test("a scenario is not said to be as the first where only a hidden input differs", () => {
  const long = Array.from({ length: 30 }, (_, i) => i);
  const first = v.simulation((draw, { costs }) => draw.choice(costs), { costs: long, fee: 1 });
  const scenarios = { first, copy: first.with({ costs: [...long] }), other: first.with({ costs: long.with(29, 0) }) };
  expect(footOf(report(v.compare(scenarios, options())))).toMatchObject({
    first: "costs: a list of 30 items, fee: 1",
    copy: "as first",
    other: "as first, with costs: a list of 30 items (not the same)",
  });
});

test("the reason for skipping a family quotes the data only on request", () => {
  const fits = v.fitAll([-91701, 5, 7, 9, 12, 15], { families: [v.normal, v.gamma] });
  expect(footOf(report(fits))["Skipped gamma"]).toMatch(/^each value must be \D*$/);
  expect(footOf(report(fits, { fullInputs: true }))["Skipped gamma"]).toContain("-91701");
});

test("a fit of censored counts has a report", () => {
  const fitted = v.fit(v.poisson, [1, 2, 3, 4, 4, 4], { censored: [0, 0, 0, 1, 1, 1] });
  expect(report(fitted)).toContain("some of them censored");
});

test("inputs are the same just when their contents are", () => {
  const value = fc.jsonValue({ maxDepth: 2 }).map((each) => JSON.stringify(each));
  fc.assert(
    fc.property(value, value, (a, b) => {
      expect(areSame(JSON.parse(a), JSON.parse(a))).toBe(true);
      expect(areSame(JSON.parse(a), JSON.parse(b))).toBe(a === b);
    }),
    { seed: 1 },
  );
  const ring = (x) => ({ x, ring: [] });
  const [a, b, c] = [1, 1, 2].map(ring);
  for (const each of [a, b, c]) each.ring.push(each);
  expect([areSame(a, b), areSame(a, c), areSame([], {})]).toEqual([true, false, false]);
  expect([1, 2].map((sd) => areSame(v.normal({ sd }), v.normal({ sd: 1 })))).toEqual([true, false]);
});
