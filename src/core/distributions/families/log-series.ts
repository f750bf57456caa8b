import { FRACTION } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * Whole numbers from 1, with mass proportional to p^k / k.
 * @example logSeries({ p: 0.9 });
 */
export const logSeries = /* @__PURE__ */ defineFamily<{ p: number }>({
  name: "logSeries",
  summary: "The logarithmic series, from 1",
  parameters: [{ name: "p", rule: FRACTION }],
  discrete: true,
});
