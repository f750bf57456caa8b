import { COUNT, SHAPE } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The successes in `n` trials whose common probability is a draw of `beta({ alpha, beta })`.
 * @example betaBinomial({ n: 20, alpha: 2, beta: 6 });
 */
export const betaBinomial = /* @__PURE__ */ defineFamily<{ n: number; alpha: number; beta: number }>({
  name: "betaBinomial",
  summary: "The successes in n trials whose chance is uncertain",
  parameters: [
    { name: "n", rule: COUNT },
    { name: "alpha", rule: SHAPE },
    { name: "beta", rule: SHAPE },
  ],
  discrete: true,
});
