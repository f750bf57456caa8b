import { expect, test } from "vitest";
import { compareWithJavaScript, firstDifference, firstDifferenceInTrials } from "../support/programs.js";

const PER_TEST = 5000;

test.each(Array.from({ length: 20 }, (_, i) => i * PER_TEST))(
  "random programs from seed %i give JavaScript's bits",
  (first) => {
    const seeds = Array.from({ length: PER_TEST }, (_, i) => first + i);
    const differenceOf = (seed) => (seed % 5 === 0 ? firstDifferenceInTrials : firstDifference)(seed);
    const { difference, leastShare } = compareWithJavaScript(seeds, differenceOf);
    expect(difference).toBeUndefined();
    expect(leastShare).toBeGreaterThan(0.85);
  },
);
