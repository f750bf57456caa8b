// Shares fills and estimates out among threads. A library keeps the threads; this only cuts ranges.

import { checkNames, checkNumber, wrongType } from "../../core/checks/arguments.js";
import { arrayKind, typedKind } from "../../core/checks/arrays.js";
import { wholeFrom } from "../../core/checks/rules.js";
import { identityOf } from "../../core/distributions/base/identity.js";
import { type Source, blockRows, checkRepeatable } from "../../core/distributions/base/source.js";
import type { Watcher } from "../../studies/jobs/async.js";
import { type Pieces, isJob } from "../../studies/jobs/job.js";
import { Run, checkWatchers } from "../../studies/jobs/run.js";
import type { AsyncOptions, Estimate, Model } from "../../studies/jobs/types.js";
import { isSimulation } from "../../studies/simulate/simulation.js";
import { type Output, checkOutput, mayNotFit } from "../../core/streams/output.js";
import { type Sampler, StreamSampler } from "../../core/streams/sampler.js";
import type { Stream } from "../../core/streams/stream.js";
import { fromFailure } from "./failure.js";
import { countInCaller } from "./memory-pressure.js";
import {
  type ModelSource,
  type Reference,
  type Resolved,
  checkModelSource,
  checkReference,
  loadModel,
} from "./reference.js";
import type { FillTask, ReduceTask, Reply, Task } from "./tasks.js";

export interface PoolOptions {
  /** The number of threads. By default it is the number of cores. */
  workers?: number;
  /** In a browser, where `variates/worker` is served, for a bundler that does not find it by itself. */
  workerUrl?: string | URL;
}

export interface FillOptions {
  /** Where a distribution that holds a function is exported from. */
  distribution?: Reference;
  signal?: AbortSignal;
  onProgress?: (progress: { done: number; total: number }) => void;
}

export interface Pool {
  /** The same as `sampler.fill(out)`. It is quickest on a `SharedArrayBuffer`. */
  fill<A extends Output>(sampler: Sampler<unknown>, out: A, options?: FillOptions): Promise<A>;
  /** The same as `estimate(model, options)`, for a model that a module exports, or one whose functions are all compiled. */
  estimate<Result = Estimate>(model: Reference | Model<Result>, options: AsyncOptions<Result>): Promise<Result>;
  /** Ends the threads. Work in progress fails. */
  close(): Promise<void>;
}

/** A host's threads. `run` rejects only if a thread died, or on the signal, which ends the thread that has the task. */
export interface Threads {
  run(task: Task, signal?: AbortSignal): Promise<Reply>;
  close(): Promise<void>;
  toUrl(module: string): string;
}

const WORKERS = wholeFrom(1, 1024);
const ATTEMPTS = 3;
/** The values in one piece of a fill. Pieces of a shared array take no memory, so they start up to 8 times as long. */
const PIECE = 1 << 20;
const MOST_JOINED = 8;
/** Ranges of an estimate are sized to take about this long. */
const RANGE_MS = 60;

export function checkPoolOptions(options: PoolOptions | undefined, cores: number): PoolOptions & { workers: number } {
  const named = checkNames("createPool", ["workers", "workerUrl"], options);
  return { ...named, workers: checkNumber("createPool", "workers", WORKERS, named.workers ?? cores) };
}

/** What is sent to a worker that does not know a distribution. */
type Details = Pick<FillTask, "json" | "params">;

/** Whether a value is the same once it has been sent to a thread. */
function isSendable(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "function" && typeof value !== "symbol";
  if (ArrayBuffer.isView(value)) return true;
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return isPlain && depth < 8 && Object.values(value).every((item) => isSendable(item, depth + 1));
}

function detailsOf(source: Source, reference: Resolved | undefined): Details {
  if (!reference) return { json: JSON.stringify(source) };
  const params = Object.entries(isSimulation(source) ? source.params : {});
  return { params: Object.fromEntries(params.filter(([, value]) => isSendable(value))) };
}

/** Cuts what is left of a run into ranges: whole shards, or pieces of one that is longer than is wanted. */
class Ranges {
  from: number;
  /** The end of the shard that is going out in pieces. */
  #shardEnd = 0;

  constructor(readonly run: Run) {
    this.from = run.rows;
  }

  #end(wanted: number): number {
    const { from } = this;
    const { job, totalRows } = this.run;
    const { shards, pieces } = job;
    if (from >= this.#shardEnd) {
      const shardEnd = Math.min(shards.end(from), totalRows);
      if (!pieces || wanted >= shardEnd - from) return shards.rangeEnd(from, wanted, totalRows);
      this.#shardEnd = shardEnd;
    }
    const { rows } = pieces as Pieces;
    return Math.min(from + rows * Math.max(Math.floor(wanted / rows), 1), this.#shardEnd);
  }

  /** The next range, of about so many rows. */
  take(wanted: number): [from: number, to: number] {
    const { from } = this;
    this.from = this.#end(wanted);
    return [from, this.from];
  }
}

export class ThreadPool implements Pool {
  readonly #threads: Threads;
  readonly #workers: number;
  #closed = false;
  #runs = 0;
  /** The exports whose functions a thread has run to the end. */
  readonly #tried = new Set<string>();

  constructor(threads: Threads, workers: number) {
    this.#threads = threads;
    this.#workers = workers;
    this.fill = this.fill.bind(this);
    this.estimate = this.estimate.bind(this);
    this.close = this.close.bind(this);
  }

  /** A dead worker takes a moved buffer with it, so each attempt makes its task anew. */
  async #run(call: string, task: () => Task, signal?: AbortSignal): Promise<Reply> {
    for (let attempt = 1; ; attempt++) {
      if (this.#closed) throw new Error(`${call}: the pool is closed`);
      let reply: Reply;
      try {
        reply = await this.#threads.run(task(), signal);
      } catch (cause) {
        signal?.throwIfAborted();
        if (attempt < ATTEMPTS || this.#closed) continue;
        throw new Error(`${call}: a worker died ${ATTEMPTS} times on the same range: ${(cause as Error).message}`, {
          cause,
        });
      }
      if (reply.failure) throw fromFailure(reply.failure);
      return reply;
    }
  }

  async #dryRun(call: string, reference: Resolved, signal?: AbortSignal, count?: number): Promise<void> {
    const key = JSON.stringify(reference);
    if (this.#tried.has(key)) return;
    await this.#run(call, () => ({ kind: "dry run", reference, count }), signal);
    this.#tried.add(key);
  }

  async fill<A extends Output>(sampler: Sampler<unknown>, out: A, options?: FillOptions): Promise<A> {
    const stream = StreamSampler.streamOf(sampler);
    if (!stream) throw wrongType("fill", "sampler", "a sampler, from rng.sampler(distribution)", sampler);
    checkRepeatable("fill on a pool", stream.source);
    const count = checkOutput("fill", stream.source, out);
    const named = checkNames("fill", ["distribution", "signal", "onProgress"], options);
    checkWatchers("fill", named);
    if (named.distribution === undefined && !stream.source.isPlainData) {
      throw new TypeError(
        `fill: this ${stream.source.name} holds a function, which cannot be sent to workers. Export it from a module, and pass { distribution: { module, name } }`,
      );
    }
    const reference =
      named.distribution === undefined ? undefined : checkReference("fill", named.distribution, this.#threads.toUrl);
    const target = mayNotFit(stream.source, out) ? new (arrayKind<A>(typedKind(out) as string))(out.length) : out;
    // The draws are claimed at once, so that other calls on the sampler get the ones after them.
    const { position } = sampler;
    sampler.seek(position + count);
    try {
      await this.#fillPieces(stream, position, target, reference, named);
    } catch (error) {
      if (sampler.position === position + count) sampler.seek(position);
      throw error;
    }
    if (target !== out) (out as Float64Array).set(target as Float64Array);
    return out;
  }

  async #fillPieces(
    stream: Stream,
    position: number,
    out: Output,
    reference: Resolved | undefined,
    { signal, onProgress }: FillOptions,
  ): Promise<void> {
    const { source, id } = stream;
    const { width } = source;
    const total = out.length / width;
    const block = blockRows(width);
    const pieceRows = block * Math.ceil(Math.min(PIECE / width, total / (4 * this.#workers)) / block);
    const shared = Object.prototype.toString.call(out.buffer) === "[object SharedArrayBuffer]";
    const Kind = arrayKind<Output>(typedKind(out) as string);
    if (reference) await this.#dryRun("fill", reference, signal, total);
    const bufferId = shared ? countInCaller(out.buffer) : undefined;
    const base = { kind: "fill", id, reference, bufferId, fingerprint: identityOf(source, total) } as const;
    let details: Details | undefined;
    let next = 0;
    let done = 0;
    /** Where each lane's piece starts, and the errors that lanes have met. */
    const starts: number[] = [];
    const failures: { start: number; error: unknown }[] = [];

    const lane = async (number: number): Promise<void> => {
      let spare: ArrayBufferLike | undefined;
      while (next < total && failures.length === 0) {
        starts[number] = next;
        signal?.throwIfAborted();
        // Pieces end on block boundaries, so no block is computed twice.
        const start = next;
        const joined = shared ? Math.min(Math.ceil((total - start) / (4 * this.#workers * pieceRows)), MOST_JOINED) : 1;
        const end = Math.min(total, start + joined * pieceRows - ((position + start) % pieceRows));
        next = end;
        const task = (more?: Details): FillTask => {
          if (!shared && !spare?.byteLength) spare = new ArrayBuffer(pieceRows * width * out.BYTES_PER_ELEMENT);
          const piece = shared
            ? out.subarray(start * width, end * width)
            : new Kind(spare as ArrayBuffer, 0, (end - start) * width);
          return { ...base, from: position + start, out: piece, ...more };
        };
        let reply = await this.#run("fill", task, signal);
        if (reply.unknown)
          reply = await this.#run("fill", () => task((details ??= detailsOf(source, reference))), signal);
        if (!shared) (out as Float64Array).set(reply.out as Float64Array, start * width);
        spare = reply.out?.buffer;
        stream.proposed += reply.trials?.[0] ?? 0;
        stream.accepted += reply.trials?.[1] ?? 0;
        done += end - start;
        onProgress?.({ done, total });
      }
    };
    // Every lane ends before an error is passed on, so nothing writes to the array afterwards, and the error is the
    // first in the stream's order, as on one thread.
    await Promise.all(
      Array.from({ length: 2 * this.#workers }, (_, number) =>
        lane(number).catch((error) => failures.push({ start: starts[number], error })),
      ),
    );
    if (failures.length > 0) throw failures.sort((a, b) => a.start - b.start)[0].error;
  }

  /** Sends a model's JSON only to a worker that says it does not know the model. */
  async #reduce(task: ReduceTask, source: ModelSource, signal?: AbortSignal): Promise<Reply> {
    const reply = await this.#run("estimate", () => ("json" in source ? task : { ...task, source }), signal);
    return reply.unknown ? this.#run("estimate", () => ({ ...task, source }), signal) : reply;
  }

  async estimate<Result>(model: Reference | Model<Result>, options: AsyncOptions<Result>): Promise<Result> {
    const call = "estimate";
    const source = checkModelSource(call, model, this.#threads.toUrl);
    const run = await Run.later(call, options, () => (isJob(model) ? model : loadModel(call, source)));
    const { signal, onProgress } = options;
    await this.drive(run, source, { signal, onStep: () => onProgress?.(run.progress()) });
    return run.result();
  }

  /** Takes a run to its end. `source` is where workers find its job. */
  async drive(run: Run, source: ModelSource, { signal, onPart, onStep }: Watcher): Promise<void> {
    const { job, id, group, totalRows } = run;
    checkRepeatable("estimate on a pool", job.args);
    if ("url" in source) await this.#dryRun("estimate", source, signal);
    this.#runs++;
    const base = { kind: "reduce", run: this.#runs, id, group, fingerprint: run.identity } as const;
    const ranges = new Ranges(run);
    const waiting: { to: number; reply: Promise<Reply> }[] = [];
    /** The first pieces of the shard that is to be merged next. */
    const held: Float64Array[] = [];
    /** The rows that a range should have, by the time that the last one took. */
    let rows = 0;

    const send = async (from: number, to: number): Promise<Reply> => {
      const reply = await this.#reduce({ ...base, from, to }, source, signal);
      rows = job.shards.rowsAfter(to - from, RANGE_MS / (reply.milliseconds ?? 0));
      return reply;
    };
    while (!run.finished) {
      while (waiting.length < 3 * this.#workers && ranges.from < totalRows) {
        const [from, to] = ranges.take(Math.min(rows, (totalRows - ranges.from) / (2 * this.#workers)));
        const reply = send(from, to);
        // An error is heard when its range's turn comes, if it does.
        reply.catch(() => undefined);
        waiting.push({ to, reply });
      }
      const [{ to, reply }] = waiting.splice(0, 1);
      const { parts = [] } = await reply;
      signal?.throwIfAborted();
      if (to < run.nextEnd) {
        held.push(...parts);
        continue;
      }
      for (const part of held.length > 0 ? [(job.pieces as Pieces).join([...held.splice(0), ...parts])] : parts) {
        if (run.finished) break;
        run.merge(part);
        await onPart?.(part);
      }
      onStep?.(run.rows * run.drawsPerRow);
    }
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#threads.close();
  }
}
