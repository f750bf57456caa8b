import { COUNT, PROBABILITY } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The successes in `n` trials, each with probability `p`.
 * @example binomial({ n: 100, p: 0.3 });
 */
export const binomial = /* @__PURE__ */ defineFamily<{ n: number; p: number }>({
  name: "binomial",
  summary: "The successes in n trials",
  parameters: [
    { name: "n", rule: COUNT },
    { name: "p", rule: PROBABILITY },
  ],
  discrete: true,
});
