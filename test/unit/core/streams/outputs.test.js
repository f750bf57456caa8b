// Arrays that are filled: of other kinds than doubles, and those that share memory with an input.

import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";

const sampler = (distribution) => v.createRng(1).sampler(distribution);

test("fills of floats in any pieces are the doubles, rounded", () => {
  const rows = v.uniformSphere({ dimension: 3 });
  const counts = fc.array(fc.oneof(fc.nat(5), fc.nat(3000), fc.constantFrom(10922, 10923)), { maxLength: 6 });
  const property = fc.property(counts, (pieces) => {
    const floats = sampler(rows);
    const doubles = sampler(rows);
    for (const count of pieces) {
      const wanted = Float32Array.from(doubles.take(count));
      expect(floats.fill(new Float32Array(3 * count)).every((x, i) => x === wanted[i])).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("small fills that might not fit draw each value once", () => {
  let calls = 0;
  const counted = v.fromQuantile((u) => {
    calls++;
    return -Math.log(u);
  });
  const own = sampler(counted);
  calls = 0;
  for (let i = 0; i < 1024; i++) own.fill(new Float32Array(4));
  expect(calls).toBe(4096);
});

test.each([200, 32768, 32769])("a draw that does not fit leaves %i values and the position as they were", (length) => {
  const own = sampler(v.categorical({ weights: [49, 1], values: [1, 300] }));
  const misfit = own.take(length).indexOf(300);
  const out = new Uint8Array(length).fill(7);
  own.seek(0);
  expect(() => own.fill(out)).toThrow(`fill: draw ${misfit} is 300, which does not fit in a Uint8Array`);
  expect([out.every((x) => x === 7), own.position]).toEqual([true, 0]);
  expect(own.fill(new Uint16Array(length))[misfit]).toBe(300);
});

test("sampleEach reads parameters as they were, through any handle of the memory that it writes", () => {
  const length = 5000;
  const property = fc.property(fc.nat(length), fc.nat(length), fc.boolean(), (from, to, isCloned) => {
    const memory = new SharedArrayBuffer(16 * length);
    const mean = new Float64Array(memory, 8 * from, length);
    const out = new Float64Array(isCloned ? structuredClone(memory) : memory, 8 * to, length);
    mean.set(mean.map((_, i) => 100 * i));
    const wanted = v.createRng(1).sampleEach(v.normal, { mean: mean.slice() });
    v.createRng(1).sampleEach(v.normal, { mean }, out);
    expect(out.every((x, i) => x === wanted[i])).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 40, examples: [[0, 1, true]] });
});
