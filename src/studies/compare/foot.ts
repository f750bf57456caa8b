// What tells the scenarios of a comparison apart, for the foot of its report.

import { compiledOf } from "../../core/distributions/base/compiled.js";
import type { Source } from "../../core/distributions/base/source.js";
import type { Figure } from "../results/content.js";
import { type Input, inputsOf, settingsOf } from "../results/foot.js";
import { areSame } from "../results/inputs.js";

/** A simulation's trial, or the text of a compiled one. */
function trialOf(scenario: unknown): unknown {
  const [call, [trial] = []] = (scenario as Source).written ?? [];
  return call === "simulation" ? (compiledOf(trial)?.text ?? trial) : undefined;
}

/** The parameters of the first scenario, and then what each other one changes. */
export function scenariosFoot([[baseline, source], ...others]: readonly Input[], fullInputs = false): Figure[] {
  const usual = new Map(inputsOf(source));
  const usualTexts = new Map(settingsOf(usual, fullInputs));
  function changesOf(scenario: unknown): string {
    const own = new Map(inputsOf(scenario));
    const changed = [...own].filter(([name, value]) => !usual.has(name) || !areSame(value, usual.get(name)));
    const texts = settingsOf(changed, fullInputs).map(
      ([name, text]) => `${name}: ${text}${text === usualTexts.get(name) ? " (not the same)" : ""}`,
    );
    const lacking = [...usual.keys()].filter((name) => !own.has(name));
    return [
      trialOf(scenario) === trialOf(source) ? `as ${baseline}` : `another trial than ${baseline}`,
      ...(texts.length > 0 ? [`with ${texts.join(", ")}`] : []),
      ...(lacking.length > 0 ? [`without ${lacking.join(", ")}`] : []),
    ].join(", ");
  }
  return [
    [baseline, Array.from(usualTexts, ([name, text]) => `${name}: ${text}`).join(", ") || "no parameters"],
    ...others.map(([name, scenario]): Figure => [name, changesOf(scenario)]),
  ];
}
