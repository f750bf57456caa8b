import { SUCCESS } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The trials up to and including the first success, from 1.
 * @example geometric({ p: 0.2 });
 */
export const geometric = /* @__PURE__ */ defineFamily<{ p: number }>({
  name: "geometric",
  summary: "The trials up to the first success, from 1",
  parameters: [{ name: "p", rule: SUCCESS }],
  discrete: true,
});
