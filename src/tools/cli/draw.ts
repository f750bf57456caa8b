// The main job: draws in batches, in constant memory, summarised and written as they come.

import { setImmediate as nextTurn } from "node:timers/promises";
import { counted, figure, fixed } from "../../core/checks/format.js";
import { blockRows, checkSource } from "../../core/distributions/base/source.js";
import { Vector } from "../../core/distributions/base/vector.js";
import { type Samplable, type Sampler, type Seed, createRng } from "../../core/index.js";
import type { Rng } from "../../core/streams/rng.js";
import type { Pool, ThreadPool } from "../../hosts/parallel/pool.js";
import type { Reference } from "../../hosts/parallel/reference.js";
import { contentOf } from "../report/kinds/index.js";
import type { SimulationResult } from "../../studies/simulate/result.js";
import { withOrigin } from "../../studies/results/origin.js";
import { FIRST_BLOCK } from "../../core/streams/stream.js";
import { csvHeader } from "./csv.js";
import { type Format, encode, formatOf, npyHeader } from "./formats.js";
import { type Labels, isPage, writePage } from "./page.js";
import { progressBar } from "./progress.js";
import { type Report, field, numberReport, rowReport } from "./report.js";
import { type Sink, fileSink, standardOutput } from "./sink.js";
import { print } from "./stdout.js";

export interface DrawFlags {
  count: number;
  seed?: Seed;
  out?: string;
  format?: Format;
  workers?: number;
  /** What was read from files. */
  notes?: readonly string[];
}

/** The values in a batch: few enough to stay in the cache, or, for threads, enough to share out. */
const BATCH = 1 << 17;
const POOL_BATCH = 1 << 21;

/** Trials may be slow, so their batches start small, and grow while they take less than this. */
const BATCH_MS = 100;

/** What a run of trials has besides its distribution. */
export interface TrialSetup {
  /** Where workers find it. */
  reference?: Reference;
  header: readonly string[];
  report(): Report & { result(): SimulationResult<unknown> };
  labels: Labels;
}

/** Yields batches, each valid until the next. A pool fills the next one while this one is used. */
async function* batches(
  sampler: Sampler<unknown>,
  width: number,
  count: number,
  pool: Pool | undefined,
  clock: { ms: number },
  trials: TrialSetup | undefined,
): AsyncGenerator<Float64Array> {
  const most = Math.min(count, Math.ceil((pool ? POOL_BATCH : BATCH) / width));
  const buffers = (pool ? [0, 1] : [0]).map(() => new Float64Array(new SharedArrayBuffer(8 * most * width)));
  let rows = trials ? Math.min(most, pool ? 8 * blockRows(width) : FIRST_BLOCK) : most,
    claimed = 0;
  async function fill(): Promise<Float64Array> {
    const out = buffers.reverse()[0].subarray(0, Math.min(rows, count - claimed) * width);
    claimed += out.length / width;
    const before = performance.now();
    await (pool ? pool.fill(sampler, out, { distribution: trials?.reference }) : sampler.fill(out));
    clock.ms += performance.now() - before;
    if (performance.now() - before < BATCH_MS) rows = Math.min(most, 2 * rows);
    return out;
  }
  for (let ahead: Promise<Float64Array> | undefined; ahead || claimed < count;) {
    const batch = await (ahead ?? fill());
    ahead = pool && claimed < count ? fill() : undefined;
    ahead?.catch(() => undefined);
    yield batch;
  }
}

export async function sinkFor({ out, format }: DrawFlags): Promise<Sink | undefined> {
  if (out !== undefined) return out === "-" ? standardOutput() : fileSink(out);
  if (format) throw new Error("--format needs --out");
  return undefined;
}

/** A pool's code is loaded only if it is wanted. */
export async function poolFor(workers: number | undefined): Promise<ThreadPool | undefined> {
  if (workers === undefined) return undefined;
  const { createPool } = await import("../../hosts/parallel/node.js");
  return createPool({ workers }) as ThreadPool;
}

/** Says what was read, and the seed. Piped draws have standard output to themselves, and need not hear a seed that they gave. */
export function announce({ notes, seed, out }: DrawFlags, rng: Rng): void {
  const say = out === "-" ? console.error : print;
  for (const note of new Set(notes)) say(field("read", note));
  if (out !== "-" || seed === undefined) say(field("seed", String(rng.seed)));
}

interface Speed {
  readonly unit: string;
  /** When the run started, and how much of its time went on drawing. */
  readonly start: number;
  readonly drawingMs: number;
}

export function closingLines({ count, out }: DrawFlags, speed?: Speed): string[] {
  const wrote = out === undefined ? [] : [field("wrote", out)];
  if (!speed || count === 0) return wrote;
  const rate = figure(count / speed.drawingMs / 1000, 3);
  const seconds = fixed((performance.now() - speed.start) / 1000, 2);
  return [field("throughput", `${rate} million ${speed.unit}/s; ${seconds} s in all`), ...wrote];
}

export async function draw(
  distribution: Samplable,
  { count, seed, out, format: given, workers, notes = [] }: DrawFlags,
  trials?: TrialSetup,
): Promise<void> {
  if (given && out === undefined) throw new Error("--format needs --out");
  const source = checkSource("variates", "distribution", distribution);
  const { width } = source,
    isVector = source instanceof Vector,
    piped = out === "-";
  const wantsPage = trials !== undefined && !given && isPage(out),
    format = out === undefined || wantsPage ? undefined : (given ?? formatOf(out, trials !== undefined));
  if (wantsPage && count === 0) throw new Error("a report needs at least one trial; raise -n");
  const sink = out === undefined ? undefined : piped ? standardOutput() : await fileSink(out);
  const pool =
    workers === undefined ? undefined : (await import("../../hosts/parallel/node.js")).createPool({ workers });
  const rng = createRng(seed);
  const outputs = piped ? undefined : trials?.report(),
    report = outputs ?? (piped ? undefined : isVector ? rowReport(width) : numberReport(source.whole));
  for (const note of notes) (piped ? console.error : print)(field("read", note));
  if (!piped) print(field("seed", String(rng.seed)));
  else if (seed === undefined) console.error(field("seed", String(rng.seed)));

  const bar = progressBar(count),
    clock = { ms: 0 },
    start = performance.now();
  let done = 0;
  let lines: string[] | undefined;
  try {
    if (format === "npy") await sink?.write(npyHeader(isVector ? [count, width] : [count]));
    if (format === "csv" && trials) await sink?.write(csvHeader(trials.header));
    for await (const batch of batches(rng.sampler(distribution), width, count, pool, clock, trials)) {
      report?.add(batch);
      for (const chunk of format ? encode(format, batch, width) : []) await sink?.write(chunk);
      if (!(piped && process.stdout.isTTY)) bar.show((done += batch.length / width));
      await nextTurn();
    }
    if (wantsPage && sink && outputs) {
      const origin = { args: [source], seed: rng.seed };
      await writePage(
        sink,
        contentOf("run", withOrigin(outputs.result(), origin), trials.labels.fullInputs),
        trials.labels,
        notes,
      );
    }
    // The summary may still refuse the run, which must then leave an older file as it was.
    lines = report?.lines();
    await sink?.commit();
  } finally {
    bar.clear();
    await pool?.close();
  }
  if (!lines) return;
  const seconds = (performance.now() - start) / 1000;
  const unit = trials ? "trials" : "draws";
  const speed = `${figure(count / clock.ms / 1000, 3)} million ${unit}/s; ${fixed(seconds, 2)} s in all`;
  const last = [...(count > 0 ? [field("throughput", speed)] : []), ...(sink ? [field("wrote", String(out))] : [])];
  print([field(unit, counted(count)), ...lines, ...last].join("\n"));
}
