// What the terminal shows of a simulation: a table, and a histogram for each output.

import type { Source } from "../../core/distributions/base/source.js";
import { fieldsOf } from "../../studies/simulate/outline.js";
import { Outputs } from "../../studies/simulate/outputs.js";
import { isPath, partsOf } from "../../studies/simulate/parts.js";
import { type SimulationResult, resultOf } from "../../studies/simulate/result.js";
import { printable, tableOfParts } from "../../studies/simulate/tables.js";
import { outlineOfSource } from "../../studies/simulate/simulation.js";
import type { Summary } from "../../studies/statistics/summary.js";
import type { TrialSetup } from "./draw.js";
import { PILOT, binsFor, histogramLines } from "./report.js";

/** The steps of a path are only in the table. */
const MOST_HISTOGRAMS = 24;

function histogramOf(summary: Summary, pilot: Float64Array): string[] {
  const whole = pilot.every(Number.isInteger),
    range = binsFor(pilot, whole);
  if (!range) return [];
  const { min, max, bins } = range;
  const edges = Float64Array.from({ length: bins + 1 }, (_, i) => min + ((max - min) * i) / bins);
  // The first bin keeps the values on its edge, such as the years with no loss.
  const reached = edges.map((edge, i) => (i === 0 && edge <= summary.min ? 0 : summary.n * summary.cdf(edge)));
  const counts = reached.slice(1).map((count, i) => count - reached[i]);
  return histogramLines({ edges, counts, below: reached[0], above: summary.n * summary.sf(max) }, summary.n, whole);
}

export function outputsReport(source: Source, count: number): Pick<TrialSetup, "header" | "report"> {
  const outline = outlineOfSource(source);
  const header = fieldsOf(outline).map((field) => field || "result");
  function report(): ReturnType<TrialSetup["report"]> {
    const outputs = new Outputs(outline, count, 1, 1, source);
    let whole: SimulationResult<unknown> | undefined;
    const result = (): SimulationResult<unknown> => (whole ??= resultOf(outputs));
    return {
      add: (rows) => outputs.addRows(rows),
      result,
      lines() {
        if (count === 0) return [];
        const parts = partsOf(result().summary),
          numbers = parts.filter((part) => !isPath(part));
        const histograms = numbers.slice(0, MOST_HISTOGRAMS).flatMap(({ name, summaries: [summary] }) => {
          const lines = histogramOf(summary, outputs.columns[outputs.fields.indexOf(name)].kept.subarray(0, PILOT));
          return lines.length > 0 ? [printable(name) || "result", ...lines, ""] : [];
        });
        return ["", ...tableOfParts(parts), "", ...histograms, ...result().warnings.map((text) => `warning: ${text}`)];
      },
    };
  }
  return { header, report };
}
