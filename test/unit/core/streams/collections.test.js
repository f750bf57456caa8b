import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { Z_LIMIT, chiSquareScore, expectFit, expectShare, grid } from "../../../support/stats.js";

/** Checks the frequencies of whole outcomes, and that all `outcomes` of them come up. */
function expectOutcomes(draw, outcomes, massOf = () => 1 / outcomes) {
  const rng = v.createRng(1),
    counts = new Map();
  for (let i = 0; i < 4e4; i++) {
    const key = String(draw(rng));
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  expect(counts.size).toBe(outcomes);
  expect(
    chiSquareScore(
      [...counts.values()],
      [...counts.keys()].map((key) => massOf(key.split(","))),
    ),
  ).toBeLessThan(Z_LIMIT);
}

test("every order is equally likely", () => {
  expectOutcomes((rng) => rng.permutation(4), 24);
  expectOutcomes((rng) => rng.shuffle(["a", "b", "c", "d"]), 24);
});

test("every kind of array is shuffled alike, in place", () => {
  const kinds = fc.constantFrom(Array, Uint8Array, Int16Array, Float32Array, Float64Array);
  const property = fc.property(fc.nat(), fc.nat(5000), kinds, (seed, n, Kind) => {
    const items = Kind.from({ length: n }, (_, i) => i % 251),
      order = v.createRng(seed).permutation(n);
    expect(v.createRng(seed).shuffle(items)).toBe(items);
    expect(items.every((item, i) => item === order[i] % 251) && new Set(order).size === n).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("a shuffle too large for the shared memory moves items the whole way", () => {
  const items = v.createRng(1).shuffle(new Float64Array(4e6).map((_, i) => i));
  expectFit(items.subarray(0, 1e4), grid(0, 4e6), (x) => x / 4e6);
  expect(items.sort().every((item, i) => item === i)).toBe(true);
});

test("every ordered choice is equally likely", () => {
  expectOutcomes((rng) => rng.choice(3, 3), 27);
  expectOutcomes((rng) => rng.choice(5, 3, { replace: false }), 60);
  expectOutcomes((rng) => rng.choice(8, 2, { replace: false }), 56);
});

test.each([1, 1e-320, 1e305])("a weighted choice follows its weights in order, on the scale %d", (scale) => {
  const shares = [1, 0, 2, 3, 4],
    weights = shares.map((share) => share * scale);
  expectOutcomes(
    (rng) => rng.choice(5, 2, { weights }),
    16,
    ([i, j]) => (shares[i] * shares[j]) / 100,
  );
  const mass = ([i, j, k]) =>
    ((((shares[i] / 10) * shares[j]) / (10 - shares[i])) * shares[k]) / (10 - shares[i] - shares[j]);
  expectOutcomes((rng) => rng.choice(5, 3, { weights, replace: false }), 24, mass);
});

test("tiny weights keep their ratio beside a huge one", () => {
  const rng = v.createRng(1);
  const seconds = Array.from(
    { length: 2e4 },
    () => rng.choice(3, 2, { weights: [1e300, 1e-300, 3e-300], replace: false })[1],
  );
  expectShare(seconds, (index) => index === 2, 0.75);
});

test("a choice has the kind of its items, and a count may be huge", () => {
  const rng = v.createRng(1);
  expect([rng.choice(["x"], 2), rng.choice(Int8Array.of(7), 2), rng.choice([], 0, { replace: false })]).toEqual([
    ["x", "x"],
    Int8Array.of(7, 7),
    [],
  ]);
  const picks = rng.choice(1e12, 1e4, { replace: false });
  expect(new Set(picks).size).toBe(1e4);
  expectFit(picks, grid(0, 1e12), (x) => x / 1e12);
});
