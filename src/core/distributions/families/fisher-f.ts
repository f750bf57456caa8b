import { SHAPE } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The ratio of two chi-squared variables, each over its degrees of freedom.
 * @example fisherF({ df1: 5, df2: 10 });
 */
export const fisherF = /* @__PURE__ */ defineFamily<{ df1: number; df2: number }>({
  name: "fisherF",
  summary: "A ratio of variances",
  parameters: [
    { name: "df1", rule: SHAPE },
    { name: "df2", rule: SHAPE },
  ],
});
