// Standard errors from the profile likelihood: the best that the other parameters can do while one is held.
//
// Censoring can hide the part of a distribution that settles a parameter. The likelihood then falls steeply to one side of its
// peak and levels off to the other, and the curvature at the peak shows only the fall. So does an end of the support that
// lies close to the data. The values at which the profile is
// within 1.92 of the peak still make a 95% interval (Wilks, 1938), so an error is widened to reach the farther end of that.

import { obeys } from "../../core/checks/arguments.js";
import { scoped } from "../../core/kernel/index.js";
import type { Values } from "./observations.js";
import { type Problem, type Summit, problemOf, rangeOf, search } from "./search.js";

/** A 95% interval reaches so many standard errors to each side, where the log-likelihood has dropped by so much. */
export const SCORE_95 = 1.959963984540054;
export const DROP_95 = (SCORE_95 * SCORE_95) / 2;
/** The search for an end steps out by this factor. After so many steps there is taken to be none. */
const [STRIDE, MOST_STRIDES] = [4, 6];
/** These find an end to within a tenth of its distance. */
const BISECTIONS = 4;

/** The greatest log-likelihood with some more parameters held. */
export function heightWith({ handle, recipe, data, fixed }: Problem, held: Values): number {
  // A sample keeps its order once it has been sorted, so that must not happen inside the scope.
  const sorted = data.censored && { exact: data.exact.sorted, censored: data.censored.sorted, all: data.all.sorted };
  return scoped(
    () => search(problemOf(handle, recipe, { ...data, ...sorted }, { ...fixed, ...held })).best?.height ?? -Infinity,
  );
}

/** The greatest distance, from `least` on, at which something holds. It is 0 if that is less than `least`. */
function farthest(holdsAt: (distance: number) => boolean, least: number): number {
  if (!holdsAt(least)) return 0;
  let near = least;
  for (let strides = 0; holdsAt(STRIDE * near); strides++) {
    if (strides === MOST_STRIDES) return Infinity;
    near *= STRIDE;
  }
  let ratio = STRIDE;
  for (let i = 0; i < BISECTIONS; i++) {
    ratio = Math.sqrt(ratio);
    if (holdsAt(ratio * near)) near *= ratio;
  }
  return ratio * near;
}

/** A parameter's `error`, or the profile's if that is over `slack` times as large. It is infinite if the interval has no end. */
export function widenedError(problem: Problem, best: Summit, name: string, error: number, slack: number): number {
  const [low, high] = rangeOf(problem, name);
  const [{ rule }] = problem.handle.law.parameters.filter((parameter) => parameter.name === name);
  const isLikely = (x: number): boolean =>
    x > low && x < high && obeys(rule, x) && heightWith(problem, { [name]: x }) > best.height - DROP_95;
  let widest = error;
  for (const side of [1, -1]) {
    const least = SCORE_95 * Math.max(slack * error, widest);
    const reach = farthest((distance) => isLikely(best.parameters[name] + side * distance), least);
    widest = Math.max(widest, reach / SCORE_95);
  }
  return widest;
}
