// The log-likelihood of a family, from its law in the kernel.

import { obeys } from "../../core/checks/arguments.js";
import type { LawHandle } from "../../core/distributions/base/declaration.js";
import { LawDistribution } from "../../core/distributions/base/law.js";
import { logTail } from "../../core/distributions/base/log-tail.js";
import { Fn, NO_PARAMETER, type Span, kernel } from "../../core/kernel/index.js";
import type { Values } from "./observations.js";
import type { Sample } from "./sample.js";

/** The log-likelihood of the exact values by a quicker way. `member` is the distribution with those parameters. */
export type Shortcut = (parameters: Values, member: LawDistribution) => number;

/** Below this a tail has lost digits, and its logarithm comes from the density. */
const LEAST_TAIL = 1e-300;

/** The distribution with these parameters, or nothing if the family has no such member. */
export function memberOf(handle: LawHandle, parameters: Values): LawDistribution | undefined {
  const { parameters: declared, findConflict } = handle.law;
  const values = [NO_PARAMETER, NO_PARAMETER, NO_PARAMETER, NO_PARAMETER];
  for (const [i, { name, rule, default: usual }] of declared.entries()) {
    values[i] = parameters[name] ?? usual;
    if (!obeys(rule, values[i])) return undefined;
  }
  return findConflict?.(values[0], values[1], values[2]) ? undefined : new LawDistribution(handle, values, 0);
}

/** Replaces each x by log P(X ≥ x). */
function toLogTails(member: LawDistribution, values: Span): void {
  if (member.discrete) kernel.affine(values, 1, -1);
  const points = values.clone();
  member.evaluateEach(Fn.Sf, values);
  const underflows = !member.discrete && !kernel.allWithin(values, LEAST_TAIL, 1);
  const far = underflows ? values.toArray() : [];
  kernel.logAny(values);
  far.forEach((tail, i) => {
    if (tail < LEAST_TAIL && points.at(i) < member.support.max) values.put(i, logTail(member, points.at(i), true));
  });
}

/** It is −Infinity wherever the parameters are not allowed, or leave a value outside the support. */
export function likelihoodOf(
  handle: LawHandle,
  exact: Sample,
  censored: Sample | undefined,
  shortcut?: Shortcut,
): (parameters: Values) => number {
  return (parameters) => {
    const member = memberOf(handle, parameters);
    if (!member) return -Infinity;
    let sum = shortcut ? shortcut(parameters, member) : exact.sumOf((block) => member.evaluateEach(Fn.LogPdf, block));
    if (censored && Number.isFinite(sum)) sum += censored.sumOf((block) => toLogTails(member, block));
    return Number.isFinite(sum) ? sum : -Infinity;
  };
}
