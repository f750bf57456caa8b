import { INTEGER } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * Whole numbers from `min` to `max`, both included, without bias.
 * @example integers({ min: 1, max: 6 });
 */
export const integers = /* @__PURE__ */ defineFamily<{ min: number; max: number }>({
  name: "integers",
  summary: "Equally likely whole numbers from min to max",
  parameters: [
    { name: "min", rule: INTEGER },
    { name: "max", rule: INTEGER },
  ],
  discrete: true,
  symmetric: true,
  hasFlatDensity: true,
  findConflict: (min, max) => min > max && `min must be at most max, got ${min} and ${max}`,
});
