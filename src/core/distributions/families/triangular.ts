import { LOCATION } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

export interface ThreePoints {
  min: number;
  mode: number;
  max: number;
}

export const THREE_POINTS = [
  { name: "min", rule: LOCATION },
  { name: "mode", rule: LOCATION },
  { name: "max", rule: LOCATION },
];

export function outOfOrder(min: number, mode: number, max: number): string | false {
  return !(min <= mode && mode <= max) && `min ≤ mode ≤ max must hold, got ${min}, ${mode} and ${max}`;
}

/**
 * The triangle on [min, max] with its peak at `mode`.
 * @example triangular({ min: 0, mode: 1, max: 4 });
 */
export const triangular = /* @__PURE__ */ defineFamily<ThreePoints>({
  name: "triangular",
  summary: "A triangle from a low, a likeliest and a high value",
  parameters: THREE_POINTS,
  findConflict: outOfOrder,
});
