import { SHAPE, SUCCESS } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The failures before success number `r`, from 0. `r` need not be whole.
 * @example negativeBinomial({ r: 5, p: 0.4 });
 */
export const negativeBinomial = /* @__PURE__ */ defineFamily<{ r: number; p: number }>({
  name: "negativeBinomial",
  summary: "The failures before success number r, from 0",
  parameters: [
    { name: "r", rule: SHAPE },
    { name: "p", rule: SUCCESS },
  ],
  discrete: true,
});
