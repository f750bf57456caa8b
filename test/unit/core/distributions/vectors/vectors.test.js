import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import {
  expectClose,
  expectFit,
  expectJointMoments,
  expectMean,
  expectShare,
  expectTrials,
  grid,
  rowsOf,
} from "../../../../support/stats.js";
import { zoo } from "../../../../support/zoo.js";

const { log, sqrt, PI } = Math;
const sample = (d, n = 1e5) => v.createRng(1).sample(d, n);
const rows = (d, n) => rowsOf(sample(d, n), d.dimension);
const sum = (row) => row.reduce((total, x) => total + x);
const COVARIANCE = [
  [4, 2, -2],
  [2, 2, 1],
  [-2, 1, 6],
];
const CORRELATION = [
  [1, 0.8],
  [0.8, 1],
];

/** B·Bᵀ, flat, for the rows of B. */
const gram = (b) => b.flatMap((x) => b.map((y) => x.reduce((total, value, k) => total + value * y[k], 0)));

const withMoments = Object.entries(zoo(v)).filter(
  ([name, d]) => d.dimension && !/conditionals|Region|rejection|transform/.test(name),
);

test.each(withMoments)("%s has the mean and covariance that it states", (_, d) => {
  expectJointMoments(sample(d, d.dimension > 8 ? 1e4 : 1e5), d.mean, d.covariance);
});

describe("cholesky", () => {
  test("of the worked examples", () => {
    expectClose(v.cholesky(COVARIANCE), [2, 0, 0, 1, 1, 0, -1, 2, 1], 1e-14);
    expectClose(v.cholesky(Float32Array.of(4, 2, 2, 2)), [2, 0, 1, 1], 1e-14);
    expectClose(v.cholesky(CORRELATION), [1, 0, 0.8, 0.6], 1e-15);
  });

  test("gives back any matrix of any rank, on any scales", () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 14 }),
      fc.integer({ min: 1, max: 14 }),
      fc.nat(),
      (size, rank, seed) => {
        const rng = v.createRng(seed);
        const b = Array.from({ length: size }, () => [
          ...rng.sample(v.normal({ sd: rng.choice([0, 1e-60, 1e-8, 1, 1, 1e40], 1)[0] }), rank),
        ]);
        const matrix = gram(b),
          factor = rowsOf(v.cholesky(matrix), size).map((row) => [...row]);
        expect(factor.every((row, i) => row[i] >= 0 && row.slice(i + 1).every((x) => x === 0))).toBe(true);
        const scale = (i) => sqrt(matrix[i * (size + 1)]);
        gram(factor).forEach((x, cell) =>
          expectClose(x, matrix[cell], 0, 1e-10 * scale(Math.floor(cell / size)) * scale(cell % size)),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 400 });
  });
});

describe("multivariateNormal", () => {
  test("is normal along any direction, and has SciPy's density", () => {
    const d = v.multivariateNormal({ mean: [1, 2, 3], covariance: COVARIANCE });
    expectFit(
      rows(d).map(([x, y, z]) => (x - y + z - 2) / sqrt(2)),
      grid(-4, 4),
      (z) => v.normal().cdf(z),
    );
    expectClose(d.logPdf([3, 3, 3]), -1.5 * log(2 * PI) - log(2) - 1, 1e-14);
  });

  test("accepts a singular covariance, and keeps a tiny variance beside a huge one", () => {
    expect(
      rows(
        v.multivariateNormal({
          covariance: [
            [1, 1],
            [1, 1],
          ],
        }),
        1000,
      ).every(([x, y]) => x === y && x !== 0),
    ).toBe(true);
    const covariance = [1e20, 0.5, 0.5, 1e-20];
    expectJointMoments(sample(v.multivariateNormal({ covariance })), [0, 0], covariance);
  });

  test.each([1, 2, 4, 5, 7, 13, 130, 2000])(
    "is a random walk in %i dimensions, for the covariance min(i, j)",
    (size) => {
      const covariance = new Float64Array(size * size).map(
        (_, cell) => 1 + Math.min(Math.floor(cell / size), cell % size),
      );
      const n = Math.ceil(3e4 / size);
      const noise = sample(
        v.multivariateNormal({ covariance: covariance.map((_, cell) => (cell % (size + 1) === 0 ? 1 : 0)) }),
        n,
      );
      const steps = sample(v.multivariateNormal({ covariance }), n).map((x, i, all) => (i % size ? x - all[i - 1] : x));
      expect(steps.every((step, i) => Math.abs(step - noise[i]) < 1e-7)).toBe(true);
      expectFit(noise, grid(-3, 3), (z) => v.normal().cdf(z));
    },
  );
});

test("the multivariate t shares one scale across its row", () => {
  const d = v.multivariateT({ df: 4, location: [1, 1], scale: [1, 0, 0, 1] });
  expectFit(
    rows(d).map(([x, y]) => (x - 1) ** 2 + (y - 1) ** 2),
    grid(0, 30),
    (r2) => 1 - (1 + r2 / 4) ** -2,
  );
  expectClose(d.logPdf([1, 3]), -log(2 * PI) - 3 * log(2), 1e-14);
});

test("correlated variables keep the shape of their distribution", () => {
  const d = v.correlated(v.uniform(), { covariance: CORRELATION });
  expectFit(
    rows(d).map(([x, y]) => (y - 0.8 * x) / 0.6),
    grid(-1.7, 1.7),
    (z) => 0.5 + z / sqrt(12),
  );
  expectClose(d.logPdf([0, 0]), -log(12 * 0.6), 1e-14);
});

test("a Gaussian copula has its marginals, and the quadrant probability of its correlation", () => {
  const d = v.gaussianCopula({ correlation: CORRELATION, marginals: [v.exponential(), v.bernoulli({ p: 0.5 })] });
  const draws = rows(d);
  expectFit(
    draws.map(([x]) => x),
    grid(0, 6),
    (x) => 1 - Math.exp(-x),
  );
  expectShare(draws, ([x, y]) => x > log(2) && y === 1, 0.25 + Math.asin(0.8) / (2 * PI));
  const logs = v.gaussianCopula({ correlation: CORRELATION, marginals: [v.logNormal(), v.logNormal()] });
  expectClose(logs.covariance[1], Math.E * Math.expm1(0.8), 1e-8);
  expectClose(
    logs.logPdf([2, 0.5]),
    v.multivariateNormal({ covariance: CORRELATION }).logPdf([log(2), log(0.5)]),
    1e-12,
  );
});

describe("dirichlet", () => {
  test("has beta margins, and is neutral", () => {
    const d = v.dirichlet({ alpha: [1, 2, 3] }),
      draws = rows(d);
    expectFit(
      draws.map(([x]) => x),
      grid(0, 1),
      (x) => 1 - (1 - x) ** 5,
    );
    expectMean(
      draws.map(([x, y]) => (x - 1 / 6) * (y / (1 - x) - 0.4)),
      0,
    );
    expectClose(
      [d.logPdf([0.2, 0.3, 0.5]), d.logPdf([0.2, 0.3, 0.4]), d.marginal(0).cdf(0.5)],
      [log(60 * 0.3 * 0.25), -Infinity, 31 / 32],
      1e-13,
    );
  });

  test("is exact at tiny concentrations", () => {
    const draws = rows(v.dirichlet({ alpha: [8e-5, 1e-5, 2e-5] }));
    expect(draws.every((row) => Math.abs(sum(row) - 1) < 1e-15)).toBe(true);
    [8, 1, 2].forEach((share, i) =>
      expectMean(
        draws.map((row) => row[i]),
        share / 11,
      ),
    );
  });
});

test.each([
  [v.multinomial({ n: 3, p: [0.2, 0.5, 0.3] }), [1, 2, 0], 3 * 0.2 * 0.25],
  [v.multivariateHypergeometric({ counts: [2, 5, 3], draws: 3 }), [1, 2, 0], 20 / 120],
  [
    v.jointTable({
      rows: [
        [0, 0],
        [0, 1],
        [1, 0],
        [1, 1],
      ],
      weights: [0.2, 0.6, 0.1, 0.1],
    }),
    [0, 1],
    0.6,
  ],
])("%j draws each row as often as its mass says", (d, example, mass) => {
  expectClose(d.logPdf(example), log(mass), 1e-13);
  expect(d.logPdf(example.map((x) => x + 1))).toBe(-Infinity);
  const draws = rows(d).map(String);
  for (const key of new Set(draws))
    expectShare(draws, (row) => row === key, Math.exp(d.logPdf(key.split(",").map(Number))));
});

test("a multinomial takes 32-bit probabilities, and huge counts", () => {
  expect(
    rows(v.multinomial({ n: 50, p: Float32Array.of(0.6, 0.4, 0) }), 1e4).every(
      (row) => sum(row) === 50 && row[2] === 0,
    ),
  ).toBe(true);
  expect(rows(v.multinomial({ n: 9e15, p: [0.1, 0.2, 0.7] }), 1e4).every((row) => sum(row) === 9e15)).toBe(true);
});

describe("conditionals", () => {
  test("6x₁ on the triangle, by conditional quantiles", () => {
    const d = v.conditionals([{ quantile: (u) => 1 - Math.cbrt(u) }, { quantile: (u, [x2]) => (1 - x2) * sqrt(u) }]);
    expectJointMoments(sample(d), [1 / 4, 1 / 2], [3 / 80, -1 / 40, -1 / 40, 1 / 20]);
  });

  test("x + y on the square, by marginal and conditional density", () => {
    const d = v.conditionals([
      v.fromPdf((x) => x + 0.5, { min: 0, max: 1 }),
      { pdf: (y, [x]) => x + y, min: 0, max: 1 },
    ]);
    expectJointMoments(sample(d), [7 / 12, 7 / 12], [11 / 144, -1 / 144, -1 / 144, 11 / 144]);
    expectClose(d.logPdf([0.2, 0.9]), log(1.1), 1e-9);
  });

  test("a density from a moving bound to infinity, with a jump", () => {
    const d = v.conditionals([
      v.uniform(),
      { pdf: (y, [x]) => (y < x + 1 ? 0 : Math.exp(-y)), min: ([x]) => x, max: Infinity },
    ]);
    expectFit(
      rows(d, 3000).map(([x, y]) => y - x - 1),
      grid(0, 4, 10),
      (t) => 1 - Math.exp(-t),
    );
  });

  test("a family with parameters", () => {
    const d = v.conditionals([v.gamma({ shape: 3 }), { family: v.poisson, params: { lambda: ([rate]) => rate } }]);
    expectJointMoments(sample(d), [3, 3], [3, 3, 3, 6]);
    expectClose(d.logPdf([1, 0]), -2 - log(2), 1e-13);
    expect(() => sample(v.conditionals([v.normal(), { family: v.poisson, params: { lambda: ([x]) => x } }]))).toThrow(
      /links\[1\]\.lambda given \[-/,
    );
  });
});

describe("uniform points", () => {
  test("in the unit disc accept π/4 of their square", () => {
    const sampler = v
      .createRng(1)
      .sampler(v.uniformRegion(([x, y]) => x * x + y * y <= 1, { min: [-1, -1], max: [1, 1] }));
    expectFit(
      rowsOf(sampler.take(1e5), 2).map(([x, y]) => x * x + y * y),
      grid(0, 1),
      (r2) => r2,
    );
    expectTrials(sampler.trials, 4 / PI);
  });

  test("on a sphere have a uniform height along any axis", () => {
    const d = v.uniformSphere({ dimension: 3, radius: 2 }),
      draws = rows(d);
    expect(draws.every((row) => Math.abs(Math.hypot(...row) - 2) < 1e-14)).toBe(true);
    expectFit(
      draws.map((row) => sum(row) / sqrt(3)),
      grid(-2, 2),
      (h) => (h + 2) / 4,
    );
    expectClose([d.logPdf(draws[0]), d.logPdf([0, 0, 1])], [-log(16 * PI), -Infinity], 1e-13);
  });

  test("in a ball, on a simplex, and at a given radius", () => {
    const ball = v.uniformBall({ dimension: 3, radius: 2 });
    expectFit(
      rows(ball).map((row) => Math.hypot(...row)),
      grid(0, 2),
      (r) => (r / 2) ** 3,
    );
    expectClose(
      [ball.logPdf([1, 0, 1]), ball.logPdf([0, 0, 0]), ball.logPdf([2, 0, 1])],
      [-log((32 * PI) / 3), -log((32 * PI) / 3), -Infinity],
      1e-12,
    );
    expectFit(
      rows(v.uniformSimplex({ dimension: 3 })).map(([x, y]) => x + y),
      grid(0, 1),
      (t) => t * t,
    );
    const normal = v.spherical({ dimension: 2, radius: v.rayleigh() });
    expectFit(
      rows(normal).map(([x]) => x),
      grid(-4, 4),
      (z) => v.normal().cdf(z),
    );
    expectClose(normal.logPdf([1, 1]), -1 - log(2 * PI), 1e-13);
  });
});

test("transform maps rows to numbers and to rows", () => {
  const pair = v.independent([v.normal(), v.normal()]);
  expectFit(sample(v.transform(pair, ([x, y]) => x * x + y * y)), grid(0, 10), (r2) => 1 - Math.exp(-r2 / 2));
  expectJointMoments(sample(v.transform(pair, ([x, y]) => [x, x + y], { dimension: 2 })), [0, 0], [1, 1, 1, 2]);
  expect(() => sample(v.transform(pair, ([x]) => [x], { dimension: 2 }))).toThrow(/an array of 2 numbers/);
  expectMean(sample(v.transform(v.independent(new Array(3000).fill(v.uniform())), sum), 3000), 1500);
});
