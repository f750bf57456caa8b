import { defineFamily } from "../base/family.js";
import { NONCENTRALITY, NONCENTRAL_DF } from "./noncentral-chi-squared.js";

/**
 * The F ratio whose numerator is a noncentral chi-squared.
 * @example noncentralF({ df1: 5, df2: 10, lambda: 2 });
 */
export const noncentralF = /* @__PURE__ */ defineFamily<{ df1: number; df2: number; lambda: number }>({
  name: "noncentralF",
  summary: "A ratio of variances under an alternative",
  parameters: [
    { name: "df1", rule: NONCENTRAL_DF },
    { name: "df2", rule: NONCENTRAL_DF },
    { name: "lambda", rule: NONCENTRALITY },
  ],
});
