// A compiled function means what JavaScript means.

import fc from "fast-check";
import { compile } from "variates/compile";
import { expect, test } from "vitest";
import {
  PARAMS,
  applyToRows,
  compareWithJavaScript,
  firstDifference,
  firstDifferenceInTrials,
  randomProgram,
} from "../../support/programs.js";
import { fixture } from "../../support/reference.js";

/** A program with very long arrays has no fused loops, and one that is very long no whole-trial function. */
function expectJavaScripts(count, differenceOf) {
  const { difference, leastShare } = compareWithJavaScript([...Array(count).keys()], differenceOf);
  expect(difference).toBeUndefined();
  expect(leastShare).toBeGreaterThan(0.85);
}

test("random programs give JavaScript's bits in each way", () => expectJavaScripts(180, firstDifference));

test("a program that differs in one operator is caught", () => {
  const seeds = Array.from({ length: 60 }, (_, seed) => seed).filter((seed) => seed % 3 < 2);
  const caught = seeds.filter((seed) =>
    firstDifference(seed, randomProgram(seed), randomProgram(seed).replace("c = y * z", "c = y + z")),
  );
  // The others overwrite c before they read it.
  expect(caught.length).toBeGreaterThan(20);
});

test("so do random trials, from the same uniforms", () => expectJavaScripts(60, firstDifferenceInTrials));

test("a trial that draws in another order is caught", () => {
  const text = "(draw) => [1, 2, 3, 4, 5, draw.uniform() - draw.uniform()]",
    swapped = "(draw) => { const u = draw.uniform(); return [1, 2, 3, 4, 5, draw.uniform() - u]; }";
  expect(firstDifferenceInTrials(0, text)).toBeUndefined();
  expect(firstDifferenceInTrials(0, text, swapped)).toBeDefined();
});

test("mutated text compiles, or gets an error that shows a place", () => {
  const pieces = [
    ...`(){}[];,.=+!?:"'`,
    "=>",
    "let ",
    "return ",
    "break;",
    "new ",
    "this",
    "draw",
    "...",
    "p.",
    "1e9",
    "null",
    "Math.",
    "",
  ];
  const mutation = fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom(...pieces));
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.nat(200), fc.array(mutation, { minLength: 1, maxLength: 2 }), (seed, mutations) => {
      const text = mutations.reduce(
        (old, [place, cut, piece]) => old.slice(0, place % old.length) + piece + old.slice((place % old.length) + cut),
        randomProgram(seed),
      );
      try {
        compile(text, PARAMS)([1, 2, 3]);
        outcomes.add("ran");
      } catch (error) {
        outcomes.add(error.name);
        expect(error.message).toMatch(/, at line \d+:\n {2}.*\n +\^$/);
      }
    }),
    { seed: 1, numRuns: 1500 },
  );
  expect([...outcomes]).toEqual(expect.arrayContaining(["ran", "SyntaxError", "ReferenceError", "TypeError"]));
});

test.each([
  ["defaults", (x, { a = 2, b: [c, d = 5] = [1] } = {}) => x + a * c + d, {}],
  [
    "push in a loop",
    (x, { n }) => {
      const path = [];
      for (let i = 0; i < n; i++) path.push((x *= 2));
      return path;
    },
    { n: 30 },
  ],
  ["nested results", (x) => ({ sign: x > 0, pair: [x, { twice: 2 * x }] }), {}],
  ["a function in params", (x, { f }) => f(x) + f(1), { f: (t) => t * t }],
  [
    "a hoisted inner function",
    function named(x) {
      return half(x);
      function half(t) {
        return t / 2;
      }
    },
    {},
  ],
  [
    "a matrix",
    (x, { m }) => {
      let sum = 0;
      for (const row of m) for (const item of row) sum += item * x;
      return sum;
    },
    {
      m: [
        [1, 2],
        [3, 4],
      ],
    },
  ],
  ["text in params", (x, { side }) => (side === "put" ? -x : x), { side: "put" }],
  ["spread", (x, { list }) => Math.max(...list, x), { list: [1, 2] }],
  ["a fallback", (x, p) => p.missing ?? p.inner?.deep ?? x, { inner: null }],
])("%s", (_, fn, params) => {
  const compiled = compile(fn, params);
  for (const x of [-1.5, 0, 3]) expect(compiled(x)).toEqual(fn(x, params));
});

test("it takes rows, objects and several arguments, and ignores those that `map` adds", () => {
  expect(compile(([x, y]) => x * y)(Float64Array.of(2, 3))).toBe(6);
  expect(compile(({ a, b }, c, { k }) => a + b[1] * c * k, { k: 2 })({ a: 1, b: [0, 5] }, 3)).toBe(31);
  expect([1, 2].map(compile((x, { k }) => k * x, { k: 3 }))).toEqual([3, 6]);
  expect(compile(Math.sqrt)(9)).toBe(3);
});

test("params are copied", () => {
  const params = { list: [1, 2] },
    first = compile((i, { list }) => list[i], params);
  params.list[0] = 9;
  expect(first(0)).toBe(1);
});

const ulps = (a, b) =>
  Object.is(a, b) ? 0 : Math.abs(a - b) / Math.max(2 ** (Math.floor(Math.log2(Math.abs(b))) - 52), 5e-324);
const EDGES = [0, -0, 1, -1, 0.5, 2, 1e-310, 1e308, -1e308, 709.7, 710, -745, -746, Infinity, -Infinity, NaN];

// V8's functions are within 1 ulp of the truth, and its hyperbolic ones within 2.
test.each(
  "exp expm1 log log1p log2 log10 cbrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh pow atan2 hypot".split(
    " ",
  ),
)("Math.%s is within 2 ulp", (name) => {
  const numbers = fc.oneof(
    fc.double(),
    fc.double({ min: -3, max: 3 }),
    fc.integer({ min: -8e8, max: 8e8 }).map((k) => k / 1e6),
    fc.integer({ min: -3e8, max: 3e8 }).map((k) => k / 1e8),
  );
  const rows = [
    ...fc.sample(fc.tuple(numbers, numbers), { seed: 1, numRuns: 4000 }),
    ...EDGES.flatMap((x) => EDGES.map((y) => [x, y])),
  ];
  const results = applyToRows(compile(`([x, y]) => [Math.${name}(x, y)]`), rows, 1);
  expect(rows.filter(([x, y], i) => !(ulps(results[i], Math[name](x, y)) <= 2))).toEqual([]);
});

test.each(Object.entries(fixture("programs")))("%s gives JavaScript's bits", (_, { seed, text }) =>
  expect(firstDifference(seed, text)).toBeUndefined(),
);
