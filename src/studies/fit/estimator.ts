// A family with its fixed parameters, which finds the most likely member for any data.

import { obeys } from "../../core/checks/arguments.js";
import { figure } from "../../core/checks/format.js";
import { type FamilyInfo, checkFamily, familyOf } from "../../core/distributions/base/family.js";
import type { LawHandle } from "../../core/distributions/base/declaration.js";
import type { LawDistribution } from "../../core/distributions/base/law.js";
import { Fn, stepDouble, withRoom } from "../../core/kernel/index.js";
import { type Data, ROOM_PER_VALUE, checkEnough, checkSupport, loadData } from "./data.js";
import { likelihoodOf, memberOf } from "./likelihood.js";
import { type Observations, type Values, nameOfValue, readFixed, withoutBoundsOfZero } from "./observations.js";
import type { Recipe } from "./plan.js";
import { heightWith } from "./profile.js";
import * as recipes from "./recipes/index.js";
import { robustSpread } from "./recipes/placed.js";
import { type Problem, type Summit, climbOn, problemOf, search, startsOf } from "./search.js";
import { type Verdict, verdictOn } from "./verdict.js";

const NO_RECIPE: Record<string, string> = {
  hypergeometric: "its parameters are the sizes of a known population and sample, which counts cannot tell apart",
  categorical: "its most likely weights are the data's own counts, which empirical(data) gives",
  empirical: "it has no parameters; call empirical(data)",
  piecewiseLinear: "its knots are yours to choose, and its likelihood grows without bound as they close in on the data",
};

/** The room for blocks and small matrices, whatever the size of the data. */
const LEAST_ROOM = 16384;
/** A member with the first share of the data's spread is a point. Where the likelihood is level in the scale, a search may stop at the second. */
const [POINT, NEARING_A_POINT] = [1e-8, 0.01];
/** The likelihood is level in a scale whose error is this many times its size. */
const UNSETTLED = 5;

export interface Maximum extends Verdict {
  readonly parameters: Values;
  readonly logLikelihood: number;
}

export const withRoomFor = <T>({ values }: Observations, job: () => T): T =>
  withRoom(ROOM_PER_VALUE * values.length + LEAST_ROOM, job);

export class Estimator {
  readonly handle: LawHandle;
  readonly fixed: Values;
  /** How many parameters it estimates. */
  readonly freeCount: number;
  readonly #recipe: Recipe;

  constructor(
    readonly call: string,
    readonly family: unknown,
    fixed: unknown,
  ) {
    const name = (family as { info?: FamilyInfo } | undefined)?.info?.name;
    if (name !== undefined && !(familyOf(family as object) && name in recipes))
      throw this.#refusal(name, NO_RECIPE[name] ?? "only distributions of numbers can be");
    this.handle = checkFamily(call, family);
    this.#recipe = recipes[this.handle.name as keyof typeof recipes];
    this.fixed = readFixed(call, this.handle, fixed);
    this.freeCount = this.handle.usualNames.length - Object.keys(this.fixed).length;
  }

  #refusal(name: string, reason: string): TypeError {
    return new TypeError(`${this.call}: ${name} cannot be fitted: ${reason}`);
  }

  /** Reserves the data, and refuses any that the family cannot be fitted to. */
  load(observations: Observations): Data {
    const { call, handle, fixed } = this;
    const { refusal, support, locations } = this.#recipe;
    const reason = refusal?.(fixed, observations.censored !== undefined);
    if (reason) throw this.#refusal(handle.name, reason);
    const rule = support?.(fixed);
    const telling = rule && !obeys(rule, 0) ? withoutBoundsOfZero(observations) : observations;
    const data = loadData(call, telling, locations !== undefined);
    if (data.exact.count > 0) checkSupport(call, handle.name, rule, data, telling);
    checkEnough(call, data, observations, this.freeCount, handle.law.discrete === true);
    if (!handle.law.discrete) return data;
    return { ...data, exact: data.exact.sorted, censored: data.censored?.sorted, all: data.all.sorted };
  }

  /** The parameters of the same member, for data that have moved by so much. */
  #moved(parameters: Values, by: number): Values {
    const moved = { ...parameters };
    for (const name of this.#recipe.locations ?? []) if (name in moved) moved[name] += by;
    return moved;
  }

  /** The estimator for data that have moved by so much. */
  movedBy(by: number): Estimator {
    return new Estimator(this.call, this.family, this.#moved(this.fixed, by));
  }

  #problemOf(data: Data): Problem {
    return problemOf(this.handle, this.#recipe, data, this.#moved(this.fixed, -data.origin));
  }

  #checkIsEstimate(problem: Problem, { parameters, height, free, standardErrors }: Summit): void {
    const { call, handle } = this;
    const { exact, all, origin } = problem.data;
    // A member can shrink to a point with no sign of rising: by a limit of its parameters, or at a height that levels off.
    const isLevel = free.includes("scale") && !(standardErrors.scale < UNSETTLED * parameters.scale);
    if (!handle.law.discrete && (exact.min === all.max || isLevel)) {
      const [lower, upper] = (memberOf(handle, parameters) as LawDistribution).quantile([0.25, 0.75]);
      if (upper - lower < (isLevel ? NEARING_A_POINT : POINT) * robustSpread(all))
        throw new RangeError(
          `${call}: found no maximum for ${handle.name}: the likelihood rises as it shrinks to the point ${figure(lower + origin)}. Few or tied values can do that; fix its spread, or try another family`,
        );
    }
    const obstacle = problem.plan.obstacle?.((held) => height - heightWith(problem, held), parameters);
    if (obstacle) throw new RangeError(`${call}: found no single maximum for ${handle.name}: ${obstacle}`);
  }

  #search(problem: Problem, observations: Observations): { best: Summit; beyond?: Summit } {
    const { call, handle } = this;
    const { best, beyond } = search(problem);
    // A limit need not be a maximum at all, so it counts only if nothing rises above it.
    const rising = best?.limit ? beyond : best?.end === "rising" ? best : undefined;
    if (best) this.#checkIsEstimate(problem, best);
    if (best && !rising) return { best, beyond };
    const describe = (parameters: Values): string =>
      String(memberOf(handle, this.#moved(parameters, problem.data.origin)) ?? handle.name);
    if (rising)
      throw new RangeError(
        `${call}: found no maximum for ${handle.name}: the likelihood goes on rising past ${describe(rising.parameters)}. Few or tied values can do that; fix a parameter, or try another family`,
      );
    const { parameters } = startsOf(problem)[0];
    const { exact, all, origin } = problem.data;
    const member = memberOf(handle, parameters);
    const outside = [exact.min, all.max].find((x) => member?.evaluate(Fn.LogPdf, x) === -Infinity);
    throw new RangeError(
      outside === undefined
        ? `${call}: no ${handle.name} within the limits of its parameters has a likelihood for these data`
        : `${call}: ${nameOfValue(observations, outside + origin)} lies outside the support of ${describe(parameters)}`,
    );
  }

  /** The most likely member for the data as they were loaded, which is less their origin. */
  memberFor(data: Data, observations: Observations): LawDistribution {
    return memberOf(this.handle, this.#search(this.#problemOf(data), observations).best.parameters) as LawDistribution;
  }

  /** The member that is best by another log-likelihood, such as that of rounded values. The search starts from the usual one. */
  memberBy(observations: Observations, heightOf: (member: LawDistribution) => number): LawDistribution {
    return withRoomFor(observations, () => {
      const problem = this.#problemOf(this.load(observations));
      const memberAt = (parameters: Values): LawDistribution | undefined =>
        memberOf(this.handle, this.#moved(parameters, problem.data.origin));
      function likelihood(parameters: Values): number {
        const member = memberAt(parameters);
        return member ? heightOf(member) : -Infinity;
      }
      const { best } = this.#search(problem, observations);
      return memberAt(climbOn(problem, likelihood, best.parameters)) as LawDistribution;
    });
  }

  /** Adding the origin rounds a location, which may put a value past an end of the support. So its neighbours are tried too. */
  #rounded({ handle, data, plan }: Problem, parameters: Values): [Values, number] {
    const likelihood = likelihoodOf(handle, data.exact, data.censored, plan.shortcut);
    const heightAt = (values: Values): number => likelihood(this.#moved(values, -data.origin));
    let best = { ...this.#moved(parameters, data.origin), ...this.fixed };
    let height = heightAt(best);
    if (height > likelihood(parameters) - 1e-6) return [best, height];
    const neighbours = (values: Values, name: string): Values[] =>
      [0, -1, 1].map((way) => ({ ...values, [name]: stepDouble(values[name], way) }));
    const free = (this.#recipe.locations ?? []).filter((name) => !(name in this.fixed));
    const rivals = free.reduce((all, name) => all.flatMap((one) => neighbours(one, name)), [best]);
    for (const rival of rivals) if (heightAt(rival) > height) [best, height] = [rival, heightAt(rival)];
    return [best, height];
  }

  maximise(observations: Observations): Maximum {
    return withRoomFor(observations, () => {
      const problem = this.#problemOf(this.load(observations));
      const { best, beyond } = this.#search(problem, observations);
      const [parameters, logLikelihood] =
        problem.data.origin === 0 ? [best.parameters, best.height] : this.#rounded(problem, best.parameters);
      const ordered = this.handle.law.parameters.flatMap(({ name }) =>
        name in parameters ? [[name, parameters[name]]] : [],
      );
      return { parameters: Object.fromEntries(ordered), logLikelihood, ...verdictOn(problem, best, beyond) };
    });
  }
}
