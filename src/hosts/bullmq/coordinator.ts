// One estimate on a queue. Each range has a job id of its own, so adding it twice adds it once, and
// results merge in order into a checkpoint that Redis keeps. A restart reads that checkpoint.

import type { Queue } from "bullmq";
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { hasIdentity } from "../../core/distributions/base/identity.js";
import { Run } from "../../studies/jobs/run.js";
import type { AsyncOptions } from "../../studies/jobs/types.js";
import { toHex } from "../../core/kernel/index.js";
import { fromFailure } from "../parallel/failure.js";
import type { SavedState } from "../../core/streams/state.js";
import { STREAM_VERSION } from "../../core/streams/stream.js";
import type { Connection } from "./connection.js";
import { Lease } from "./lease.js";
import {
  DAY_SECONDS,
  KEPT,
  LONGEST_JSON_IN_JOB,
  type RangeJob,
  type Receipt,
  type Subject,
  jobIdOf,
  keysOf,
} from "./protocol.js";
import { Inbox } from "./results.js";

type Range = [from: number, to: number];

interface Record {
  module: string;
  name: string;
  /** Keeps this run's job ids apart from those of an earlier run with the same id. */
  nonce: string;
  /** The most rows in one job, which follows the time that jobs have taken. */
  rows: number;
  /** The ranges that may have jobs, in order. A job is added after its range is saved here, and removed before that goes. */
  ranges?: Range[];
  checkpoint: SavedState;
}

/** Jobs are sized to take about this long. */
const JOB_MS = 250;
const POLL_MS = 20;
/** The jobs in the queue at once are this many, and this many more for each worker. */
const BASE_WINDOW = 16;
const WINDOW_PER_WORKER = 4;
/** What BullMQ keeps of a queue, besides its jobs. */
const QUEUE_KEYS = ["wait", "active", "completed", "failed", "events", "marker", "meta", "id"];
/** How long a finished run waits for its spare jobs to end, so that it can remove them. */
const CLEAN_UP_MS = 3000;

function workerFailure(reason: string, stack = ""): Error {
  return fromFailure({ name: "Error", message: `estimate: a worker failed: ${reason}`, stack });
}

export class Coordinator {
  readonly #key: string;
  readonly #lease: Lease;
  #run: Run;
  #record!: Record;
  #json: string | undefined;
  /** The ranges in the queue that are still to be merged, in order. */
  #queued: Range[] = [];

  constructor(
    readonly connection: Connection,
    readonly queue: Queue,
    readonly id: string,
    run: Run,
  ) {
    this.#key = `variates:${connection.queue}:run:${id}`;
    this.#lease = new Lease(connection, `${this.#key}:leader`);
    this.#run = run;
  }

  #ask<T>(command: Promise<T>): Promise<T> {
    return this.connection.ask(command);
  }

  /** Starts a record, or takes up the one under this id. `seeded` says whether the caller chose the stream. */
  async open({ module, name, json }: Subject, seeded: boolean): Promise<void> {
    this.connection.bePatient();
    this.#json = json;
    const fresh = this.#run;
    const { client } = this.connection;
    const record = {
      module,
      name,
      nonce: randomUUID().slice(0, 8),
      rows: 0,
      checkpoint: fresh.checkpoint(),
    };
    await this.#ask(client.set(this.#key, JSON.stringify(record), "EX", KEPT.age, "NX"));
    await this.#read();
    const saved = this.#record.checkpoint;
    const compared = ["n", "absoluteError", "relativeError", ...(seeded ? ["key", "stream"] : [])];
    if (
      this.#record.module !== module ||
      this.#record.name !== name ||
      !hasIdentity(fresh.job, String(saved.model)) ||
      compared.some((field) => saved[field] !== record.checkpoint[field])
    ) {
      throw new RangeError(
        `estimate: the id "${this.id}" belongs to a run with a different model, generator or options`,
      );
    }
  }

  async #read(): Promise<void> {
    this.#record = JSON.parse((await this.#ask(this.connection.client.get(this.#key))) as string) ?? this.#record;
  }

  #jobId([from, to]: Range): string {
    return jobIdOf(`${this.id}-${this.#record.nonce}`, from, to);
  }

  get #keys(): ReturnType<typeof keysOf> {
    return keysOf(this.connection.queue, this.#jobId([0, 0]));
  }

  get #isJsonLong(): boolean {
    return this.#json !== undefined && this.#json.length > LONGEST_JSON_IN_JOB;
  }

  async #enqueue(ranges: readonly Range[]): Promise<void> {
    if (ranges.length === 0) return;
    const { id, group, identity } = this.#run;
    const { module, name } = this.#record;
    const base = {
      version: STREAM_VERSION,
      name,
      module,
      json: this.#isJsonLong ? "" : this.#json,
      model: identity,
      key: toHex(id.key),
      stream: id.index,
      group,
    };
    const jobs = ranges.map((range) => {
      const data: RangeJob = { ...base, from: range[0], to: range[1] };
      return { name: "range", data, opts: { jobId: this.#jobId(range), removeOnComplete: KEPT, removeOnFail: KEPT } };
    });
    await this.#ask(this.queue.addBulk(jobs));
    await this.#expire(jobs.map(({ opts }) => opts.jobId));
  }

  /** BullMQ removes old jobs only as new ones end, and waiting ones never. So every key has an expiry too. */
  #expire(jobIds: readonly string[] = []): Promise<unknown> {
    const commands = [...jobIds, ...QUEUE_KEYS].map((name) => ["expire", this.queue.toKey(name), KEPT.age]);
    return this.#ask(this.connection.client.pipeline(commands).exec());
  }

  /** The ranges that fill the window. Jobs start short, for a run that stops early, and end short, so that all workers finish together. */
  #nextRanges(window: number): Range[] {
    const { totalRows, job, rows, finished } = this.#run;
    const ranges: Range[] = [];
    let from = this.#queued.at(-1)?.[1] ?? rows;
    while (!finished && from < totalRows && this.#queued.length + ranges.length < window) {
      const to = job.shards.rangeEnd(from, Math.min(this.#record.rows, from, (totalRows - from) / 8), totalRows);
      ranges.push([from, to]);
      from = to;
    }
    return ranges;
  }

  /** The parts of a range, or nothing if another coordinator has taken the run over. */
  async #awaitRange(range: Range, inbox: Inbox, stopIfAborted: () => void): Promise<Float64Array[] | undefined> {
    const jobId = this.#jobId(range);
    for (;;) {
      stopIfAborted();
      // A job ends after its last piece is sent, so the job is looked at first.
      const job = await this.#ask(this.queue.getJob(jobId));
      if (!(await inbox.collect(this.#queued.map((each) => this.#jobId(each))))) return undefined;
      if (job?.finishedOn && !job.returnvalue) throw workerFailure(job.failedReason, job.stacktrace?.at(-1));
      const parts = job?.finishedOn ? inbox.take(jobId) : undefined;
      if (job && parts) return this.#checked(range, parts, job.returnvalue);
      // Its result has been dropped, or has gone to an earlier coordinator.
      if (job?.finishedOn) await this.#ask(this.queue.remove(jobId));
      if (!job || job.finishedOn) await this.#enqueue([range]);
      const failure = await this.#ask(this.connection.client.get(this.#keys.failure));
      if (failure) throw workerFailure(failure);
      await sleep(POLL_MS);
    }
  }

  #checked([from, to]: Range, parts: Float64Array[], { milliseconds }: Receipt): Float64Array[] {
    const { job, group } = this.#run;
    const shards = job.shards.within(from, to);
    const areSound =
      parts.length === shards.length && shards.every(([start, end], i) => job.isPart(parts[i], end - start, group));
    if (!areSound || !(milliseconds >= 0))
      throw new Error(`estimate: a worker returned a malformed result for the range from ${from}`);
    this.#record.rows = job.shards.rowsAfter(to - from, JOB_MS / milliseconds);
    return parts;
  }

  /** A job that a worker holds cannot be removed until it ends, for which its result must be taken. */
  async #remove(ranges: readonly Range[]): Promise<void> {
    const deadline = performance.now() + CLEAN_UP_MS;
    let jobIds = ranges.map((range) => this.#jobId(range)).reverse();
    while (jobIds.length > 0) {
      const removed = await this.#ask(Promise.all(jobIds.map((jobId) => this.queue.remove(jobId))));
      await this.#ask(this.connection.client.del(jobIds.map((jobId) => keysOf(this.connection.queue, jobId).result)));
      jobIds = performance.now() < deadline ? jobIds.filter((_, i) => !removed[i]) : [];
      if (jobIds.length > 0) await sleep(POLL_MS);
    }
  }

  /** Takes the run up from its checkpoint, with the jobs that go on from there. */
  async #takeUp(): Promise<Run> {
    await this.#read();
    const { client } = this.connection;
    const { ranges = [], checkpoint } = this.#record;
    const run = Run.resume("estimate", this.#run.job, checkpoint);
    this.#run = run;
    const next = ranges.findIndex(([from]) => from === run.rows);
    this.#queued = next < 0 ? [] : ranges.slice(next);
    await this.#remove(next < 0 ? ranges : ranges.slice(0, next));
    await this.#ask(client.del(this.#keys.failure));
    if (this.#isJsonLong) await this.#ask(client.set(this.#keys.json, this.#json as string, "EX", KEPT.age));
    return run;
  }

  /** Saves the record, and fills the window. `merged` is the range whose job is then removed. It returns whether the lease is held. */
  async #advance(window: number, merged: readonly Range[]): Promise<boolean> {
    const run = this.#run;
    const added = this.#nextRanges(window);
    this.#queued.push(...added);
    this.#record.ranges = [...merged, ...this.#queued];
    // A run whose checkpoint holds no draws makes them again, and must not move that back.
    if (run.rows > Number(this.#record.checkpoint.rows)) this.#record.checkpoint = run.checkpoint();
    const seconds = run.finished ? DAY_SECONDS : KEPT.age;
    if (!(await this.#lease.write(this.#key, JSON.stringify(this.#record), seconds))) return false;
    await this.#remove(merged);
    await this.#enqueue(added);
    return true;
  }

  async #windowSize(): Promise<number> {
    // Some hosted servers do not list their clients.
    return BASE_WINDOW + WINDOW_PER_WORKER * (await this.#ask(this.queue.getWorkersCount().catch(() => BASE_WINDOW)));
  }

  /** It returns whether the run reached its end with the lease still held. */
  async #coordinate(stopIfAborted: () => void, onProgress: AsyncOptions<unknown>["onProgress"]): Promise<boolean> {
    const run = await this.#takeUp();
    const inbox = new Inbox(this.#lease);
    let window = await this.#windowSize();
    if (!run.finished && !(await this.#advance(window, []))) return false;
    for (let step = 1; !run.finished; step++) {
      const parts = await this.#awaitRange(this.#queued[0], inbox, stopIfAborted);
      if (!parts) return false;
      for (const part of parts) if (!run.finished) run.merge(part);
      if (step % BASE_WINDOW === 0) window = await this.#windowSize();
      if (!(await this.#advance(window, this.#queued.splice(0, 1)))) return false;
      onProgress?.(run.progress());
    }
    return true;
  }

  async #cleanUp(): Promise<void> {
    if (this.connection.client.status !== "ready" || !(await this.#lease.isHeld())) return;
    await this.#remove(this.#queued);
    await this.#ask(this.connection.client.del(this.#keys.json));
    await this.#expire();
  }

  async finish(stopIfAborted: () => void, onProgress: AsyncOptions<unknown>["onProgress"]): Promise<unknown> {
    try {
      do await this.#lease.acquire(stopIfAborted);
      while (!(await this.#coordinate(stopIfAborted, onProgress)));
    } finally {
      await this.#cleanUp().catch(() => undefined);
      await this.#lease.release();
    }
    return this.#run.result();
  }
}
