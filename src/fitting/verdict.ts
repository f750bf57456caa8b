// The standard errors of a maximum, and the reasons not to trust them or it.

import { Fn } from "../kernel/index.js";
import { memberOf } from "./likelihood.js";
import type { Values } from "./observations.js";
import { type Problem, type Summit, rangeOf } from "./search.js";

const NOT_USUAL = "The usual standard errors do not hold";

/** An estimate at an extreme value is off by the gap beyond it, which is nearly exponential. */
function errorOfEdge({ handle, data }: Problem, parameters: Values, name: string): number {
  const density = memberOf(handle, parameters)?.evaluate(Fn.Pdf, parameters[name]) ?? NaN;
  return handle.law.discrete ? NaN : 1 / (data.all.size * density);
}

export function verdictOn(
  problem: Problem,
  { parameters, standardErrors: measured, end, limit, flat, free }: Summit,
  beyond: Summit | undefined,
): { standardErrors: Values; warnings: string[] } {
  const { handle, plan, fixed } = problem,
    names = handle.law.parameters.map(({ name }) => name).filter((name) => name in parameters && !(name in fixed));
  const edges = names.filter((name) => name in (plan.edges ?? {})),
    atEnds = names.filter(
      (name) => !limit && !edges.includes(name) && rangeOf(problem, name).includes(parameters[name]),
    );
  function errorOf(name: string): number {
    if (edges.includes(name)) return errorOfEdge(problem, parameters, name);
    if (atEnds.includes(name)) return NaN;
    return name === plan.kink?.name && !limit ? plan.kink.standardError(parameters) : (measured[name] ?? NaN);
  }
  const standardErrors = Object.fromEntries(names.map((name) => [name, errorOf(name)])),
    irregularity = !limit && free.length > 0 && plan.irregularity?.(parameters, standardErrors);
  const warnings = [
    beyond &&
      "This is only a local maximum. Elsewhere the likelihood goes on rising with no peak, as it can when values are tied or few.",
    limit && `The likelihood is greatest at a limit: ${limit.says}. ${NOT_USUAL} there.`,
    atEnds.length > 0 &&
      `The likelihood is greatest at a limit: ${atEnds[0]} is ${parameters[atEnds[0]]}. ${NOT_USUAL} there.`,
    flat.length > 0 &&
      `The likelihood is flat in ${flat.join(" and ")}, as it is towards a limit, so the data do not settle it. ${NOT_USUAL}.`,
    !limit &&
      end === "stuck" &&
      `The likelihood is not smooth at its maximum, or rounding hides its shape. ${NOT_USUAL}.`,
    edges.length > 0 &&
      `${NOT_USUAL} for ${edges.join(" and ")}: an extreme value decides ${edges.length > 1 ? "each" : "it"}, so the truth lies to one side.`,
    irregularity && `${NOT_USUAL}, since ${irregularity}. Take them as rough.`,
  ];
  return { standardErrors, warnings: warnings.filter((text) => typeof text === "string") };
}
