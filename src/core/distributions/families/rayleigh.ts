import { SCALE } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The length of a pair of normals with standard deviation `scale`.
 * @example rayleigh({ scale: 2 });
 */
export const rayleigh = /* @__PURE__ */ defineFamily<{ scale?: number }>({
  name: "rayleigh",
  summary: "The length of a normal pair",
  parameters: [{ name: "scale", rule: SCALE, default: 1 }],
});
