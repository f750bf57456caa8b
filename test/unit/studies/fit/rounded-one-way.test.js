// Values that were rounded down, as ages are, or up, as billed minutes are.

import * as v from "variates";
import { expect, test } from "vitest";

function rejections(distribution, round) {
  const rng = v.createRng(1);
  const pValueOf = () =>
    v.goodnessOfFit(v.exponential, rng.sample(distribution, 300).map(round), { n: 19, rng }).pValue;
  return Array.from({ length: 20 }, pValueOf).filter((p) => p <= 0.05).length;
}

// A size of 5% gives over 5 of 20 about once in 3,000 tries.
test.each(["floor", "ceil"])("goodnessOfFit allows for Math.%s, and still rejects another family", (way) => {
  expect(rejections(v.exponential({ scale: 5 }), Math[way])).toBeLessThanOrEqual(5);
  expect(rejections(v.gamma({ shape: 3, scale: 2 }), Math[way])).toBe(20);
});
