import { wrongType } from "../../core/checks/arguments.js";
import { Run, isModel } from "./run.js";
import { SLICE_MS, Slicer } from "./slices.js";
import type { AsyncOptions, Estimate, Model } from "./types.js";

/**
 * Runs a model without blocking, to the same result as its synchronous estimator.
 * @example await estimate(expectation.model(normal(), Math.abs), { n: 1e8, rng, signal, onProgress });
 */
export async function estimate<Result = Estimate>(
  model: Model<Result>,
  options: AsyncOptions<Result>,
): Promise<Result> {
  if (!isModel(model))
    throw wrongType("estimate", "model", "a model, such as expectation.model(distribution, fn)", model);
  const run = await Run.later<Result>("estimate", options, () => model);
  const { signal, onProgress } = options;
  let reported = run.rows;
  const slicer = new Slicer(SLICE_MS, () => {
    if (run.rows > reported) onProgress?.(run.progress());
    reported = run.rows;
    signal?.throwIfAborted();
  });
  while (!run.finished) run.merge([await slicer.partOf(model, run, run.rows, run.nextEnd)]);
  const result = run.result();
  onProgress?.(run.progress());
  return result;
}
