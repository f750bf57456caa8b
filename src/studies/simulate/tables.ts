// Results as text.

import { INSPECT } from "../../core/checks/arguments.js";
import { figure, figureWithin } from "../../core/checks/format.js";
import { alignedLines, named, printable } from "../results/text.js";
import type { Summary } from "../statistics/summary.js";
import { type Part, evenlyAmong } from "./parts.js";

/** The quantiles that a result shows, and keeps in its JSON. */
export const SHOWN = [0.05, 0.5, 0.95];

export { alignedLines, named, printable };

/** A table with a row for each field. `more` gives columns by their titles, in place of the extremes. */
export function tableOf<S extends Summary>(
  fields: readonly string[],
  summaries: readonly S[],
  more?: Record<string, (summary: S) => number>,
): string[] {
  const shares = SHOWN.map((p) => `${100 * p}%`),
    head = ["", "mean", "± error", "sd", ...(more ? [...shares, ...Object.keys(more)] : ["min", ...shares, "max"])];
  const rows = summaries.map((summary, i) => {
    const { n, mean, standardError, sd, min, max, quantile } = summary;
    // A design lowers the error of the mean, and hardly that of a quantile.
    const roughError = Math.max(standardError, sd / Math.sqrt(n));
    const values = more ? quantile(SHOWN) : [min, ...quantile(SHOWN), max];
    return [
      printable(fields[i]),
      figureWithin(mean, standardError),
      figure(standardError, 2),
      figure(sd),
      ...Array.from(values, (value) => figureWithin(value, roughError)),
      ...Object.values(more ?? {}).map((read) => figure(read(summary))),
    ];
  });
  return alignedLines([head, ...rows]);
}

/** A longer path shows this many of its steps. */
const MOST_STEPS = 12;

/** The same for a run's parts. A long path is one block, under a line that says so. */
export function tableOfParts(parts: readonly Part[]): string[] {
  const shown = parts.map(({ fields }) => evenlyAmong(fields.length, MOST_STEPS)),
    [head, ...rows] = tableOf(
      parts.flatMap(({ fields }, i) => shown[i].map((step) => fields[step] || "result")),
      parts.flatMap(({ summaries }, i) => shown[i].map((step) => summaries[step])),
    );
  const blocks = parts.flatMap(({ name, fields }, i) => [
    ...(fields.length > MOST_STEPS
      ? [`${printable(name) || "result"}, at ${MOST_STEPS} of its ${fields.length} steps:`]
      : []),
    ...rows.splice(0, shown[i].length),
  ]);
  return [head, ...blocks];
}

/** Makes a result print as some lines, and then its warnings. */
export function printedAs<T extends { warnings: readonly string[] }>(result: T, lines: () => string[]): T {
  const print = (): string => [...lines(), ...result.warnings.map((text) => `Warning: ${text}`)].join("\n");
  return Object.defineProperties(result, { [INSPECT]: { value: print }, toString: { value: print } });
}
