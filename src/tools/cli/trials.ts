// A simulation's trials as a file, and what the terminal shows of them: a table, and a histogram for each output.

import type { Source } from "../../core/distributions/base/source.js";
import { Vector } from "../../core/distributions/base/vector.js";
import { printable } from "../../studies/results/text.js";
import { fieldsOf } from "../../studies/simulate/outline.js";
import { isPath, partsOf } from "../../studies/simulate/parts.js";
import type { SimulationResult } from "../../studies/simulate/result.js";
import { tableOfParts } from "../../studies/simulate/tables.js";
import { outlineOfSource } from "../../studies/simulate/simulation.js";
import type { Summary } from "../../studies/statistics/summary.js";
import { csvHeader } from "./csv.js";
import { encode, npyHeader } from "./formats.js";
import { PILOT, binsFor, histogramLines } from "./report.js";
import type { TrialsView } from "./study.js";

/** The steps of a path are only in the table. */
const MOST_HISTOGRAMS = 24;
/** The most values, over all outputs, that are kept to choose the bins by. */
const MOST_IN_PILOT = 4e6;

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

/** Turns parts into rows. Each array of rows is valid until the next, as new memory costs more than the copying. */
function transposer(width: number): (part: Float64Array) => Float64Array {
  let room = new Float64Array(0);
  return (part) => {
    if (width === 1) return part;
    if (room.length < part.length) room = new Float64Array(part.length);
    const rows = room.subarray(0, part.length);
    const count = part.length / width;
    for (let column = 0; column < width; column++) {
      const values = part.subarray(column * count, (column + 1) * count);
      for (let row = 0; row < values.length; row++) rows[row * width + column] = values[row];
    }
    return rows;
  };
}

export function trialsView(source: Source, count: number): TrialsView<SimulationResult<unknown>> {
  const { width } = source;
  const fields = fieldsOf(outlineOfSource(source));
  const byRow = transposer(width);
  const firstParts: Float64Array[] = [];
  let room = Math.min(PILOT * width, MOST_IN_PILOT);
  function pilotOf(field: string): Float64Array {
    const column = fields.indexOf(field);
    const pieces = firstParts.map((part) =>
      part.subarray((column * part.length) / width, ((column + 1) * part.length) / width),
    );
    const pilot = new Float64Array(pieces.reduce((sum, { length }) => sum + length, 0));
    let filled = 0;
    for (const piece of pieces) {
      pilot.set(piece, filled);
      filled += piece.length;
    }
    return pilot;
  }
  return {
    head(format) {
      if (format === "csv") return [csvHeader(fields.map((field) => field || "result"))];
      return format === "npy" ? [npyHeader(source instanceof Vector ? [count, width] : [count])] : [];
    },
    encode: (part, format) => encode(format, byRow(part), width),
    add(part) {
      if (room > 0) firstParts.push(part);
      room -= part.length;
    },
    lines({ summary, warnings }) {
      const parts = partsOf(summary);
      const numbers = parts.filter((part) => !isPath(part));
      const histograms = numbers.slice(0, MOST_HISTOGRAMS).flatMap(({ name, summaries }) => {
        const lines = histogramOf(summaries[0], pilotOf(name));
        return lines.length > 0 ? [printable(name) || "result", ...lines, ""] : [];
      });
      return ["", ...tableOfParts(parts), "", ...histograms, ...warnings.map((text) => `warning: ${text}`)];
    },
  };
}
