// A run of the library, as steps that the worker can take one at a time.

import { type Model, createRng, estimate } from "variates";
import type { Run } from "./setting.js";

/**
 * Gives the latest of what `look` has made of the run's progress, and at last returns the result. `look` is called at once, as the
 * run goes on to change what its estimate rests on.
 */
export async function* running<Result, Step extends object>(
  job: Model<Result>,
  { n, seed }: Pick<Run, "n" | "seed">,
  look: (progress: { done: number; total: number; estimate: Result }, untaken: Step | undefined) => Step,
): AsyncGenerator<Step, Result> {
  const ended = new AbortController();
  let untaken: Step | undefined;
  let wake = (): void => {};
  const run = estimate(job, {
    n,
    rng: createRng(seed),
    signal: ended.signal,
    onProgress(progress) {
      if (progress.done === progress.total) return;
      untaken = look(progress, untaken);
      wake();
    },
  });
  const end = run.then((result) => ({ result }));
  end.catch(() => undefined);
  try {
    for (;;) {
      const woken = new Promise<void>((resolve) => {
        wake = resolve;
      });
      const last = await Promise.race([end, untaken ? undefined : woken]);
      if (last) return last.result;
      const step = untaken as Step;
      untaken = undefined;
      yield step;
    }
  } finally {
    ended.abort();
  }
}
