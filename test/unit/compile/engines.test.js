// Passes, fused loops and whole-trial functions give the same bits, and quick draws give those of the samplers that they replace.

import fc from "fast-check";
import * as v from "variates";
import { compile, explain } from "variates/compile";
import { describe, expect, test } from "vitest";
import { binomialTable, poissonTable } from "../../../src/compile/library/thresholds.ts";
import { OPCODES } from "../../../src/compile/ir/operations.ts";
import { familyOf } from "../../../src/core/distributions/base/family.ts";
import { NO_PARAMETER, copyIn, kernel, reserve, reserveRows, scoped } from "../../../src/core/kernel/index.ts";
import { WAYS, inWay } from "../../support/engines.js";
import { expectSame } from "../../support/stats.js";
import { PARAMETERS, familiesOf } from "../../support/zoo.js";

function inEachWay(text, params, n = 2048) {
  const trials = v.simulation(compile(text, params)),
    [first, ...others] = WAYS.map((way) => inWay(way, () => v.createRng(1).sample(trials, n)));
  for (const values of others) expectSame(values, first);
  return first;
}

/** Trials keep together in the first, and part ways in the second. */
const LOOPS = ["for (let i = 0; i < 20; i++)", "for (let i = 0; draw.uniform() < 0.95; i++)"];
const summing = (loop, call) => `(draw, p) => { let sum = 0; ${loop} sum = sum / 2 + ${call}; return sum; }`;

describe.each(LOOPS)("%s", (loop) => {
  test.each(familiesOf(v).map(({ name }) => name))("draw.%s", (name) => {
    expect(new Set(inEachWay(summing(loop, `draw.${name}(p.set)`), { set: PARAMETERS[name] })).size).toBeGreaterThan(9);
  });

  test.each([
    "draw(p.own) + draw(p.other)",
    "draw.gamma({ shape: 0.3 + i })",
    "draw.poisson({ lambda: i })",
    "draw.binomial({ n: 10 * i, p: 0.3 })",
    "Math.log(Math.exp(300 * draw.normal()) + 1) % 7 || 0",
    "p.family({ shape: 1 + i }).cdf(draw.uniform())",
  ])("%s", (call) => {
    const params = { own: v.fromPdf((x) => x, { min: 0, max: 1 }), other: v.cauchy(), family: v.gamma };
    expect(new Set(inEachWay(summing(loop, `(${call})`), params)).size).toBeGreaterThan(9);
  });
});

test("a trial that draws far more than its group shares", () => {
  const text = "(draw, { step }) => { let sum = 0; while (draw.uniform() < 0.997) sum += draw(step); return sum; }";
  expect(Math.max(...inEachWay(text, { step: v.exponential() }, 512))).toBeGreaterThan(1000);
});

// The rejections of a wide range, and the products that are too near a whole number, come often only at these sizes.
test.each([1, 6, 2 ** 32, 2 ** 47 + 1, 3 * 2 ** 51])("whole numbers below %d take the top of each word", (count) => {
  const whole = inEachWay(`(draw) => draw.integers({ min: -3, max: ${count - 4} })`, {}),
    uniforms = inEachWay("(draw) => draw.uniform()", {});
  expect(
    whole.filter(
      (k, i) => Math.abs(k + 3 - Math.floor(uniforms[i] * count)) > (count > 2 ** 40 ? count / 2 ** 50 + 1 : 0),
    ).length,
  ).toBeLessThan(4);
});

// A whole-trial function calls the samplers themselves. Margins grow with the size, until at the largest no estimate is trusted.
// A table of masses serves up to an sd of 25.4, and from 16 lanes on, which the second draw has in some groups only.
test.each([
  ...[10, 10.5, 45, 645, 646, 1e4, 1e9, 1e15, "10 + 90 * u", "20 * u", "10 ** (15 * u)"].map(
    (x) => `poisson({ lambda: ${x} })`,
  ),
  ...[0, 1, 19, 20, 100, 2000, 2580, 2581, 1e9, 1e15, "Math.floor(100 * u)"].flatMap((n) =>
    [0, 1, 0.5, 0.3, 0.99, 1e-9, "u"].map((p) => `binomial({ n: ${n}, p: ${p} })`),
  ),
])("the passes of %s give the sampler's values, and take its words", (call) => {
  const counts = `const u = draw.uniform(), first = draw.${call}, second = u < 0.05 ? draw.${call} : 0`;
  expect(inEachWay(`(draw) => { ${counts}; return [first, second, draw.uniform()]; }`, {}, 8000)).toHaveLength(24000);
});

test("counts of several fixed settings each get their own table of masses", () => {
  const calls = ["poisson({ lambda: 40 })", "binomial({ n: 40, p: 0.5 })", "binomial({ n: 40, p: 0.4 })"];
  expect(inEachWay(`(draw) => [${calls.map((call) => `draw.${call}`)}]`, {}, 2e5)).toHaveLength(6e5);
});

test.each([0, 1e-20, 1e-3, 0.5, 1, 3.7, 7, 9.999])(
  "the thresholds of a Poisson of mean %d are those of its search",
  (mean) => {
    const countAt = (u) =>
        kernel.computeOne(OPCODES.InvertPoisson, u, mean, kernel.computeOne(OPCODES.Exp, -mean, 0, 0)),
      thresholds = [...poissonTable(mean).table.subarray(128).filter(Number.isFinite)];
    for (const u of [0, 1 - Number.EPSILON, ...thresholds.flatMap((t) => [t, t - Number.EPSILON])].filter(
      (u) => u >= 0,
    ))
      expect(thresholds.filter((t) => u >= t).length).toBe(countAt(u));
  },
);

describe("a fixed binomial of a mean below 10", () => {
  /** The sampler's draw from a generator whose first uniform is u. Its first word is the sum of its first, second and fourth. */
  function bySampler(n, p, u) {
    return scoped(() => {
      const [out, lane] = [reserve(1), reserveRows(4, 1)];
      const other = 0x9e3779b97f4a7c15n;
      lane.viewAs(BigUint64Array).set([(BigInt(Math.round((u + 1 - 1) * 2 ** 52)) << 12n) - other, other, other, 0n]);
      familyOf(v.binomial).drawOnLanes(out, [copyIn([n]), copyIn([p]), copyIn([NO_PARAMETER])], lane);
      return out.at(0);
    });
  }

  test("has the thresholds of its sampler", () => {
    const trials = fc.oneof(fc.integer({ min: 0, max: 60 }), fc.integer({ min: 61, max: 1e15 }));
    let redrawn = 0;
    fc.assert(
      fc.property(trials, fc.integer({ min: 0, max: 9999 }), (n, thousandths) => {
        const p = Math.min(thousandths / 1000 / Math.max(n, 1), 0.5),
          { table, outlasted } = binomialTable(n, p),
          thresholds = [...table.subarray(128).filter(Number.isFinite)];
        for (const u of [0, 1 - Number.EPSILON, ...thresholds.flatMap((t) => [t, Math.max(t - Number.EPSILON, 0)])]) {
          const count = thresholds.filter((t) => u >= t).length;
          if (count < outlasted) expect(bySampler(n, p, u)).toBe(count);
          else expect(bySampler(n, p, u)).toBeLessThan(outlasted);
          if (count === outlasted) redrawn++;
        }
      }),
      { seed: 1, numRuns: 300 },
    );
    expect(redrawn).toBeGreaterThan(50);
  });

  test.each([
    [0, 0.3],
    [10, 0],
    [10, 0.1],
    [10, 0.5],
    [19, 0.5],
    [30, 0.8],
    [1e9, 5e-9],
  ])("gives for n = %d and p = %d what it does where n varies", (n, p) => {
    const textOf = (trials) =>
      `(draw) => { const u = draw.uniform(); return [draw.binomial({ n: ${trials}, p: ${p} }), draw.uniform()]; }`;
    expect(explain(compile(textOf(n)))).toContain("= search(table0");
    expectSame(inEachWay(textOf(n), {}, 8000), inEachWay(textOf(`u < 2 ? ${n} : 0`), {}, 8000));
  });
});

test.each([3999, 4001, 30000])("arrays of %d numbers in all", (total) => {
  const text = `(draw, { length, count }) => {
    const arrays = [];
    for (let i = 0; i < count; i++) arrays.push(new Float64Array(length));
    let sum = 0;
    for (const array of arrays) { array[draw.integers({ min: 0, max: 3 })] = 1; sum += array[1]; }
    return sum / count;
  }`;
  const count = Math.ceil(total / 4000);
  expect(v.summarize(inEachWay(text, { count, length: Math.ceil(total / count) }, 600)).mean).toBeCloseTo(0.25, 1);
});

test.each(WAYS)("the first trial to fail is the one reported, by %s", (way) => {
  const first = inEachWay("(draw) => draw.uniform() < 0.002", {}).indexOf(1);
  for (const body of ["return [1][+(u < 0.002)];", "let x = 0; while (u < 0.002) x++; return x;"])
    expect(() =>
      inWay(way, () =>
        v.createRng(1).sample(v.simulation(compile(`(draw) => { const u = draw.uniform(); ${body} }`)), 2048),
      ),
    ).toThrow(`trial ${first} failed`);
});
