import { SHAPE } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";
import { tooManyTerms } from "./gamma.js";

/**
 * The sum of `df` squared standard normals, for any positive `df`.
 * @example chiSquared({ df: 3 });
 */
export const chiSquared = /* @__PURE__ */ defineFamily<
  { df: number },
  "gamma" | "sum-of-squares" | "sum-of-exponentials"
>({
  name: "chiSquared",
  summary: "A sum of squared normals",
  parameters: [{ name: "df", rule: SHAPE }],
  methods: ["gamma", "sum-of-squares", "sum-of-exponentials"],
  findMethodConflict: (values, method) => method.startsWith("sum") && tooManyTerms("df", values[0], method),
});
