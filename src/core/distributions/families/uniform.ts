import { LOCATION } from "../../checks/rules.js";
import { stepDouble } from "../../kernel/index.js";
import { defineFamily } from "../base/family.js";

/**
 * Uniform on [min, max), which is [0, 1) by default. It never gives `max`.
 * @example uniform({ min: -1, max: 1 });
 */
export const uniform = /* @__PURE__ */ defineFamily<{ min?: number; max?: number }>({
  name: "uniform",
  summary: "Equally likely anywhere from min up to max",
  parameters: [
    { name: "min", rule: LOCATION, default: 0 },
    { name: "max", rule: LOCATION, default: 1 },
  ],
  symmetric: true,
  hasFlatDensity: true,
  findConflict: (min, max) => min >= max && `min must be below max, got ${min} and ${max}`,
  fromStandard: {
    name: "uniform",
    formula(u, min, max) {
      const x = min + (max - min) * u;
      return x < max ? x : +stepDouble(max, -1);
    },
  },
});
