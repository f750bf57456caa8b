// The estimators. Each is a function that runs at once, with a `.model` that runs elsewhere.

import { checkFlag, checkFunction, checkNames, checkNumber, isRecord, wrongType } from "../../core/checks/arguments.js";
import type { Numbers } from "../../core/checks/arrays.js";
import { FINITE, TRUE_OR_FALSE } from "../../core/checks/rules.js";
import { type Source, checkRepeatable, checkSource } from "../../core/distributions/base/source.js";
import type { Drawn, Samplable } from "../../core/distributions/base/types.js";
import { pointWidth } from "../../core/distributions/base/vector.js";
import { type Column, applyWhere, columnOf } from "./columns.js";
import { DependentJob } from "./dependent.js";
import { designOf } from "./designs.js";
import { type Ends, domainFor, finiteDomain, infiniteDomain, overDensity } from "./domain.js";
import type { Recipe } from "./job.js";
import { TallyJob } from "./tally-job.js";
import { defineStudy } from "../jobs/study.js";
import { SobolJob } from "./scrambled.js";
import type { Estimate, Integrand, Model, Reduction, RunOptions } from "../jobs/types.js";
import { Weights } from "./weights.js";

type Options = Reduction<never> & Ends & { region?: unknown };

const REDUCTION_NAMES = ["antithetic", "latinHypercube", "sobol", "controls", "proposal", "selfNormalized"] as const;
const MOST_CONTROLS = 32;

function controlsOf(call: string, { controls = [] }: Options, source: Source): { column: Column; mean: number }[] {
  if (!Array.isArray(controls) || controls.length > MOST_CONTROLS) {
    throw wrongType(call, "controls", `an array of at most ${MOST_CONTROLS} of { fn, mean }`, controls);
  }
  return Array.from(controls, (control: { fn: unknown; mean: unknown }, i) => {
    const { fn, mean } = checkNames(call, ["fn", "mean"], control);
    return {
      column: columnOf(call, `controls[${i}].fn`, fn, FINITE, source),
      mean: checkNumber(call, `controls[${i}].mean`, FINITE, mean),
    };
  });
}

function checkProposal(call: string, given: unknown, target: Source | undefined): Source {
  const proposal = checkSource(call, "proposal", given);
  const lacking = [proposal, target].find((source) => source && !source.hasDensity);
  if (lacking) throw new TypeError(`${call}: importance sampling needs densities, and this ${lacking.name} has none`);
  const measures = proposal.measures();
  const wanted = target?.measures() ?? measures;
  if ([...measures, ...wanted].includes("mixed"))
    throw new TypeError(
      `${call}: importance sampling needs densities, and a continuous distribution with atoms has none`,
    );
  if (target && (pointWidth(target) !== pointWidth(proposal) || wanted.some((measure, i) => measure !== measures[i]))) {
    throw new TypeError(
      `${call}: proposal must have the dimension of the distribution, and be discrete only if that is, in each coordinate`,
    );
  }
  return proposal;
}

/** What is averaged. */
interface Quantity {
  /** The user's functions of a point, by their names. */
  readonly given: Record<string, unknown>;
  columnFor(source: Source): Column;
  readonly isEvent: boolean;
  /** The volume that the mean is multiplied by. */
  readonly scale?: number;
  readonly nominal?: Recipe["nominal"];
}

function quantityOf(call: string, name: string, fn: unknown, isEvent: boolean): Quantity {
  const rule = isEvent ? TRUE_OR_FALSE : FINITE;
  return { given: { [name]: fn }, columnFor: (source) => columnOf(call, name, fn, rule, source), isEvent };
}

function recipeOf(call: string, distribution: unknown, quantity: Quantity, options: Options): Recipe {
  const { given, isEvent, scale = 1, nominal } = quantity;
  const unnormalised = isRecord(distribution) && "logTarget" in distribution;
  const target = unnormalised ? undefined : checkSource(call, "distribution", distribution);
  const selfNormalized = checkFlag(call, "selfNormalized", options.selfNormalized, unnormalised);
  const weighted = options.proposal !== undefined || selfNormalized || unnormalised;
  const source = weighted ? checkProposal(call, options.proposal, target) : (target as Source);
  const column = quantity.columnFor(source);
  const controls = controlsOf(call, options, source);
  if (controls.length > 0) checkRepeatable(`${call} with controls`, source);
  if (selfNormalized && controls.length > 0) throw new TypeError(`${call}: give controls or selfNormalized, not both`);
  if (unnormalised && !selfNormalized) throw new TypeError(`${call}: a logTarget is always selfNormalized`);
  const logTarget = unnormalised ? distribution.logTarget : undefined;
  const design = designOf(call, options, source);
  return {
    estimator: call,
    source,
    nominal,
    given,
    design,
    functions: [column, ...controls.map((control) => control.column)],
    weights: weighted ? new Weights(call, source, target, logTarget, selfNormalized) : undefined,
    controlMeans: controls.map(({ mean }) => mean),
    weighted,
    selfNormalized,
    isEvent,
    scale,
  };
}

/** A function that is 0 outside a region. It is not called there. */
function restricted(call: string, fn: unknown, region: unknown): Column {
  if (region === undefined) return columnOf(call, "fn", fn, FINITE);
  const inside = columnOf(call, "region", checkFunction(call, "region", region), TRUE_OR_FALSE);
  const whole = columnOf(call, "fn", fn, FINITE);
  return (out, points) => {
    const marks = out.blank();
    inside(marks, points);
    applyWhere(marks, whole, out, points);
  };
}

/** An estimator whose options come after `arity` other arguments. */
/* @__NO_SIDE_EFFECTS__ */
function defineEstimator<E>(
  call: string,
  arity: number,
  own: readonly (keyof Options)[],
  build: (args: readonly unknown[], options: Options) => Recipe,
): E {
  return defineStudy<E, Options>({
    name: call,
    arity,
    options: [...own, ...REDUCTION_NAMES],
    takesTargets: true,
    job(args, options) {
      const recipe = build(args, options);
      const Kind = recipe.design === "sobol" ? SobolJob : recipe.source.repeatable ? TallyJob : DependentJob;
      return new Kind(recipe, [...args.slice(0, arity), options]);
    },
  });
}

/** A log density that need not be normalised. It needs a `proposal`. */
export interface LogTarget<X> {
  logTarget: (x: X) => number;
}

export interface OverDistribution<Y> {
  <D extends Samplable>(
    distribution: D,
    fn: Integrand<Drawn<D>, Y>,
    options: RunOptions & Reduction<Drawn<D>>,
  ): Estimate;
  <D extends Samplable>(
    target: LogTarget<Drawn<D>>,
    fn: Integrand<Drawn<D>, Y>,
    options: RunOptions & Reduction<Drawn<D>> & { proposal: D },
  ): Estimate;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<D extends Samplable>(distribution: D, fn: Integrand<Drawn<D>, Y>, options?: Reduction<Drawn<D>>): Model;
  model<D extends Samplable>(
    target: LogTarget<Drawn<D>>,
    fn: Integrand<Drawn<D>, Y>,
    options: Reduction<Drawn<D>> & { proposal: D },
  ): Model;
}

/** Ends that are numbers give an interval of numbers, and arrays give a box of rows. */
type PointIn<End> = End extends number ? number : Float64Array;
type Over<End, Y> = Reduction<PointIn<End>> & {
  min: End;
  max: End extends number ? number : Numbers;
} & (Y extends number ? { region?: (x: PointIn<End>) => boolean } : unknown);

export interface OverBox<Y> {
  <End extends number | Numbers>(fn: Integrand<PointIn<End>, Y>, options: RunOptions & Over<End, Y>): Estimate;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<End extends number | Numbers>(fn: Integrand<PointIn<End>, Y>, options: Over<End, Y>): Model;
}

/**
 * The mean of a function of a draw.
 * @example expectation(normal(), (z) => Math.max(z, 0), { n: 1e6, rng });
 */
export const expectation = defineEstimator<OverDistribution<number>>(
  "expectation",
  2,
  [],
  ([distribution, fn], options) => {
    return recipeOf("expectation", distribution, quantityOf("expectation", "fn", fn, false), options);
  },
);

/**
 * The probability of an event. Its interval stays honest with few hits or none.
 * @example probability(normal(), (z) => z > 3, { n: 1e6, rng });
 */
export const probability = defineEstimator<OverDistribution<boolean>>(
  "probability",
  2,
  [],
  ([distribution, event], options) => {
    return recipeOf("probability", distribution, quantityOf("probability", "event", event, true), options);
  },
);

/**
 * The integral of a function over an interval, a box, or a `region` of one. Ends may be infinite.
 * @example integrate(Math.sin, { min: 0, max: Math.PI, n: 1e6, rng });
 */
export const integrate = defineEstimator<OverBox<number>>("integrate", 1, ["min", "max", "region"], ([fn], options) => {
  const call = "integrate";
  const unbounded = infiniteDomain(call, options);
  const [domain, size] = unbounded ? [unbounded, 1] : finiteDomain(call, options);
  const column = restricted(call, fn, options.region);
  const integrand = { given: { fn, region: options.region }, isEvent: false };
  if (!unbounded) return recipeOf(call, domain, { ...integrand, columnFor: () => column, scale: size }, options);
  if (options.controls?.length || options.selfNormalized)
    throw new TypeError(
      `${call}: controls and selfNormalized need finite ends, as nothing has a mean over an infinite range`,
    );
  const density = options.proposal === undefined ? domainFor(call, column, domain) : domain;
  const nominal = density === domain ? undefined : { source: domain, functions: [overDensity(column, domain)] };
  return recipeOf(call, density, { ...integrand, columnFor: () => overDensity(column, density), nominal }, options);
});

/**
 * The volume of the part of a box that passes a test.
 * @example volume(([x, y]) => x * x + y * y <= 1, { min: [-1, -1], max: [1, 1], n: 1e6, rng });
 */
export const volume = defineEstimator<OverBox<boolean>>("volume", 1, ["min", "max"], ([contains], options) => {
  const [domain, size] = finiteDomain("volume", options);
  return recipeOf("volume", domain, { ...quantityOf("volume", "contains", contains, true), scale: size }, options);
});
