// Programs on Math.random, pasted as they are.

import { readFileSync } from "node:fs";
import fc from "fast-check";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";

const drawsOf = (text, params, n = 40) => Array.from(v.createRng(1).sample(v.simulation(compile(text), params), n));

describe("Math.random", () => {
  test.each([
    ["() => Math.random()", "(d) => d.uniform()"],
    ["(d) => d.normal() + Math.random()", "(d) => d.normal() + d.uniform()"],
    ["() => [5, 6].map(Math.random)", "(d) => [d.uniform(), d.uniform()]"],
    ["const { random } = Math; const die = (r = random) => r(); () => die()", "(d) => d.uniform()"],
  ])("in %s is draw.uniform", (text, same) => expect(drawsOf(text)).toEqual(drawsOf(same)));

  test("is the trial's in a helper from params, and under a design", () => {
    const die = () => Math.random();
    expect(drawsOf("(d, { die }) => die()", { die })).toEqual(drawsOf("(d) => d.uniform()"));
    const options = { n: 1024, sobol: true, rng: v.createRng(1) };
    const { value } = v.expectation(v.simulation(compile("() => Math.random() ** 2")), (x) => x, options);
    expect(value).toBeCloseTo(1 / 3, 3);
  });

  test.each([
    () => compile("(x) => x + Math.random()")(1),
    () => v.expectation(v.normal(), compile("(x) => x + Math.random()"), { n: 100 }),
    () => v.simulation(compile("const luck = Math.random(); () => luck")),
  ])("is refused outside a trial: %s", (call) => expect(call).toThrow(/Math.random follows no seed outside a trial/));
});

describe("the trial of a module", () => {
  const U = "0 * Math.random()";
  test.each([
    ["export const a = 2; export function f() { return 5; } (d) => a + f()", undefined, 7],
    ["export default function (d) { return f(); } export function f() { return 3; }", undefined, 3],
    ["export default function main(d, { k }) { return k; } const unused = 1;", { k: 4 }, 4],
    ["const f = () => 1, g = () => 2; export { f, g as default };", undefined, 2],
    ["export const trial = () => 1; export const other = () => 2;", undefined, 1],
    ["export const helper = () => 1; function last() { return 2; }", undefined, 2],
    [`export function play({ k }) { return k + ${U}; }`, { k: 4 }, 4],
    [`export function play({ k = 3 }) { return k + ${U}; }`, undefined, 3],
    [`export function play(k = 3, m = 1) { return k + m + ${U}; }`, undefined, 4],
    [`export function play(s) { return s.k + s.m + ${U}; } export const rules = { k: 1, m: 20 };`, { k: 4 }, 24],
    [`export function play(s = { k: 5 }) { return s.k + ${U}; } export const teams = { k: 1 };`, undefined, 5],
    [`export function play(draw) { return draw.bernoulli({ p: 1 }) + ${U}; }`, undefined, 1],
    ["export function play() { return die() + die(); } function die() { return 3; }", undefined, 6],
    ["export function play() { return 2 * die(); } export function die() { return 3; }", undefined, 6],
    ["const one = () => 1; export const trial = one; export function other() { return 2; }", undefined, 1],
    ["const h = (n) => (n ? f(0) : 1); const f = (n) => (n === 0 ? 4 : h(1));", undefined, 4],
    [`const D = { k: 1, m: 20 }; export function play(s = D) { return s.k + s.m + ${U}; }`, { k: 4 }, 24],
    [`export default function play(on = false, m = 1) { return (on ? 10 : 20) + m + ${U}; }`, { m: 2 }, 22],
    ["const { random } = Math; export function play({ k }) { return k + 0 * random(); }", { k: 4 }, 4],
    [
      `function play({ k }) { return k + ${U}; } function show() { console.log(play); } module.exports = { trial: play, show };`,
      { k: 4 },
      4,
    ],
    [`const play = (k = 2) => k + ${U}; const load = async () => 1; module.exports = play;`, undefined, 2],
    [
      `export const s = { k: 1 }; const twice = 2 * s.k; export function play(o = s) { return o.k + s.k + twice + ${U}; }`,
      { k: 4 },
      16,
    ],
    [`export const s = { k: 1, m: 20 }; export function play() { return s.k + s.m + ${U}; }`, { k: 4 }, 24],
    ["export function play(d) { return d.bernoulli({ p: 1 }); } // not Math.random", undefined, 1],
  ])("%s", (text, params, expected) => expect(drawsOf(text, params, 1)).toEqual([expected]));

  test("survives JSON", () => {
    const model = v.simulation(compile("export function play({ k }) { return k * Math.random(); }"), { k: 3 });
    const again = v.fromJSON(JSON.parse(JSON.stringify(model)));
    expect(v.createRng(1).sample(again, 9)).toEqual(v.createRng(1).sample(model, 9));
  });

  test("is refused where it is replaced, or would ignore a parameter", () => {
    expect(() => compile("let f = () => 1; f = () => 2; export default f;")).toThrow(/is replaced here/);
    const text = "export const rules = { p: 0.3 }; export const play = () => Math.random() < rules.p;";
    expect(() => drawsOf(text, { q: 0.9 })).toThrow(/has no argument `q`/);
  });

  test.each([
    "const make = () => () => 1; export default make(); function z() { return 9; }",
    "const f = () => 1, g = () => 2; export { f, g };",
    "const f = () => 1; for (let i = 0; i < 9; i++) console.log(f());",
    "export const f = () => 1; console.log(f());",
  ])("is not guessed in %s", (text) =>
    expect(() => compile(text)).toThrow(/export one function, or one named `trial`/),
  );
});

describe("state outside the trial", () => {
  const OUTSIDE = "let n = 0, u; const o = { a: 1, b: 2 }, list = [1, 2], rows = [{ w: 0, r: 1 }, { w: 0, r: 2 }];";
  const CHANGES = [
    "n++;",
    "n += x;",
    "n = n + 1;",
    "n = 5; y += n;",
    "n++; y += n; n--;",
    "u = x; y += u;",
    "if (x) u = 3;",
    "o.a = x + 4; y += o.a; o.a = 1;",
    "o.a *= 2;",
    "o.c = 7;",
    'o[x ? "a" : "b"]++;',
    "o[x] = (o[x] ?? 0) + 1;",
    "list[x]++;",
    "list.push(x);",
    "list.length = 0;",
    "rows[x].w++;",
    "rows.find(({ r }) => r > x).w++;",
    "x ? n++ : (o.b += 2);",
    "for (let i = 0; i < 20 + x; i++) n++;",
    "for (n = 0; n < 20 + x; n++) y++;",
  ];
  const READS = ["n", "u ?? 9", "o.a", "o.b", "o.c ?? 9", "o[x] ?? 9", "Object.keys(o).length", '"c" in o'];
  READS.push("list[0] ?? 9", "list.length", "rows[x].w", "rows[1 - x].r");
  const textOf = (steps) => `${OUTSIDE} (x) => { let y = 0; ${steps.join(" ")} return y; }`;

  test.each(CHANGES)("%s compiles", (change) => {
    const plain = new Function(textOf([change]).replace("(x) =>", "return (x) =>"))();
    expect(compile(textOf([change, "y += rows[x].r;"]))(1)).toBe(plain(1) + 2);
  });

  test("gives JavaScript's results, call after call, or is refused", () => {
    const step = fc.constantFrom(...CHANGES, ...READS.map((read) => `y = 3 * y + (${read});`));
    const counts = { compiled: 0, refused: 0 };
    fc.assert(
      fc.property(fc.array(step, { minLength: 2, maxLength: 5 }), (steps) => {
        const plain = new Function(textOf(steps).replace("(x) =>", "return (x) =>"))();
        const compiled = compile(textOf(steps));
        const xs = [0, 1, 1, 0, 0, 1];
        try {
          compiled(0);
        } catch ({ message }) {
          counts.refused++;
          return void expect(message).toMatch(/what an earlier trial left/);
        }
        counts.compiled++;
        expect(xs.map((x) => compiled(x))).toEqual(xs.map(plain));
      }),
      { seed: 1, numRuns: 300 },
    );
    expect(Math.min(counts.compiled, counts.refused)).toBeGreaterThan(50);
  });

  test.each(["d.normal(o)", "({ name: 'a', o })"])("a field that an object gains is not lost in %s", (use) =>
    expect(() => drawsOf(`const o = { mean: 0 }; (d) => { o.sd = 100; return ${use}; }`)).toThrow(
      /an earlier trial left/,
    ),
  );

  test("a spare normal is refused", () => {
    const text = `let spare = null;
      export function gauss() {
        if (spare !== null) { const z = spare; spare = null; return z; }
        spare = Math.random();
        return Math.random();
      }`;
    expect(() => drawsOf(text)).toThrow(/what an earlier trial left.* at line 3/s);
  });
});

test.each(
  "asian-option bracket burn-down election gacha invoices pension-rows retire-assets saas-drivers wargame".split(" "),
)("%s compiles unedited, and agrees with itself on Math.random", async (name) => {
  const url = new URL(`../../../bench/programs/${name}.mjs`, import.meta.url);
  const { constants, read, trial } = await import(url);
  const compiled = v.simulation(compile(`${readFileSync(url, "utf8")}\n() => read(trial(constants))`));
  const ours = v.simulate(compiled, { n: 2000, rng: v.createRng(1) }).summary;
  const { random } = Math;
  Math.random = v.createRng(2).random;
  const theirs = v.summarize(Array.from({ length: 200 }, () => read(trial(constants))));
  Math.random = random;
  // Ten tests at four errors: a false alarm in 1,500 seeds.
  expect(Math.abs(ours.mean - theirs.mean)).toBeLessThan(4 * Math.hypot(ours.standardError, theirs.standardError));
});

test.each([0, 1, 2, 7, 15, 22])("toFixed(%i) reads back as JavaScript's number", (digits) => {
  const rounded = compile((x, { digits }) => [+x.toFixed(digits), parseFloat(x.toFixed(digits))], { digits });
  const halves = fc.integer().map((whole) => (whole + 0.5) / 10 ** digits);
  const nearLimit = fc.double({ min: 2 ** 51, max: 2 ** 54 }).map((x) => x / 10 ** digits);
  const numbers = fc.oneof(halves, nearLimit, fc.double(), fc.constantFrom(-0, -1e-30, 1.005, 8.345, -2.5));
  const property = fc.property(numbers, (x) => rounded(x).every((y) => Object.is(y, Number(x.toFixed(digits)))));
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
