import { expect, test } from "vitest";
import { firstDifference, firstDifferenceInTrials } from "../support/programs.js";

const PER_TEST = 5000;

test.each(Array.from({ length: 20 }, (_, i) => i * PER_TEST))(
  "random programs from seed %i give JavaScript's bits",
  (first) => {
    for (let seed = first; seed < first + PER_TEST; seed++)
      expect((seed % 5 === 0 ? firstDifferenceInTrials : firstDifference)(seed)).toBeUndefined();
  },
);
