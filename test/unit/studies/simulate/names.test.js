// A name that a family does not take is an error, in every call.

import * as v from "variates";
import { describe, expect, test } from "vitest";
import { needsNameChecks } from "../../../../src/studies/simulate/draw/draw.js";
import { expectSame } from "../../../support/stats.js";

const options = (n, more) => ({ n, rng: v.createRng(1), ...more });

const CASES = [
  ["normal", { mean: 1, sd: 2 }, "min"],
  ["normal", { mean: 1, sd: 2 }, "lower"],
  ["normal", { mean: 1 }, "stdev"],
  ["normal", {}, "sigma"],
  ["uniform", { min: 0, max: 9 }, "integer"],
  ["exponential", { rate: 2 }, "shift"],
  ["exponential", { scale: 2 }, "max"],
  ["bernoulli", { p: 0.5 }, "n"],
  ["logNormal", { mu: 0, sigma: 0.3 }, "mean"],
  ["poisson", { lambda: 3 }, "max"],
  ["integers", { min: 1, max: 6 }, "step"],
  ["gamma", { shape: 2 }, "sclae"],
  ["binomial", { n: 3, p: 0.5 }, "min"],
  ["categorical", { weights: [1, 2] }, "labels"],
];

describe.each(CASES)("draw.%s of %j with %s", (family, clean, name) => {
  const stray = { ...clean, [name]: 1 };
  const refusal = `${family}: unknown parameter "${name}"`;
  /** Nothing but the name tells its rare call from the usual one. */
  const rarely = (chance) => v.simulation((draw) => draw[family](draw.uniform() < chance ? stray : clean));

  test("is an error in a branch that one trial in 20,000 takes", () => {
    expect(() => v.createRng(1).sample(rarely(5e-5), 1e6)).toThrow(refusal);
  });

  test("is an error under designs, in comparisons and in another trial", () => {
    const sim = rarely(0.01);
    for (const design of ["sobol", "latinHypercube"])
      expect(() => v.simulate(sim, options(4096, { [design]: true }))).toThrow(refusal);
    expect(() => v.compare({ usual: rarely(0), sim }, options(4096))).toThrow(refusal);
    const outer = v.simulation((draw) => draw(sim));
    expect(() => v.simulate(outer, options(4096))).toThrow(refusal);
  });

  test("is an error in createDraw, also where a name is added to an object that has passed", () => {
    const draw = v.createDraw(v.createRng(1));
    const params = { ...clean };
    for (let i = 0; i < 100; i++) draw[family](params);
    params[name] = 1;
    expect(() => draw[family](params)).toThrow(refusal);
  });
});

test("the last of many settings gets the error that the first would", () => {
  const sim = v.simulation((d, { k }) => (k < 40 ? d.normal({ mean: 1, sd: 30 }) : d.normal({ mean: 1, stdev: 30 })), {
    k: 0,
  });
  for (let k = 0; k < 40; k++) v.simulate(sim.with({ k }), options(100));
  expect(() => v.simulate(sim.with({ k: 40 }), options(100))).toThrow(
    'trial 0 threw: normal: unknown parameter "stdev"',
  );
});

test("a family's own name that is undefined counts as left out", () => {
  const sample = (trial) => v.createRng(1).sample(v.simulation(trial), 200);
  expectSame(
    sample((d) => d.normal({ mean: undefined, sd: 2, method: undefined }) + d.gamma({ shape: 2, rate: undefined })),
    sample((d) => d.normal({ sd: 2 }) + d.gamma({ shape: 2 })),
  );
});

describe("a trial's text", () => {
  const trialOf = (text) => (0, eval)(`(${text})`);

  test.each([
    "(draw) => draw.normal({ mean: 1, sd: Math.max(1, 2) / 2 }) + draw.uniform()",
    "d => d.poisson({ lambda: [1, 2][d.bernoulli({ p: 0.5 })], })",
    "function (d, { p }) { return d.bernoulli({ p }) + d.choice([1, 2]) + d(law) + d.categorical(table) }",
    "function trial($) { return $\n  .gamma({\n shape: ({ a: 1, b: 2 }).a, scale: 2\n}) }",
  ])("spares the calls of %s a look at their names", (text) => {
    expect(needsNameChecks(trialOf(text))).toBe(false);
  });

  test.each([
    "(d) => d.normal({ mean: 1, lower: 0 })",
    "(d) => d.normal({ mean: d.normal({ sd: 1, lower: 0 }) })",
    "(d, { lower = 0 }) => d.normal({ mean: 1, lower })",
    "(d) => d.normal({ mean: 1, 'lower': 0 })",
    "(d) => d.normal({ mean: 1, ['lower']: 0 })",
    "(d) => d.normal({ mean: 1, get lower() { return 0 } })",
    "(d) => d.normal({ mean: 1, ...{ lower: 0 } })",
    "(d) => d.normal({ mean: 1, __proto__: { lower: 0 } })",
    "(d) => d.normal({ mean: 1 } && { mean: 1, lower: 0 })",
    "(d) => d.normal({ mean: '})'.length, lower: 0 })",
    "(d) => d.normal({ mean: 1 /* }) */, lower: 0 })",
    "(d) => d.normal({ mean: 1, // }) \n lower: 0 })",
    "(d) => d.normal({ mean: +/[})]/.test(0), lower: 0 })",
    "(d) => ((e) => e.normal({ mean: 1, lower: 0 }))(d)",
    "(d) => [{ mean: 1, lower: 0 }].map(d.normal)[0]",
    "(d) => d.normal.call(d, { mean: 1, lower: 0 })",
    "(d) => d.valueOf().normal({ mean: 1, lower: 0 })",
    "(d) => d['normal']({ mean: 1, lower: 0 })",
    "(d) => d?.normal({ mean: 1, lower: 0 })",
    "(d) => +`${d.normal({ mean: 1, lower: 0 })}`",
    "(d) => \\u0064.normal({ mean: 1, lower: 0 })",
    "({ normal }) => normal({ mean: 1, lower: 0 })",
    "(...all) => all[0].normal({ mean: 1, lower: 0 })",
    "(d, _, x = d.normal({ mean: 1, lower: 0 })) => x",
    "function (d) { return arguments[0].normal({ mean: 1, lower: 0 }) }",
    "((d) => d.normal({ mean: 1, lower: 0 })).bind(null)",
  ])("hides no stray name in %s", (text) => {
    expect(() => v.simulate(v.simulation(trialOf(text)), options(10))).toThrow('unknown parameter "lower"');
  });

  test("changes no value", () => {
    const shown = (d) =>
      d.normal({ sd: 2 }) + d.gamma({ shape: 2 }) + d.integers({ min: 1, max: 6 }) + d.choice([1, 2]);
    const hidden = (d) => shown(d);
    expect([shown, hidden].map(needsNameChecks)).toEqual([false, true]);
    const [one, other] = [shown, hidden].map((trial) => v.createRng(1).sample(v.simulation(trial), 5000));
    expectSame(one, other);
  });
});
