import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { m } from "../../../support/raw-kernel.js";
import { bitsFor } from "../../../../src/core/kernel/tables/alias.ts";
import { fixture } from "../../../support/reference.js";
import { expectClose } from "../../../support/stats.js";
import { zoo } from "../../../support/zoo.js";

const engine = fixture("engine");
const { kernel } = m;
const words = (address, count) => new BigUint64Array(m.u8.buffer, address, count);
const parse = (text) => text.split(" ").map((hex) => BigInt(`0x${hex}`));
const ONES = "ffffffffffffffff ".repeat(4).trim();

// The known-answer vectors of Random123.
test.each([
  ["0 0 0 0", "0 0 0 0", "09218ebde6c85537 55941f5266d86105 4bd25e16282434dc ee29ec846bd2e40b"],
  [ONES, ONES, "29c24097942bba1b 0371bbfb0f6f4e11 3c231ffa33f83a1c cd29113fde32d168"],
  [
    "243f6a8885a308d3 13198a2e03707344 a4093822299f31d0 082efa98ec4e6c89",
    "452821e638d01377 be5466cf34e90c6c be5466cf34e90c6c c0ac29b7c97c50dd",
    "a7e8fde591651bd9 baafd0c30138319b 84a5c1a729e685b9 901d406ccebc1ba4",
  ],
])("Threefry of %s", (counter, key, expected) => {
  const address = m.reserve(4);
  words(address, 4).set(parse(key));
  kernel.threefry(address, address, ...parse(counter));
  expect([...words(address, 4)]).toEqual(parse(expected));
});

test.each(engine.streams)(
  "stream $stream of seed $seed at $position is NumPy's SFC64 in four lanes",
  ({ seed, stream, position, values }) => {
    const rng = v.createRng(seed);
    const sampler = Array.from({ length: stream + 1 }, () => rng.sampler(v.uniform())).at(-1);
    sampler.seek(position);
    expect([...sampler.take(values.length)]).toEqual(values);
  },
);

test("forks, byte seeds and random() follow the specification", () => {
  expect([...v.createRng(42).fork("child").sample(v.uniform(), 8)]).toEqual(engine.fork);
  expect([...v.createRng(Uint8Array.of(1, 2, 3)).sample(v.uniform(), 8)]).toEqual(engine.bytes);
  expect(Array.from({ length: 8 }, v.createRng(42).random)).toEqual(engine.random);
});

test.each([
  ["log", (values, _, n) => kernel.logEach(values, n)],
  ["exp", (values, _, n) => kernel.expEach(values, n, 1)],
  ["sin", (values, spare, n) => kernel.sineCosineEach(values, spare, n)],
  ["cos", (values, spare, n) => (kernel.sineCosineEach(values, spare, n), m.view(values, n).set(m.view(spare, n)))],
])("the vector %s is within 2 ulp of mpmath", (name, apply) => {
  const rows = engine[name];
  const values = m.copyIn(rows.map(([x]) => x));
  apply(values, m.reserve(rows.length), rows.length);
  const errors = rows.map(
    ([, high, low], i) => Math.abs(m.at(values, i) - high - low) / 2 ** (Math.floor(Math.log2(Math.abs(high))) - 52),
  );
  expect(Math.max(...errors)).toBeLessThanOrEqual(2);
});

/** Sets every lane so that its first word is the given one. */
function forceFirstWord(word) {
  const state = words(kernel.ENGINE.value, kernel.ENGINE_BYTES.value / 8);
  state
    .fill(0n)
    .fill(BigInt.asUintN(64, word - 1n), 0, 4)
    .set(
      [3n, 5n, 7n, 11n].map((k) => k * 0x13198a2e03707344n),
      8,
    );
  state.set([BigInt.asUintN(64, word - 1n), 0n, 0x9e3779b97f4a7c15n, 1n, 1n, 1n], 12);
}

test.each([0n, 2n ** 64n - 1n, 2n ** 63n])("the engine word %s gives a finite value in the support", (word) => {
  const out = m.reserve(2048);
  forceFirstWord(word);
  kernel.fillWords(out, 4);
  expect(words(out, 1)[0]).toBe(word);
  for (const [name, d] of Object.entries(zoo(v))) {
    for (const depth of [0, 1e9]) {
      forceFirstWord(word);
      const draws = d.reserve(16);
      d.generate(draws, depth);
      const { min, max } = d.support ?? { min: -Infinity, max: Infinity };
      expect(
        draws.view().every((x) => Number.isFinite(x) && x >= min && x <= max),
        name,
      ).toBe(true);
    }
  }
});

/** The probability of each index, by adding up the columns of the table in whole numbers. */
function aliasMasses(weights) {
  return m.scoped(() => {
    const bits = bitsFor(weights.length),
      table = m.reserve(1 << bits);
    kernel.buildAlias(table, bits, m.copyIn(weights), weights.length);
    const capacity = 1n << BigInt(62 - bits),
      masses = new Array(1 << bits).fill(0n);
    words(table, 1 << bits).forEach((entry, column) => {
      masses[column] += entry >> BigInt(bits);
      masses[Number(entry & BigInt((1 << bits) - 1))] += capacity - (entry >> BigInt(bits));
    });
    return masses.map((mass) => Number(mass) / 2 ** 62);
  });
}

test("an alias table's columns add back up to its weights", () => {
  expectClose(aliasMasses([0.41, 0.27, 0.07, 0.14, 0.11]), [0.41, 0.27, 0.07, 0.14, 0.11, 0, 0, 0], 1e-15);
  expect(aliasMasses([Number.MAX_VALUE, Number.MAX_VALUE])).toEqual([0.5, 0.5]);
  expect(aliasMasses([5e-324])).toEqual([1]);
});

test("a zero weight has no mass at all, so no word can draw it", () => {
  expectClose(aliasMasses([0.33, 0.34, 0, 0.33, 0]), [0.33, 0.34, 0, 0.33, 0, 0, 0, 0], 1e-15);
  const weight = fc.oneof(
    fc.constant(0),
    fc.double({ min: 1e-30, max: 1e30, noNaN: true }),
    fc.integer({ min: 1, max: 4 }),
  );
  const property = fc.property(fc.array(weight, { minLength: 1, maxLength: 200 }), (weights) => {
    const total = weights.reduce((sum, each) => sum + each);
    fc.pre(total > 0);
    aliasMasses(weights).forEach((mass, i) =>
      expectClose(mass, (weights[i] ?? 0) / total, 1e-13, weights[i] ? 1e-18 : 0),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
