import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";

const trials = (trial, params, n = 3000) => v.createRng(1).sample(v.simulation(compile(trial), params), n);

describe("what cannot be compiled is refused", () => {
  test("with the line, a caret and the way out", () => {
    expect(() => compile("(x) => {\n  return x * rate;\n}")).toThrow(
      "compile: `rate` is from outside the function, which a compiled one cannot see; pass it in params, as in compile(fn, { rate }), at line 2:\n  return x * rate;\n             ^",
    );
  });

  test.each([
    ["(x) => { try { return x; } catch { return 0; } }", /`try` cannot be compiled/],
    ["async (x) => x", /use a plain one/],
    ["(x) => x +", /check the syntax/],
    ["1 + 1", /must be one function/],
    ["(x) => x; (y) => y", /must be one function/],
    ["(x) => { const f = (n) => (n > 0 ? f(n - 1) : 0); return f(x); }", /as they are in recursion/],
    ["(x) => [x, 2].copyWithin(0, 1)[0]", /write it out with a loop/],
    ["(x) => { const t = {}; t[x] = 1; return t.constructor; }", /a name that every object has/],
    ["(x) => { const t = {}; t[x] = 1; return t[x > 0]; }", /a boolean is used as an index or a name/],
    ["(x) => ({ NaN: 1 })[x]", /named NaN cannot be picked/],
    ["(x) => `${x}`", /returns text that is built as a trial runs/],
    ['(x) => x * "one"', /"one" is used as a number; convert it with Number/],
    ['(x) => (x + "1").length', /text must be one of a set that is known from params/],
    ["(x) => parseInt(x)", /use Math.trunc/],
    ["(x) => this.n", /`this` has no object here/],
    ["(x) => +x.toPrecision(2)", /`toPrecision` gives text.*round with/],
    ["(x) => { const y = 1; y = x; return y; }", /`y` is a constant/],
    ["(x) => (cov_1a2b3c().f[0]++, x)", /measure coverage; pass its text/],
    ["(x) => x.constructor", /a number has no fields/],
    ["(x) => Math.constructor('return 1')()", /Math has no `constructor`/],
  ])("%s", (text, reason) => {
    // The reason must come before the quoted line.
    expect(() => compile(text)(1)).toThrow(new RegExp(`^compile: .*${reason.source}.*, at line`));
    expect(() => compile(text)(1)).toThrow(/, at line 1:\n.*\n *\^$/);
  });

  test("as is a change to params, a bound function, or a value that is no data", () => {
    expect(() => compile((x, { list }) => (list[0] = x), { list: [1] })(1)).toThrow(/cannot be changed/);
    expect(() => compile(((x) => x).bind(null))).toThrow(/has no text/);
    expect(() => compile((x) => x, { when: new Date() })).toThrow(/params\.when must be a number/);
    expect(() => compile(3)).toThrow(TypeError);
    expect(() => trials((draw) => draw.normal({ sigma: 2 }))).toThrow(/no parameter `sigma`/);
  });

  test.each([
    [`(x) => x ${"+ 1 ".repeat(3e4)}`, /at most 100000 characters/],
    [`(x) => ${"-(".repeat(300)}x${")".repeat(300)}`, /nested at most 200 deep/],
    [`(x) => ${"(".repeat(2e4)}x${")".repeat(2e4)}`, /nested at most 200 deep/],
    ["(x) => new Float64Array(1e9)[0]", /up to 400000/],
    [
      `(x) => { const f0 = (t) => t * x; ${Array.from({ length: 12 }, (_, i) => `const f${i + 1} = (t) => ${`f${i}(`.repeat(5)}t${")".repeat(5)};`).join(" ")} return f12(x); }`,
      /too large/,
    ],
  ])("past a limit: %#", (text, reason) => {
    expect(() => compile(text)(1)).toThrow(reason);
  });
});

describe("a trial that fails", () => {
  const list = [1, 2, 3];
  const firstRare = trials((draw) => draw.uniform() < 0.002).indexOf(1);

  test.each([
    [(draw, { list }) => list[draw.uniform() < 0.002 ? 3 : 0] + 1, /index 3/],
    [(draw, { list }) => list[draw.uniform() < 0.002 ? 0.5 : 0] + 1, /index 0\.5/],
    [(draw) => draw.normal({ sd: draw.uniform() < 0.002 ? -1 : 1 }), /normal: sd must be .*, got -1/],
    [(draw) => draw.uniform({ min: draw.uniform() < 0.002 ? 2 : 0, max: 1 }), /min must be/],
    [(draw) => ({ root: Math.sqrt(draw.uniform() - 0.002) }), /returned NaN for root/],
    [
      (draw) => {
        let x = 0;
        for (const u = draw.uniform(); u < 0.002;) x++;
        return x;
      },
      /10000000 iterations/,
    ],
  ])("gives its number and its place: %#", (trial, reason) => {
    expect(firstRare).toBeGreaterThan(16);
    const run = () => trials(trial, { list });
    expect(run).toThrow(new RegExp(`^simulation: trial ${firstRare} failed: .*${reason.source}.*, at line \\d+:\\n`));
    expect(trials(trial, { list }, firstRare).length).toBe(firstRare);
  });

  test("raises nothing in a branch that it does not take", () => {
    const draws = trials(
      (draw, { list }) => {
        const k = draw.integers({ min: -2, max: 5 });
        return (k >= 0 && k < 3 ? list[k] : 0) + (k > 0 ? 0 * draw.gamma({ shape: k }) : 0) + (k > 9 ? list[7] : 0);
      },
      { list },
    );
    expect(new Set(draws)).toEqual(new Set([0, 1, 2, 3]));
  });

  test("in an estimator, gives the point", () => {
    const fn = compile((k, { list }) => list[k], { list });
    expect(() => v.expectation(v.poisson({ lambda: 0.1 }), fn, { n: 1e5, rng: v.createRng(1) })).toThrow(
      /fn threw at x = 3: .*index 3/,
    );
  });
});
