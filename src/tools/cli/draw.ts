// Draws of a distribution, in batches and in constant memory, summarised and written as they come.

import { setImmediate as nextTurn } from "node:timers/promises";
import { counted, figure, fixed } from "../../core/checks/format.js";
import { checkSource } from "../../core/distributions/base/source.js";
import { Vector } from "../../core/distributions/base/vector.js";
import { type Rng, type Samplable, type Seed, createRng } from "../../core/index.js";
import type { ThreadPool } from "../../hosts/parallel/pool.js";
import type { Reference } from "../../hosts/parallel/reference.js";
import { csvHeader } from "./csv.js";
import { type Format, encode, formatOf, npyHeader } from "./formats.js";
import { progressBar } from "./progress.js";
import { field, numberReport, rowReport } from "./report.js";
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

/** Yields batches, each valid until the next. With threads, the next is filled while this one is used. */
async function* batches(
  fill: (out: Float64Array) => Promise<void>,
  width: number,
  count: number,
  hasThreads: boolean,
): AsyncGenerator<Float64Array> {
  const rows = Math.min(count, Math.ceil((hasThreads ? POOL_BATCH : BATCH) / width));
  const buffers = (hasThreads ? [0, 1] : [0]).map(() => new Float64Array(new SharedArrayBuffer(8 * rows * width)));
  let claimed = 0;
  async function next(): Promise<Float64Array> {
    buffers.reverse();
    const out = buffers[0].subarray(0, Math.min(rows, count - claimed) * width);
    claimed += out.length / width;
    await fill(out);
    return out;
  }
  for (let ahead: Promise<Float64Array> | undefined; ahead || claimed < count;) {
    const batch = await (ahead ?? next());
    ahead = hasThreads && claimed < count ? next() : undefined;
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
  const perSecond = (1000 * count) / speed.drawingMs;
  const rate = perSecond < 1e6 ? figure(perSecond, 3) : `${figure(perSecond / 1e6, 3)} million`;
  const seconds = fixed((performance.now() - speed.start) / 1000, 2);
  return [field("throughput", `${rate} ${speed.unit}/s; ${seconds} s in all`), ...wrote];
}

/** `reference` is where workers find a distribution that holds a plain function. `header` names the columns of a CSV. */
export async function draw(
  distribution: Samplable,
  flags: DrawFlags,
  reference?: Reference,
  header?: readonly string[],
): Promise<void> {
  const { count, out } = flags;
  const source = checkSource("variates", "distribution", distribution);
  const { width } = source;
  const isVector = source instanceof Vector;
  const isPiped = out === "-";
  const format = out === undefined ? undefined : (flags.format ?? formatOf(out, false));
  const rng = createRng(flags.seed);
  const sampler = rng.sampler(distribution);
  const sink = await sinkFor(flags);
  const pool = await poolFor(flags.workers);
  const report = isPiped ? undefined : isVector ? rowReport(width) : numberReport(source.whole);
  announce(flags, rng);

  const bar = progressBar(count, isPiped);
  const speed = { unit: "draws", start: performance.now(), drawingMs: 0 };
  async function fill(batch: Float64Array): Promise<void> {
    const before = performance.now();
    await (pool ? pool.fill(sampler, batch, { distribution: reference }) : sampler.fill(batch));
    speed.drawingMs += performance.now() - before;
  }
  try {
    if (format === "npy") await sink?.write(npyHeader(isVector ? [count, width] : [count]));
    if (format === "csv" && header) await sink?.write(csvHeader(header));
    let done = 0;
    for await (const batch of batches(fill, width, count, pool !== undefined)) {
      report?.add(batch);
      for (const chunk of format ? encode(format, batch, width) : []) await sink?.write(chunk);
      done += batch.length / width;
      bar.show(done);
      await nextTurn();
    }
  } finally {
    bar.clear();
    await pool?.close();
  }
  if (!report) return;
  // The summary may still refuse the run, which must then leave an older file as it was.
  const lines = report.lines();
  await sink?.commit();
  print([field("draws", counted(count)), ...lines, ...closingLines(flags, speed)].join("\n"));
}
