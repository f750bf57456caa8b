// The report of `mcmc`.

import { counted, fixed, reachOf, rounded, significant } from "../../core/checks/format.js";
import type { ChainSummary, McmcResult } from "./types.js";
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
import { Spread } from "../results/spread.js";

const MOST_TRACED = 16;
const TRACE_POINTS = 160;

const COLUMNS = [
  "median",
  "90% credible interval",
  "posterior sd",
  "mean",
  "error of the run",
  "R-hat",
  "effective draws",
];
const WHICH_IS_WHICH =
  "The credible interval and the posterior sd are the doubt about each parameter. The error of the run is only the standard error of its mean, which more draws would shrink.";

/** With a long tail an sd is far less sure than a mean, so its error is taken to be at least this share of it. */
const LEAST_ERROR_OF_SD = 1 / 30;

function cellsOf(summary: ChainSummary): string[] {
  const { mean, standardError, sd, rHat, effectiveSampleSize } = summary;
  const quantileText = (p: number): string => rounded(summary.quantile(p), reachOf(summary.quantileInterval(p)));
  return [
    quantileText(0.5),
    `${quantileText(0.05)} to ${quantileText(0.95)}`,
    rounded(sd, Math.max(standardError, LEAST_ERROR_OF_SD * sd)),
    rounded(mean, standardError),
    rounded(standardError, standardError),
    fixed(rHat, 3),
    counted(Math.round(significant(effectiveSampleSize, 2))),
  ];
}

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
  const steps = evenlyAmong(walkers[0].length, TRACE_POINTS);
  const shown = Array.from({ length: TUNING.ensembles }, (_, i) => walkers[(i * walkers.length) / TUNING.ensembles]);
  const heights = shown.flatMap((draws) => steps.map((step) => draws[step])).filter((y) => !isLog || y > 0);
  return {
    title: `Traces of ${name}`,
    notes: ["one walker of each ensemble"],
    x: { ...axisOver([0, walkers[0].length - 1], { unit: "whole" }), name: "draw" },
    y: { ...axisOver(heights, { isLog }), name },
    layers: shown.map((draws, tone): Layer => ({
      shape: "thread",
      tone,
      points: steps.map((step) => [step, draws[step]]),
    })),
  };
}

function sectionOf(parameter: Parameter): Section {
  const { name, summary } = parameter;
  const spread = Spread.of([summary], false);
  return {
    heading: name,
    pictures: [...(spread ? [spread.histogram(`Posterior of ${name}`)] : []), traceOf(parameter, spread?.x.isLog)],
  };
}

export function posteriorContent(result: McmcResult<Record<string, number>>, origin: Provenance): Content {
  const [declared, logDensity, starts] = origin.args as [Input[], unknown, Input[]];
  const parameters = parametersOf(result);
  const isCut = parameters.length > MOST_TRACED;
  const traced =
    isCut && !result.converged
      ? parameters.toSorted((a, b) => a.summary.effectiveSampleSize - b.summary.effectiveSampleSize)
      : parameters;
  const table = tableSection(
    result.converged ? "The chains converged" : "The chains did not converge",
    ["", ...COLUMNS],
    parameters,
    ({ name, summary }) => [name, ...cellsOf(summary)],
  );
  const cut = isCut ? ` The pictures show the ${result.converged ? "first" : "worst"} ${MOST_TRACED}.` : "";
  return {
    title: "Posterior",
    warnings: result.warnings,
    sections: [{ ...table, note: WHICH_IS_WHICH + cut }, ...traced.slice(0, MOST_TRACED).map(sectionOf)],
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
