import { LOCATION, SCALE, finite } from "../../checks/rules.js";
import { type ShapeLocationScale, defineFamily } from "../base/family.js";

/** A shape of either sign, with a location and a scale. */
export const SIGNED_SHAPE = [
  { name: "shape", rule: finite(1e100) },
  { name: "location", rule: LOCATION, default: 0 },
  { name: "scale", rule: SCALE, default: 1 },
];

/**
 * The limit of maxima, with cdf exp(−(1 + shape·z)^(−1/shape)). A positive shape is a heavy tail, 0 is the Gumbel, and a
 * negative one has an upper end. SciPy's `c` is −shape.
 * @example generalizedExtremeValue({ shape: 0.1, location: 30, scale: 8 });
 */
export const generalizedExtremeValue = /* @__PURE__ */ defineFamily<ShapeLocationScale>({
  name: "generalizedExtremeValue",
  summary: "The largest of many values, with any kind of tail",
  parameters: SIGNED_SHAPE,
});

/**
 * The limit of excesses over a threshold, with upper tail (1 + shape·z)^(−1/shape) from `location` on. A positive shape is
 * a heavy tail, 0 is the exponential, and a negative one has an upper end.
 * @example generalizedPareto({ shape: 0.2, location: 100, scale: 15 });
 */
export const generalizedPareto = /* @__PURE__ */ defineFamily<ShapeLocationScale>({
  name: "generalizedPareto",
  summary: "The values above a high threshold",
  parameters: SIGNED_SHAPE,
});
