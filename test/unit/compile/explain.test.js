import * as v from "variates";
import { compile, explain } from "variates/compile";
import { expect, test } from "vitest";
import { OPERATIONS } from "../../../src/compile/ir/operations.ts";

const walk = compile((draw, { steps, step }) => {
  let x = 0;
  for (let t = 0; t < steps; t++) x = 0.9 * x + draw(step) + t;
  return x;
});

test("it shows the program, what varies, what is fused and what calls JavaScript", () => {
  const text = explain(walk, { steps: 100, step: v.fromPdf((x) => x, { min: 0, max: 1 }) });
  expect(text).toMatch(/^ +u\d+ = Less\(u\d+, ⟨100⟩\)$/m);
  expect(text).toMatch(/^js +v\d+ = draw\(fromPdf\)$/m);
  expect(text).toMatch(/^\| +v\d+ = v\d+ \+ u\d+$/m);
  expect(text).toMatch(/Calls into JavaScript \(js\): 1\./);
  expect(explain(walk, { steps: 2, step: v.normal() })).not.toContain("loop {");
});

test("a loop over data is fused whole", () => {
  const likelihood = compile(
    ({ mu }, { data }) => {
      let sum = 0;
      for (const x of data) sum -= (x - mu) * (x - mu);
      return sum;
    },
    { data: Array.from({ length: 50 }, (_, i) => i) },
  );
  const [, body] = /loop \{\n([^]*repeat)/.exec(explain(likelihood));
  expect(body.split("\n").filter((line) => !line.startsWith("|"))).toEqual([]);
});

test.each([
  [/draw.zipf: drawn by a sampler/, "draw.zipf({ exponent: 2 })", "draw.zipf({ exponent: 2 + draw.uniform() })"],
  [/A tally is searched/, "{ const t = {}; t[draw.normal()] = 1; return t[0] ?? 0; }", "({ 0: draw.normal() })[0]"],
  [
    /It is long/,
    `[${"draw.uniform() ** 2, ".repeat(1500)}]`,
    "Array.from({ length: 60 }, () => Array.from({ length: 60 }, () => draw.uniform())).flat().filter((u) => u < 0.5).length",
  ],
])("it says %s only where that is so", (remark, slow, quick) => {
  const [ofSlow, ofQuick] = [slow, quick].map((body) => explain(compile(`(draw) => ${body}`)));
  expect([remark.test(ofSlow), remark.test(ofQuick)]).toEqual([true, false]);
});

test("it refuses what is not compiled", () =>
  expect(() => explain((x) => x)).toThrow(/compiled must be a function that compile returned/));

test.each(Object.entries(OPERATIONS).filter(([, { js }]) => js))("%s means what its row says", (_, { js, arity }) => {
  const text = `(x, y) => ${js.startsWith("Math.") ? `${js}(${["x", "y"].slice(0, arity)})` : `x ${js} y`}`,
    plain = new Function(`return ${text}`)();
  for (const [x, y] of [
    [0.75, 2],
    [13, 5],
    [-9.5, 3],
  ]) {
    const [got, expected] = [compile(text)(x, y), plain(x, y)];
    expect(Object.is(got, expected) || Math.abs(got / expected - 1) < 1e-15).toBe(true);
  }
});
