import { nonNegative, positive } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/** Within these limits the terms of the Poisson mixture have whole-number indices. */
export const NONCENTRAL_DF = positive(1e-100, 1e12);
export const NONCENTRALITY = nonNegative(1e12);

/**
 * The sum of `df` squared unit normals whose squared means add up to `lambda`.
 * @example noncentralChiSquared({ df: 3, lambda: 2 });
 */
export const noncentralChiSquared = /* @__PURE__ */ defineFamily<{ df: number; lambda: number }>({
  name: "noncentralChiSquared",
  summary: "A sum of squared normals that are off centre",
  parameters: [
    { name: "df", rule: NONCENTRAL_DF },
    { name: "lambda", rule: NONCENTRALITY },
  ],
});
