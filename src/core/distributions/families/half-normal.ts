import { SCALE } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The size of a normal with mean 0 and standard deviation `scale`.
 * @example halfNormal({ scale: 2 });
 */
export const halfNormal = /* @__PURE__ */ defineFamily<{ scale?: number }>({
  name: "halfNormal",
  summary: "The size of a centred normal",
  parameters: [{ name: "scale", rule: SCALE, default: 1 }],
});
