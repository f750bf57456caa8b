import type { Comparison } from "../../studies/compare/compare.js";
import type { SobolIndices } from "../../studies/sobol/index-sums.js";
import { checkFlag, checkNames, wrongType } from "../../core/checks/arguments.js";
import type { Fit } from "../../studies/fit/fit.js";
import { contentOf } from "./kinds/index.js";
import { printPage, printPicture } from "./print.js";

/** What `simulate`, `compare`, `sobolIndices`, `fit`, `fitAll` or `mcmc` returned. */
type Reportable =
  | { readonly n: number; readonly summary: unknown; readonly warnings: string[] }
  | Pick<Comparison<object>, "results" | "differences">
  | Pick<SobolIndices<never>, "indices">
  | Pick<Fit, "distribution" | "aic">
  | readonly Pick<Fit, "distribution" | "aic">[];

/**
 * One page of HTML for a result, which fetches nothing and needs no script. Of the run's inputs it shows numbers and booleans, and
 * only the sizes of text, lists and objects, unless `fullInputs` is true.
 * @example writeFileSync("plan.html", report(simulate(plan, { n: 1e6, rng }), { title: "Retirement" }));
 */
export function report(result: Reportable, options?: { title?: string; fullInputs?: boolean }): string {
  const { title, fullInputs } = checkNames("report", ["title", "fullInputs"], options);
  if (title !== undefined && typeof title !== "string") throw wrongType("report", "title", "a string", title);
  const content = contentOf("report", result, checkFlag("report", "fullInputs", fullInputs, false));
  return printPage({ ...content, title: title || content.title });
}

/**
 * The pictures of a result's report, each a whole SVG file.
 * @example writeFileSync("total.svg", charts(result)[0].svg);
 */
export function charts(result: Reportable): { title: string; svg: string }[] {
  const pictures = contentOf("charts", result).sections.flatMap((section) => section.pictures ?? []);
  return pictures.map((picture) => ({ title: picture.title, svg: printPicture(picture) }));
}
