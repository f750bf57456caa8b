// A simulation's trials as a file, and what the terminal shows of them: a table, and a histogram for each output.

import type { Source } from "../../core/distributions/base/source.js";
import { printable } from "../../studies/results/text.js";
import { type Part, isPath, partsOf } from "../../studies/simulate/parts.js";
import { outputsOf } from "../../studies/simulate/result.js";
import type { SimulationResult } from "../../studies/simulate/types.js";
import { linesOfSummary } from "../../studies/simulate/tables.js";
import type { Summary } from "../../studies/statistics/summary.js";
import { PILOT, binsFor, histogramLines } from "./report.js";
import type { TrialsView } from "./study.js";
import { partWriterFor } from "./writers.js";

const MOST_HISTOGRAMS = 24;

/** The table says enough of a constant, of a path, and of an item that some of `n` trials lack. */
function isWorthHistogram(part: Part, n: number): boolean {
  const [summary] = part.summaries;
  return !isPath(part) && summary.min < summary.max && (summary.n === n || !part.name.includes("["));
}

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

function terminalLines(result: SimulationResult<unknown>): string[] {
  const { n, summary, warnings } = result;
  const numbers = partsOf(summary).filter((part) => isWorthHistogram(part, n));
  const histograms = numbers.slice(0, MOST_HISTOGRAMS).flatMap(({ name, summaries }) => {
    const kept = outputsOf(result).find(name)?.kept().values;
    const lines = kept?.length ? histogramOf(summaries[0], kept.subarray(0, PILOT)) : [];
    return lines.length > 0 ? [printable(name) || "result", ...lines, ""] : [];
  });
  return ["", ...linesOfSummary(summary, n), "", ...histograms, ...warnings.map((text) => `warning: ${text}`)];
}

export function trialsView(source: Source, count: number): TrialsView<SimulationResult<unknown>> {
  return { writerFor: (format, sink) => partWriterFor(source, count, format, sink), lines: terminalLines };
}
