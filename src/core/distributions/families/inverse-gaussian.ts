import { SHAPE } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The inverse Gaussian, or Wald, with variance mean³ / shape.
 * @example inverseGaussian({ mean: 1, shape: 3 });
 */
export const inverseGaussian = /* @__PURE__ */ defineFamily<{ mean: number; shape: number }>({
  name: "inverseGaussian",
  summary: "The time for a drifting Brownian motion to reach a level",
  parameters: [
    { name: "mean", rule: SHAPE },
    { name: "shape", rule: SHAPE },
  ],
});
