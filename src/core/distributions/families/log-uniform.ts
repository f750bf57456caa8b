import { RATE } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * A value whose logarithm is uniform, so that each decade from `min` to `max` is as likely.
 * @example logUniform({ min: 1e-4, max: 0.1 });
 */
export const logUniform = /* @__PURE__ */ defineFamily<{ min: number; max: number }>({
  name: "logUniform",
  summary: "Equally likely in each decade from min to max",
  parameters: [
    { name: "min", rule: RATE },
    { name: "max", rule: RATE },
  ],
  findConflict: (min, max) => min >= max && `min must be below max, got ${min} and ${max}`,
});
