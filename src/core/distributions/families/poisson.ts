import { nonNegative } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/** Draws stay below 2^53, where whole numbers are exact. */
const MEAN = nonNegative(1e15);

/**
 * The Poisson with mean `lambda`.
 * @example poisson({ lambda: 4 });
 */
export const poisson = /* @__PURE__ */ defineFamily<{ lambda: number }>({
  name: "poisson",
  summary: "A count of independent events",
  parameters: [{ name: "lambda", rule: MEAN }],
  discrete: true,
});
