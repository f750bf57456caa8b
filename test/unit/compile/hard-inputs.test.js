// Functions that once compiled to another meaning, or were refused with the wrong advice.

import * as esbuild from "esbuild";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";
import { WAYS, inWay } from "../../support/engines.js";

const throughJson = (value) => v.fromJSON(JSON.parse(JSON.stringify(value)));
const first = (distribution) => v.createRng(1).sample(distribution, 1)[0];
/** The reason alone, as the quoted line would match any word of the function. */
function reasonOf(job) {
  try {
    job();
  } catch ({ message }) {
    return message.split(", at line")[0];
  }
}

test.each([
  (x) => {
    const a = [x, 2];
    [a[1], a[0]] = a;
    return a;
  },
  (x) => {
    const a = [x, 2, 3];
    let rest;
    [a[2], ...rest] = a;
    return rest;
  },
  (x) => {
    const a = [undefined, 2];
    const [p = (a[1] = x), q] = a;
    return [p, q];
  },
  (x) => {
    const a = [];
    const [p = a.push(5, 6), q = x] = a;
    return [p, q];
  },
  (x) => {
    const a = [undefined];
    const [p = a.push(x), q] = a;
    return [p, q];
  },
  (x) => {
    const a = [
      [x, 2],
      [3, 4],
    ];
    [[a[1][0]], [a[0][1]]] = a;
    return a;
  },
  (x) => {
    const o = { a: x, b: 2 };
    ({ a: o.b, b: o.a } = o);
    return o;
  },
  (x) => {
    const a = [x, 2];
    [a[0], a[1]] = [a[1], a[0]];
    return a;
  },
])("destructuring reads each element when its turn comes: %#", (fn) => expect(compile(fn)(9)).toEqual(fn(9)));

describe("a built-in that is passed as a value", () => {
  test.each([Math.max, Math.min, Math.hypot, Math.atan2, Math.abs, Number, Boolean, isNaN, Number.isInteger])(
    "takes the arguments that it does in JavaScript: %#",
    (f) => {
      const fn = (x, { f }) => [f(4, 3, x), f(x)];
      expect(compile(fn, { f })(12)).toEqual(fn(12, { f }));
    },
  );

  test("keeps that meaning in JSON, and the fingerprint that saved states have", () => {
    const trial = (draw, { f }) => f(1, 2, 9 + 0 * draw.uniform()),
      [builtIn, pair] = [Math.max, compile("(x, y) => Math.max(x, y)")].map((f) => v.simulation(compile(trial), { f }));
    expect([first(throughJson(builtIn)), first(pair), compile(Math.max)(1, 2, 9)]).toEqual([9, 2, 9]);
    expect(v.createRng(1).sampler(builtIn).state()).toEqual(v.createRng(1).sampler(pair).state());
  });
});

describe("a field that is inherited or not enumerable", () => {
  const hidden = Object.defineProperty({ cap: 2 }, "rate", { value: 3 });
  const inherited = Object.assign(Object.create(Object.assign(Object.create(null), { rate: 3 })), { cap: 2 });
  class Settings {
    cap = 2;
    get rate() {
      return 3;
    }
  }
  const REFUSED = /`rate` is inherited or not enumerable/;

  test.each([hidden, inherited])("is refused where it is read, after `with` and JSON too: %#", (o) => {
    const fn = compile((x, { o }) => x * (o.rate ?? 7), { o, other: 1 }),
      model = throughJson(v.expectation.model(v.uniform(), fn));
    expect(reasonOf(() => fn(1))).toMatch(REFUSED);
    expect(reasonOf(() => compile(fn, { other: 2 })(1))).toMatch(REFUSED);
    expect(compile((x, { o }) => x * o.cap, { o })(1)).toBe(2);
    return expect(v.estimate(model, { n: 10 })).rejects.toThrow(REFUSED);
  });

  test.each([hidden, inherited, new Settings()])("of the parameters themselves is read or refused: %#", (params) => {
    const trial = (draw, { rate = 7 }) => rate + 0 * draw.uniform();
    expect(first(v.simulation(trial, params).with({ cap: 1 }))).toBe(3);
    expect(reasonOf(() => v.simulation(compile(trial), params))).toMatch(REFUSED);
  });
});

describe("the text of a valid function compiles", () => {
  const name = "double";
  class Holder {
    static #hidden(x) {
      return 2 * x;
    }
    static method = Holder.#hidden;
  }

  test.each([
    "// One comment.\n// Another.\nfunction (x) { return 2 * x; }",
    "/* One. */ /* Another. */ function /* and */ (x) { return 2 * x; };\n// The end.",
    "twice(x)\n{ return 2 * x; }",
    "(x) => { const yield = 2, public = x; return yield * public; }",
    {
      "my fn"(x) {
        return 2 * x;
      },
    }["my fn"],
    {
      [name](x) {
        return 2 * x;
      },
    }[name],
    {
      7(x) {
        return 2 * x;
      },
    }[7],
    {
      get(x) {
        return 2 * x;
      },
    }.get,
    Holder.method,
  ])("%#", (source) => expect(compile(source)(4)).toBe(8));

  test.each([
    ["// One.\n// Two.\nfunction (x) { return 2 * * x; }", /check the syntax, at line 3:\n.*\n {28}\^$/],
    ["f(x) { return x; } g(x) { return x; }", /check the syntax/],
    ["x) + (y", /check the syntax/],
    ["class { f(x) { return x; } }", /check the syntax|must be one function/],
  ])("and other text does not: %j", (text, message) => expect(() => compile(text)).toThrow(message));
});

describe("a build for an old target", () => {
  async function built(text, options) {
    const { code } = await esbuild.transform(`use(${text});`, { target: "es2015", ...options });
    return /use\(([^]*)\);\s*$/.exec(code)[1];
  }

  test.each([
    ["(z) => ({ ...{ a: z }, b: 1 })"],
    ["(z) => { const { a, ...rest } = { a: z, b: 1 }; return rest; }"],
    ["(z) => z ** 2"],
    ["(z) => z ** 2", { minify: true, format: "esm" }],
  ])("is named where it has added a helper: %s", async (source, options) => {
    const text = await built(source, options);
    expect(reasonOf(() => compile(text))).toMatch(/set the build's target to es2020 or later/);
  });
});

describe("advice can be followed", () => {
  const run = (text, params) => first(v.simulation(compile(text), params));

  test.each([
    ["(draw) => new Set([draw.uniform()]).size", /`Set` cannot be compiled; run this function plain/],
    ["(draw) => new Map().size", /`Map` cannot be compiled; run this function plain/],
    ["(draw) => draw.lognormal()", /did you mean `logNormal`/],
    ["(draw) => draw.integer({ min: 1, max: 6 })", /did you mean `integers`/],
    ["(draw) => Math.sqr(draw.uniform())", /did you mean `sqrt`/],
    ["(draw) => { const cost = draw.uniform(); return cots; }", /did you mean `cost`/],
    ["(draw, params) => params.cots * draw.uniform()", /returned NaN .*no `cots`: did you mean `cost`/],
    ["(draw, { cots }) => draw.normal({ mean: 1 + cots })", /got NaN .*no `cots`: did you mean `cost`/],
    ["(draw, { size }) => size.logpdf(draw.uniform())", /did you mean `logPdf`/],
    ["(draw) => [draw.uniform()].lenght", /did you mean `length`/],
  ])("%s", (text, advice) => expect(reasonOf(() => run(text, { cost: 2, size: v.normal() }))).toMatch(advice));

  test.each([
    (x) => {
      let hit = null;
      for (let i = 0; i < 5; i++) if (hit === null && i > x) hit = i;
      return hit ?? -1;
    },
    (x) => {
      let hit = null;
      for (let i = 0; i < 50; i++) if (hit === null && i > 9 * x) hit = i * x;
      return hit ?? -1;
    },
    (x) => {
      let hit = null;
      for (let i = 0; i < x; i++) hit = (hit ?? 10) + i;
      return hit === null ? -1 : hit;
    },
    (x) => {
      let hit = null;
      for (let i = 0; i < x; i++) if (i % 2) hit = i;
      return hit || -1;
    },
  ])("and null for none needs no advice: %#", (fn) => {
    const inputs = [-1, 0, 1, 2.5, 7, 30];
    expect(inputs.map((x) => compile(fn)(x))).toEqual(inputs.map(fn));
  });
});

describe("a loop past its budget", () => {
  const sample = (text, n) => v.createRng(1).sample(v.simulation(compile(text)), n);

  test("is found without running a whole group that far", () => {
    const text = "(draw) => { let x = 1; while (x > 0) x += draw.gamma({ shape: 1 + (x % 3) }); return x; }";
    expect(() => sample(text, 3000)).toThrow(/^simulation: trial 0 failed: its loops made more than 10000000/);
  });

  test("does not hide an earlier trial that fails after it", () => {
    const text = "(draw) => { const u = draw.uniform(); while (u > 0.5); return u < 0.5 ? NaN : 0; }",
      uniforms = v.createRng(1).sample(v.simulation(compile("(draw) => draw.uniform()")), 2),
      mirrored = text.replace("u > 0.5", "u < 0.5").replace("return u < 0.5", "return u > 0.5");
    expect(() => sample(uniforms[0] < 0.5 ? text : mirrored, 16)).toThrow(/trial 0 failed: it returned NaN/);
  });

  test.each([2 ** 15 - 1, 2 ** 15 + 1, 2 ** 19 + 1])("is not one of %i passes", (passes) => {
    const text = `(draw) => { let x = draw.uniform(); for (let i = 0; i < ${passes}; i++) x = 1 - x; return draw.uniform(); }`;
    expect(sample(text, 40)).toEqual(sample("(draw) => (draw.uniform(), draw.uniform())", 40));
  });
});

test.each([25, 26, 31, 32, 33, 100])(
  "a search among %d weights gives the same values once its loop is fused",
  (length) => {
    const trials = v.simulation(
      compile((draw, { weights }) => draw.categorical({ weights })),
      { weights: new Array(length).fill(1) },
    );
    const [byPasses, ...others] = WAYS.map((way) => inWay(way, () => v.createRng(1).sample(trials, 2048)));
    expect(others).toEqual([byPasses, byPasses]);
    expect(Math.max(...byPasses)).toBe(length - 1);
  },
);
