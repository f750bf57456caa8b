// How a fit, or a ranking of fits, prints and turns into JSON.

import { counted, figure, figureWithin, fixed } from "../../core/checks/format.js";
import { originOf, withOrigin } from "../results/origin.js";
import { asResult } from "../results/result.js";
import { alignedLines } from "../results/text.js";
import type { Fit, Fits } from "./types.js";
import type { Observations } from "./observations.js";
import { fitsContent, parametersText, warningsOf } from "./report.js";

function linesOf({ family, parameters, standardErrors, logLikelihood, aic }: Fit, count: number): string[] {
  const rows = Object.entries(parameters).map(([name, value]) => [
    name,
    figureWithin(value, standardErrors[name]),
    Object.hasOwn(standardErrors, name) ? figure(standardErrors[name], 2) : "fixed",
  ]);
  return [
    `${family.info.name} fitted to ${counted(count, "value")}, log-likelihood ${fixed(logLikelihood, 2)}, AIC ${fixed(aic, 1)}`,
    ...alignedLines([["", "estimate", "± error"], ...rows]),
  ];
}

/** `fixedValues` are the parameters that were held. */
export function asFit(fit: Fit, observations: Observations, fixedValues: unknown): Fit {
  asResult(fit, {
    lines: () => linesOf(fit, observations.values.length),
    json: () => ({ ...fit, family: fit.family.info.name }),
    content: (origin) => fitsContent([fit], origin),
    contentOfAll(fits, origin, call) {
      if (fits.every((each) => originOf(each)?.args[0] === observations)) return fitsContent(fits as Fit[], origin);
      throw new TypeError(`${call}: the fits must come from one call of fitAll`);
    },
  });
  return withOrigin(fit, { args: [observations, fixedValues] });
}

/** A table of fits by their AIC. Each of `columns` has its title first, and then a cell for each fit. The last is not aligned. */
export function rankingLines(fits: readonly Fit[], ...columns: string[][]): string[] {
  const least = Math.min(...fits.map(({ aic }) => aic));
  const rows = [
    ["family", "AIC", "over best"],
    ...fits.map(({ family, aic }) => [family.info.name, fixed(aic, 1), fixed(aic - least, 1)]),
  ];
  const last = columns.pop() as string[];
  const aligned = alignedLines(rows.map((row, i) => [...row, ...columns.map((column) => column[i])]));
  return aligned.map((line, i) => `${line}  ${last[i]}`);
}

export function skippedLines({ skipped }: Fits): string[] {
  return skipped.map(({ name, reason }) => `skipped ${name}: ${reason}`);
}

export function asFits(ranked: Fit[], skipped: Fits["skipped"], observations: Observations): Fits {
  const fits = Object.assign(ranked, { skipped }) as Fits;
  Object.defineProperty(fits, "warnings", { get: () => fits.flatMap(warningsOf) });
  asResult(fits, {
    lines: () => [...rankingLines(fits, ["parameters", ...fits.map(parametersText)]), ...skippedLines(fits)],
    json: () => [...fits],
    content: (origin) => fitsContent(fits, origin),
  });
  return withOrigin(fits, { args: [observations] });
}
