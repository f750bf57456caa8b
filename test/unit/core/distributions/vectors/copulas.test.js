import fc from "fast-check";
import * as v from "variates";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../../support/stats.js";

const correlation = [1, 0.5, 0.5, 1];
const column = (rows, j) => rows.filter((_, i) => i % 2 === j);

describe("studentTCopula", () => {
  test("with t marginals it is the multivariate t", () => {
    const t = v.studentT({ df: 7 }),
      copula = v.studentTCopula({ df: 7, correlation, marginals: [t, t] }),
      joint = v.multivariateT({ df: 7, scale: correlation });
    expectClose(v.createRng(1).sample(copula, 100), v.createRng(1).sample(joint, 100), 1e-9);
    expectClose(copula.logPdf([3, -40]), joint.logPdf([3, -40]), 1e-10);
    expectClose(copula.covariance, joint.covariance, 1e-6);
  });

  test.each([{}, { sobol: true }])("it keeps its marginals, and their extremes come together, with %j", (design) => {
    const marginals = [v.exponential(), v.uniform()],
      copula = v.studentTCopula({ df: 3, correlation: [1, 0, 0, 1], marginals }),
      { draws } = v.simulate(copula, { n: 2 ** 16, rng: v.createRng(2), ...design });
    marginals.forEach((marginal, j) => expect(v.ksTest(draws[j], marginal).pValue).toBeGreaterThan(0.001));
    const t = v.createRng(3).sample(v.multivariateT({ df: 3, scale: [1, 0, 0, 1] }), 4e5),
      edge = v.studentT({ df: 3 }).isf(0.05),
      expected = column(t, 0).filter((x, i) => x > edge && t[2 * i + 1] > edge).length / 4e5,
      both = draws[0].filter((x, i) => x > Math.log(20) && draws[1][i] > 0.95).length / 2 ** 16;
    expect(expected).toBeGreaterThan(2 * 0.05 ** 2);
    expectClose(both, expected, 0.2);
  });

  test("with infinite df it is the Gaussian copula", () => {
    const marginals = [v.poisson({ lambda: 3 }), v.logNormal()];
    expect(v.createRng(1).sample(v.studentTCopula({ df: Infinity, correlation, marginals }), 50)).toEqual(
      v.createRng(1).sample(v.gaussianCopula({ correlation, marginals }), 50),
    );
  });
});

describe("nearestCorrelation", () => {
  test("gives Higham's example, which a copula refuses by name", () => {
    const matrix = [1, 1, 0, 1, 1, 1, 0, 1, 1],
      marginals = [v.normal(), v.normal(), v.normal()];
    expectClose(v.nearestCorrelation(matrix), [1, 0.7607, 0.1573, 0.7607, 1, 0.7607, 0.1573, 0.7607, 1], 0, 5e-5);
    expect(() => v.gaussianCopula({ correlation: matrix, marginals })).toThrow("nearestCorrelation(matrix)");
    expect(() => v.studentTCopula({ df: 4, correlation: matrix, marginals })).toThrow("nearestCorrelation(matrix)");
  });

  test("leaves a valid matrix alone, and refuses one that is not symmetric", () => {
    expect(Array.from(v.nearestCorrelation(correlation))).toEqual(correlation);
    expect(() => v.nearestCorrelation([1, 0.5, 0, 1])).toThrow("matrix[0][1] is 0.5 and matrix[1][0] is 0");
  });

  // The nearest point of a convex set makes an obtuse angle with every other point of it.
  test("is a projection, and a copula takes it", () => {
    const property = fc.property(fc.integer({ min: 1, max: 40 }), fc.nat(), (size, seed) => {
      const rng = v.createRng(seed);
      function symmetric() {
        const u = rng.sample(v.uniform({ min: -1, max: 1 }), size * size);
        return u.map((_, cell) =>
          cell % (size + 1) === 0 ? 1 : u[Math.min(cell, (cell % size) * size + Math.floor(cell / size))],
        );
      }
      const given = symmetric(),
        nearest = v.nearestCorrelation(given),
        near = v.nearestCorrelation(symmetric().map((x, i) => given[i] + 0.01 * x));
      expect(v.gaussianCopula({ correlation: nearest, marginals: Array(size).fill(v.normal()) }).dimension).toBe(size);
      expect(given.reduce((sum, x, i) => sum + (x - nearest[i]) * (near[i] - nearest[i]), 0)).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 2, numRuns: 25 });
  });
});
