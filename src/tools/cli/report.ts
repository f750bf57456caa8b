// What the terminal shows of a run.

import { figure, figureWithin, fixed, significant } from "../../core/checks/format.js";
import { type Summary, createSummary, summarize } from "../../studies/statistics/summary.js";
import { tallyLength } from "../../core/kernel/index.js";
import { addRows, covarianceOf } from "../../studies/statistics/covariance.js";
import { feedOf } from "../../studies/statistics/data.js";

export interface Report {
  add(values: Float64Array): void;
  lines(): string[];
}

const BINS = 24;
const BAR_WIDTH = 48;
const EIGHTHS = " ▏▎▍▌▋▊▉";
/** A report on rows shows this many of their columns. */
const SHOWN_COLUMNS = 8;
export const PILOT = 65536;

/** Bins over the bulk of the first draws. Whole numbers get bins of a whole width, centred on them. */
export function binsFor(pilot: Float64Array, whole: boolean): { min: number; max: number; bins: number } | undefined {
  const summary = summarize(pilot);
  const quartiles = summary.quantile(0.75) - summary.quantile(0.25);
  // A heavy tail would leave all else in one bin.
  const reach = quartiles > 0 ? 6 * quartiles : Infinity;
  const min = Math.max(summary.quantile(0.0002), summary.quantile(0.25) - reach);
  const max = Math.min(summary.quantile(0.9998), summary.quantile(0.75) + reach);
  if (!(Math.max(-min, max) < 1e299)) return undefined;
  if (!whole || Math.max(-min, max) > 1e15) return min < max ? { min, max, bins: BINS } : undefined;
  const first = Math.floor(min);
  const width = Math.ceil((Math.ceil(max) - first + 1) / BINS);
  const bins = Math.ceil((Math.ceil(max) - first + 1) / width);
  return { min: first - 0.5, max: first - 0.5 + bins * width, bins };
}

export function histogramLines(histogram: Summary["histogram"], n: number, whole: boolean): string[] {
  if (!histogram) return [];
  const { edges, counts, below, above } = histogram;
  const step = edges[1] - edges[0];
  const digits = Math.min(17, Math.max(3, 2 + Math.ceil(Math.log10(Math.max(-edges[0], edges[counts.length]) / step))));
  const edge = (i: number): string => String(significant(Math.abs(edges[i]) < step / 100 ? 0 : edges[i], digits));
  const label = (i: number): string => {
    if (!whole || Number.isInteger(edges[0])) return `${edge(i)} to ${edge(i + 1)}`;
    return step === 1 ? String(edges[i] + 0.5) : `${edges[i] + 0.5} to ${edges[i + 1] - 0.5}`;
  };
  const rows = Array.from(counts, (count, i): [string, number] => [label(i), count]);
  if (below > 0) rows.unshift(["below", below]);
  if (above > 0) rows.push(["above", above]);
  const tallest = Math.max(...rows.map(([, count]) => count));
  const widest = Math.max(...rows.map(([text]) => text.length));
  return rows.map(([text, count]) => {
    const eighths = Math.round((8 * BAR_WIDTH * count) / tallest);
    return `${text.padStart(widest)} ${`${fixed((100 * count) / n, 2)}%`.padStart(7)} ${"█".repeat(eighths >> 3)}${EIGHTHS[eighths & 7]}`.trimEnd();
  });
}

export function field(name: string, text: string): string {
  return `${name.padEnd(11)} ${text}`;
}

export function numberReport(whole: boolean): Report {
  let summary: ReturnType<typeof createSummary> | undefined;
  return {
    add(values) {
      summary ??= createSummary({ histogram: binsFor(values.subarray(0, PILOT), whole) });
      summary.add(values);
    },
    lines() {
      if (!summary) return [];
      const { mean, sd, min, max, standardError } = summary;
      const located = (x: number): string => figureWithin(x, standardError);
      const quartiles = [0.25, 0.5, 0.75]
        .map((p) => summary?.quantile(p) as number)
        .map((x) => (whole ? Math.round(x) : x));
      return [
        field("mean", located(mean)),
        field("sd", figure(sd)),
        field("min", located(min)),
        field("max", located(max)),
        field("quartiles", quartiles.map(located).join("  ")),
        "",
        ...histogramLines(summary.histogram, summary.n, whole),
        "",
      ];
    },
  };
}

export function rowReport(dimension: number): Report {
  const shown = Math.min(dimension, SHOWN_COLUMNS);
  const tally = new Float64Array(tallyLength(shown));
  const row = (values: Float64Array): string =>
    Array.from(values, (value) => figure(value).padStart(12)).join(" ") + (shown < dimension ? " …" : "");
  return {
    add: (values) => addRows("variates", tally, feedOf("variates", values, undefined), dimension, shown),
    lines() {
      const { n, mean, covariance } = covarianceOf(tally, shown);
      const matrix = Array.from(mean, (_, i) =>
        field(i === 0 ? "covariance" : "", row(covariance.subarray(i * shown, (i + 1) * shown))),
      );
      return n > 0 ? [field("mean", row(mean)), ...matrix] : [];
    },
  };
}

export function oneLine(text: string): string {
  return text.trim().replace(/\s*\n\s*/g, " ");
}
