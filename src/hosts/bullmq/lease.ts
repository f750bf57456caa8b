// One coordinator at a time leads a run. Another with the same id waits, and takes the run up when the lease ends or lapses.
// A lease that has lapsed goes back to its last holder, who was only slow, unless another has had it since.

import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Connection } from "./connection.js";
import { KEPT } from "./protocol.js";

const LEASE_MS = 3000;
const POLL_MS = 100;

// KEYS[1] is the lease, KEYS[2] names its last holder, and ARGV[1] is the caller's token.
const TAKE = `redis.call("SET", KEYS[1], ARGV[1], "PX", ${LEASE_MS}) redis.call("SET", KEYS[2], ARGV[1], "EX", ${KEPT.age}) `;
const ACQUIRE = `if redis.call("EXISTS", KEYS[1]) == 1 then return false end ${TAKE} return 1`;
const RENEW = `if redis.call("GET", KEYS[2]) ~= ARGV[1] then return false end ${TAKE}`;
const RELEASE = 'redis.call("DEL", KEYS[1], KEYS[2]) return 1';
const WRITE = 'redis.call("SET", KEYS[3], ARGV[2], "EX", ARGV[3]) return 1';

export class Lease {
  readonly #token = randomUUID();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    readonly connection: Connection,
    readonly key: string,
  ) {}

  #send(script: string, keys: readonly string[] = [], args: readonly (string | number)[] = []): Promise<unknown> {
    const all = [this.key, `${this.key}:last`, ...keys];
    return this.connection.client.callBuffer("EVAL", [script, all.length, ...all, this.#token, ...args]);
  }

  /** Renews the lease, and runs a script whose keys start at KEYS[3] and arguments at ARGV[2]. It gives null if the lease is lost. */
  whileHeld(script: string, keys?: readonly string[], args?: readonly (string | number)[]): Promise<unknown> {
    return this.connection.ask(this.#send(RENEW + script, keys, args));
  }

  async acquire(stopIfAborted: () => void): Promise<void> {
    while (!(await this.connection.ask(this.#send(ACQUIRE)))) {
      stopIfAborted();
      await sleep(POLL_MS);
    }
    clearInterval(this.#timer);
    this.#timer = setInterval(() => this.#send(RENEW).catch(() => undefined), LEASE_MS / 4);
  }

  async isHeld(): Promise<boolean> {
    return (await this.whileHeld("return 1")) !== null;
  }

  /** Sets a key for so many seconds, unless the lease has been lost. It returns whether it did. */
  async write(key: string, value: string, seconds: number): Promise<boolean> {
    return (await this.whileHeld(WRITE, [key], [value, seconds])) !== null;
  }

  async release(): Promise<void> {
    clearInterval(this.#timer);
    if (this.connection.client.status === "ready") await this.whileHeld(RELEASE).catch(() => undefined);
  }
}
