// Any result as a page of HTML, or as pictures. A result says what its report shows, and this folder draws that.

import { checkFlag, checkNames, wrongType } from "../../core/checks/arguments.js";
import { contentOf } from "../../studies/results/result.js";
import { printPage, printPicture } from "./print.js";

/** What `simulate`, `expectation`, `fit` or any other study returned, or some of the fits of `fitAll`. */
type Reportable = { readonly warnings: readonly string[] } | readonly { readonly aic: number }[];

/**
 * One page of HTML for a result, which fetches nothing and needs no script. Of the run's inputs it shows numbers and booleans, and
 * only the sizes of text, lists and objects, unless `fullInputs` is true.
 * @example writeFileSync("plan.html", report(simulate(plan, { n: 1e6, rng }), { title: "Retirement" }));
 */
export function report(result: Reportable, options?: { title?: string; fullInputs?: boolean }): string {
  const { title, fullInputs } = checkNames("report", ["title", "fullInputs"], options);
  if (title !== undefined && typeof title !== "string") throw wrongType("report", "title", "a string", title);
  const content = contentOf("report", result, { fullInputs: checkFlag("report", "fullInputs", fullInputs, false) });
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
