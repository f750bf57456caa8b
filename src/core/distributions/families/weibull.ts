import { SCALE, SHAPE } from "../../checks/rules.js";
import { type ShapeScale, defineFamily } from "../base/family.js";

/**
 * The Weibull, with upper tail exp(−(x / scale)^shape).
 * @example weibull({ shape: 1.5, scale: 2 });
 */
export const weibull = /* @__PURE__ */ defineFamily<ShapeScale>({
  name: "weibull",
  summary: "A lifetime whose hazard is a power of age",
  parameters: [
    { name: "shape", rule: SHAPE },
    { name: "scale", rule: SCALE, default: 1 },
  ],
});
