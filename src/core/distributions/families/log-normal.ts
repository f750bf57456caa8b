import { finite, nonNegative } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/** exp(mu) must be a double. */
const MU = finite(700);
const SIGMA = nonNegative(1e100);

/**
 * exp(X), where X is normal with mean `mu` and standard deviation `sigma`.
 * @example logNormal({ mu: 0, sigma: 0.5 });
 */
export const logNormal = /* @__PURE__ */ defineFamily<{ mu?: number; sigma?: number }>({
  name: "logNormal",
  summary: "A value whose logarithm is normal",
  parameters: [
    { name: "mu", rule: MU, default: 0 },
    { name: "sigma", rule: SIGMA, default: 1 },
  ],
});
