import { type Numbers, copyNumbers } from "../arrays.js";
import { checkChoice, checkNames } from "../check.js";
import { type FamilyInfo, dataParameter, described } from "../model/family.js";
import { Finite } from "../model/finite.js";
import { FINITE } from "../rules.js";
import type { Distribution } from "../types.js";

interface Empirical {
  (data: Numbers, options?: { method?: "inversion" }): Distribution;
  readonly info: FamilyInfo;
}

/**
 * The data's own values, each equally likely. Sampling it is the bootstrap.
 * @example empirical([2.1, 3.4, 3.4, 8]);
 */
export const empirical: Empirical = /* @__PURE__ */ described(
  {
    name: "empirical",
    summary: "The values of a data set, each equally likely",
    parameters: [dataParameter("data", "an array of numbers")],
    methods: ["inversion"],
  },
  (values: Numbers, options?: { method?: "inversion" }): Distribution => {
    const call = "empirical";
    const data = copyNumbers(call, "data", FINITE, values);
    const { method } = checkNames(call, ["method"], options);
    if (method !== undefined) checkChoice(call, "method", ["inversion"], method);
    return new Finite({ distribution: call, params: { data, method } }, undefined, data, method !== undefined);
  },
);
