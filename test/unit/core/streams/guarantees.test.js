// The guarantees, as properties of every distribution and method.

import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectSame } from "../../../support/stats.js";
import { zoo } from "../../../support/zoo.js";

const starts = fc.oneof(
  fc.nat(100),
  fc.integer({ min: 16000, max: 16384 }),
  fc.maxSafeNat().map((n) => Math.floor(n / 2)),
);
const steps = fc.array(fc.tuple(fc.constantFrom("take", "fill", "next", "blocks", "restore", "seek"), fc.nat(150)), {
  minLength: 3,
  maxLength: 8,
});
const viaJson = (value) => JSON.parse(JSON.stringify(value));

function at(d, seed, position) {
  const sampler = v.createRng(seed).sampler(d);
  sampler.seek(position);
  return sampler;
}

describe.each(Object.entries(zoo(v)))("%s", (name, d) => {
  const width = d.dimension ?? 1;
  const numRuns = name.includes("inversion") ? 3 : 8;

  test("gives the same bits in any batches, after any seek, and through a saved state", () => {
    const property = fc.property(fc.integer(), starts, steps, (seed, start, plan) => {
      const total = plan.reduce((sum, [, n]) => sum + n, 0);
      const pieces = [];
      let sampler = at(d, seed, start);
      for (const [how, n] of plan) {
        const { position } = sampler;
        if (how === "restore") sampler = v.restoreSampler(d, viaJson(sampler.state()));
        if (how === "seek") [position + 5000, position].forEach((to, i) => (sampler.seek(to), i || sampler.next()));
        if (how === "next")
          for (let i = 0; i < n; i++) pieces.push(...(d.dimension ? sampler.next() : [sampler.next()]));
        else if (how === "blocks") sampler.forEachBlock(n, (block) => pieces.push(...block));
        else if (how === "fill")
          pieces.push(...sampler.fill(new Float64Array(new SharedArrayBuffer(8 * (n * width + 3))).subarray(3)));
        else pieces.push(...sampler.take(n));
      }
      expect(sampler.position).toBe(start + total);
      expectSame(Float64Array.from(pieces), at(d, seed, start).take(total));
    });
    fc.assert(property, { seed: 7, numRuns });
  });

  test("gives the same bits whatever was drawn before, and from a copy made anew", () => {
    const n = name.includes("inversion") ? 2100 : 20000;
    const whole = at(d, 5, 0).take(n);
    const plain = (() => {
      try {
        return v.fromJSON(viaJson(d));
      } catch (error) {
        expect(error.message).toMatch(/holds a function/);
        return d;
      }
    })();
    for (const from of [n - 100, 1000, 0])
      expectSame(at(plain, 5, from).take(100), whole.subarray(from * width, (from + 100) * width));
    expect(v.restoreSampler(plain, at(d, 5, 3).state()).position).toBe(3);
  });
});

test("a table that is pushed out of the cache gives the same draws", () => {
  const d = v.gamma({ shape: 2 });
  const expected = at(d, 1, 1e6).take(5000);
  const sampler = at(d, 1, 1e6);
  for (let i = 0; i < 5; i++) {
    expectSame(sampler.take(1000), expected.subarray(1000 * i, 1000 * (i + 1)));
    for (let shape = 3; shape < 40; shape++) at(v.gamma({ shape }), 2, 1e6).next();
  }
});

test("a block's view lasts while its callback draws from other samplers", () => {
  const rng = v.createRng(1);
  const expected = v.createRng(1).sample(v.normal(), 5000);
  const seen = [];
  rng.sampler(v.normal()).forEachBlock(5000, (block) => {
    rng.sampler(v.beta({ alpha: 2, beta: 3 })).forEachBlock(40000, (inner) => inner.fill(0));
    seen.push(...block);
  });
  expectSame(Float64Array.from(seen), expected);
});

test("a callback that draws from the library, or throws, harms nothing", () => {
  const other = v.createRng(9);
  let fail = false;
  const build = (noisy) =>
    v.mixture({
      components: [
        v.rejection({
          target(x) {
            if (noisy) other.draw(v.gamma({ shape: 1 + x }));
            if (noisy && fail) throw new Error("no");
            return x;
          },
          proposal: v.uniform(),
        }),
        v.normal(),
      ],
    });
  const sampler = v.createRng(1).sampler(build(true));
  fail = true;
  for (let i = 0; i < 3000; i++) expect(() => sampler.take(3000)).toThrow(/target threw at x = 0\.\d+: no/);
  fail = false;
  expectSame(sampler.take(3000), v.createRng(1).sample(build(false), 3000));
});
