import { defineFamily } from "../base/family.js";
import { THREE_POINTS, type ThreePoints, outOfOrder } from "./triangular.js";

/**
 * The beta on [min, max] with its peak at `mode` and the mean (min + 4·mode + max) / 6.
 * @example pert({ min: 0, mode: 1, max: 4 });
 */
export const pert = /* @__PURE__ */ defineFamily<ThreePoints>({
  name: "pert",
  summary: "A smooth curve from a low, a likeliest and a high value",
  parameters: THREE_POINTS,
  findConflict: outOfOrder,
});
