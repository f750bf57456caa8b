// Runs a study's job, on this thread or on a pool, and then prints its result or writes its report.

import { counted } from "../../core/checks/format.js";
import { holdsNoFunction } from "../../core/distributions/base/source.js";
import { createRng } from "../../core/streams/rng.js";
import { toFileUrl } from "../../hosts/parallel/paths.js";
import { type Reference, checkModelSource } from "../../hosts/parallel/reference.js";
import { runInSlices } from "../../studies/jobs/async.js";
import type { Job } from "../../studies/jobs/job.js";
import { Run, planOf } from "../../studies/jobs/run.js";
import type { Model } from "../../studies/jobs/types.js";
import { contentOf } from "../../studies/results/result.js";
import { type DrawFlags, announce, closingLines, poolFor, sinkFor } from "./draw.js";
import { type Format, formatOf } from "./formats.js";
import { type Labels, isPage, writePage } from "./page.js";
import { progressBar } from "./progress.js";
import { field } from "./report.js";
import type { Sink } from "./sink.js";
import { print } from "./stdout.js";

/** It gets every part of a run, in order. */
export interface PartWriter {
  add(part: Float64Array): Promise<void>;
  end(): Promise<void>;
}

/** How a study whose parts are its trials writes them, and what the terminal shows of it. */
export interface TrialsView<Result> {
  writerFor(format: Format, sink: Sink): Promise<PartWriter>;
  lines(result: Result): string[];
}

interface Setup<Result> {
  /** Where workers find the job, if it holds plain functions. */
  readonly reference?: Reference;
  readonly labels: Labels;
  readonly view?: TrialsView<Result>;
}

/** For trials that are piped, of which nothing is kept. */
const DISCARD = { add: (): void => undefined, current: (): never => undefined as never };

export async function runStudy<Result>(
  model: Model<Result>,
  flags: DrawFlags,
  { reference, labels, view }: Setup<Result>,
): Promise<void> {
  const job = model as Job<Result>;
  const { count, out, workers, notes = [] } = flags;
  const wantsPage = !flags.format && isPage(out);
  const wantsTrials = out !== undefined && !wantsPage;
  if (!view && (wantsTrials || flags.format))
    throw new Error(`--${job.estimator} writes no draws; give --out a file that ends in .html, or leave it out`);
  if (wantsPage && count === 0) throw new Error("a report needs at least one trial; raise -n");
  if (workers !== undefined && !reference && !holdsNoFunction(job.args))
    throw new Error("--workers needs a compiled trial here; compile it, or leave the flag out");
  const format = wantsTrials ? (flags.format ?? formatOf(out, true)) : undefined;
  const isPiped = out === "-";
  const rng = createRng(flags.seed);
  const [id, plan] = planOf("run", { n: count, rng }, view ? 0 : job.leastDraws);
  const run = new Run(job, id, plan, isPiped ? DISCARD : undefined);
  const sink = await sinkFor(flags);
  const pool = await poolFor(workers);
  announce(flags, rng);

  const bar = progressBar(count, isPiped);
  const start = performance.now();
  let writingMs = 0;
  let writer: PartWriter | undefined;
  async function write(step: () => Promise<void> | undefined): Promise<void> {
    const before = performance.now();
    await step();
    writingMs += performance.now() - before;
  }
  const onPart = (part: Float64Array): Promise<void> => write(() => writer?.add(part));
  try {
    if (format && sink) writer = await view?.writerFor(format, sink);
    const watcher = { onPart, onStep: bar.show };
    if (pool) await pool.drive(run, checkModelSource("run", reference ?? job, toFileUrl), watcher);
    else await runInSlices(run, watcher);
    await write(() => writer?.end());
  } finally {
    bar.clear();
    await pool?.close();
  }
  if (isPiped) return;
  // Workers go on while this thread writes.
  const drawingMs = performance.now() - start - (pool ? 0 : writingMs);
  // The result may still refuse the run, which must then leave an older file as it was.
  const result = count > 0 ? run.result() : undefined;
  const lines = result === undefined ? [] : (view?.lines(result) ?? [String(result)]);
  if (sink && wantsPage) await writePage(sink, contentOf("run", result, labels), labels, notes);
  await sink?.commit();
  const counts = view ? [field("trials", counted(count))] : [];
  const speed = view && { unit: "trials", drawingMs, start };
  print([...counts, ...lines, ...closingLines(flags, speed)].join("\n"));
}
