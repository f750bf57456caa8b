import { LOCATION, SCALE, rule } from "../../checks/rules.js";
import { type LocationScale, defineFamily } from "../base/family.js";

export const DEGREES = rule("a positive number", (x) => x > 0, 1e-100, Infinity);

/**
 * Student's t, shifted and scaled. With `df: Infinity` it is the normal.
 * @example studentT({ df: 5 });
 */
export const studentT = /* @__PURE__ */ defineFamily<{ df: number } & LocationScale, "normal-mixture">({
  name: "studentT",
  summary: "A bell curve with heavy tails",
  parameters: [
    { name: "df", rule: DEGREES },
    { name: "location", rule: LOCATION, default: 0 },
    { name: "scale", rule: SCALE, default: 1 },
  ],
  methods: ["normal-mixture"],
  symmetric: true,
});
