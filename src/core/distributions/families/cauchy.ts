import { LOCATION, SCALE } from "../../checks/rules.js";
import { type LocationScale, defineFamily } from "../base/family.js";

/**
 * The Cauchy, with median `location` and quartiles `scale` either side of it.
 * @example cauchy({ scale: 2 });
 */
export const cauchy = /* @__PURE__ */ defineFamily<LocationScale>({
  name: "cauchy",
  summary: "A ratio of normals, with no mean",
  parameters: [
    { name: "location", rule: LOCATION, default: 0 },
    { name: "scale", rule: SCALE, default: 1 },
  ],
  symmetric: true,
});
