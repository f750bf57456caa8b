// Which kind of report a result gets.

import { wrongType } from "../../../core/checks/arguments.js";
import { originOf } from "../../../studies/results/origin.js";
import type { Content } from "../../../studies/results/content.js";
import type { Provenance } from "../../../studies/results/foot.js";
import { comparisonContent } from "../../../studies/compare/report.js";
import { fitsContent } from "../../../studies/fit/report.js";
import { indicesContent } from "../../../studies/sobol/report.js";
import { posteriorContent } from "../../../studies/mcmc/report.js";
import { simulationContent } from "../../../studies/simulate/report.js";

const KINDS: Record<string, (result: never, origin: Provenance) => Content> = {
  simulate: simulationContent,
  compare: comparisonContent,
  sobolIndices: indicesContent,
  mcmc: posteriorContent,
  fit: (fits, origin) => fitsContent(Array.isArray(fits) ? fits : [fits], origin),
};

export function contentOf(call: string, result: unknown, fullInputs = false): Content {
  const origins = Array.isArray(result) ? result.map(originOf) : [originOf(result)],
    [origin] = origins;
  if (!origin || (Array.isArray(result) && !origins.every((each) => each?.estimator === "fit")))
    throw wrongType(
      call,
      "result",
      "what simulate, compare, sobolIndices, fit, fitAll or mcmc returned, and not a copy or a part of it",
      result,
    );
  if (
    origins.some(
      (each) => (each?.args[0] as { values?: unknown }).values !== (origin.args[0] as { values?: unknown }).values,
    )
  )
    throw new TypeError(`${call}: the fits must come from one call of fitAll`);
  return KINDS[origin.estimator](result as never, { ...origin, fullInputs });
}
