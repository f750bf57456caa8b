// One estimate on a queue. Each range has a job id of its own, so adding it twice adds it once, and
// results merge in order into a checkpoint that Redis keeps. A restart reads that checkpoint.

import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Job, Queue } from "bullmq";
import { Run } from "../estimates/run.js";
import type { AsyncOptions } from "../estimates/types.js";
import { doublesFromHex, toHex } from "../kernel/index.js";
import { fromFailure } from "../parallel/failure.js";
import type { SavedState } from "../streams/state.js";
import { STREAM_VERSION } from "../streams/stream.js";
import type { Connection } from "./connection.js";
import { Lease } from "./lease.js";
import { DAY_SECONDS, KEPT, type RangeJob, type Subject } from "./protocol.js";

interface Record {
  module: string;
  name: string;
  /** Keeps this run's job ids apart from those of an earlier run with the same id. */
  nonce: string;
  /** The most rows in one job. */
  rows: number;
  /** Where the last merged range starts. Its job is removed only after this record is saved. */
  merged: number;
  checkpoint: SavedState;
}

/** Jobs are sized to take about this long on the coordinator's machine. */
const JOB_MS = 250;
const POLL_MS = 20;
/** The jobs in the queue at once are this many, and this many more for each worker. */
const BASE_WINDOW = 16;
const WINDOW_PER_WORKER = 4;
/** What BullMQ keeps of a queue, besides its jobs. */
const QUEUE_KEYS = ["wait", "active", "completed", "failed", "events", "marker", "meta", "id"];
/** How long a finished run waits for its spare jobs to end, so that it can remove them. */
const CLEAN_UP_MS = 3000;

/** The rows that this machine reduces in `JOB_MS`. */
function measureJobRows({ model, id, group, totalRows }: Run): number {
  const rows = Math.min(model.blockRows, totalRows);
  let best = Infinity;
  for (const start = performance.now(); performance.now() - start < JOB_MS / 10;) {
    const before = performance.now();
    model.addRange(model.emptyPart(rows), { id, group }, 0, rows);
    best = Math.min(best, performance.now() - before);
  }
  return Math.ceil(Math.min((rows * JOB_MS) / best, model.shards.mostInRange / 2));
}

export class Coordinator {
  readonly #key: string;
  readonly #lease: Lease;
  #run: Run;
  #record!: Record;
  #json: string | undefined;
  /** The starts of the ranges in the queue, in order. */
  readonly #queued: number[] = [];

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
    this.#json = json;
    const fresh = this.#run,
      { client } = this.connection;
    const record = {
      module,
      name,
      nonce: randomUUID().slice(0, 8),
      rows: measureJobRows(fresh),
      merged: 0,
      checkpoint: fresh.checkpoint(),
    };
    await this.#ask(client.set(this.#key, JSON.stringify(record), "EX", KEPT.age, "NX"));
    await this.#read();
    const saved = this.#record.checkpoint;
    const compared = ["model", "n", "absoluteError", "relativeError", ...(seeded ? ["key", "stream"] : [])];
    if (
      this.#record.module !== module ||
      this.#record.name !== name ||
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

  #jobId(from: number): string {
    return `${this.id}-${this.#record.nonce}-${from}`;
  }

  /** Jobs start short, for a run that stops early, and end short, so that all workers finish together. */
  #endOf(from: number): number {
    const { totalRows, model } = this.#run;
    return model.shards.rangeEnd(from, Math.min(this.#record.rows, from, (totalRows - from) / 8), totalRows);
  }

  async #enqueue(starts: number[]): Promise<void> {
    const { id, group, model } = this.#run,
      { module, name } = this.#record;
    const base = {
      version: STREAM_VERSION,
      name,
      module,
      json: this.#json,
      model: model.fingerprint(),
      key: toHex(id.key),
      stream: id.index,
      group,
    };
    const jobs = starts.map((from) => {
      const data: RangeJob = { ...base, from, to: this.#endOf(from) };
      return { name: "range", data, opts: { jobId: this.#jobId(from), removeOnComplete: KEPT, removeOnFail: KEPT } };
    });
    await this.#ask(this.queue.addBulk(jobs));
    await this.#expire(jobs.map(({ opts }) => opts.jobId));
  }

  /** BullMQ removes old jobs only as new ones end, and waiting ones never. So every key has an expiry too. */
  #expire(jobIds: readonly string[] = []): Promise<unknown> {
    const commands = [...jobIds, ...QUEUE_KEYS].map((name) => ["expire", this.queue.toKey(name), KEPT.age]);
    return this.#ask(this.connection.client.pipeline(commands).exec());
  }

  async #topUp(window: number): Promise<void> {
    const starts: number[] = [],
      last = this.#queued.at(-1);
    for (
      let from = last === undefined ? this.#run.rows : this.#endOf(last);
      from < this.#run.totalRows && this.#queued.length < window;
      from = this.#endOf(from)
    ) {
      starts.push(from);
      this.#queued.push(from);
    }
    if (starts.length > 0) await this.#enqueue(starts);
  }

  /** It gives nothing if another coordinator has taken the run over. */
  async #awaitRange(from: number, stopIfAborted: () => void): Promise<unknown[] | undefined> {
    for (;;) {
      stopIfAborted();
      const job: Job | undefined = await this.#ask(this.queue.getJob(this.#jobId(from)));
      if (!job && !(await this.#lease.isHeld())) return undefined;
      if (!job) await this.#enqueue([from]);
      else if (job.finishedOn && job.returnvalue) return this.#partsOf(from, job.returnvalue);
      else if (job.finishedOn)
        throw fromFailure({
          name: "Error",
          message: `estimate: a worker failed: ${job.failedReason}`,
          stack: job.stacktrace?.at(-1) ?? "",
        });
      await sleep(POLL_MS);
    }
  }

  #partsOf(from: number, result: unknown): unknown[] {
    const { model, group } = this.#run;
    const shards = model.shards.within(from, this.#endOf(from));
    const parts = shards.map(([start, end], i) => {
      const hex: unknown = Array.isArray(result) && result.length === shards.length && result[i];
      const values = typeof hex === "string" && doublesFromHex(hex);
      return values && model.unpack(values, end - start, group);
    });
    if (parts.every(Boolean)) return parts;
    throw new Error(`estimate: a worker returned a malformed result for the range from ${from}`);
  }

  /** A job that a worker holds cannot be removed until it ends. */
  async #removeQueued(): Promise<void> {
    const deadline = performance.now() + CLEAN_UP_MS;
    for (const from of this.#queued.toReversed()) {
      while (!(await this.#ask(this.queue.remove(this.#jobId(from)))) && performance.now() < deadline)
        await sleep(POLL_MS);
    }
  }

  /** Takes the run up from its checkpoint, and returns whether it reached the end with the lease still held. */
  async #lead(stopIfAborted: () => void, onProgress: AsyncOptions<unknown>["onProgress"]): Promise<boolean> {
    await this.#read();
    const run = (this.#run = Run.resume("estimate", this.#run.model, this.#record.checkpoint));
    this.#queued.length = 0;
    if (run.rows > 0) await this.#ask(this.queue.remove(this.#jobId(this.#record.merged)));
    for (let step = 0, window = BASE_WINDOW; !run.finished; step++) {
      // Some hosted servers do not list their clients.
      if (step % BASE_WINDOW === 0)
        window =
          BASE_WINDOW + WINDOW_PER_WORKER * (await this.#ask(this.queue.getWorkersCount().catch(() => BASE_WINDOW)));
      await this.#topUp(window);
      const from = run.rows,
        parts = await this.#awaitRange(from, stopIfAborted);
      if (!parts) return false;
      run.merge(parts);
      // A run whose checkpoint holds no draws makes them again, and must not move that back.
      if (run.rows > Number(this.#record.checkpoint.rows))
        this.#record = { ...this.#record, merged: from, checkpoint: run.checkpoint() };
      if (!(await this.#lease.write(this.#key, JSON.stringify(this.#record), run.finished ? DAY_SECONDS : KEPT.age)))
        return false;
      await this.#ask(this.queue.remove(this.#jobId(this.#queued.shift() as number)));
      onProgress?.(run.progress());
    }
    return true;
  }

  async #cleanUp(): Promise<void> {
    if (this.connection.client.status !== "ready" || !(await this.#lease.isHeld())) return;
    await this.#removeQueued();
    await this.#expire();
  }

  async finish(stopIfAborted: () => void, onProgress: AsyncOptions<unknown>["onProgress"]): Promise<unknown> {
    try {
      do await this.#lease.acquire(stopIfAborted);
      while (!(await this.#lead(stopIfAborted, onProgress)));
    } finally {
      await this.#cleanUp().catch(() => undefined);
      await this.#lease.release();
    }
    return this.#run.result();
  }
}
