import { SCALE, SHAPE } from "../../checks/rules.js";
import { type ShapeScale, defineFamily } from "../base/family.js";

/**
 * The Pareto from `scale` up, with upper tail (scale / x)^shape.
 * @example pareto({ shape: 3 });
 */
export const pareto = /* @__PURE__ */ defineFamily<ShapeScale>({
  name: "pareto",
  summary: "A power law from scale up",
  parameters: [
    { name: "shape", rule: SHAPE },
    { name: "scale", rule: SCALE, default: 1 },
  ],
});
