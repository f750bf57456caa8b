// The first trials of a model's run, as a CSV.

import { simulate } from "variates";
import { csvOf } from "../../../src/tools/cli/csv.js";
import { running } from "./running.js";
import { type Run, fieldsIn, trialsOf } from "./setting.js";

export interface CsvStep {
  /** The trials that have been run. */
  done: number;
  total: number;
  /** The last step has it. */
  file?: Blob;
}

const MOST_VALUES = 5e6;

export async function* csv(run: Run): AsyncGenerator<CsvStep> {
  const trials = trialsOf(run);
  const total = Math.min(run.n, Math.floor(MOST_VALUES / fieldsIn(trials, run.seed).length));
  const result = yield* running(simulate.model(trials), { ...run, n: total }, ({ done }) => ({ done, total }));
  yield { done: total, total };
  yield { done: total, total, file: new Blob([...csvOf(result)], { type: "text/csv" }) };
}
