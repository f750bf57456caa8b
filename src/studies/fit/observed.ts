// The data of a fit, as a sample to draw.

import type { Observations } from "./observations.js";
import { countSortedUpTo } from "../statistics/order.js";
import { summarize } from "../statistics/summary.js";
import type { Sample } from "../results/spread.js";

/** Weights that are not counts still need enough ranks to stand for them. */
const MOST_RANKS = 1e9;

/** With weights or censoring it is the estimate of Kaplan and Meier, and what outlives the last failure is infinite. */
export function sampleOf({ values, weights, censored }: Observations): Sample {
  if (!weights && !censored) return summarize(values);
  const order = Uint32Array.from(values.keys()).sort(
    (a, b) => values[a] - values[b] || (censored?.[a] ?? 0) - (censored?.[b] ?? 0),
  );
  const total = weights ? summarize(weights).mean * weights.length : values.length;
  const steps: number[] = [];
  const shares: number[] = [];
  let [atRisk, surviving] = [total, 1];
  for (const i of order) {
    const weight = weights?.[i] ?? 1;
    if (weight > 0 && !censored?.[i]) {
      surviving *= Math.max(1 - weight / atRisk, 0);
      steps.push(values[i]);
      shares.push(surviving < 1e-9 ? 1 : 1 - surviving);
    }
    atRisk -= weight;
  }
  const n = Math.min(Math.max(Math.round(total), values.length), MOST_RANKS);
  return {
    n,
    min: steps[0],
    max: shares.at(-1) === 1 ? steps[steps.length - 1] : Infinity,
    cdf: (x) => (x === Infinity ? 1 : (shares[countSortedUpTo(steps, x) - 1] ?? 0)),
    quantile: (p) => steps[countSortedUpTo(shares, (p * (n - 1) + 0.5) / n)] ?? Infinity,
  };
}
