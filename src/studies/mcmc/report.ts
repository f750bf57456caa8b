// The report of `mcmc`.

import { counted, fixed, significant } from "../../core/checks/format.js";
import type { ChainSummary, McmcResult } from "./result.js";
import { TUNING } from "./tuning.js";
import { evenlyAmong } from "../simulate/parts.js";
import {
  type Content,
  type Figure,
  type Layer,
  type Plane,
  type Section,
  axisOver,
  tableSection,
} from "../results/content.js";
import { type Input, type Provenance, compiledInputsOf, footOf, settingsOf } from "../results/foot.js";
import { briefArgument, fullText } from "../results/inputs.js";
import { FIGURE_NAMES, figureTexts } from "../simulate/pictures.js";
import { Spread } from "../results/spread.js";

const MOST_TRACED = 16;
const TRACE_POINTS = 160;

interface Parameter {
  readonly name: string;
  readonly summary: ChainSummary;
  readonly walkers: readonly Float64Array[];
}

function parametersOf({ summary, chains }: McmcResult<Record<string, number>>): Parameter[] {
  return Object.entries(summary).flatMap(([name, own]) =>
    Array.isArray(own)
      ? own.map((each, i) => ({
          name: `${name}[${i}]`,
          summary: each,
          walkers: chains[name][i] as unknown as Float64Array[],
        }))
      : [{ name, summary: own, walkers: chains[name] }],
  );
}

function traceOf({ name, walkers }: Parameter, isLog = false): Plane {
  const steps = evenlyAmong(walkers[0].length, TRACE_POINTS),
    shown = Array.from({ length: TUNING.ensembles }, (_, i) => walkers[(i * walkers.length) / TUNING.ensembles]);
  return {
    title: `Traces of ${name}`,
    notes: ["one walker of each ensemble, by draw"],
    x: axisOver([0, walkers[0].length - 1], { unit: "whole" }),
    y: axisOver(
      shown.flatMap((draws) => steps.map((step) => draws[step])).filter((y) => !isLog || y > 0),
      { isLog },
    ),
    layers: shown.map((draws, tone): Layer => ({
      shape: "thread",
      tone,
      points: steps.map((step) => [step, draws[step]]),
    })),
  };
}

function sectionOf(parameter: Parameter): Section {
  const { name, summary } = parameter,
    spread = Spread.of([summary], false);
  return {
    heading: name,
    pictures: [...(spread ? [spread.histogram(`Posterior of ${name}`)] : []), traceOf(parameter, spread?.x.isLog)],
  };
}

export function posteriorContent(result: McmcResult<Record<string, number>>, origin: Provenance): Content {
  const [declared, logDensity, starts] = origin.args as [Input[], unknown, Input[]],
    parameters = parametersOf(result),
    isCut = parameters.length > MOST_TRACED,
    traced =
      isCut && !result.converged
        ? parameters.toSorted((a, b) => a.summary.effectiveSampleSize - b.summary.effectiveSampleSize)
        : parameters;
  const table = tableSection(
    result.converged ? "The chains converged" : "The chains did not converge",
    ["", ...FIGURE_NAMES, "R-hat", "effective draws"],
    parameters,
    ({ name, summary }) => [
      name,
      ...figureTexts(summary),
      fixed(summary.rHat, 3),
      counted(Math.round(significant(summary.effectiveSampleSize, 2))),
    ],
  );
  const note = isCut ? `The pictures show the ${result.converged ? "first" : "worst"} ${MOST_TRACED}.` : undefined;
  return {
    title: "Posterior",
    warnings: result.warnings,
    sections: [{ ...table, note }, ...traced.slice(0, MOST_TRACED).map(sectionOf)],
    foot: [
      ...footOf(origin, "Draws", result.n),
      ...declared.map(([name, form]): Figure => [name, origin.fullInputs ? fullText(form) : briefArgument(form)]),
      ...settingsOf(
        starts.map(([name, value]) => [`start of ${name}`, value]),
        origin.fullInputs,
      ),
      ...settingsOf(compiledInputsOf(logDensity), origin.fullInputs),
    ],
  };
}
