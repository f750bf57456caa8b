import { inspect } from "node:util";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectFit, expectMean, expectSame, grid } from "../../../support/stats.js";

const first = (rng) => rng.sample(v.uniform(), 4).join();
const viaJson = (value) => JSON.parse(JSON.stringify(value));

describe("seeds", () => {
  const seeds = [
    "a",
    "aa",
    "a\0",
    "",
    "\ud800",
    "\ud801",
    "42",
    42,
    0.1,
    0.9,
    1,
    1 + 2 ** 40,
    0,
    -1,
    1e300,
    2n ** 200n,
    2n ** 200n + 1n,
  ];
  seeds.push(new Uint8Array(0), new Uint8Array(1), new Uint8Array(70000), new Uint8Array(70000).fill(1, 69999));

  test("give different streams, each repeatable", () => {
    const streams = seeds.map((seed) => first(v.createRng(seed)));
    expect(new Set(streams).size).toBe(seeds.length);
    expect(seeds.map((seed) => first(v.restoreRng(viaJson(v.createRng(seed).state()))))).toEqual(streams);
  });

  test("are the same as numbers and as bigints", () => {
    expect([first(v.createRng(42n)), first(v.createRng(-0))]).toEqual([first(v.createRng(42)), first(v.createRng(0))]);
  });

  test("can be read back, from the system and from a fork", () => {
    for (const rng of [v.createRng(), v.createRng(1).fork("x")]) expect(first(v.createRng(rng.seed))).toBe(first(rng));
    expect(v.createRng().seed).not.toBe(v.createRng().seed);
  });

  test("are copied", () => {
    const bytes = Buffer.from([1, 2, 3]),
      rng = v.createRng(bytes);
    bytes.fill(0);
    rng.seed.fill(0);
    expect([...rng.seed]).toEqual([1, 2, 3]);
  });

  test("1 to 10,000 give first uniforms that are uniform, and independent of their neighbours", () => {
    const us = Array.from({ length: 10000 }, (_, i) => v.createRng(i + 1).sample(v.uniform(), 1)[0]);
    expectFit(us, grid(0, 1), (u) => u);
    expectMean(
      us.slice(1).map((u, i) => (u - 0.5) * (us[i] - 0.5)),
      0,
    );
    expectFit(
      us.slice(1).map((u, i) => (u - us[i] + 1) % 1),
      grid(0, 1),
      (u) => u,
    );
  });
});

test("a fork depends on the seed and the label alone", () => {
  const used = v.createRng(1);
  used.sample(v.normal(), 5);
  expect(first(used.fork("a"))).toBe(first(v.createRng(1).fork("a")));
  const family = [
    v.createRng(1),
    ...["a", "1", 1, 2].map((label) => used.fork(label)),
    used.fork(1).fork(2),
    used.fork(2).fork(1),
  ];
  expect(new Set(family.map(first)).size).toBe(family.length);
});

test("samplers, single draws and random() do not disturb each other", () => {
  const busy = v.createRng(3),
    { random } = busy;
  const values = [random(), busy.draw(v.normal()), first(busy), random()];
  const quiet = v.createRng(3);
  expect([first(quiet), quiet.draw(v.normal()), quiet.random(), quiet.random()]).toEqual(
    [2, 1, 0, 3].map((i) => values[i]),
  );
  expect(busy.random).toBe(random);
});

describe("a saved state", () => {
  test("continues bit for bit, later forks and samplers too", () => {
    const rng = v.createRng(42),
      sampler = rng.sampler(v.normal());
    sampler.take(3);
    [0, 1, 2].forEach(() => rng.draw(v.normal()) + rng.random());
    const copies = [v.restoreRng(viaJson(rng.state())), v.restoreSampler(v.normal(), viaJson(sampler.state()))];
    const future = (r, s) => [r.draw(v.normal()), r.random(), first(r), first(r.fork("x")), s.take(50), r.state()];
    expect(future(...copies)).toEqual(future(rng, sampler));
  });

  test.each([
    ["rng", () => v.createRng(1).state(), v.restoreRng],
    ["sampler", () => v.createRng(1).sampler(v.normal()).state(), (state) => v.restoreSampler(v.normal(), state)],
  ])("of a %s is refused if edited, cut short or of an unknown version", (_, save, restore) => {
    const state = save();
    for (const [name, value] of Object.entries(state)) {
      const edited = typeof value === "number" ? value + 1 : value.slice(0, -1) + (value.endsWith("0") ? "1" : "0");
      for (const wrong of [edited, undefined])
        expect(() => restore(viaJson({ ...state, [name]: wrong }))).toThrow(RangeError);
    }
    expect(() => restore({ ...state, version: 2 })).toThrow(/version must be 1, got 2/);
    expect(() => restore(JSON.stringify(state))).toThrow(/parsed from its JSON/);
    expect(restore(Object.fromEntries(Object.entries(state).reverse())).state()).toEqual(state);
  });

  test("is refused with a different distribution", () => {
    const state = v.createRng(1).sampler(v.normal()).state();
    for (const other of [v.normal({ sd: 2 }), v.normal({ method: "polar" }), v.laplace()]) {
      expect(() => v.restoreSampler(other, state)).toThrow(/different distribution/);
    }
    expect(v.restoreSampler(v.normal({ sd: 1, mean: -0 }), state).position).toBe(0);
  });
});

describe("fill", () => {
  const sampler = (d) => v.createRng(1).sampler(d);

  test.each([
    Int8Array,
    Uint8Array,
    Uint8ClampedArray,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    BigInt64Array,
    BigUint64Array,
    Float32Array,
  ])("gives the same values in a %o", (Kind) => {
    const d = v.poisson({ lambda: 20 });
    expectSame(Float64Array.from(sampler(d).fill(new Kind(5000)), Number), sampler(d).take(5000));
  });

  test("keeps negative and huge integers in 64 bits", () => {
    const d = v.integers({ min: -Number.MAX_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER });
    expect([...sampler(d).fill(new BigInt64Array(50))]).toEqual([...sampler(d).take(50)].map(BigInt));
  });

  test.each([
    [v.geometric({ p: 0.03 }), Uint8Array],
    [v.integers({ min: -1, max: 9000 }), Uint32Array],
    [v.integers({ min: 0, max: 2 ** 24 + 9000 }), Float32Array],
    [v.pareto({ shape: 0.1 }), Float32Array],
  ])("refuses a value that does not fit, and changes nothing (%#)", (d, Kind) => {
    const own = sampler(d),
      out = new Kind(1e5);
    expect(() => own.fill(out)).toThrow(/fill: draw \d+ is .* does not fit in a/);
    expect([own.position, out.some((x) => x !== 0)]).toEqual([0, false]);
  });

  test("never rounds onto max", () => {
    const narrow = v.uniform({ min: 1, max: 1 + 2 ** -21 });
    const box = v.uniformBox({ min: [1, 1], max: [1 + 2 ** -21, 1 + 2 ** -21] });
    for (const d of [narrow, box, v.mixture({ components: [narrow] })]) {
      expect(new Set(sampler(d).fill(new Float32Array(1e4)))).toEqual(
        new Set([0, 1, 2, 3].map((k) => 1 + k * 2 ** -23)),
      );
    }
    expect(sampler(v.uniform()).fill(new Float32Array(6e7)).includes(1)).toBe(false);
    const steps = sampler(v.uniform({ min: 1, max: 1 + 2 ** -50 }))
      .take(1e4)
      .map((x) => (x - 1) * 2 ** 52);
    expect(Math.max(...steps)).toBe(3);
    expectFit(steps, [0, 1, 2], (k) => (k + 1) / 4);
  });
});

test("draws that were kept stay intact", () => {
  const sampler = v.createRng(1).sampler(v.normal());
  const kept = sampler.take(10),
    copy = kept.slice();
  sampler.take(1e7);
  expectSame(kept, copy);
});

test("a stream ends at 2^53 − 1", () => {
  const sampler = v.createRng(1).sampler(v.normal());
  sampler.seek(Number.MAX_SAFE_INTEGER - 2);
  expect([sampler.next(), sampler.next()].every(Number.isFinite)).toBe(true);
  expect(() => sampler.next()).toThrow(/a stream ends/);
});

test("distributions copy their arrays and cannot be changed", () => {
  const weights = Float64Array.of(1, 0),
    d = v.categorical({ weights });
  weights.reverse();
  d.support.max = 9;
  expect([d.mean, d.support.max, v.createRng(1).draw(d)]).toEqual([0, 0, 0]);
  expect(() => (d.mean = 3)).toThrow(TypeError);
});

describe("sampleEach", () => {
  test("gives each element its own parameters, and broadcasts numbers", () => {
    const mean = Float64Array.from({ length: 5000 }, (_, i) => 100 * i);
    const draws = v.createRng(1).sampleEach(v.normal, { mean, sd: 2 });
    expectMean(
      draws.map((x, i) => (x - mean[i]) ** 2),
      4,
    );
    const lambda = Array.from({ length: 1e5 }, (_, i) => [0.5, 9, 12, 4000][i % 4]);
    expectMean(
      v
        .createRng(1)
        .sampleEach(v.poisson, { lambda })
        .map((k, i) => (k - lambda[i]) ** 2 / lambda[i]),
      1,
    );
  });

  test("may write over its own parameters", () => {
    const all = Float64Array.from({ length: 5001 }, (_, i) => i);
    const expected = v.createRng(1).sampleEach(v.normal, { mean: all.slice(0, 5000) });
    expectSame(v.createRng(1).sampleEach(v.normal, { mean: all.subarray(0, 5000) }, all.subarray(1)), expected);
  });
});

test("a distribution's functions work apart from it", () => {
  const { pdf, cdf, isf } = v.exponential();
  expect([[0, Infinity].map(cdf), isf(1)]).toEqual([[0, 1], 0]);
  expect(v.rejection({ target: pdf, proposal: v.exponential({ rate: 0.5 }) }).bound).toBeCloseTo(2, 2);
  expect([[0.5], [2]].map(v.uniformBox({ min: [0], max: [1] }).logPdf).map(Math.exp)).toEqual([1, 0]);
});

test("distributions and summaries show what they hold", () => {
  expect(inspect(v.poisson({ lambda: 2 }))).toBe("{ distribution: 'poisson', params: { lambda: 2 } }");
  const figures = { n: 3, mean: 2, variance: 1, sd: 1, standardError: Math.sqrt(1 / 3), min: 1, max: 3 };
  const running = v.createSummary();
  running.add([1, 2, 3]);
  expect([{ ...v.summarize([1, 2, 3]) }, JSON.parse(JSON.stringify(running))]).toEqual([figures, figures]);
  expect(inspect(running)).toContain("mean: 2");
});
