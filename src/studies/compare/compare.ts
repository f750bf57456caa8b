// Scenarios run on the same random numbers, and their differences trial by trial.

import { checkChoice, show } from "../../core/checks/arguments.js";
import { checkSource } from "../../core/distributions/base/source.js";
import type { Samplable } from "../../core/distributions/base/types.js";
import type { Accumulator, RunState } from "../jobs/job.js";
import { entriesOf, objectOf } from "../jobs/named.js";
import { defineStudy } from "../jobs/study.js";
import type { Model, RunOptions } from "../jobs/types.js";
import { named } from "../results/text.js";
import { type Outline, fieldsOf } from "../simulate/outline.js";
import { Outputs, forecastOf } from "../simulate/outputs.js";
import type { SimulationResult } from "../simulate/types.js";
import type { ResultOf } from "../simulate/simulate.js";
import { headingsOf, idOf, isFixedPart, tableOfPart } from "../simulate/table/index.js";
import { comparisonOf, infiniteMeansBetween } from "./comparison.js";
import { differencesOf, subtract } from "./differences.js";
import { ScenariosJob } from "./scenarios.js";

const CALL = "compare";
const MOST_SCENARIOS = 100;
const WHOLE_NUMBER = /^(0|[1-9]\d*)$/;

type Scenarios = Record<string, Samplable>;

interface Baseline<S> {
  /** The name of the scenario that the others are compared with. It is the first by default, and must be given if any name is a whole number. */
  baseline?: (keyof S & string) | number | `${keyof S & number}`;
}

export interface Comparison<S = Record<string, Samplable>> {
  readonly n: number;
  /** What `simulate` gives, for each scenario. */
  readonly results: { readonly [Name in keyof S]: SimulationResult<ResultOf<S[Name]>> };
  /** The same for each other scenario less the baseline, in the trials in which both have a value. The baseline has no entry. */
  readonly differences: { readonly [Name in keyof S]: SimulationResult<ResultOf<S[Name]>> };
  /** Reasons not to trust a mean or its error. It is empty when all is well. */
  readonly warnings: string[];
}

/** The scenarios with the baseline first. An object lists whole numbers before its other names, whatever order they were written in. */
function withBaselineFirst(entries: [string, unknown][], baseline: unknown): [string, unknown][] {
  const names = entries.map(([name]) => name);
  if (baseline === undefined) {
    if (!WHOLE_NUMBER.test(names[0])) return entries;
    throw new TypeError(
      `${CALL}: JavaScript moves a name that is a whole number, such as ${names[0]}, to the front of an object, so it is not known which scenario was written first; name that in the option baseline, as in { baseline: ${show(names.at(-1))} }`,
    );
  }
  const chosen = checkChoice(CALL, "baseline", names, typeof baseline === "number" ? String(baseline) : baseline);
  return [entries[names.indexOf(chosen)], ...entries.filter(([name]) => name !== chosen)];
}

function areAlike(first: Outline | undefined, later: Outline | undefined): boolean {
  if (!first || !later || fieldsOf(first).length !== fieldsOf(later).length) return false;
  const [before, after] = [first, later].map(headingsOf);
  return before.length === after.length && before.every((heading, i) => idOf(heading) === idOf(after[i]));
}

class ComparisonJob extends ScenariosJob<Comparison> {
  readonly names: readonly string[];

  constructor(entries: readonly [string, unknown][]) {
    super(
      CALL,
      entries.map(([name, source]) => checkSource(CALL, `the scenario ${show(name)}`, source)),
    );
    this.names = entries.map(([name]) => name);
  }

  /** The order says which scenario is the baseline. */
  get args(): readonly unknown[] {
    return [this.names.map((name, i) => [name, this.sources[i]])];
  }

  placeOf(scenario: number): string {
    return `in ${show(this.names[scenario])}`;
  }

  /** For a scenario whose results, like the baseline's, have all fitted its outline. */
  #checkOverlap(scenario: number): void {
    const [first, later] = [0, scenario].map((i) => fieldsOf(this.outlines[i] as Outline));
    const known = new Set(first);
    if (later.some((field) => known.has(field))) return;
    const [ours, theirs] = [first, later].map((fields) => (fields[0] === "" ? "one number" : named(fields)));
    throw new TypeError(
      `${CALL}: scenarios must have a field in common, but ${show(this.names[0])} gives ${ours}, and ${show(this.names[scenario])} gives ${theirs}`,
    );
  }

  accumulator({ totalRows }: RunState): Accumulator<Comparison> {
    const { sources, outlines } = this;
    const sharers = 2 * sources.length - 1;
    const results = sources.map((source) => new Outputs({ ...forecastOf(source, totalRows), sharers }));
    const differences = sources.slice(1).map((later) => {
      const infiniteMeans = infiniteMeansBetween(sources[0], later);
      return new Outputs({ ...results[0].forecast, areDifferences: true, infiniteMeans });
    });
    const isAlike = outlines.map((outline) => areAlike(outlines[0], outline));
    const addDifferences = (scenario: number, first: Float64Array, later: Float64Array): void => {
      const outputs = differences[scenario - 1];
      if (isAlike[scenario] && isFixedPart(first) && isFixedPart(later)) return outputs.add(subtract(later, first));
      if (outputs.n === 0 && isFixedPart(first) && isFixedPart(later)) this.#checkOverlap(scenario);
      const table = differencesOf(tableOfPart(first, outlines[0]), tableOfPart(later, outlines[scenario]));
      this.within(scenario, () => outputs.addTable(table));
    };
    const current = (): Comparison => comparisonOf(this, results, differences);
    return {
      add: (part) => {
        const own = this.addTo(results, part);
        for (let i = 1; i < own.length; i++) addDifferences(i, own[0], own[i]);
      },
      current,
      finish: () => {
        this.checkReturns(results);
        // A field that is always null in one scenario may be text in another.
        differences.forEach((outputs, i) => {
          results[0].takeKindsFrom(outputs);
          results[i + 1].takeKindsFrom(outputs);
        });
        return current();
      },
    };
  }
}

function jobOf([scenarios]: readonly unknown[], { baseline }: Baseline<Scenarios>): ComparisonJob {
  const example = "{ now: plan, frugal: plan.with({ spending: 40 }) }";
  return new ComparisonJob(
    withBaselineFirst(entriesOf(CALL, "scenarios", scenarios, example, 2, MOST_SCENARIOS), baseline),
  );
}

interface Compare {
  <S extends Scenarios>(scenarios: S, options: Pick<RunOptions, "n" | "rng"> & Baseline<S>): Comparison<S>;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<S extends Scenarios>(scenarios: S, options?: Baseline<S>): Model<Comparison<S>>;
}

/**
 * Runs `n` trials of each scenario on the same random numbers, and summarises how each differs from the baseline, which is the first by default.
 * @example compare({ now: plan, frugal: plan.with({ spending: 40 }) }, { n: 1e5, rng }).differences.frugal.summary.ruined.interval();
 */
export const compare = /* @__PURE__ */ defineStudy<Compare, Baseline<Scenarios>>({
  name: CALL,
  arity: 1,
  options: ["baseline"],
  job: jobOf,
  // The baseline is the first entry.
  argumentsOf: (entries: [string, unknown][]) => [objectOf("scenarios", entries), { baseline: entries[0]?.[0] }],
});
