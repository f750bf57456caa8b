// The standard errors of a maximum, and the reasons not to trust them or it.

import { Fn } from "../../core/kernel/index.js";
import { memberOf } from "./likelihood.js";
import type { Values } from "./observations.js";
import { DROP_95, heightWith, widenedError } from "./profile.js";
import { type Problem, type Summit, rangeOf } from "./search.js";

const NOT_USUAL = "The usual standard errors do not hold";
/** A smooth peak's errors hold even where its profile reaches this many times as far to one side. */
const SLACK = 1.5;
/** With no more than this share censored, the curvature holds as well as it does with none. */
const LIGHTLY_CENSORED = 0.1;

/** An estimate at an extreme value is off by the gap beyond it, which is nearly exponential. A value censored below it could not have shown it. */
function errorOfEdge({ handle, data }: Problem, parameters: Values, name: string): number {
  const density = memberOf(handle, parameters)?.evaluate(Fn.Pdf, parameters[name]) ?? NaN;
  const blind = data.censored?.sorted.weightBelow(parameters[name]) ?? 0;
  return handle.law.discrete ? NaN : 1 / ((data.all.size - blind) * density);
}

/** The plan's singular member, if the data do not rule it out. */
function singularityNear(problem: Problem, { height }: Summit): Problem["plan"]["singularity"] {
  const { singularity } = problem.plan;
  if (!singularity || Object.keys(singularity.at).some((name) => name in problem.fixed)) return undefined;
  return height - heightWith(problem, singularity.at) < DROP_95 ? singularity : undefined;
}

export interface Verdict {
  readonly standardErrors: Values;
  readonly warnings: string[];
  /** Whether an end of the support was put at an extreme value, or just past it. */
  readonly endsAtData: boolean;
}

export function verdictOn(problem: Problem, best: Summit, beyond: Summit | undefined): Verdict {
  const { handle, data, plan, fixed } = problem;
  const { parameters, end, limit, flat } = best;
  const names = handle.law.parameters.map(({ name }) => name).filter((name) => name in parameters && !(name in fixed));
  const edges = names.filter((name) => name in (plan.edges ?? {}));
  const atEnds = names.filter(
    (name) => !limit && !edges.includes(name) && rangeOf(problem, name).includes(parameters[name]),
  );
  const hasKink = plan.kink && !limit && names.includes(plan.kink.name);
  const measured = { ...best.standardErrors, ...(hasKink && plan.kink?.errors(parameters)) };
  const singularity = singularityNear(problem, best);
  const isIrregular = names.length > 0 && plan.isIrregular?.(parameters) === true;
  // Only a likelihood with a limit or a moving end can level off.
  const mayLevelOff =
    (data.censored?.size ?? 0) > LIGHTLY_CENSORED * data.all.size && Boolean(plan.limits ?? plan.isIrregular);
  const needsProfile = isIrregular || mayLevelOff;

  function errorOf(name: string): number {
    if (edges.includes(name)) return errorOfEdge(problem, parameters, name);
    if (atEnds.includes(name) || !(name in measured)) return NaN;
    if (needsProfile && measured[name] > 0)
      return widenedError(problem, best, name, measured[name], singularity || isIrregular ? 1 : SLACK);
    return Math.max(measured[name], singularity?.errors(parameters)[name] ?? 0);
  }
  const standardErrors = Object.fromEntries(names.map((name) => [name, errorOf(name)]));
  const unbounded = names.filter((name) => standardErrors[name] === Infinity);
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
    singularity && `${singularity.says}.`,
    unbounded.length > 0 && `The data leave ${unbounded.join(" and ")} unbounded, so the error is infinite.`,
  ];
  return {
    standardErrors,
    warnings: warnings.filter((text) => typeof text === "string"),
    endsAtData: edges.some((name) => parameters[name] < Infinity) || Boolean(isIrregular || limit?.endsAtData),
  };
}
