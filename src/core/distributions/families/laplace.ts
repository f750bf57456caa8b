import { LOCATION, SCALE } from "../../checks/rules.js";
import { type LocationScale, defineFamily } from "../base/family.js";

/**
 * The double exponential, with density proportional to exp(−|x − location| / scale).
 * @example laplace({ scale: 2 });
 */
export const laplace = /* @__PURE__ */ defineFamily<LocationScale>({
  name: "laplace",
  summary: "An exponential on each side of a point",
  parameters: [
    { name: "location", rule: LOCATION, default: 0 },
    { name: "scale", rule: SCALE, default: 1 },
  ],
  symmetric: true,
});
