// The errors of families whose support moves with their parameters, where nothing is censored.

import * as v from "variates";
import { expect, test } from "vitest";

// A coverage of 95% falls outside these bounds about once in 1,000 tries. The curvature's errors cover 82%.
test("the error of a semicircle's radius covers, with no warning", () => {
  const rng = v.createRng(1);
  const fits = Array.from({ length: 400 }, () => v.fit(v.semicircle, rng.sample(v.semicircle({ radius: 2 }), 30)));
  const covering = fits.filter((fit) => Math.abs(fit.parameters.radius - 2) <= 1.96 * fit.standardErrors.radius);
  expect(covering.length / fits.length).toBeGreaterThan(0.91);
  expect(covering.length / fits.length).toBeLessThan(0.985);
  expect(fits.flatMap(({ warnings }) => warnings)).toEqual([]);
});

test.each([
  ["min", -1],
  ["max", 1],
])("the error of a triangle's %s reaches to where the likelihood has dropped by 1.92", (end, side) => {
  const data = v.createRng(1).sample(v.triangular({ min: 0, mode: 1, max: 4 }), 100);
  const { parameters, standardErrors, logLikelihood } = v.fit(v.triangular, data);
  function dropAt(errors) {
    const fixed = { [end]: parameters[end] + side * errors * standardErrors[end] };
    return logLikelihood - v.fit(v.triangular, data, { fixed }).logLikelihood;
  }
  expect(dropAt(1.96)).toBeGreaterThan(1.9);
  expect(dropAt(1.7)).toBeLessThan(1.93);
});

test("the error of an extreme value shape below −0.5 reaches at least as far", () => {
  const data = v.createRng(1).sample(v.generalizedPareto({ shape: -0.7 }), 900);
  const heightWith = (shape) => v.fit(v.generalizedPareto, data, { fixed: { location: 0, shape } }).logLikelihood;
  const { parameters, standardErrors, logLikelihood } = v.fit(v.generalizedPareto, data, { fixed: { location: 0 } });
  const drops = [-1.96, 1.96].map(
    (errors) => logLikelihood - heightWith(parameters.shape + errors * standardErrors.shape),
  );
  expect(Math.min(...drops)).toBeGreaterThan(1.9);
  // An end is found to within a tenth of its distance, and so a fifth of its drop.
  expect(Math.min(...drops)).toBeLessThan(1.2 * 1.92);
});
