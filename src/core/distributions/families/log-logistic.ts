import { SCALE, SHAPE } from "../../checks/rules.js";
import { type ShapeScale, defineFamily } from "../base/family.js";

/**
 * The log-logistic, with median `scale` and upper tail 1 / (1 + (x / scale)^shape).
 * @example logLogistic({ shape: 3, scale: 10 });
 */
export const logLogistic = /* @__PURE__ */ defineFamily<ShapeScale>({
  name: "logLogistic",
  summary: "A value whose logarithm is logistic",
  parameters: [
    { name: "shape", rule: SHAPE },
    { name: "scale", rule: SCALE, default: 1 },
  ],
});
