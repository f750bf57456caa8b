// The first trials of a model's run, as a CSV.

import { createRng } from "variates";
import { csvHeader } from "../../../src/tools/cli/csv.js";
import { type Run, trialsOf } from "./setting.js";

export interface CsvStep {
  done: number;
  total: number;
  /** The last step has it. */
  file?: Blob;
}

const MOST_VALUES = 5e6;
/** A step takes about this long, in batches of so many trials. */
const STEP_MS = 100;
const BATCH = 256;

export function* csv(run: Run): Generator<CsvStep> {
  const trials = trialsOf(run);
  const fields = (trials as { fields?: string[] }).fields ?? ["result"];
  const width = fields.length;
  const total = Math.min(run.n, Math.floor(MOST_VALUES / width));
  const sampler = createRng(run.seed).sampler(trials);
  const parts = [csvHeader(fields)];
  let due = 0;
  for (let done = 0; done < total; done += BATCH) {
    if (performance.now() > due) {
      yield { done, total };
      due = performance.now() + STEP_MS;
    }
    const length = Math.min(BATCH, total - done);
    const values = sampler.fill(new Float64Array(length * width));
    parts.push(Array.from({ length }, (_, i) => `${values.subarray(i * width, (i + 1) * width).join()}\n`).join(""));
  }
  yield { done: total, total, file: new Blob(parts, { type: "text/csv" }) };
}
