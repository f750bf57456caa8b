import { SCALE, SHAPE } from "../../checks/rules.js";
import { type ShapeScale, defineFamily } from "../base/family.js";

/**
 * `scale` over a gamma of the given shape and rate 1.
 * @example inverseGamma({ shape: 3, scale: 2 });
 */
export const inverseGamma = /* @__PURE__ */ defineFamily<ShapeScale>({
  name: "inverseGamma",
  summary: "The reciprocal of a gamma",
  parameters: [
    { name: "shape", rule: SHAPE },
    { name: "scale", rule: SCALE, default: 1 },
  ],
});
