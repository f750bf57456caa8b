// What a user gets from a sweep.

import { counted, figure, figureWithin } from "../../core/checks/format.js";
import type { Estimate } from "../jobs/types.js";
import { originOf, withOrigin } from "../results/origin.js";
import { asResult } from "../results/result.js";
import { alignedLines, named, printable } from "../results/text.js";
import type { Outputs } from "../simulate/outputs.js";
import { evenlyAmong } from "../simulate/parts.js";
import { resultOf } from "../simulate/result.js";
import type { SimulationResult } from "../simulate/types.js";
import { type Summary, withHidden } from "../statistics/summary.js";
import { crossingOf } from "./crossing.js";
import { curvesOf } from "./curves.js";
import { sweepContent } from "./report.js";
import type { Level, Sweep } from "./types.js";

/** It prints so many values, and so many curves in tables of a few each. */
const MOST_ROWS = 41;
const MOST_CURVES = 16;
const CURVES_PER_TABLE = 4;

function cellOf(summary: Summary | undefined): string {
  return summary
    ? `${figureWithin(summary.mean, summary.standardError)} ± ${figure(summary.standardError, 2)}`
    : "none";
}

function linesOf(name: string, { values, results }: Pick<Sweep, "values" | "results">): string[] {
  const curves = curvesOf(results).flatMap((family) => family.curves);
  const shown = curves.slice(0, MOST_CURVES);
  const rows = evenlyAmong(values.length, MOST_ROWS);
  const lines = [
    `${counted(results[0].n, "paired trial")} at each of ${counted(values.length)} values; a mean is of those with a value, and a name's share of all`,
  ];
  for (let start = 0; start < shown.length; start += CURVES_PER_TABLE) {
    const own = shown.slice(start, start + CURVES_PER_TABLE);
    const head = [name, ...own.map(({ title }) => title)].map(printable);
    const cells = rows.map((row) => [figure(values[row], 12), ...own.map(({ summaries }) => cellOf(summaries[row]))]);
    lines.push("", ...alignedLines([head, ...cells]));
  }
  return curves.length > MOST_CURVES ? [...lines, `… and ${counted(curves.length - MOST_CURVES)} more`] : lines;
}

/** A warning that holds at several values is given once. */
function warningsOf(name: string, values: readonly number[], results: readonly SimulationResult<unknown>[]): string[] {
  const valuesByText = new Map<string, string[]>();
  results.forEach(({ warnings }, i) => {
    for (const text of warnings) valuesByText.set(text, [...(valuesByText.get(text) ?? []), String(values[i])]);
  });
  return Array.from(valuesByText, ([text, own]) => `At ${printable(name)} = ${named(own)}: ${text}`);
}

export function sweepOf(name: string, values: readonly number[], outputs: readonly Outputs[]): Sweep {
  const results = outputs.map((own) => resultOf(own));
  const data = { values: [...values], results, warnings: warningsOf(name, values, results) };
  const swept = { values: [...values], results: [...results] };
  function crossing(level: Level): Estimate {
    const estimate = crossingOf(name, values, outputs, level);
    const origin = originOf(data);
    return origin ? withOrigin(estimate, origin) : estimate;
  }
  return asResult(withHidden(data, { crossing }), {
    lines: () => linesOf(name, swept),
    content: (origin) => sweepContent(name, { ...swept, warnings: data.warnings }, origin),
  });
}
