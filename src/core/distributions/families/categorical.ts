import { checkChoice } from "../../checks/arguments.js";
import { type Numbers, checkEntries, copyNumbers, copyWeights, lengthOf } from "../../checks/arrays.js";
import { FINITE } from "../../checks/rules.js";
import { dataParameter, defineMaker } from "../base/family.js";
import { Finite } from "../base/finite.js";
import type { Distribution } from "../base/types.js";

const METHODS = ["alias", "inversion"] as const;

/**
 * Values in proportion to their weights. The values are 0, 1, 2 and so on by default.
 * @example categorical({ weights: [3, 2, 5], values: [10, 20, 50] });
 */
export const categorical = /* @__PURE__ */ defineMaker<
  { weights: Numbers; values?: Numbers; method?: (typeof METHODS)[number] },
  Distribution
>(
  {
    name: "categorical",
    summary: "Values in proportion to their weights",
    parameters: [
      dataParameter("weights", "an array of non-negative numbers"),
      dataParameter("values", "an array of numbers", false),
    ],
    methods: METHODS,
  },
  (params, call) => {
    const size = lengthOf(call, "weights", params.weights);
    if (params.values !== undefined) checkEntries(call, "values", params.values, size, "one for each weight");
    const weights = copyWeights(call, "weights", params.weights);
    const values = params.values === undefined ? undefined : copyNumbers(call, "values", FINITE, params.values);
    const method = params.method === undefined ? undefined : checkChoice(call, "method", METHODS, params.method);
    return new Finite(
      { distribution: call, params: { weights, values, method } },
      weights,
      values,
      method === "inversion",
    );
  },
);
