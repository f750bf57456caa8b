import { LOCATION, SCALE } from "../../checks/rules.js";
import { type LocationScale, defineFamily } from "../base/family.js";

/**
 * The logistic, with cdf 1 / (1 + exp(−(x − location) / scale)).
 * @example logistic({ scale: 2 });
 */
export const logistic = /* @__PURE__ */ defineFamily<LocationScale>({
  name: "logistic",
  summary: "The log odds of a uniform",
  parameters: [
    { name: "location", rule: LOCATION, default: 0 },
    { name: "scale", rule: SCALE, default: 1 },
  ],
  symmetric: true,
});
