// A trial or a function with state, or with randomness of its own, is refused. One whose side effects reach no result is not.

import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose, expectSame } from "../../../support/stats.js";

const options = (n, more) => ({ n, rng: v.createRng(1), ...more });
const REFUSED = /does not repeat/;
/** Randomness that is not the trial's own, and is seeded so that the tests repeat. */
const outside = (seed = 9) => v.createRng(seed).random;

/** Normals by pairs, of which the second is kept for the next call. */
function withSpare() {
  let spare;
  return (draw) => {
    const kept = spare;
    spare = kept === undefined ? draw.normal() : undefined;
    return kept ?? draw.normal();
  };
}

/** Cards from a shoe that lasts from trial to trial. */
function dealer(size = 52) {
  let shoe = [];
  return (draw) => {
    if (shoe.length === 0) shoe = Array.from({ length: size }, (_, card) => card % 13);
    return shoe.splice(draw.integers({ min: 0, max: shoe.length - 1 }), 1)[0];
  };
}

const FAULTS = {
  "a parameter that is changed": () => v.simulation((d, { s }) => (s[0] -= d.poisson({ lambda: 3 })), { s: [100] }),
  "an outer total": (total = 0) => v.simulation((d) => (total += d.normal())),
  "randomness of its own": (random = outside()) => v.simulation((d) => d.normal() + random()),
  "a spare normal": () => v.simulation(withSpare()),
  "a shoe of cards": () => v.simulation(dealer()),
  "a purse that the first trial spends": () =>
    v.simulation(
      (d, { purse }) => {
        let bets = 0;
        for (; purse.cash > 0; bets++) purse.cash -= d.exponential();
        return bets;
      },
      { purse: { cash: 10 } },
    ),
  "a list that runs out": (list = [5]) => v.simulation((d) => list.pop().valueOf() + d.uniform()),
  "a record that is seldom broken": (best = 0) => v.simulation((d) => (best = Math.max(best, d.uniform()))),
  "state that starts late": (calls = 0) => v.simulation((d) => d.normal() + Math.max(0, ++calls - 300)),
};

const PATHS = {
  simulate: (sim) => v.simulate(sim, options(1000)),
  sample: (sim) => v.createRng(1).sample(sim, 1000),
  fill: (sim) => v.createRng(1).sampler(sim).fill(new Float32Array(1000)),
  next: (sim, sampler = v.createRng(1).sampler(sim)) => Array.from({ length: 1000 }, () => sampler.next()),
  expectation: (sim) => v.expectation(sim, (x) => x, options(1000)),
  estimate: (sim) => v.estimate(v.simulate.model(sim), options(1000)),
  sobol: (sim) => v.simulate(sim, options(1024, { sobol: true })),
  latinHypercube: (sim) => v.simulate(sim, options(1024, { latinHypercube: true })),
  compare: (sim) => v.compare({ clean: v.simulation((d) => d.normal()), sim }, options(1000)),
  tailProbability: (sim) => v.tailProbability(sim, (x) => x, options(4000, { above: 1e6 })),
  sobolIndices: (sim) => v.sobolIndices({ sim, z: v.normal() }, ({ sim, z }) => sim + z, options(512)),
  mixture: (sim) => v.createRng(1).sample(v.mixture({ components: [0, sim] }), 2000),
  "another trial": (sim) =>
    v.simulate(
      v.simulation((d) => d(sim)),
      options(1000),
    ),
};

describe.each(Object.entries(PATHS))("%s", (_, run) => {
  test.each(Object.entries(FAULTS))("refuses %s", async (_, make) => {
    await expect(async () => run(make())).rejects.toThrow(REFUSED);
  });
});

describe("a replay", () => {
  test("names the trial, the field, both values and the way out", () => {
    let calls = 0;
    const counting = v.simulation((d) => ({ x: d.normal(), late: Math.floor(++calls / 20) }));
    expect(() => v.simulate(counting, options(16))).toThrow(
      /^simulation: trial 0 does not repeat: on the same draws it returned 0 and then 1 for late\. .*\{ repeatable: false \}$/,
    );
  });

  test("finds a spare normal that a whole batch leaves as it found it", () => {
    const normal = withSpare();
    // Only the trials of a run use it, and its first block has 16 of them.
    let isInRun = false;
    const sim = v.simulation((d) => (isInRun ? normal(d) : 0));
    isInRun = true;
    expect(() => v.simulate(sim, options(16))).toThrow(REFUSED);
  });

  test.each([
    [0.01, 1e4],
    [1e-3, 1e5],
    [1e-4, 4e5],
  ])("finds an event of its own with a chance of %d, in %d trials", (chance, n) => {
    for (const seed of [1, 2, 3]) {
      const random = outside(seed);
      const sim = v.simulation((d) => ({ cost: d.normal(), failed: random() < chance }));
      expect(() => v.createRng(1).sample(sim, n)).toThrow(/for failed/);
    }
  });

  test("comes in a later run too, and its refusal lasts", () => {
    const random = outside();
    let noise = 0;
    const sim = v.simulation((d) => d.normal() + noise * random());
    v.createRng(1).sample(sim, 1e5);
    noise = 1;
    for (let run = 0; run < 2; run++) expect(() => v.simulate(sim, options(100))).toThrow(REFUSED);
  });

  test("passes a tally, a cache, scratch space and a variable that changes between calls", () => {
    const tally = [0, 0];
    let shift = 0;
    const sim = v.simulation(
      (d, { cache, scratch }) => {
        const k = d.poisson({ lambda: 4 });
        if (!cache.has(k)) cache.set(k, Math.sqrt(k));
        tally[k % 2]++;
        scratch[0] = cache.get(k);
        return scratch[0] + shift;
      },
      { cache: new Map(), scratch: [0] },
    );
    const expected = v.createRng(1).sample(
      v.simulation((d) => Math.sqrt(d.poisson({ lambda: 4 }))),
      8192,
    );
    const sampler = v.createRng(1).sampler(sim);
    expectSame(sampler.take(4096), expected.subarray(0, 4096));
    shift = 1;
    expectSame(
      sampler.take(4096),
      expected.subarray(4096).map((x) => x + 1),
    );
  });

  test("passes infinite results, and results that differ in their last bits", () => {
    let calls = 0;
    const sim = v.simulation((d) => [1 / d.bernoulli({ p: 0.5 }), d.uniform() * (1 + (++calls % 3) * Number.EPSILON)]);
    expect(v.createRng(1).sample(sim, 500)).toHaveLength(1000);
  });

  test.each([
    [100, 0.2],
    [1000, 0.05],
    [1e5, 0.005],
  ])("of %d trials adds under %d of them", (n, share) => {
    let calls = 0;
    const sim = v.simulation((d) => d.normal() + 0 * ++calls);
    v.createRng(1).sample(sim, n);
    expect(calls - n).toBeGreaterThan(Math.sqrt(n) / 2);
    expect(calls - n).toBeLessThan(share * n);
  });

  test("of many rare events adds under 2% to a long run", () => {
    let calls = 0;
    const sim = v.simulation((d) => {
      const u = d.uniform() + 0 * ++calls;
      return [1e-2, 1e-3, 3e-4, 1e-4, 3e-5, 0].map((chance) => u < chance);
    });
    v.createRng(1).sample(sim, 1e5);
    expect(calls).toBeLessThan(1.02e5);
  });

  test("changes no value of any kind of draw", () => {
    const rows = v.dirichlet({ alpha: [1, 2] });
    const inner = v.simulation((d) => d.gamma({ shape: 2 }));
    const trial = (d) =>
      d.normal() + d.gamma({ shape: 1 + d.uniform() }) + d.poisson({ lambda: 3 }) + d(rows)[0] + d(inner);
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 1, max: 1500 }), (seed, n) => {
        const [replayed, once] = [true, false].map((repeatable) => {
          const sim = v.simulation(trial, {}, { repeatable });
          return v.createRng(seed).sample(v.independent([sim, v.normal()]), n);
        });
        expectSame(replayed, once);
      }),
      { seed: 1, numRuns: 8 },
    );
  });
});

describe("a plain function", () => {
  const STUDIES = {
    expectation: (fn) => v.expectation(v.normal(), fn, options(2000)),
    "expectation under sobol": (fn) => v.expectation(v.normal(), fn, options(2048, { sobol: true })),
    "a block function": (fn) =>
      v.expectation(v.normal(), { block: (draws, out) => out.set(draws.map(fn)) }, options(2000)),
    "a control": (fn) => v.expectation(v.normal(), Math.abs, options(2000, { controls: [{ fn, mean: 0 }] })),
    integrate: (fn) => v.integrate(fn, options(2000, { min: 0, max: 1 })),
    probability: (fn) => v.probability(v.normal(), (x) => fn(x) > 1, options(2000)),
    tailProbability: (fn) => v.tailProbability(v.normal(), fn, options(4000, { above: 3 })),
    sobolIndices: (fn) => v.sobolIndices({ a: v.normal(), unused: v.normal() }, ({ a }) => fn(a), options(512)),
    transform: (fn) => v.createRng(1).sample(v.transform(v.normal(), fn), 100),
    "transform to rows": (fn) =>
      v.createRng(1).sample(
        v.transform(v.normal(), (x) => [x, fn(x)], { dimension: 2 }),
        100,
      ),
  };

  test.each(Object.entries(STUDIES))("in %s must repeat, but may keep a tally", (_, run) => {
    const random = outside();
    let total = 0;
    expect(() => run((x) => x + random())).toThrow(REFUSED);
    expect(() => run((x) => x + ++total / 100)).toThrow(REFUSED);
    expect(JSON.stringify(run((x) => x + 0 * ++total))).toBe(JSON.stringify(run((x) => x + 0)));
  });

  test("is refused with the point and both values", () => {
    let calls = 0;
    expect(() => v.sobolIndices({ a: 2 }, () => Math.min(++calls, 20), options(256))).toThrow(
      /^sobolIndices: fn does not repeat: it returned 16 and then 17 at \{ a: 2 \}\./,
    );
  });

  test("is refused for an event of its own, however rare", () => {
    let calls = 0;
    expect(() => v.probability(v.normal(), () => ++calls === 177777, options(2e5))).toThrow(REFUSED);
  });

  test("may change the row that it is lent", () => {
    const triple = v.independent([v.uniform(), v.uniform(), v.uniform()]);
    const { value, standardError } = v.expectation(triple, (row) => row.sort()[2], options(1e4));
    expectClose(value, 0.75, 0, 4 * standardError);
  });
});

describe("repeatable: false", () => {
  const stateful = (trial = dealer(), params = {}) => v.simulation(trial, params, { repeatable: false });

  test("runs each trial once and in turn, however the draws are asked for", () => {
    let calls = 0;
    const sampler = v.createRng(1).sampler(stateful(() => calls++));
    const taken = [...sampler.take(3), ...sampler.take(4094), sampler.next(), ...sampler.take(900)];
    expect(taken).toEqual(Array.from({ length: 4998 }, (_, i) => i + 1));
    calls = 0;
    expect(
      v.simulate(
        stateful(() => calls++),
        options(3000),
      ).summary.max,
    ).toBe(3000);
    expect(calls).toBe(3001);
  });

  test("does not hide a failure by running its trials again", () => {
    let calls = 0;
    const sampler = v.createRng(1).sampler(stateful(() => (++calls === 10 ? NaN : calls)));
    expect(() => sampler.take(3)).toThrow("simulation: a trial returned NaN");
  });

  test("gives errors that allow for dependence", () => {
    let level = 0;
    const drifting = stateful((d) => (level = 0.9 * level + d.normal()));
    // The mean of n values of an AR(1) has the error 1 / ((1 − φ) √n), which is 4.4 times that of independent ones.
    expectClose(v.simulate(drifting, options(4e4)).summary.standardError, 0.05, 0.3);
  });

  test("is kept by with, and by what is built on it", () => {
    const sim = stateful(dealer(), { decks: 1 });
    for (const built of [sim.with({ decks: 2 }), v.transform(sim, Math.abs), v.mixture({ components: [0, sim] })]) {
      expect(v.simulate(built, options(500)).n).toBe(500);
      expect(() => v.createRng(1).sampler(built).seek(5)).toThrow(/repeatable: false/);
    }
    expect(String(sim)).toMatch(/, \{ decks: 1 \}, \{ repeatable: false \}\)$/);
  });

  test.each([
    ["a saved state", (sim) => v.createRng(1).sampler(sim).state()],
    ...["sobol", "latinHypercube", "compare", "tailProbability", "sobolIndices"].map((name) => [name, PATHS[name]]),
    [
      "resume",
      async (sim) => {
        let resume;
        await v.estimate(v.simulate.model(sim), options(100, { onProgress: (p) => (resume = p.checkpoint) }));
        return v.estimate(v.simulate.model(sim), { resume });
      },
    ],
  ])("is refused by %s", async (_, run) => {
    await expect(async () => run(stateful())).rejects.toThrow(/repeatable: false/);
  });

  test("must be true or false, and is the only option", () => {
    expect(() => v.simulation(() => 1, {}, { repeatable: 0 })).toThrow(/repeatable must be true or false, got 0/);
    expect(() => v.simulation(() => 1, {}, { repeatible: false })).toThrow(/unknown parameter "repeatible"/);
  });
});
