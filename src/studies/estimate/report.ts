// How an estimator's result is shown.

import { counted } from "../../core/checks/format.js";
import type { Estimate } from "../jobs/types.js";
import type { Figure } from "../results/content.js";
import { type Provenance, compiledInputsOf, footOf, inputsOf, settingsOf } from "../results/foot.js";

const QUANTITIES: Record<string, string> = {
  expectation: "mean",
  probability: "chance",
  integrate: "integral",
  volume: "volume",
};

export function wordingOf(
  estimator: string,
  { n, stoppedBy, effectiveSampleSize }: Omit<Estimate, "interval">,
): { name: string; basis: string } {
  const worth =
    effectiveSampleSize === undefined ? "" : `, worth ${counted(Math.round(effectiveSampleSize), "plain one")}`;
  const ending = stoppedBy === "error" ? ", which met the target error" : "";
  return { name: QUANTITIES[estimator], basis: counted(n, "draw") + worth + ending };
}

/** The arguments are a distribution, if the estimator takes one, and then a function and the options. `unit` is what `n` counts. */
export function estimateFoot(origin: Provenance, unit: string, n: number): Figure[] {
  const [options, fn, distribution] = origin.args.toReversed();
  const given = Object.entries(options as object).filter(([, value]) => value !== undefined);
  const inputs = [...given, ...(distribution ? inputsOf(distribution) : []), ...compiledInputsOf(fn)];
  return [...footOf(origin, unit, n), ...settingsOf(inputs, origin.fullInputs)];
}
