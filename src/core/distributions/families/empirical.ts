import { checkChoice, checkNames } from "../../checks/arguments.js";
import { type Numbers, copyNumbers } from "../../checks/arrays.js";
import { FINITE } from "../../checks/rules.js";
import { type FamilyInfo, dataParameter, withInfo } from "../base/family.js";
import { Finite } from "../base/finite.js";
import type { Distribution } from "../base/types.js";

interface Empirical {
  (data: Numbers, options?: { method?: "inversion" }): Distribution;
  readonly info: FamilyInfo;
}

/**
 * The data's own values, each equally likely. Sampling it is the bootstrap.
 * @example empirical([2.1, 3.4, 3.4, 8]);
 */
export const empirical: Empirical = /* @__PURE__ */ withInfo(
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
