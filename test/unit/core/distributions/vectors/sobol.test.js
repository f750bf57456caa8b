import fc from "fast-check";
import * as v from "variates";
import { expect, test } from "vitest";
import { Scrambling } from "../../../../../src/core/distributions/vectors/scramblings.ts";
import { reserveRows, scoped } from "../../../../../src/core/kernel/index.ts";
import { fixture } from "../../../../support/reference.js";
import { expectFit, expectSame, grid, rowsOf } from "../../../../support/stats.js";

const points = (dimension, n, seed = 1) => v.createRng(seed).sample(v.sobol({ dimension }), n);

test.each(Object.entries(fixture("sobol")))(
  "with no scrambling, point %s is SciPy's in all 1,024 dimensions",
  (number, expected) => {
    const point = scoped(() => {
      const rows = reserveRows(1, 1024);
      new Scrambling(0, 1024, (words) => words.fill(0)).fill(rows, Number(number));
      return rows.toArray();
    });
    expect([...point]).toEqual(expected.map((k) => k / 2 ** 17 + 2 ** -53));
  },
);

test("every power of two of points has one in each stratum, and is a net in the first two dimensions", () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 0, max: 12 }),
      fc.integer({ min: 2, max: 40 }),
      (seed, power, dimension) => {
        const n = 2 ** power,
          rows = rowsOf(points(dimension, n, seed), dimension),
          cells = (cellOf) => new Set(rows.map(cellOf)).size;
        for (let d = 0; d < dimension; d++) expect(cells((row) => Math.floor(row[d] * n))).toBe(n);
        for (let k = 1; k <= n; k *= 2)
          expect(cells(([x, y]) => Math.floor(x * k) + k * Math.floor((y * n) / k))).toBe(n);
      },
    ),
    { seed: 1, numRuns: 25 },
  );
});

test("over seeds, a point is uniform and its coordinates are independent", () => {
  const firsts = Array.from({ length: 3000 }, (_, seed) => points(2, 2, seed));
  for (const read of [(p) => p[0], (p) => p[3], (p) => (p[0] + p[1]) % 1, (p) => (p[0] * 2 ** 40) % 1])
    expectFit(firsts.map(read), grid(0, 1, 20), (u) => u);
});

test("it seeks to any point, and stays inside the cube", () => {
  const sampler = v.createRng(1).sampler(v.sobol({ dimension: 3 }));
  sampler.seek(4099);
  expectSame(sampler.take(5), points(3, 5000).subarray(3 * 4099, 3 * 4104));
  for (const start of [2 ** 40, 2 ** 53 - 2048]) {
    sampler.seek(start);
    const far = rowsOf(sampler.take(1024), 3);
    expect(new Set(far.map((row) => Math.floor(1024 * row[2]))).size).toBe(1024);
    expect(far.every((row) => row.every((u) => u > 0 && u < 1))).toBe(true);
  }
});

test("one distribution serves several streams at once", () => {
  const cube = v.sobol({ dimension: 2 }),
    rng = v.createRng(1),
    [first, second] = [rng.sampler(cube), rng.sampler(cube)];
  expectSame(Float64Array.from([0, 1, 2, 3].flatMap(() => (second.take(64), [...first.take(64)]))), points(2, 256));
});

test("a transform keeps the points, and a trial that draws two gets independent ones", () => {
  const cube = v.sobol({ dimension: 20 });
  expectSame(
    v.createRng(1).sample(
      v.transform(cube, (row) => row[19]),
      5000,
    ),
    points(20, 5000).filter((_, i) => i % 20 === 19),
  );
  const sums = v.createRng(1).sample(
    v.simulation((draw) => draw(cube)[0] + draw(cube)[0]),
    20000,
  );
  expectFit(sums, grid(0, 2), v.triangular({ min: 0, mode: 1, max: 2 }).cdf);
});

test("its dimension is checked", () => {
  expect(() => v.sobol({ dimension: 1025 })).toThrow("sobol: dimension must be at most 1024, got 1025");
});
