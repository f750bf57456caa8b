// Results whose lengths and keys are known only once a trial has run.

import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { WAYS, inWay } from "../../support/engines.js";

const plainOf = (text) => new Function(`return ${text}`)();
const summaryOf = (trial, params) => v.simulate(v.simulation(trial, params), { n: 32, rng: v.createRng(1) }).summary;

/** As JSON, which shows the order of keys. */
function expectSame(text, ...args) {
  expect(JSON.stringify(compile(text)(...args))).toBe(JSON.stringify(plainOf(text)(...args)));
}

describe("the keys of a returned tally", () => {
  test.each([
    `(x) => ({ 1: 5, 2: 6, [x > 0 ? "a" : "b"]: 1 })`,
    `(x) => ({ ...[1, 2, x] })`,
    `(x) => ({ b: [x], [x / 2]: { c: true }, 5000: "text", [-x]: null, [x]: 1 })`,
    `(x) => { const t = {}; if (x < 0) t[x] = 1; return t; }`,
    `(x) => { const t = {}; for (let i = 0; i < 400 * x; i++) t[i] = i; return t; }`,
  ])("are JavaScript's: %s", (text) => expectSame(text, 3));

  test("follow each call's arguments, in their order", () => {
    const text = `(a) => { const t = {}; for (const x of a) { const k = x > 4 ? "high" : x < -2 ? "low" : x; t[k] = (t[k] ?? 0) + 1; } return t; }`;
    const [compiled, plain] = [compile(text), plainOf(text)];
    const keys = fc.array(fc.constantFrom(-3, -1, -0, 0.5, 1, 2, 5), { minLength: 4, maxLength: 4 });
    const property = fc.property(keys, (a) => JSON.stringify(compiled(a)) === JSON.stringify(plain(a)));
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test("reach an argument that the call changes", () => {
    const object = { a: 1 };
    compile(`(o) => { o[1] = 4; o[2] = 5; if (o.a > 0) o.z = 1; }`)(object);
    expect(object).toEqual({ 1: 4, 2: 5, a: 1, z: 1 });
  });

  test("name a trial's outputs", () => {
    const summary = summaryOf(compile(`(d) => ({ 1: 5, 2: 6, a: 0, b: 0, [d.uniform() < 0.5 ? "a" : "b"]: 1 })`));
    expect(Object.keys(summary)).toEqual(["1", "2", "a", "b"]);
    expect([summary[1].mean, summary[2].mean]).toEqual([5, 6]);
  });

  test.each(WAYS)("may come in any order in a trial, by %s", (way) => {
    const text = `(d) => { const t = {}; for (let i = 0; i < 200; i++) { const x = d.choice([1, 2, 3, 4]); t[x === 1 ? "a" : x === 2 ? "b" : -x] = x; } return t; }`;
    const summary = inWay(way, () => summaryOf(compile(text)));
    const means = Object.fromEntries(Object.entries(summary).map(([key, { mean }]) => [key, mean]));
    expect(means).toEqual({ a: 1, b: 2, "-3": 3, "-4": 4 });
  });

  test("may differ between trials", () => {
    const trial = compile(`(d) => ({ a: 1, [d.uniform() < 0.5 ? 1 : 2]: 1 })`);
    const summary = summaryOf(trial);
    expect(summary[1].n + summary[2].n).toBe(summary.a.n);
    expect(Math.min(summary[1].n, summary[2].n)).toBeGreaterThan(0);
  });
});

test("a trial whose array is always empty cannot be sampled, each time", () => {
  const trial = compile(
    `(d) => { const a = []; for (let i = 0; i < 20; i++) if (d.uniform() < 0) a.push(1); return a; }`,
  );
  const sample = () => v.createRng(1).sample(v.simulation(trial), 5);
  expect(sample).toThrow(/row of numbers/);
  expect(sample).toThrow(/row of numbers/);
});

test("two parts of a result may have one path", () => {
  expectSame(`(x) => ({ "a.b": x > 0 ? [1] : [1, 2], a: { b: x > 1 ? [1, 2, 3] : [] } })`, 3);
});

test.each([1024, 1025, 4000])("a table of %i risks is returned by name, with its total", (length) => {
  const risks = Array.from({ length }, (_, i) => ({ id: `R${i}`, loss: v.uniform({ min: i, max: i + 1 }) }));
  function trial(draw, { risks }) {
    const losses = risks.map((risk) => draw(risk.loss));
    const total = losses.reduce((sum, loss) => sum + loss, 0);
    return { total, ...Object.fromEntries(risks.map((risk, i) => [risk.id, losses[i]])) };
  }
  const { total, ...byName } = summaryOf(compile(trial, { risks }), { risks });
  const means = Object.values(byName).map(({ mean }) => mean);
  expect(Object.keys(byName)).toEqual(risks.map(({ id }) => id));
  expect(means.map(Math.floor)).toEqual(risks.map((_, i) => i));
  expect(total.mean).toBeCloseTo(
    means.reduce((sum, mean) => sum + mean),
    4,
  );
});

describe("the rows of a long array", () => {
  test("may each have its own length", () => {
    expectSame(`(x) => Array.from({ length: x }, (_, i) => Array.from({ length: i }, () => i))`, 200);
  });

  test("may differ in length between trials", () => {
    const trial = compile(
      `(d) => Array.from({ length: 20 }, (_, i) => Array.from({ length: i === 7 ? d.choice([1, 2]) : i }, () => i))`,
    );
    const [always, sometimes] = summaryOf(trial)[7];
    expect([always.mean, sometimes.mean]).toEqual([7, 7]);
    expect(sometimes.n).toBeLessThan(always.n);
  });
});

describe("a long array that is not all numbers", () => {
  const trialWith = (other) => compile(`(d) => Array.from({ length: 20 }, (_, i) => (i === 7 ? ${other} : i))`);

  test("may hold booleans", () => {
    const row = v.createRng(1).sample(v.simulation(trialWith("true")), 1);
    expect([...row].slice(6, 9)).toEqual([6, 1, 8]);
  });

  test("may hold text and gaps", () => {
    expect(summaryOf(trialWith("'a'"))[7].get("a").mean).toBe(1);
    expect(summaryOf(trialWith("undefined"))[8].mean).toBe(8);
  });
});
