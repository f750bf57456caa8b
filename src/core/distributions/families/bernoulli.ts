import { PROBABILITY } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * 1 with probability `p`, and otherwise 0.
 * @example bernoulli({ p: 0.3 });
 */
export const bernoulli = /* @__PURE__ */ defineFamily<{ p: number }>({
  name: "bernoulli",
  summary: "One trial: 1 or 0",
  parameters: [{ name: "p", rule: PROBABILITY }],
  discrete: true,
  fromStandard: { name: "uniform", formula: (u, p) => +(u < p) },
});
