import { RATE, SCALE } from "../../checks/rules.js";
import { type RateOrScale, defineFamily } from "../base/family.js";

/**
 * The exponential with mean `scale`, or 1 / `rate`.
 * @example exponential({ rate: 7 });
 */
export const exponential = /* @__PURE__ */ defineFamily<RateOrScale>({
  name: "exponential",
  summary: "The wait for an event that comes at a steady rate",
  parameters: [
    { name: "rate", rule: RATE, default: 1 },
    { name: "scale", rule: SCALE, default: 1, insteadOf: "rate" },
  ],
  fromStandard: { name: "exponential", formula: (z, rate, scale) => (z * scale) / rate },
});
