import { LOCATION, nonNegative } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

const KAPPA = nonNegative(1e100);

/**
 * An angle within π of `mean`, with density proportional to exp(kappa·cos(x − mean)).
 * @example vonMises({ kappa: 4 });
 */
export const vonMises = /* @__PURE__ */ defineFamily<{ mean?: number; kappa: number }>({
  name: "vonMises",
  summary: "An angle around a mean direction",
  parameters: [
    { name: "mean", rule: LOCATION, default: 0 },
    { name: "kappa", rule: KAPPA },
  ],
  symmetric: true,
});
