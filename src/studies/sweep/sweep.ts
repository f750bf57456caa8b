// A paired run of a simulation at each of several values of one parameter.

import { checkNames, wrongType } from "../../core/checks/arguments.js";
import { type Numbers, asDoubles, checkEach, lengthOf } from "../../core/checks/arrays.js";
import { FINITE } from "../../core/checks/rules.js";
import { Source } from "../../core/distributions/base/source.js";
import { ScenariosJob } from "../compare/scenarios.js";
import type { Accumulator, RunState } from "../jobs/job.js";
import { entriesOf, objectOf } from "../jobs/named.js";
import { defineStudy } from "../jobs/study.js";
import type { Model, RunOptions } from "../jobs/types.js";
import { printable } from "../results/text.js";
import { Outputs, forecastOf } from "../simulate/outputs.js";
import { type Simulated, isSimulation } from "../simulate/simulation.js";
import type { Outcome } from "../simulate/types.js";
import { sweepOf } from "./result.js";
import type { Sweep } from "./types.js";

const CALL = "sweep";
const MOST_VALUES = 1000;

type AnySimulation = Source & Simulated<Outcome, Record<string, unknown>>;

class SweepJob extends ScenariosJob<Sweep<unknown>> {
  constructor(
    readonly simulation: AnySimulation,
    readonly name: string,
    readonly values: readonly number[],
  ) {
    super(
      CALL,
      values.map((value) => simulation.with({ [name]: value }) as unknown as Source),
    );
  }

  get args(): readonly unknown[] {
    return [this.simulation, [[this.name, this.values]]];
  }

  placeOf(scenario: number): string {
    return `at ${printable(this.name)} = ${this.values[scenario]}`;
  }

  accumulator({ totalRows }: RunState): Accumulator<Sweep<unknown>> {
    const sharers = this.sources.length;
    const outputs = this.sources.map((source) => new Outputs({ ...forecastOf(source, totalRows), sharers }));
    const current = (): Sweep<unknown> => sweepOf(this.name, this.values, outputs);
    return {
      add: (part) => this.addTo(outputs, part),
      current,
      finish: () => {
        this.checkReturns(outputs);
        return current();
      },
    };
  }
}

function checkValues(name: string, given: unknown): number[] {
  lengthOf(CALL, name, given, MOST_VALUES);
  const doubles = asDoubles(CALL, name, given);
  checkEach(CALL, name, FINITE, doubles);
  const values = Array.from(doubles);
  const repeated = values.find((value, i) => values.indexOf(value) < i);
  if (values.length < 2) throw new RangeError(`${CALL}: ${name} must have at least 2 values, got ${values.length}`);
  if (repeated !== undefined) throw new RangeError(`${CALL}: the values of ${name} must differ, got ${repeated} twice`);
  return values;
}

function jobOf([simulation, parameter]: readonly unknown[]): SweepJob {
  if (!(simulation instanceof Source) || !isSimulation(simulation))
    throw wrongType(
      CALL,
      "its first argument",
      "a simulation, such as simulation(trial, { spending: 40 })",
      simulation,
    );
  const entries = entriesOf(CALL, "its second argument", parameter, "{ spending: [35, 40, 45] }", 0, Infinity);
  if (entries.length !== 1)
    throw new RangeError(
      `${CALL}: give the values of one parameter, got ${entries.length}; compare takes scenarios that differ in several`,
    );
  const names = Object.keys(simulation.params);
  const [[name, values]] = entries;
  if (names.length === 0)
    throw new TypeError(`${CALL}: the simulation has no parameters; give it ${printable(name)} in its second argument`);
  checkNames(CALL, names, parameter as object);
  return new SweepJob(simulation, name, checkValues(printable(name), values));
}

/** The values of one of the parameters that are numbers. */
type Swept<Params> = {
  [Name in keyof Params as unknown extends Params[Name] ? Name : number extends Params[Name] ? Name : never]?: Numbers;
};

interface SweepStudy {
  <Result, Params>(
    simulation: Simulated<Result, Params>,
    values: Swept<Params>,
    options: Pick<RunOptions, "n" | "rng">,
  ): Sweep<Result>;
  /** The same job as a value, for `estimate`, a pool or a cluster. */
  model<Result, Params>(simulation: Simulated<Result, Params>, values: Swept<Params>): Model<Sweep<Result>>;
}

/**
 * Runs `n` trials at each value of one parameter, on the same random numbers, so that its curves are smooth.
 * @example sweep(plan, { spending: [35, 40, 45, 50, 55] }, { n: 1e5, rng }).crossing({ field: "ruined", equals: 0.05 }).interval();
 */
export const sweep = /* @__PURE__ */ defineStudy<SweepStudy>({
  name: CALL,
  arity: 2,
  options: [],
  job: jobOf,
  argumentsOf: (simulation: unknown, entries: [string, unknown][]) => [simulation, objectOf("values", entries)],
});
