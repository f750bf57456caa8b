import { wrongType } from "../../core/checks/arguments.js";
import { isJob } from "./job.js";
import { Run } from "./run.js";
import { Slicer } from "./slices.js";
import type { AsyncOptions, Estimate, Model } from "./types.js";

/** Work is cut into slices of about this many milliseconds, which leaves a page its frames. */
const SLICE_MS = 10;

/** What follows a run, wherever its shards are reduced. */
export interface Watcher {
  readonly signal?: AbortSignal;
  /** Hears of each part once it has been merged. The run waits for it. */
  onPart?(part: Float64Array): void | Promise<void>;
  /** Hears now and then of the draws that are done, those of a shard in hand included. */
  onStep?(done: number): void;
}

/** Takes a run to its end on this thread, in slices. */
export async function runInSlices(run: Run, { signal, onPart, onStep }: Watcher): Promise<void> {
  const slicer = new Slicer(SLICE_MS, (share) => {
    onStep?.((run.rows + share * (run.nextEnd - run.rows)) * run.drawsPerRow);
    signal?.throwIfAborted();
  });
  while (!run.finished) {
    const part = await slicer.finish(run.job.reduce(run, run.rows, run.nextEnd));
    run.merge(part);
    await onPart?.(part);
  }
  await slicer.finish(run.prepare());
}

/**
 * Runs a model without blocking, to the same result as its synchronous estimator.
 * @example await estimate(expectation.model(normal(), Math.abs), { n: 1e8, rng, signal, onProgress });
 */
export async function estimate<Result = Estimate>(
  model: Model<Result>,
  options: AsyncOptions<Result>,
): Promise<Result> {
  if (!isJob(model))
    throw wrongType("estimate", "model", "a model, such as expectation.model(distribution, fn)", model);
  const run = await Run.later<Result>("estimate", options, () => model);
  const { signal, onProgress } = options;
  let reported = run.rows;
  function onStep(): void {
    if (run.rows > reported && !run.finished) onProgress?.(run.progress());
    reported = run.rows;
  }
  await runInSlices(run, { signal, onStep });
  const result = run.result();
  onProgress?.(run.progress());
  return result;
}
