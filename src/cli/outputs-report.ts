// What the terminal shows of a simulation: a table, and a histogram for each output.

import type { Source } from "../distributions/base/source.js";
import { fieldsOf } from "../simulations/outline.js";
import { Outputs } from "../simulations/outputs.js";
import { warningsOf } from "../simulations/result.js";
import { printable, tableOf } from "../simulations/tables.js";
import { outlineOfSource } from "../simulations/simulation.js";
import type { Summary } from "../statistics/summary.js";
import { PILOT, type Report, binsFor, histogramLines } from "./report.js";

/** The steps of a long path are in the table, and only this many outputs get a histogram. */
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

export function outputsReport(source: Source, count: number): { header: string[]; report(): Report } {
  const outline = outlineOfSource(source);
  const header = fieldsOf(outline).map((field) => field || "result");
  function report(): Report {
    const outputs = new Outputs(outline, count);
    return {
      add: (rows) => outputs.addRows(rows),
      lines() {
        if (count === 0) return [];
        const summaries = outputs.columns.map((column) => column.summary());
        const histograms = outputs.columns.slice(0, MOST_HISTOGRAMS).flatMap(({ kept }, i) => {
          const lines = histogramOf(summaries[i], kept.subarray(0, PILOT));
          return lines.length > 0 ? [printable(header[i]), ...lines, ""] : [];
        });
        return [
          "",
          ...tableOf(header, summaries),
          "",
          ...histograms,
          ...[...(source.warningsAfter?.(count) ?? []), ...warningsOf(outputs)].map((text) => `warning: ${text}`),
        ];
      },
    };
  }
  return { header, report };
}
