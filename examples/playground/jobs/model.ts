// Runs a typed trial. Its text is compiled, and never evaluated.

import { type Model, type Seed, type Variate, compare, createRng, estimate, simulate, simulation } from "variates";
import { compile } from "variates/compile";
import { csvHeader } from "../../../src/tools/cli/csv.js";
import type { Content } from "../../../src/studies/results/content.js";
import { comparisonContent } from "../../../src/studies/compare/report.js";
import { mainOf, simulationContent } from "../../../src/studies/simulate/report.js";
import { isPath, partsOf } from "../../../src/studies/simulate/parts.js";
import { type Origin, originOf } from "../../../src/studies/results/origin.js";

export interface Setting {
  text: string;
  params: Record<string, number>;
}

export interface ModelSettings extends Setting {
  n: number;
  seed: Seed;
  /** The field that comes first, and whose sensitivities are wanted. */
  output: string;
  /** A setting to compare this one with. */
  pinned?: Setting;
}

/** What the first `n` trials show. */
export interface Answer {
  n: number;
  content: Content;
  /** The names of all outputs that are single numbers, and of the one that comes first. */
  fields: string[];
  main: string;
}

export interface ModelStep {
  done: number;
  total: number;
  /** The time that the trials have taken. */
  ms: number;
  answer?: Answer;
}

/** The first answer waits for this many trials, or for this long. Each later one waits so many times as long as the last took to make. */
const [PREVIEW, PREVIEW_MS, REST] = [20000, 100, 8];
const LEAST_REST_MS = 400;
const MOST_IN_CSV = 5e6;

const trialsOf = ({ text, params }: Setting): Variate & { fields?: string[] } =>
  simulation(compile(text) as () => number, params);

function answerOf(result: object, output: string, notices: readonly string[]): Answer {
  const { n, summary, results } = result as { n: number; summary?: unknown; results?: { now: { summary: unknown } } },
    parts = partsOf(results?.now.summary ?? summary),
    main = mainOf(parts, output)?.name ?? "",
    content = (results ? comparisonContent : simulationContent)(result as never, originOf(result) as Origin, main);
  const fields = parts.filter((part) => !isPath(part)).map(({ name }) => name);
  return { n, main, fields, content: { ...content, warnings: [...notices, ...content.warnings] } };
}

function modelOf(settings: ModelSettings): [model: Model<object>, notices: string[]] {
  const now = trialsOf(settings),
    pinned = settings.pinned && trialsOf(settings.pinned),
    outputsOf = ({ fields = [""] }: { fields?: string[] }): string => JSON.stringify(fields.toSorted());
  if (pinned && outputsOf(pinned) === outputsOf(now)) return [compare.model({ pinned, now }), []];
  return [simulate.model(now), pinned ? ["The pinned setting has other outputs, so it is not compared."] : []];
}

export async function* model(settings: ModelSettings): AsyncGenerator<ModelStep> {
  const [job, notices] = modelOf(settings),
    ended = new AbortController();
  let start = performance.now(),
    due: number | undefined,
    waiting: ModelStep | undefined,
    wake = (): void => {};
  // An answer is made here, as the run goes on to change what its estimate rests on.
  function onProgress({ done, total, estimate }: { done: number; total: number; estimate: object }): void {
    const now = performance.now(),
      isDue = done === total || (due === undefined ? done >= PREVIEW || now > start + PREVIEW_MS : now > due),
      answer = isDue ? answerOf(estimate, settings.output, notices) : waiting?.answer,
      took = performance.now() - now;
    waiting = { done, total, ms: now - start, answer };
    if (isDue) due = now + Math.max(REST * took, LEAST_REST_MS);
    start += took;
    wake();
  }
  const run = estimate(job, { n: settings.n, rng: createRng(settings.seed), signal: ended.signal, onProgress });
  run.catch(() => undefined);
  try {
    for (let step: ModelStep | undefined; !step || step.done < step.total;) {
      if (!waiting) await Promise.race([run, new Promise<void>((resolve) => (wake = resolve))]);
      [step, waiting] = [waiting as ModelStep, undefined];
      yield step;
    }
  } finally {
    ended.abort();
  }
}

/** The first trials of the same run. */
export function* csv(settings: ModelSettings): Generator<{ file: Blob; n: number }> {
  const trials = trialsOf(settings),
    fields = trials.fields ?? ["result"],
    n = Math.min(settings.n, Math.floor(MOST_IN_CSV / fields.length));
  const values = createRng(settings.seed).sample(trials, n),
    lines = Array.from({ length: n }, (_, i) => values.subarray(i * fields.length, (i + 1) * fields.length).join());
  yield { file: new Blob([csvHeader(fields), lines.join("\n"), "\n"], { type: "text/csv" }), n };
}
