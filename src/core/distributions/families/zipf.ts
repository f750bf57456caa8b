import { COUNT, nonNegative, rule } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

const EXPONENT = nonNegative(1e100);
const RANKS = rule("a whole number of 1 or more, or Infinity", (x) => x >= 1 && Math.floor(x) === x, 1, Infinity, true);
/** Below this, most of an unbounded Zipf lies past the largest double. */
const LEAST_UNBOUNDED = 1.001;

/**
 * Ranks from 1 to `n`, with mass proportional to k^−exponent.
 * @example zipf({ exponent: 1.1, n: 50000 });
 */
export const zipf = /* @__PURE__ */ defineFamily<{ exponent: number; n?: number }>({
  name: "zipf",
  summary: "Ranks with a power law",
  parameters: [
    { name: "exponent", rule: EXPONENT },
    { name: "n", rule: RANKS, default: Infinity },
  ],
  discrete: true,
  findConflict(exponent, n) {
    if (n === Infinity)
      return (
        exponent < LEAST_UNBOUNDED && `exponent must be at least ${LEAST_UNBOUNDED} when n is infinite, got ${exponent}`
      );
    return n > COUNT.max && `n must be at most ${COUNT.max} or Infinity, got ${n}`;
  },
});
