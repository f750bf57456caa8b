// Results as text.

import { counted, figure, figureWithin, percent } from "../../core/checks/format.js";
import { alignedLines, printable } from "../results/text.js";
import type { Summary } from "../statistics/summary.js";
import { type Part, evenlyAmong, isPath, partsOf, textPartsOf } from "./parts.js";
import { type NameSummaries, summaryOfName } from "./shares.js";

/** The quantiles that a result shows, and keeps in its JSON. */
export const SHOWN = [0.05, 0.5, 0.95];

/** A table shows so many numbers or paths, steps of a path, names of a field, and names at a step. */
const MOST_PARTS = 40;
const MOST_STEPS = 12;
const MOST_NAMES = 20;
const MOST_NAMES_IN_LINE = 4;
const LONGEST_NAME = 60;

/** A user's name for one line. An empty one would not show. */
export function nameText(name: string): string {
  const shown = name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name;
  return name.trim() === name && name !== "" ? printable(shown) : `"${printable(shown)}"`;
}

function cellsOf<S extends Summary>(summary: S, more?: Record<string, (summary: S) => number>): string[] {
  const { n, mean, standardError, sd, min, max, quantile } = summary;
  // A design lowers the error of the mean, and hardly that of a quantile.
  const roughError = Math.max(standardError, sd / Math.sqrt(n));
  const values = more ? quantile(SHOWN) : [min, ...quantile(SHOWN), max];
  const cells = [
    figureWithin(mean, standardError),
    figure(standardError, 2),
    figure(sd),
    ...Array.from(values, (value) => figureWithin(value, roughError)),
    ...Object.values(more ?? {}).map((read) => figure(read(summary))),
  ];
  return n > 0 ? cells : cells.map(() => "");
}

function rowsOf<S extends Summary>(
  fields: readonly string[],
  summaries: readonly S[],
  more?: Record<string, (summary: S) => number>,
): string[][] {
  const shares = SHOWN.map((p) => `${100 * p}%`);
  const head = ["", "mean", "± error", "sd", ...(more ? [...shares, ...Object.keys(more)] : ["min", ...shares, "max"])];
  return [head, ...summaries.map((summary, i) => [printable(fields[i]), ...cellsOf(summary, more)])];
}

/** A table with a row for each field. `more` gives columns by their titles, in place of the extremes. */
export function tableOf<S extends Summary>(
  fields: readonly string[],
  summaries: readonly S[],
  more?: Record<string, (summary: S) => number>,
): string[] {
  return alignedLines(rowsOf(fields, summaries, more));
}

/** The share of `n` trials that a summary leaves out. */
export function missingText(summary: Summary, n: number): string {
  return percent(1 - summary.n / n);
}

/** The line above a path that does not show all its steps, or that is one of several in an array. */
function captionOf({ name, fields }: Part<unknown>): string[] {
  const title = printable(name) || "result";
  if (fields.length > MOST_STEPS) return [`${title}, at ${MOST_STEPS} of its ${fields.length} steps:`];
  return name.includes("[]") && fields.length > 1 ? [`${title}:`] : [];
}

/** The table of the numbers in `n` trials. A long path is one block, under a line that says so. */
function numberLines(parts: readonly Part[], n: number): string[] {
  const shown = parts.map(({ fields }) => evenlyAmong(fields.length, MOST_STEPS));
  const fields = parts.flatMap((part, i) => shown[i].map((step) => part.fields[step] || "result"));
  const summaries = parts.flatMap((part, i) => shown[i].map((step) => part.summaries[step]));
  const cells = rowsOf(fields, summaries);
  if (summaries.some((summary) => summary.n < n))
    cells.forEach((row, i) => row.push(i === 0 ? "missing" : missingText(summaries[i - 1], n)));
  const [head, ...rows] = alignedLines(cells);
  return [head, ...parts.flatMap((part, i) => [...captionOf(part), ...rows.splice(0, shown[i].length)])];
}

/** Where some trials have no name, a share is of the others, and its share of all `n` is beside it. */
function shareLines(name: string, names: NameSummaries, n: number): string[] {
  const any = summaryOfName(names);
  const hasGaps = any.n < n;
  const head = [
    printable(name) || "result",
    "share",
    "± error",
    "2.5%",
    "97.5%",
    ...(hasGaps ? ["of all trials"] : []),
  ];
  const rows = [...names]
    .slice(0, MOST_NAMES)
    .map(([each, { mean, standardError, interval }]) => [
      `  ${nameText(each)}`,
      figureWithin(mean, standardError),
      figure(standardError, 2),
      ...interval().map((end) => figure(end, 3)),
      ...(hasGaps ? [figure((mean * any.n) / n)] : []),
    ]);
  return [
    ...alignedLines([head, ...rows]),
    ...(names.size > MOST_NAMES ? [`  … and ${counted(names.size - MOST_NAMES, "more name")}`] : []),
    ...(hasGaps ? [`  missing in ${missingText(any, n)}; a share is of the trials that have a name`] : []),
  ];
}

function stepLine(field: string, names: NameSummaries, n: number): string {
  const shares = [...names]
    .slice(0, MOST_NAMES_IN_LINE)
    .map(([name, { mean }]) => `${nameText(name)} ${figure(mean, 3)}`);
  const any = summaryOfName(names);
  const rest = names.size > MOST_NAMES_IN_LINE ? ", …" : "";
  return `${printable(field)}  ${shares.join(", ")}${rest}${any.n < n ? `; missing in ${missingText(any, n)}` : ""}`;
}

function textLines(part: Part<NameSummaries>, n: number): string[] {
  const { name, fields, summaries } = part;
  if (!isPath(part)) return shareLines(name, summaries[0], n);
  const steps = evenlyAmong(fields.length, MOST_STEPS);
  return [...captionOf(part), ...steps.map((step) => stepLine(fields[step], summaries[step], n))];
}

/** The summary of `n` trials: a table of its numbers, and one for each field of text. */
export function linesOfSummary(summary: unknown, n: number): string[] {
  const numbers = partsOf(summary);
  const texts = textPartsOf(summary);
  const blocks = [
    ...(numbers.length > 0 ? [numberLines(numbers.slice(0, MOST_PARTS), n)] : []),
    ...texts.slice(0, MOST_PARTS).map((part) => textLines(part, n)),
  ];
  const unshown = Math.max(numbers.length - MOST_PARTS, 0) + Math.max(texts.length - MOST_PARTS, 0);
  return [
    ...blocks.flatMap((lines, i) => (i > 0 ? ["", ...lines] : lines)),
    ...(unshown > 0 ? [`… and ${unshown} more`] : []),
  ];
}
