// Runs a typed trial, and gives what a report would show of it as the run goes on.

import { type Model, compare, createRng, estimate, simulate } from "variates";
import type { Content } from "../../../src/studies/results/content.js";
import { contentOf } from "../../../src/studies/results/result.js";
import { isPath, partsOf } from "../../../src/studies/simulate/parts.js";
import { mainOf } from "../../../src/studies/simulate/report.js";
import { type Fault, faultsIn, undrawnIn } from "./faults.js";
import { type Run, type Setting, listingsOf, trialsOf } from "./setting.js";

export interface ModelSettings extends Run {
  /** The field that comes first, and whose sensitivities are wanted. */
  output: string;
  /** A setting to compare this one with. */
  pinned?: Setting;
}

/** What the first `n` trials show. */
export interface Answer {
  n: number;
  content: Content;
  /** The names of the outputs that may come first, and of the one that does unless another is chosen. */
  fields: string[];
  usual: string;
}

interface Progress {
  done: number;
  total: number;
  /** The time that the trials have taken. */
  ms: number;
  answer?: Answer;
}

export type ModelStep = Progress | { faults: Fault[] };

/** What to run, and what the page adds to its report. */
interface Study extends Pick<Content, "warnings" | "listings"> {
  job: Model<object>;
}

/** The first answer waits for this many trials, or for this long. Each later one waits so many times as long as the last took to make. */
const [PREVIEW, PREVIEW_MS, REST] = [20000, 100, 8];
const LEAST_REST_MS = 400;

function studyOf(settings: ModelSettings): Study {
  const { pinned } = settings;
  const now = trialsOf(settings);
  const alone = { job: simulate.model(now), warnings: [], listings: listingsOf(settings) };
  if (!pinned) return alone;
  try {
    return {
      job: compare.model({ pinned: trialsOf(pinned), now }),
      warnings: [],
      listings: listingsOf(settings, pinned),
    };
  } catch (error) {
    const [{ message }] = faultsIn(pinned.text, (error as Error).message);
    return { ...alone, warnings: [`The pinned setting is not compared: ${message}`] };
  }
}

function answerOf(result: object, { warnings, listings }: Study, main: string): Answer {
  const { n, summary, results } = result as { n: number; summary?: unknown; results?: { now: { summary: unknown } } };
  const parts = partsOf(results?.now.summary ?? summary);
  const content = contentOf("report", result, { main });
  return {
    n,
    fields: parts.filter((part) => !isPath(part)).map(({ name }) => name),
    usual: mainOf(parts)?.name ?? "",
    content: { ...content, warnings: [...warnings, ...content.warnings], listings },
  };
}

async function* progressOf(settings: ModelSettings): AsyncGenerator<Progress> {
  const study = studyOf(settings);
  const ended = new AbortController();
  let start = performance.now();
  let due: number | undefined;
  let waiting: Progress | undefined;
  let wake = (): void => {};
  // An answer is made here, as the run goes on to change what its estimate rests on.
  function onProgress({ done, total, estimate }: { done: number; total: number; estimate: object }): void {
    const now = performance.now();
    const isDue = done === total || (due === undefined ? done >= PREVIEW || now > start + PREVIEW_MS : now > due);
    const answer = isDue ? answerOf(estimate, study, settings.output) : waiting?.answer;
    const took = performance.now() - now;
    waiting = { done, total, ms: now - start, answer };
    if (isDue) due = now + Math.max(REST * took, LEAST_REST_MS);
    start += took;
    wake();
  }
  const run = estimate(study.job, { n: settings.n, rng: createRng(settings.seed), signal: ended.signal, onProgress });
  run.catch(() => undefined);
  try {
    for (let step: Progress | undefined; !step || step.done < step.total;) {
      if (!waiting) await Promise.race([run, new Promise<void>((resolve) => (wake = resolve))]);
      step = waiting as Progress;
      waiting = undefined;
      yield step;
    }
  } finally {
    ended.abort();
  }
}

export async function* model(settings: ModelSettings): AsyncGenerator<ModelStep> {
  const undrawn = undrawnIn(settings.text);
  try {
    if (undrawn.length > 0) yield { faults: undrawn };
    else yield* progressOf(settings);
  } catch (error) {
    yield { faults: faultsIn(settings.text, (error as Error).message) };
  }
}
