// Tables that do not all fit in the kernel's cache.

import * as v from "variates";
import { afterEach, expect, test, vi } from "vitest";
import { Instance } from "../../src/core/kernel/instance.ts";

afterEach(() => vi.restoreAllMocks());

const uniforms = (seed, length) => v.createRng(seed).sample(v.uniform(), length);
const rising = (length) => Float64Array.from({ length }, (_, i) => i / (length - 1));

/** Each has a table of about 1 MB, so that 14 of them overflow the cache. */
const KINDS = {
  weights: (seed) => v.categorical({ weights: uniforms(seed, 1e5) }),
  data: (seed) => v.empirical(uniforms(seed, 1e5)),
  inversion: (seed) => v.categorical({ weights: uniforms(seed, 3e4), method: "inversion" }),
  pieces: (seed) => v.piecewiseLinear({ x: uniforms(seed, 15000).sort(), cdf: rising(15000) }),
  rows: (seed) => v.jointTable({ rows: Array.from({ length: 50 }, (_, i) => uniforms(seed + 100 * i, 2000)) }),
};

test.each(Object.keys(KINDS))("tables of %s that take turns stop being copied, and draw the same", (kind) => {
  const distributions = Array.from({ length: 14 }, (_, seed) => KINDS[kind](seed));
  const round = () => distributions.flatMap((distribution) => [...v.createRng(1).sample(distribution, 3)]).join();
  const cache = vi.spyOn(Instance.prototype, "cache");
  const first = round();
  expect(cache.mock.calls.length).toBeGreaterThanOrEqual(14);
  for (let i = 0; i < 4; i++) expect(round()).toBe(first);
  cache.mockClear();
  expect(round()).toBe(first);
  expect(cache).not.toHaveBeenCalled();
});

test("so do the tables of built-in families, whose tails still follow their own parameters", () => {
  const distributions = [v.poisson({ lambda: 1e6 }), v.gamma({ shape: 0.5 }), v.truncated(v.cauchy(), { max: 3 })];
  const cache = vi.spyOn(Instance.prototype, "cache");
  function round() {
    for (let seed = 0; seed < 5; seed++) v.createRng(1).draw(v.empirical(uniforms(seed, 2.5e5)));
    cache.mockClear();
    return distributions.map((distribution) => {
      const sampler = v.createRng(1).sampler(distribution);
      sampler.seek(1e9);
      return sampler.take(1500).join();
    });
  }
  const first = round();
  expect(cache).toHaveBeenCalledTimes(3);
  for (let i = 0; i < 3; i++) expect(round()).toEqual(first);
  expect(cache).not.toHaveBeenCalled();
});

test("a table that repays its copies stays in the cache", () => {
  const kept = v.categorical({ weights: uniforms(0, 1000) });
  const cache = vi.spyOn(Instance.prototype, "cache");
  for (let round = 0; round < 4; round++) {
    for (let seed = 0; seed < 5; seed++) v.createRng(1).draw(v.empirical(uniforms(seed, 2.5e5)));
    cache.mockClear();
    v.createRng(1).sample(kept, 2000);
    expect(cache).toHaveBeenCalledTimes(1);
  }
});

test("tables that fill more than one overflow instance draw the same", () => {
  const components = Array.from({ length: 18 }, (_, seed) => v.empirical(uniforms(seed, 2.5e5)));
  const mixture = v.mixture({ components });
  const first = v.createRng(1).sample(mixture, 256);
  for (let i = 0; i < 2; i++) expect(v.createRng(1).sample(mixture, 256)).toEqual(first);
});
