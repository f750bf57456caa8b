import { type ShapeScale, defineFamily } from "../model/family.js";
import { SCALE, SHAPE } from "../rules.js";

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
