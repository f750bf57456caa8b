import { COUNT } from "../../checks/rules.js";
import { defineFamily } from "../base/family.js";

/**
 * The successes among `draws` items taken without replacement from a population.
 * @example hypergeometric({ population: 52, successes: 13, draws: 5 });
 */
export const hypergeometric = /* @__PURE__ */ defineFamily<{ population: number; successes: number; draws: number }>({
  name: "hypergeometric",
  summary: "The successes in draws without replacement",
  parameters: [
    { name: "population", rule: COUNT },
    { name: "successes", rule: COUNT },
    { name: "draws", rule: COUNT },
  ],
  discrete: true,
  findConflict: (population, successes, draws) =>
    Math.max(successes, draws) > population &&
    `successes and draws must be at most the population of ${population}, got ${successes} and ${draws}`,
});
