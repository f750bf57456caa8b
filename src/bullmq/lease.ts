// One coordinator at a time leads a run. Another with the same id waits, and takes the run up when the lease ends or lapses.

import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Connection } from "./connection.js";

const LEASE_MS = 3000;
const POLL_MS = 100;

const IF_HELD = 'if redis.call("GET", KEYS[1]) ~= ARGV[1] then return 0 end ';
const RENEW = `${IF_HELD} return redis.call("PEXPIRE", KEYS[1], ARGV[2])`;
const RELEASE = `${IF_HELD} return redis.call("DEL", KEYS[1])`;
const WRITE = `${IF_HELD} redis.call("SET", KEYS[2], ARGV[2], "EX", ARGV[3]) return 1`;

export class Lease {
  readonly #token = randomUUID();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    readonly connection: Connection,
    readonly key: string,
  ) {}

  async acquire(stopIfAborted: () => void): Promise<void> {
    const { client, ask } = this.connection;
    while (!(await ask(client.set(this.key, this.#token, "PX", LEASE_MS, "NX")))) {
      stopIfAborted();
      await sleep(POLL_MS);
    }
    clearInterval(this.#timer);
    this.#timer = setInterval(
      () => client.eval(RENEW, 1, this.key, this.#token, LEASE_MS).catch(() => undefined),
      LEASE_MS / 4,
    );
  }

  async isHeld(): Promise<boolean> {
    return (await this.connection.ask(this.connection.client.get(this.key))) === this.#token;
  }

  /** Sets a key for so many seconds, unless the lease has been lost. It returns whether it did. */
  async write(key: string, value: string, seconds: number): Promise<boolean> {
    const { client, ask } = this.connection;
    return (await ask(client.eval(WRITE, 2, this.key, key, this.#token, value, seconds))) === 1;
  }

  async release(): Promise<void> {
    const { client, ask } = this.connection;
    clearInterval(this.#timer);
    if (client.status === "ready") await ask(client.eval(RELEASE, 1, this.key, this.#token)).catch(() => undefined);
  }
}
