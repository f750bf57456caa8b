// Functions that once compiled to another meaning, or were refused with the wrong advice.

import * as esbuild from "esbuild";
import * as v from "variates";
import { compile } from "variates/compile";
import { describe, expect, test } from "vitest";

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
