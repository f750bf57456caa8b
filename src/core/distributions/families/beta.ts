import { SHAPE } from "../../checks/rules.js";
import { log, logGamma } from "../../kernel/index.js";
import { defineFamily } from "../base/family.js";

/** A rejection method is refused where it needs more trials per draw than this. */
const MOST_TRIALS = 10000;

function logTrials(alpha: number, beta: number, method: string): number {
  const [small, large] = alpha < beta ? [alpha, beta] : [beta, alpha];
  // Past this size the difference of log gammas would cancel, and its limit is exact enough.
  const logChoose = (k: number): number =>
    (large > 1e9 ? k * log(large) : logGamma(large + k + 1) - logGamma(large + 1)) - logGamma(k + 1);
  return logChoose(method === "johnk" ? small : small - 1);
}

function methodConflict(alpha: number, beta: number, method: string): string | false {
  if (method !== "johnk" && method !== "power-rejection") return false;
  const got = `got ${alpha} and ${beta}`;
  if (method === "power-rejection" && Math.min(alpha, beta) < 1)
    return `alpha and beta must be at least 1 for method "${method}", ${got}`;
  const slow = !(logTrials(alpha, beta, method) <= log(MOST_TRIALS));
  return (
    slow &&
    `alpha and beta must be small enough for method "${method}" to need at most ${MOST_TRIALS} trials per draw, ${got}`
  );
}

/**
 * The beta on (0, 1), with density proportional to x^(alpha − 1)·(1 − x)^(beta − 1).
 * @example beta({ alpha: 2, beta: 4 });
 */
export const beta = /* @__PURE__ */ defineFamily<
  { alpha: number; beta: number },
  "gamma-ratio" | "johnk" | "power-rejection"
>({
  name: "beta",
  summary: "A share between 0 and 1",
  parameters: [
    { name: "alpha", rule: SHAPE },
    { name: "beta", rule: SHAPE },
  ],
  methods: ["gamma-ratio", "johnk", "power-rejection"],
  findMethodConflict: (values, method) => methodConflict(values[0], values[1], method),
});
