// In the corners of the language, a compiled function gives what the plain one does, or a clear error.

import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";

test.each([
  "function rate(rate) { return rate ? 1 : 0; } return rate(x);",
  "function hit({ hit }) { return hit ? 1 : 0; } return hit({ hit: x > 0 });",
  "function g(a, b = a) { var a = 5; return a + b; } return g(x);",
  "const o = x > 1 ? { repeat: false } : 'none'; return o !== 'none' && o.repeat ? 1 : 0;",
  "const o = x > 1 ? { at: 7 } : [5]; return x > 1 ? o.at * 2 : o.at(0);",
  "const o = x > 1 ? { n: 2, at(i) { return this.n + i; } } : [5]; return o.at(0);",
  "return (x > 0 ? [1] : { a: 1 }).map ? 1 : 0;",
  "const problem = x > 1 ? `got ${x}` : ''; return problem ? 1 : 0;",
  "let s = ''; for (let i = 0; i < x; i++) s += i > 1 ? 'H' : 'T'; return s ? 1 : 0;",
  "return [1, 2].join(x > 0 ? '-' : undefined);",
  "return [1, 2].join([][0]);",
  "const a = [1, 2, 3]; let n = 0; for (const k in x > 0 ? a : null) { a.pop(); n++; } return n;",
  "const a = [1, 2, 3]; let n = 0; for (const k in x > 0 ? a : { p: 1, q: 2 }) { a.pop(); n++; } return n;",
  "return 1 / new Array(-0 * x).length;",
  "return 1 / new Float64Array(-0 * x).length;",
  "const a = [1]; a.length = -0 * x; return 1 / a.length;",
  "return typeof Object;",
  "const t = {}; t[x] = 4; return Object.keys(t).map((k) => t[String(k)] + t[`${k}`]);",
  "const t = {}; t[x] = 4; return Object.keys(t).map((k) => k === '3' || Number(k) < 1);",
  "const a = [1, 2]; return [a?.[x] > 0, a[x] < 5, 0 <= a[x], a[x] >= a[x], a[2] > 0];",
  "const g = [[1, 2], [3, 4]]; return [g[x]?.[x + 1] > 0, g[1]?.[x + 1] > 0];",
])("as in JavaScript: %s", (body) => {
  const text = `(x) => { ${body} }`;
  const compiled = compile(text);
  for (const x of [0, 1, 3]) expect(compiled(x)).toEqual((0, eval)(text)(x));
});

test.each([
  ["const a = x > 5 ? [1] : null; a.map; return 1;", /null has no fields/],
  ["let s = ''; for (let i = 0; i < x; i++) s += i > 50 ? 'H' : ''; return s ? 1 : 0;", /may be empty/],
  [
    "const a = Array.from({ length: 14 }, (_, i) => (x > 50 + i ? 'a' : '')); return a.join('') ? 1 : 0;",
    /may be empty/,
  ],
  [
    "let f = null, n = 0; for (let i = 0; i < x; i++) { const g = () => 1; if (f === g) n++; f = g; } return n;",
    /cannot be told apart/,
  ],
  [
    "const all = []; let n = 0; for (let i = 0; i < x; i++) { const g = () => 1; if (all.includes(g)) n++; all.push(g); } return n;",
    /cannot be told apart/,
  ],
  ["function g(a, h = () => a) { var a = 5; return h(); } return g(x);", /parameter is declared again/],
  ["return Object.fromEntries(['ab']);", /must be a \[key, value\] pair/],
  ["return Object(x);", /`Object` cannot be called/],
  ["return [x].sort(5);", /5 is not a function/],
  ["return [].map(5);", /5 is not a function/],
  ["return Array.from([], 5);", /5 is not a function/],
  ["return (x > 0 ? Float64Array : Int8Array)([1.5])[0];", /needs `new`/],
  ["return { x }.hasOwnProperty('x');", /"name" in object/],
])("refused: %s", (body, message) => {
  expect(() => compile(`(x) => { ${body} }`)(3)).toThrow(message);
});

test("an argument with fields that cannot be listed is refused", () => {
  const read = compile("(o) => o.size ?? 0");
  expect(() => read(new Map([[1, 2]]))).toThrow(/plain objects/);
  expect(() => read(Object.create({ size: 5 }))).toThrow(/plain objects/);
  expect(() => read(Object.defineProperty({}, "size", { value: 5 }))).toThrow(/all enumerable/);
  expect(read(Object.assign(Object.create(null), { size: 5 }))).toBe(5);
});

describe("an extreme scale", () => {
  const REFUSAL = /scale must be from 1e-28 to 1e28 where the tails are this extreme/;
  const sample = (model) => v.createRng(1).sample(model, 100);

  test.each(["{ shape, scale }", "{ shape, scale: scale * (1 + zero) }", "{ shape: shape + zero, scale }"])(
    "is refused with an extreme shape, and only then: %s",
    (params) => {
      const trial = compile(
        `(d, { shape, scale }) => { const zero = Math.floor(d.uniform()); return d.gamma(${params}) / scale; }`,
      );
      const model = v.simulation(trial, { shape: 2, scale: 1 });
      const standard = sample(model);
      expect(() => sample(model.with({ shape: 0.002, scale: 2 }))).not.toThrow();
      expect(() => sample(model.with({ shape: 0.002, scale: 1e200 }))).toThrow(REFUSAL);
      sample(model.with({ scale: 1e200 })).forEach((x, i) => expect(x).toBeCloseTo(standard[i], 10));
    },
  );
});
