import { RATE, SCALE, SHAPE } from "../../checks/rules.js";
import { type RateOrScale, defineFamily } from "../base/family.js";

/** The limit of methods whose time grows with a parameter. */
const MOST_TERMS = 10000;

export function tooManyTerms(name: string, terms: number, method: string): string | false {
  const fits = Number.isInteger(terms) && terms <= MOST_TERMS;
  return !fits && `${name} must be a whole number up to ${MOST_TERMS} for method "${method}", got ${terms}`;
}

/**
 * The gamma with density proportional to x^(shape − 1)·exp(−rate·x), where `scale` is 1 / `rate`.
 * @example gamma({ shape: 2.5, rate: 2 });
 */
export const gamma = /* @__PURE__ */ defineFamily<
  { shape: number } & RateOrScale,
  "marsaglia-tsang" | "exponential-rejection" | "sum-of-exponentials"
>({
  name: "gamma",
  summary: "The wait for several events that come at a steady rate",
  parameters: [
    { name: "shape", rule: SHAPE },
    { name: "rate", rule: RATE, default: 1 },
    { name: "scale", rule: SCALE, default: 1, insteadOf: "rate" },
  ],
  methods: ["marsaglia-tsang", "exponential-rejection", "sum-of-exponentials"],
  findMethodConflict([shape], method) {
    if (method === "exponential-rejection" && (shape < 1 || shape > MOST_TERMS))
      return `shape must be from 1 to ${MOST_TERMS} for method "${method}", got ${shape}`;
    return method === "sum-of-exponentials" && tooManyTerms("shape", shape, method);
  },
});
