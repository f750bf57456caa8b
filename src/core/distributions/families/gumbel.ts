import { LOCATION, SCALE } from "../../checks/rules.js";
import { type LocationScale, defineFamily } from "../base/family.js";

/**
 * The Gumbel for maxima, with cdf exp(−exp(−(x − location) / scale)).
 * @example gumbel({ scale: 2 });
 */
export const gumbel = /* @__PURE__ */ defineFamily<LocationScale>({
  name: "gumbel",
  summary: "The largest of many light-tailed values",
  parameters: [
    { name: "location", rule: LOCATION, default: 0 },
    { name: "scale", rule: SCALE, default: 1 },
  ],
});
