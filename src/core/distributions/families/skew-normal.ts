import { type ShapeLocationScale, defineFamily } from "../base/family.js";
import { SIGNED_SHAPE } from "./extreme-value.js";

/**
 * The skew normal, with density 2·φ(z)·Φ(shape·z). A positive shape leans it to the right, and 0 is the normal.
 * @example skewNormal({ shape: 4, location: 10, scale: 2 });
 */
export const skewNormal = /* @__PURE__ */ defineFamily<ShapeLocationScale>({
  name: "skewNormal",
  summary: "A bell curve with one side longer",
  parameters: SIGNED_SHAPE,
});
