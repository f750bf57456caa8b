// Settings of a function's parameters share one program where they can, and get the values that a program of their own gives.

import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { Program } from "../../../src/compile/backends/machine/engines.ts";
import { inspection } from "../../../src/compile/ir/optimise.ts";
import { verify } from "../../../src/compile/ir/verify.ts";
import { Register } from "../../../src/compile/ir/instructions.ts";
import { WAYS, inWay } from "../../support/engines.js";
import { expectSame } from "../../support/stats.js";

const BODY = `(draw, p) => {
  let total = p.start, left = p.start;
  for (let t = 0; t < p.steps; t++) total = total * (1 + p.rate / 12) + draw.gamma({ shape: p.shape }) - p.table[t % 3];
  while (left > 0 && left < 2 * p.start) left += draw.integers({ min: -p.step, max: p.step });
  for (const { mean } of p.rows) total += draw.poisson({ lambda: mean }) + draw.binomial({ n: 20, p: p.chance });
  return [total, left, draw.choice(p.rows).mean, p.rate > 0.5 ? 1 : draw.uniform({ max: p.shape })];
}`;
const USUAL = {
  start: 10,
  steps: 20,
  rate: 0.04,
  shape: 2,
  step: 2,
  chance: 0.2,
  table: [1, 2.5, 3],
  rows: [1.5, 2, 3].map((mean) => ({ mean })),
};

let texts = 0;
/** A text that no other has, so that it finds no program. */
const fresh = (params) => v.simulation(compile(`${BODY} // ${texts++}`), params);
const drawsOf = (trials, design) =>
  Float64Array.from(v.simulate(trials, { n: 64, rng: v.createRng(1), ...design }).draws.flatMap((each) => [...each]));

function loweringsIn(job) {
  let count = 0;
  inspection.afterPass = (code, pass) => {
    verify(code, pass);
    count += pass === "lowering";
  };
  job();
  inspection.afterPass = verify;
  return count;
}

describe.each([{}, { sobol: true }])("under %j", (design) => {
  test.each([
    [{ start: 10.5 }, 0],
    [{ steps: 31, rate: 0.3 }, 0],
    [{ shape: 3.5, step: 3, chance: 0.3 }, 0],
    [{ table: [2, 2.75, 5], rows: [4, 2, 1.25].map((mean) => ({ mean })) }, 0],
    [{ steps: 3 }, 1],
    [{ rate: 0.6 }, 1],
    [{ shape: 0.5 }, 1],
    [{ rows: [{ mean: 1 }] }, 1],
  ])("%j is lowered again %i times", (change, lowerings) => {
    const first = fresh(USUAL);
    drawsOf(first, design);
    expect(loweringsIn(() => drawsOf(first.with(change), design))).toBe(design.sobol ? 2 * lowerings : lowerings);
  });

  test("any row of settings gives what each does alone, in every way", () => {
    const number = (min, max) =>
      fc.oneof(fc.integer({ min: Math.ceil(min), max }), fc.double({ min, max, noNaN: true }));
    const change = fc.record(
      {
        start: number(-5, 30),
        steps: number(0, 40),
        rate: number(-1, 1),
        shape: number(0.05, 9),
        step: fc.integer({ min: 1, max: 1e9 }),
        chance: number(0, 1),
        table: fc.array(number(-1e10, 1e10), { minLength: 3, maxLength: 3 }),
        rows: fc.array(fc.record({ mean: number(0, 20) }), { minLength: 3, maxLength: 3 }),
      },
      { requiredKeys: [] },
    );
    const first = fresh(USUAL);
    fc.assert(
      fc.property(change, fc.constantFrom(...(design.sobol ? ["passes"] : WAYS)), (changes, way) =>
        expectSame(
          inWay(way, () => drawsOf(first.with(changes), design)),
          drawsOf(fresh({ ...USUAL, ...changes }), design),
        ),
      ),
      { seed: 1, numRuns: 25 },
    );
  });
});

test("a setting that breaks a rule fails, after one that does not", () => {
  const first = fresh(USUAL);
  expect(() => drawsOf(first.with({ chance: 1.5 }))).toThrow(/binomial: p must be .*, got 1.5/);
  expect(() => drawsOf(first.with({ step: 1.5 }))).toThrow(/integers: min must be .*, got -1.5/);
});

test("a result's length follows its setting", () => {
  const path = v.simulation(
    compile("(draw, { n }) => { const a = []; for (let i = 0; i < n; i++) a.push(draw.uniform()); return a; }"),
    { n: 20 },
  );
  expect([path.with({ n: 25 }), path, path.with({ n: 14 })].map((each) => v.createRng(1).draw(each).length)).toEqual([
    25, 20, 14,
  ]);
});

describe("WebAssembly is written", () => {
  /** What has been written after so many blocks of 1,000 trials, each of which takes a millisecond. */
  function writtenAfter(blocks, trialsLeft, partsWays) {
    const written = [];
    const write = (kind) => () => written.push(kind) && { serves: () => true };
    let time = 0;
    const program = new Program(
      { code: new Array(100), partsWays, hasRuns: true },
      { fuse: write("fused"), writeWhole: write("whole") },
      false,
      () => time,
    );
    for (let block = 0; block < blocks; block++) program.run({}, 1000, trialsLeft, () => time++);
    return written;
  }

  test.each([
    ["not for a short run", [2, 1000, false], []],
    ["at once for a long one, as fused loops where trials keep together", [2, 1e6, false], ["fused"]],
    ["as a whole-trial function where they part", [2, 1e6, true], ["whole"]],
    ["for many short ones", [20, 0, true], ["whole"]],
    ["in both kinds in the end", [200, 0, true], ["whole", "fused"]],
  ])("%s", (_, args, kinds) => expect(writtenAfter(...args)).toEqual(kinds));
});

test.each([
  [[{ op: "Negate", out: new Register(1), args: [new Register(2)] }], /reads what nothing has written/],
  [[{ op: "Exit", args: [1], label: 1 }], /outside its region/],
  [[{ op: "Open", args: [], label: 1 }], /left open/],
  [[{ op: "Add", out: new Register(1), args: [1] }], /lacks an argument/],
])("`verify` refuses broken code: %#", (code, fault) => expect(() => verify(code, "a test")).toThrow(fault));
