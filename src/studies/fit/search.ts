// The search for a likelihood's maximum, from each start and at each limit of a plan.

import type { LawHandle } from "../../core/distributions/base/declaration.js";
import { exp, expm1, log } from "../../core/kernel/index.js";
import type { Data } from "./data.js";
import { likelihoodOf } from "./likelihood.js";
import { type Ascent, type Surface, type Vector, climb, unitAxes } from "./newton.js";
import type { Values } from "./observations.js";
import type { Limit, Plan, Range, Recipe } from "./plan.js";
import { crawl } from "./simplex.js";

export interface Problem {
  readonly handle: LawHandle;
  readonly recipe: Recipe;
  readonly data: Data;
  readonly plan: Plan;
  readonly fixed: Values;
}

export function problemOf(handle: LawHandle, recipe: Recipe, data: Data, fixed: Values): Problem {
  return { handle, recipe, data, fixed, plan: recipe.plan(data, fixed) };
}

export interface Summit {
  readonly parameters: Values;
  readonly height: number;
  readonly end: Ascent["end"];
  readonly limit: Limit | undefined;
  /** The parameters that were searched for, with the axes of their coordinates. */
  readonly free: readonly string[];
  readonly axes: readonly Vector[];
  readonly standardErrors: Values;
  /** Those along which the likelihood is flat, as it is towards a limit. */
  readonly flat: readonly string[];
}

type Start = Pick<Summit, "parameters" | "free" | "limit"> & Partial<Summit>;
type Likelihood = (parameters: Values) => number;

/** Past this many values, each start is first climbed on a thinned sample. */
const THINNED_FROM = 240;
/** Only the summits within this of the best there, and so much for each value, are climbed again on all of the data. */
const [MARGIN, MARGIN_PER_VALUE] = [1, 1e-3];
/** A standard error this large, in a logarithm or a log odds, is that of a plateau. */
const FLAT_FROM = 300;
/** The least second difference that is measured. It is that of 0.005 standard errors. */
const LEAST_DROP = 2.5e-5;

/** A coordinate takes any number to a parameter's range, and 0 to its start. */
function coordinateOf(start: number, [low, high]: Range, unit: number): (t: number) => number {
  if (low === -Infinity && high === Infinity) return (t) => start + (unit * (expm1(t) - expm1(-t))) / 2;
  if (high === Infinity) return (t) => low + (start - low) * exp(t);
  if (low === -Infinity) return (t) => high - (high - start) * exp(t);
  const logOdds = log((start - low) / (high - start));
  return (t) => (t === 0 ? start : low + (high - low) / (1 + exp(-(logOdds + t))));
}

export function rangeOf({ handle, plan }: Problem, name: string): Range {
  const { min, max } = handle.law.parameters.filter((parameter) => parameter.name === name)[0].rule;
  return plan.ranges?.[name] ?? [min < 0 ? -Infinity : 0, max > 1 ? Infinity : 1];
}

/** Climbs in the `free` parameters. `axes` are those of a summit near by. */
function ascend(
  problem: Problem,
  likelihood: Likelihood,
  { parameters: start, free, limit, axes }: Start,
  isRough = false,
): Summit {
  const { plan, data } = problem;
  const { size, mean, sd } = data.all;
  const height = likelihood(start);
  if (free.length === 0 || height === -Infinity)
    return { parameters: start, height, end: "peak", limit, free: [], axes: [], standardErrors: {}, flat: [] };
  const coordinates = free.map((name) => coordinateOf(start[name], rangeOf(problem, name), plan.units?.[name] ?? 1));
  function parametersAt(point: Vector): Values {
    const parameters = { ...start };
    free.forEach((name, i) => (parameters[name] = coordinates[i](point[i])));
    return parameters;
  }
  // Heights are rounded, and so is a parameter that follows data far from 0.
  const noise = Number.EPSILON * (Math.abs(height) + size);
  const grain = sd > 0 ? (1e3 * Number.EPSILON * Math.sqrt(size) * mean) / sd : 0;
  const drop = Math.max(LEAST_DROP, 1e6 * noise, Math.min(grain * grain, 0.1));
  const surface: Surface = {
    heightAt: (point) => likelihood(parametersAt(point)),
    isLost(point) {
      const parameters = parametersAt(point);
      const isOut = (name: string, [low, high] = plan.reach?.[name] ?? [-Infinity, Infinity]): boolean =>
        parameters[name] < low || parameters[name] > high;
      return free.some((name) => isOut(name));
    },
    drop,
    // One more step squares the error, and divides it by the size.
    tolerance: Math.max(Math.min(1e-10 * size, 1e-5), 1e-5 * drop),
  };
  const origin = free.map(() => 0);
  const usual = unitAxes(free.length, Math.min(1 / Math.sqrt(size), 0.2));
  let ascent = isRough ? crawl(surface, origin, usual) : climb(surface, origin, axes ?? usual);
  if (ascent.end === "stuck" && !isRough) {
    const crawled = crawl(surface, ascent.point, usual);
    const again = climb(surface, crawled.point, usual);
    ascent = again.end === "peak" ? again : crawled;
  }
  const spreads = free.map((_, i) => Math.sqrt(ascent.axes.reduce((sum, axis) => sum + axis[i] * axis[i], 0)));
  const flat = ascent.end === "peak" ? free.filter((_, i) => spreads[i] > FLAT_FROM) : [];
  const errorOf = (i: number, t = ascent.point[i], h = 1e-3): number =>
    (Math.abs(coordinates[i](t + h) - coordinates[i](t - h)) / (2 * h)) * spreads[i];
  return {
    ...ascent,
    parameters: parametersAt(ascent.point),
    limit: limit ?? (surface.isLost(ascent.point) ? plan.pastReach : undefined),
    free,
    flat,
    standardErrors: Object.fromEntries(
      free.flatMap((name, i) => (ascent.end === "peak" && !flat.includes(name) ? [[name, errorOf(i)]] : [])),
    ),
  };
}

/** A summit at a limit wins a tie with one that only nears it, and one that is still rising loses to any other. */
function bestOf(summits: readonly Summit[], size: number): Summit {
  const rankOf = ({ height, limit, end, flat }: Summit): number =>
    limit ? height + 1e-7 : end === "rising" ? -Number.MAX_VALUE : height - (flat.length > 0 ? 1e-6 + 1e-8 * size : 0);
  return summits.reduce((best, summit) => (rankOf(summit) > rankOf(best) ? summit : best));
}

/** Tries the rival places of a kink, for as long as one is better. */
function followKink(problem: Problem, likelihood: Likelihood, summit: Summit): Summit {
  const { name, rivals } = problem.plan.kink as NonNullable<Plan["kink"]>;
  const tried = new Set([summit.parameters[name]]);
  for (let last: Summit | undefined; last !== summit;) {
    last = summit;
    for (const place of rivals?.(last.parameters) ?? []) {
      if (tried.has(place)) continue;
      tried.add(place);
      const rival = ascend(problem, likelihood, { ...last, parameters: { ...last.parameters, [name]: place } });
      if (rival.height > summit.height && rival.end !== "rising") summit = rival;
    }
  }
  if (!problem.data.censored) return summit;
  // The censored values can draw the maximum off a kink.
  const { parameters } = ascend(problem, likelihood, { ...summit, free: [...summit.free, name] }, true);
  return ascend(problem, likelihood, { ...summit, parameters });
}

/** The parameters of a start that are neither held, nor already at an end of their range. */
function freeAmong(problem: Problem, start: Values, held: Values): string[] {
  return Object.keys(start).filter((name) => {
    const [low, high] = rangeOf(problem, name);
    return !(name in held) && name !== problem.plan.kink?.name && start[name] > low && start[name] < high;
  });
}

/** Where to climb from. */
export function startsOf(problem: Problem): Start[] {
  const { plan, fixed } = problem;
  function startAt(start: Values, limit?: Limit): Start {
    const held = { ...plan.edges, ...limit?.held, ...fixed };
    return { parameters: { ...start, ...held }, free: freeAmong(problem, start, held), limit };
  }
  const limits = (plan.limits ?? []).filter(({ held }) => Object.keys(held).every((name) => !(name in fixed)));
  return [
    ...plan.starts.map((start) => startAt(start)),
    ...limits.map((limit) => startAt({ ...plan.starts[0], ...limit.start }, limit)),
  ];
}

/** The peak of another likelihood, which has no edges or kinks at the values, near some parameters. */
export function climbOn(problem: Problem, likelihood: Likelihood, start: Values): Values {
  const { recipe, data, plan, fixed } = problem;
  const units = { ...Object.fromEntries((recipe.locations ?? []).map((name) => [name, data.all.sd])), ...plan.units };
  const smooth = { ...problem, plan: { starts: [start], units } };
  return ascend(smooth, likelihood, { parameters: start, free: freeAmong(smooth, start, fixed), limit: undefined })
    .parameters;
}

/** The best summit, and a higher point at which the likelihood was still rising. There is none if no start holds the data. */
export function search(problem: Problem): { best?: Summit; beyond?: Summit } {
  const { handle, data, plan, fixed } = problem;
  const { exact, censored, all } = data;
  const likelihood = likelihoodOf(handle, exact, censored, plan.shortcut);
  const isPlain = !censored && Object.keys(fixed).every((name) => name === "n");
  if (plan.solved && isPlain) {
    const [parameters] = plan.starts;
    const standardErrors = plan.solved();
    const height = likelihood(parameters);
    const free = Object.keys(standardErrors);
    if (height > -Infinity)
      return { best: { parameters, height, end: "peak", limit: undefined, free, axes: [], standardErrors, flat: [] } };
  }
  function climbFrom(starts: readonly Start[], heightOf: Likelihood): Summit[] {
    const summits = starts.map((start) => ascend(problem, heightOf, start)).filter(({ height }) => height > -Infinity);
    const hasKink = plan.kink !== undefined && !(plan.kink.name in fixed);
    return summits.map((summit) => (hasKink && !summit.limit ? followKink(problem, heightOf, summit) : summit));
  }
  let starts = startsOf(problem);
  if (all.count > THINNED_FROM && !handle.law.discrete && (!plan.shortcut || censored)) {
    const rough = climbFrom(starts, likelihoodOf(handle, exact.sorted.thinned(), censored?.sorted.thinned()));
    if (rough.length === 0) return {};
    const top = bestOf(rough, all.size);
    const isRepeat = (summit: Summit): boolean =>
      !summit.limit && !top.limit && Math.abs(summit.height - top.height) < 1e-4;
    const isRival = (summit: Summit): boolean =>
      summit.height > top.height - MARGIN - MARGIN_PER_VALUE * all.size && !isRepeat(summit);
    starts = rough.filter((summit) => summit === top || isRival(summit));
  }
  const given = climbFrom(starts, likelihood);
  if (given.length === 0) return {};
  const best = bestOf(given, all.size);
  const beyond = given.find(({ height }) => height > best.height + 1e-6 + 1e-8 * all.size);
  return { best, beyond };
}
