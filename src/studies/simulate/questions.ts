// Questions about a run that put a function to each trial's result. Their answers are outputs of their own, with the run's design.

import { show } from "../../core/checks/arguments.js";
import { compiledOf } from "../../core/distributions/base/compiled.js";
import { ResultError } from "./outline.js";
import { MOST_KEPT, Outputs } from "./outputs.js";
import { TableWriter, filterTable, resultsOf } from "./table/index.js";

export type OfResult = (result: unknown) => unknown;

/** Results are put together so many values at a time, which then die young, and at least so many trials. */
const VALUES_AT_ONCE = 1 << 16;
const LEAST_TRIALS_AT_ONCE = 256;

/** What is forecast of trials that are in memory already. */
const ALL_KEPT = { outline: undefined, width: 1, sharers: 1, infiniteMeans: [] };

export function checkKept(call: string, outputs: Outputs, n: number): number {
  if (n <= outputs.keptRows) return n;
  throw new RangeError(
    `${call}: this needs every trial, and those are kept up to ${MOST_KEPT} values in all; lower n, or let the trial itself return what you ask of it`,
  );
}

/** Visits what a function gives for each of the first `n` trials. */
function eachAnswer(
  subject: string,
  { places }: Outputs,
  n: number,
  fn: OfResult,
  visit: (answer: unknown, trial: number) => void,
): void {
  const step = Math.max(Math.ceil(VALUES_AT_ONCE / places.root.all().length), LEAST_TRIALS_AT_ONCE);
  let trial = 0;
  try {
    while (trial < n) {
      for (const result of resultsOf(places.root, trial, Math.min(trial + step, n))) {
        visit(fn(result), trial);
        trial++;
      }
    }
  } catch (cause) {
    if (cause instanceof ResultError) throw cause.of(`${subject}, at trial ${trial},`);
    const reason = cause instanceof Error ? cause.message : show(cause);
    const advice = compiledOf(fn) ? ". A compiled function takes only numbers; a plain one takes any result" : "";
    throw new Error(`${subject} threw at trial ${trial}: ${reason}${advice}`, { cause });
  }
}

/** How many of the trials that pass come before the end of each group of a design. */
function groupEndsAmong({ forecast }: Outputs, passes: Uint8Array): number[] | undefined {
  const { group, groupEnds } = forecast;
  if (group === 1) return undefined;
  const ends = groupEnds ?? Array.from({ length: Math.floor(passes.length / group) }, (_, i) => (i + 1) * group);
  let passed = 0;
  return ends.map((end, i) => {
    for (let trial = ends[i - 1] ?? 0; trial < end; trial++) passed += passes[trial];
    return passed;
  });
}

/** The outputs of the trials that pass a test. */
export function passingOutputs(outputs: Outputs, n: number, test: OfResult): Outputs {
  const passes = new Uint8Array(n);
  eachAnswer("given: test", outputs, n, test, (answer, trial) => {
    if (answer instanceof Promise) throw new ResultError("a promise", "", TypeError, "it cannot be async");
    passes[trial] = answer ? 1 : 0;
  });
  const table = filterTable(outputs.keptTable(n), passes);
  const groupEnds = groupEndsAmong(outputs, passes);
  const passing = new Outputs({ ...outputs.forecast, ...ALL_KEPT, total: table.count, groupEnds });
  passing.addTable(table);
  passing.takeKindsFrom(outputs);
  return passing;
}

/** The outputs of a function of each trial's result. */
export function derivedOutputs(outputs: Outputs, n: number, fn: OfResult): Outputs {
  const writer = new TableWriter(undefined, n);
  eachAnswer("derive: fn", outputs, n, fn, (answer) => writer.add(answer));
  const derived = new Outputs({ ...outputs.forecast, ...ALL_KEPT, total: n, areDifferences: false });
  derived.addTable(writer.table());
  return derived;
}
