// A simulation's trials as a file, and what the terminal shows of them: a table, and a histogram for each output.

import type { Source } from "../../core/distributions/base/source.js";
import { Vector } from "../../core/distributions/base/vector.js";
import { printable } from "../../studies/results/text.js";
import { type Outline, fieldsOf } from "../../studies/simulate/outline.js";
import { isPath, partsOf } from "../../studies/simulate/parts.js";
import { type SimulationResult, outputsOf } from "../../studies/simulate/result.js";
import { outlineOfSource } from "../../studies/simulate/simulation.js";
import { isFixedPart, tableOfPart } from "../../studies/simulate/table/index.js";
import { linesOfSummary } from "../../studies/simulate/tables.js";
import type { Summary } from "../../studies/statistics/summary.js";
import { CsvColumns, csvHeader } from "./csv.js";
import { encode, npyHeader } from "./formats.js";
import { PILOT, binsFor, histogramLines } from "./report.js";
import { Spool } from "./spool.js";
import type { TrialsView } from "./study.js";

/** The steps of a path are only in the table. */
const MOST_HISTOGRAMS = 24;
/** A CSV's header is written once so many trials have all been the same row of numbers. Otherwise it waits for the whole run. */
const TRIALS_BEFORE_HEADER = 1024;

type Chunks = Iterable<Uint8Array | string>;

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

/** Turns the parts of `count` trials into CSV. `encodeRows` is the quick way for a part of fixed rows. */
function csvEncoder(
  outline: Outline | undefined,
  count: number,
  encodeRows: (part: Float64Array) => Chunks,
): (part: Float64Array) => Chunks {
  const columns = new CsvColumns();
  /** The first parts, until the header is written or they move to the spool. */
  let held: Float64Array[] | undefined = [];
  let spool: Spool | undefined;
  let done = 0;
  function* hold(part: Float64Array, earlier: Float64Array[]): Chunks {
    // The job may use the memory of a part again.
    earlier.push(part.slice());
    if (!isFixedPart(part)) {
      spool = new Spool();
      for (const each of earlier) spool.add(each);
    } else if (done >= Math.min(TRIALS_BEFORE_HEADER, count)) {
      yield columns.settle();
      for (const each of earlier) yield* encodeRows(each);
    } else return;
    held = undefined;
  }
  return function* (part) {
    const table = tableOfPart(part, outline);
    if (held || spool || !isFixedPart(part)) columns.meet(table);
    done += table.count;
    if (held) yield* hold(part, held);
    else if (spool) spool.add(part);
    else if (isFixedPart(part)) yield* encodeRows(part);
    else if (columns.newPlaces().length === 0) yield* columns.lines(table);
    else throw lateFieldError(columns.newPlaces()[0].field);
    if (!spool || done < count) return;
    yield columns.settle();
    for (const each of spool.drain()) yield* columns.lines(tableOfPart(each, outline));
  };
}

function lateFieldError(field: string): Error {
  return new Error(
    `run: ${printable(field)} first came after the CSV's header was written; let every trial return it, as null where it has no value`,
  );
}

function terminalLines(result: SimulationResult<unknown>): string[] {
  const { n, summary, warnings } = result;
  const numbers = partsOf(summary).filter((part) => !isPath(part));
  const histograms = numbers.slice(0, MOST_HISTOGRAMS).flatMap(({ name, summaries }) => {
    const kept = outputsOf(result).find(name)?.kept().values;
    const lines = kept?.length ? histogramOf(summaries[0], kept.subarray(0, PILOT)) : [];
    return lines.length > 0 ? [printable(name) || "result", ...lines, ""] : [];
  });
  return ["", ...linesOfSummary(summary, n), "", ...histograms, ...warnings.map((text) => `warning: ${text}`)];
}

export function trialsView(source: Source, count: number): TrialsView<SimulationResult<unknown>> {
  const { width } = source;
  const outline = outlineOfSource(source);
  const byRow = transposer(width);
  const encodeCsv = csvEncoder(outline, count, (part) => encode("csv", byRow(part), width));
  const notRows = (format: string): Error =>
    new Error(
      `run: ${format} holds only rows of numbers, and these trials have text, gaps or varying shapes; write csv`,
    );
  return {
    head(format) {
      if (format === "csv")
        return count === 0 && outline ? [csvHeader(fieldsOf(outline).map((field) => field || "result"))] : [];
      if (!outline) throw notRows(format);
      return format === "npy" ? [npyHeader(source instanceof Vector ? [count, width] : [count])] : [];
    },
    encode(part, format) {
      if (format === "csv") return encodeCsv(part);
      if (!isFixedPart(part)) throw notRows(format);
      return encode(format, byRow(part), width);
    },
    add: () => undefined,
    lines: terminalLines,
  };
}
