import { SCALE } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * Wigner's semicircle on [−radius, radius].
 * @example semicircle({ radius: 2 });
 */
export const semicircle = /* @__PURE__ */ defineFamily<{ radius?: number }>({
  name: "semicircle",
  summary: "The shadow of a uniform disc",
  parameters: [{ name: "radius", rule: SCALE, default: 1 }],
  symmetric: true,
});
