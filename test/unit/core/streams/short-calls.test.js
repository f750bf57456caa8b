// A short call takes another path than a long one, and must give the same values.

import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { keptAlias } from "../../../../src/core/streams/kept-weights.ts";

const range = (length, item = (i) => i) => Array.from({ length }, (_, i) => item(i));
const twins = () => [v.createRng(1), v.createRng(1)];

test("choice sees every change to weights that it has a table for", () => {
  const edit = fc.oneof(
    { weight: 3, arbitrary: fc.constant(() => {}) },
    fc.tuple(fc.nat(), fc.nat(50)).map(([place, weight]) => (weights) => {
      weights[1 + (place % (weights.length - 1))] = weight;
    }),
    fc.constant((weights) => weights.push?.(7)),
    fc.constant((weights) => weights.length > 2 && weights.pop?.()),
  );
  const kinds = fc.constantFrom(Array, Float64Array, Uint8Array);
  const edits = fc.array(edit, { minLength: 10, maxLength: 25 });
  const property = fc.property(kinds, fc.integer({ min: 2, max: 40 }), edits, (Kind, size, changes) => {
    const [rng, twin] = twins();
    const weights = Kind.from(range(size, (i) => 1 + i));
    for (const change of changes) {
      change(weights);
      const expected = twin.sample(v.categorical({ weights }), 16);
      expect(rng.choice(weights.length, 16, { weights })).toEqual(expected);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([
  [4, false],
  [5, true],
  [2 ** 18, true],
  [2 ** 18 + 1, false],
])("%i weights get a table when they come again: %s", (size, isKept) => {
  const weights = new Float64Array(size).map((_, i) => i % 7);
  const [rng, twin] = twins();
  for (let call = 0; call < 2; call++)
    expect(rng.choice(size, 9, { weights })).toEqual(twin.sample(v.categorical({ weights }), 9));
  const table = keptAlias("choice", weights);
  expect(table !== undefined).toBe(isKept);
  expect(keptAlias("choice", weights)).toBe(table);
  expect(keptAlias("choice", weights.slice())).toBe(table);
  weights[size - 1]++;
  expect(keptAlias("choice", weights)).toBeUndefined();
});

test.each([
  [-1, "weights[5] must be a non-negative finite number, got -1"],
  [NaN, "weights[5] must be a non-negative finite number, got NaN"],
  ["1", 'weights[5] must be a number, got "1"'],
  [undefined, "weights[5] must be a number, got undefined"],
  [0, "weights must include a positive one"],
])("a kept weight that becomes %j is refused every time, and takes no stream", (bad, message) => {
  const rng = v.createRng(1);
  const weights = [0, 0, 0, 0, 0, 1];
  const choose = () => rng.choice(6, 1, { weights })[0];
  expect(range(3, choose)).toEqual([5, 5, 5]);
  weights[5] = bad;
  for (let call = 0; call < 3; call++) expect(choose).toThrow(message);
  expect(rng.state().streams).toBe(3);
  weights[5] = 2;
  expect(choose()).toBe(5);
});

test.each([0, 1, 2, 5, 6, 33, 2049, 2050])("%i objects, doubles and indices are shuffled alike", (n) => {
  const order = [...v.createRng(1).permutation(n)];
  const rng = v.createRng(1);
  expect(rng.shuffle(range(n, (id) => ({ id }))).map(({ id }) => id)).toEqual(order);
  expect(rng.state().streams).toBe(1);
  expect([...v.createRng(1).shuffle(Float64Array.from(range(n)))]).toEqual(order);
});

test("a shuffle of part of a Buffer leaves the rest alone", () => {
  const bytes = Buffer.from(range(12));
  v.createRng(1).shuffle(bytes.subarray(3, 10));
  expect([...bytes]).toEqual([0, 1, 2, ...Array.from(v.createRng(1).permutation(7), (i) => 3 + i), 10, 11]);
});

test.each([
  [Int8Array, [-128, -1, 0, 127]],
  [Uint8ClampedArray, [0, 128, 255]],
  [Int16Array, [-32768, -1, 32767]],
  [Uint16Array, [0, 65535]],
  [Int32Array, [-(2 ** 31), -1, 2 ** 31 - 1]],
  [Uint32Array, [0, 2 ** 31, 2 ** 32 - 1]],
  [BigInt64Array, [-(2 ** 63), -1, 2 ** 63 - 1024]],
  [BigUint64Array, [0, 2 ** 63, 2 ** 64 - 2048]],
  [Float32Array, [-0.1, 1e-40, 3e38]],
])("fills of any length put the ends of its range in a %o", (Kind, values) => {
  const [sampler, twin] = twins().map((rng) => rng.sampler(v.empirical(values)));
  const asItem = Kind.name.startsWith("Big") ? BigInt : Number;
  for (const n of [1, 2, 3, 7, 16, 17, 0, 1, 300])
    expect(sampler.fill(new Kind(n))).toEqual(Kind.from(twin.take(n), asItem));
});

test.each([1, 16, 17, 2048, 2049])("sampleEach of %i reads its columns before it overwrites them", (n) => {
  const memory = Float64Array.from(range(n + 1));
  const [rng, twin] = twins();
  const expected = twin.sampleEach(v.normal, { mean: range(n), sd: 2 });
  expect(rng.sampleEach(v.normal, { mean: memory.subarray(0, n), sd: 2 }, memory.subarray(1))).toEqual(expected);
});

test.each([1, 2048, 2049])("sampleEach of %i refuses its last element before it writes or takes a stream", (n) => {
  const rng = v.createRng(1);
  const out = new Float64Array(n);
  for (const bad of [-1, "1"]) {
    const sd = range(n, (i) => (i < n - 1 ? 1 : bad));
    expect(() => rng.sampleEach(v.normal, { sd }, out)).toThrow(`sampleEach: sd[${n - 1}] must be`);
  }
  expect([out.some(Boolean), rng.state().streams]).toEqual([false, 0]);
});

test("log densities follow the scale from one distribution to the next", () => {
  for (const sd of [2, 1, 2, 0.5, 0.5, 1])
    expect(v.normal({ sd }).logPdf(0)).toBeCloseTo(-Math.log(sd * 2.5066282746310002), 14);
});
