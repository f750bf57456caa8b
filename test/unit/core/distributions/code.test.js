import * as v from "variates";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import { zoo } from "../../../support/zoo.js";

const made = (code) =>
  new Function("v", "compile", `const { ${Object.keys(v).join()} } = v; return ${code};`)(v, compile);
const draws = (d) => v.createRng(1).sample(d, 20);

test.each([
  [v.gamma({ shape: 2, scale: 3 }), "gamma({ shape: 2, scale: 3 })"],
  [
    v.truncated(v.studentT({ df: Infinity }), { min: 0 }),
    "truncated(studentT({ df: Infinity, location: 0, scale: 1 }), { min: 0, max: Infinity })",
  ],
  [v.fromPercentiles({ p50: 2, "p2.5": 1 }), 'fromPercentiles({ "p2.5": 1, p50: 2 })'],
  [v.empirical([1, 2]), "empirical([1, 2])"],
])("%s", (d, code) => expect(String(d)).toBe(code));

test.each(
  Object.entries({
    ...zoo(v),
    simulation: v.simulation((draw, { rate, size }) => draw.poisson({ lambda: rate }) * draw(size), {
      rate: 2,
      size: v.normal(),
    }),
    compiled: v.simulation(compile("(draw, { a }) => draw.normal() + a[1]", { a: [1, 2] })),
  }),
)("the call of %s makes it again", (_, d) => {
  const code = String(d).replace(/__vi\w+__\./g, "v.");
  expect(draws(made(code))).toEqual(draws(d));
});

test("parameters that hold themselves are cut short", () => {
  const params = { list: [] };
  params.list.push(params);
  expect(String(v.simulation((draw) => draw.uniform(), params))).toContain("…");
});
