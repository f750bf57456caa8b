import { LOCATION, SCALE, wholeFrom } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

const TERMS = wholeFrom(1, 10000);

/**
 * The normal with the given mean and standard deviation. The method "central-limit", a scaled sum of
 * `terms` uniforms, is only approximate.
 * @example normal({ mean: 100, sd: 15 });
 */
export const normal = /* @__PURE__ */ defineFamily<
  { mean?: number; sd?: number; terms?: number },
  "ziggurat" | "box-muller" | "polar" | "exponential-rejection" | "logistic-rejection" | "central-limit"
>({
  name: "normal",
  summary: "The bell curve",
  parameters: [
    { name: "mean", rule: LOCATION, default: 0 },
    { name: "sd", rule: SCALE, default: 1 },
    { name: "terms", rule: TERMS, default: 12, onlyFor: "central-limit" },
  ],
  methods: ["ziggurat", "box-muller", "polar", "exponential-rejection", "logistic-rejection", "central-limit"],
  symmetric: true,
  fromStandard: { name: "normal", formula: (z, mean, sd) => mean + sd * z },
});
