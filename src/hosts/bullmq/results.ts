// How a job's result gets from a worker to the coordinator.
//
// BullMQ copies what a job returns into its stream of events, which it trims by count and not by size. So a result goes
// in pieces through a hash of its own, which the coordinator empties. A worker has only a few pieces there at a time, and
// that bounds the memory in Redis by the number of workers.

import { setTimeout as sleep } from "node:timers/promises";
import { bytesOf } from "../../core/kernel/index.js";
import type { Connection } from "./connection.js";
import type { Lease } from "./lease.js";
import { keysOf } from "./protocol.js";

const PIECE_BYTES = 1 << 20;
/** The bytes that one worker may have waiting. */
const MOST_WAITING = 8 * PIECE_BYTES;
/** A worker waits this long for room, and then drops its oldest result, whose job a live coordinator will ask for again. */
const PATIENCE_POLLS = 1000;
const POLL_MS = 10;
/** What a dead worker leaves for a dead coordinator is kept this long. */
const KEPT_SECONDS = 600;

const PUT = `redis.call("HSET", KEYS[1], ARGV[1], ARGV[2]) redis.call("EXPIRE", KEYS[1], ${KEPT_SECONDS})`;

/** The parts of a job as one array: their number, their lengths, and their values. */
function joined(parts: readonly Float64Array[]): Buffer {
  return Buffer.concat([Float64Array.of(parts.length, ...parts.map(({ length }) => length)), ...parts].map(bytesOf));
}

function parted(bytes: Buffer): Float64Array[] | undefined {
  if (bytes.length % 8 !== 0) return undefined;
  const values = new Float64Array(new Uint8Array(bytes).buffer);
  const lengths = values.subarray(1, 1 + values[0]);
  let end = 1 + lengths.length;
  const parts = Array.from(lengths, (length) => values.subarray(end, (end += length)));
  return end === values.length ? parts : undefined;
}

/** A worker's side. */
export class Outbox {
  /** The pieces that may still be waiting, oldest first. */
  #sent: { jobId: string; field: string; bytes: number }[] = [];
  /** The run whose coordinator was last waited for in vain. */
  #unheard: string | undefined;

  constructor(readonly connection: Connection) {}

  #keyOf(jobId: string): string {
    return keysOf(this.connection.queue, jobId).result;
  }

  async #forgetTaken(): Promise<void> {
    const commands = this.#sent.map(({ jobId, field }) => ["hexists", this.#keyOf(jobId), field]);
    const answers = await this.connection.client.pipeline(commands).exec();
    const { length } = this.#sent;
    this.#sent = this.#sent.filter((_, i) => answers?.[i][1] === 1);
    if (this.#sent.length < length) this.#unheard = undefined;
  }

  async #makeRoom(bytes: number, keepLock: () => Promise<void>): Promise<void> {
    // A piece is counted as more than its bytes, so that small ones do not pile up either.
    const isFull = (): boolean => this.#sent.reduce((sum, piece) => sum + piece.bytes + 4096, bytes) > MOST_WAITING;
    for (let polls = 0; isFull(); polls++) {
      await this.#forgetTaken();
      if (!isFull()) return;
      const [{ jobId }] = this.#sent;
      const { run } = keysOf(this.connection.queue, jobId);
      if (polls < PATIENCE_POLLS && run !== this.#unheard) {
        await keepLock();
        await sleep(POLL_MS);
        continue;
      }
      await this.connection.client.del(this.#keyOf(jobId));
      this.#sent = this.#sent.filter((piece) => piece.jobId !== jobId);
      this.#unheard = run;
    }
  }

  async send(jobId: string, parts: readonly Float64Array[], keepLock: () => Promise<void>): Promise<void> {
    const whole = joined(parts);
    const count = Math.ceil(whole.length / PIECE_BYTES);
    const key = this.#keyOf(jobId);
    for (let i = 0; i < count; i++) {
      const piece = whole.subarray(i * PIECE_BYTES, (i + 1) * PIECE_BYTES);
      const field = `${i}/${count}`;
      await this.#makeRoom(piece.length, keepLock);
      await this.connection.client.eval(PUT, 1, key, field, piece);
      this.#sent.push({ jobId, field, bytes: piece.length });
    }
  }
}

const TAKE_ALL = `local found = {}
  for i = 3, #KEYS do found[i - 2] = redis.call("HGETALL", KEYS[i]) redis.call("DEL", KEYS[i]) end
  return found`;

/** The coordinator's side. A job that ran twice gave the same pieces twice, so it does not matter whose they are. */
export class Inbox {
  readonly #pieces = new Map<string, Map<string, Buffer>>();

  constructor(readonly lease: Lease) {}

  /** Takes what has arrived for some jobs out of Redis. It returns whether the lease is still held. */
  async collect(jobIds: readonly string[]): Promise<boolean> {
    const keys = jobIds.map((jobId) => keysOf(this.lease.connection.queue, jobId).result);
    const found = (await this.lease.whileHeld(TAKE_ALL, keys)) as Buffer[][] | null;
    found?.forEach((entries, i) => {
      const pieces = this.#pieces.get(jobIds[i]) ?? new Map<string, Buffer>();
      for (let at = 0; at < entries.length; at += 2) pieces.set(String(entries[at]), entries[at + 1]);
      this.#pieces.set(jobIds[i], pieces);
    });
    return found !== null;
  }

  /** Hands over the parts of a job's result, which are none if it is malformed; or nothing, while pieces are missing. */
  take(jobId: string): Float64Array[] | undefined {
    const pieces = this.#pieces.get(jobId) ?? new Map<string, Buffer>();
    const inOrder = Array.from(pieces, (_, i) => pieces.get(`${i}/${pieces.size}`));
    if (inOrder.length === 0 || inOrder.includes(undefined)) return undefined;
    this.#pieces.delete(jobId);
    return parted(Buffer.concat(inOrder as Buffer[])) ?? [];
  }
}
