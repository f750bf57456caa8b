import "variates/register";
import { randomNormal } from "d3-random";
import fc from "fast-check";
import seedrandom from "seedrandom";
import * as v from "variates";
import { afterEach, describe, expect, test, vi } from "vitest";
import { TRIALS } from "../../../support/libraries.js";
import { Z_LIMIT } from "../../../support/stats.js";

const { random } = Math;
afterEach(() => void (Math.random = random));

const rng = (seed = 1) => v.createRng(seed);
const drawsOf = (source, options) => v.simulate(source, { n: 300, rng: rng(), ...options }).draws;

/** A trial whose count of uniforms varies, among other draws. */
function game(uniform, draw, { edge }) {
  let total = draw.normal();
  while (uniform() < edge) total += uniform() + draw.poisson({ lambda: 2 });
  return total;
}
const onMath = v.simulation((draw, params) => game(Math.random, draw, params), { edge: 0.6 });
const onDraw = v.simulation((draw, params) => game(draw.uniform, draw, params), { edge: 0.6 });

describe("inside a trial, Math.random is draw.uniform", () => {
  test("at any place in the stream", () => {
    function trialsAt(source, seed, position) {
      const sampler = rng(seed).sampler(source);
      sampler.seek(position);
      return sampler.take(20);
    }
    fc.assert(
      fc.property(
        fc.nat(),
        fc.oneof(
          fc.nat(100),
          fc.maxSafeNat().map((far) => far % 1e12),
        ),
        (seed, position) => {
          expect(trialsAt(onMath, seed, position)).toEqual(trialsAt(onDraw, seed, position));
        },
      ),
      { seed: 1, numRuns: 20 },
    );
  });

  test.each([{ sobol: true }, { latinHypercube: true }])("under %o, and past the last coordinate", (design) => {
    for (const edge of [0.6, 0.98])
      expect(drawsOf(onMath.with({ edge }), { n: 64, ...design })).toEqual(
        drawsOf(onDraw.with({ edge }), { n: 64, ...design }),
      );
  });

  test("in a comparison", () => {
    const differencesOf = (low) =>
      v.compare({ low, high: low.with({ edge: 0.65 }) }, { n: 500, rng: rng() }).differences;
    expect(differencesOf(onMath).high.draws).toEqual(differencesOf(onDraw).high.draws);
  });

  test("in the chance of a rare event", () => {
    const sum = v.simulation(() => Math.random() + Math.random() + Math.random() + Math.random());
    const { value, standardError } = v.tailProbability(sum, (x) => x, { above: 3.9, n: 2e4, rng: rng() });
    const exact = 0.1 ** 4 / 24;
    expect(Math.abs(value - exact)).toBeLessThan(Z_LIMIT * standardError);
    expect(standardError).toBeLessThan(exact / 2);
  });

  test.each([{}, { sobol: true }])("whatever its arguments and its `this`, under %o", (design) => {
    const passed = v.simulation(() => [{ min: 5, max: 9 }, 7].map(Math.random, null));
    expect(drawsOf(passed, design)).toEqual(
      drawsOf(
        v.simulation((draw) => [draw.uniform(), draw.uniform()]),
        design,
      ),
    );
  });
});

test.each(Object.entries(TRIALS))("%s, which keeps the function, follows the seed", (_, [trial, exact]) => {
  const run = (seed) => v.simulate(v.simulation(trial), { n: 4000, rng: rng(seed) });
  const { draws, summary } = run(1);
  expect(run(1).draws).toEqual(draws);
  expect(run(2).draws).not.toEqual(draws);
  expect(Math.abs(summary.mean - exact)).toBeLessThan(Z_LIMIT * summary.standardError);
});

describe("nested simulations", () => {
  const inner = v.simulation(() => Math.random());
  const failing = v.simulation(() => JSON.parse(`${Math.random()}!`));

  test.each([{}, { sobol: true }])("each have their own numbers, under %o", (design) => {
    const innerOnDraw = v.simulation((draw) => draw.uniform());
    const outer = v.simulation((draw) => [Math.random(), draw(inner), Math.random()]);
    const outerOnDraw = v.simulation((draw) => [draw.uniform(), draw(innerOnDraw), draw.uniform()]);
    expect(drawsOf(outer, design)).toEqual(drawsOf(outerOnDraw, design));
  });

  test("give the outer trial its numbers back when they throw", () => {
    const outer = v.simulation(() => {
      expect(() => rng().draw(failing)).toThrow(/threw/);
      return Math.random();
    });
    expect(drawsOf(outer, { n: 20 })).toEqual(drawsOf(inner, { n: 20 }));
  });
});

test("outside a trial it is the host's, after a run and after a failure", async () => {
  function afterRuns() {
    drawsOf(onMath);
    const first = Math.random();
    expect(() => drawsOf(v.simulation(() => Math.sqrt(Math.random() - 0.1)))).toThrow(/NaN/);
    return [first, Math.random()];
  }
  const numbers = [...afterRuns(), ...afterRuns()];
  expect(new Set(numbers).size).toBe(4);
  expect(numbers.every((x) => x >= 0 && x < 1)).toBe(true);
});

test("a second copy leaves the first in place", async () => {
  vi.resetModules();
  await import("variates/register");
  expect(Math.random).toBe(random);
  expect(drawsOf(onMath)).toEqual(drawsOf(onDraw));
});

describe("a program that assigns Math.random is refused", () => {
  const ASSIGNED = /has assigned Math.random.*Leave out the assignment/;

  test.each([true, false])("in every trial, with repeatable: %s", (repeatable) => {
    function trial() {
      const first = Math.random();
      seedrandom("mine", { global: true });
      return first + Math.random();
    }
    expect(() => drawsOf(v.simulation(trial, {}, { repeatable }))).toThrow(ASSIGNED);
  });

  test.each([
    ["simulate", (source) => drawsOf(source, { n: 1e5 })],
    ["a design", (source) => drawsOf(source, { n: 2 ** 16, sobol: true })],
    ["compare", (source) => v.compare({ a: source, b: source }, { n: 1e5, rng: rng() })],
  ])("in a rare trial, by %s", (_, run) => {
    const source = v.simulation(() => (Math.random() < 1e-3 ? seedrandom("mine", { global: true }).length : 0));
    expect(() => run(source)).toThrow(ASSIGNED);
  });

  test("before the run, until the function is put back", () => {
    seedrandom("mine", { global: true });
    expect(() => drawsOf(onMath)).toThrow(ASSIGNED);
    Math.random = random;
    expect(drawsOf(onMath)).toEqual(drawsOf(onDraw));
  });
});

test("a generator of the program's own is refused, unless the trial seeds it", () => {
  const own = seedrandom("mine");
  expect(() => drawsOf(v.simulation(() => own()))).toThrow(/does not repeat.*not from another generator/);
  const seeded = v.simulation(() => seedrandom(Math.random())());
  expect(drawsOf(seeded, { n: 50 })).toEqual(drawsOf(seeded, { n: 50 }));
});

test("a spare normal is refused, and follows the seed with repeatable: false", () => {
  const withSpare = (options, normal = randomNormal()) => v.simulation(() => normal(), {}, options);
  expect(() => drawsOf(withSpare())).toThrow(/does not repeat.*spare normal/);
  expect(drawsOf(withSpare({ repeatable: false }))).toEqual(drawsOf(withSpare({ repeatable: false })));
});
