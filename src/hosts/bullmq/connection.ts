// BullMQ and Redis, which are optional. No message here holds more of a URL than its host and port.

import type * as BullMQ from "bullmq";
import type { Redis } from "ioredis";
import { checkNames, wrongType } from "../../core/checks/arguments.js";
import type { ConnectionOptions } from "./protocol.js";
import { readRedisUrl } from "./url.js";

export interface Connection {
  readonly bullmq: typeof BullMQ;
  readonly client: Redis;
  readonly queue: string;
  /** An error that names the server, and has no password in it. */
  describe(error: unknown): Error;
  /** The answer to a command, or such an error. Once Redis has been silent too long, commands get only a moment, until it has spoken again. */
  ask<T>(command: Promise<T>): Promise<T>;
  /** Gives Redis its full time again, as a new run must: the client may be about to reconnect. */
  bePatient(): void;
}

/** How long Redis may stay silent before it counts as unreachable. */
const PATIENCE_MS = 9500;
const TICK_MS = 100;
const SECOND_CHANCE_MS = TICK_MS;

export function checkLabel(call: string, name: string, value: unknown): string {
  if (typeof value === "string" && /^[\w.-]{1,100}$/.test(value)) return value;
  const rule = "up to 100 letters, digits, dots, dashes and underscores";
  // Text is not shown, as it may be a URL in the wrong place.
  throw typeof value === "string"
    ? new RangeError(`${call}: ${name} must be ${rule}`)
    : wrongType(call, name, rule, value);
}

/** As `checkNames`, which would show a URL that is given in place of the options. */
export function checkOptions<T extends ConnectionOptions>(call: string, more: readonly string[], options: T): T {
  if (typeof options === "string") throw new TypeError(`${call}: the URL must be named, as in ${call}({ redis: … })`);
  return checkNames(call, ["redis", "queue", ...more], options);
}

async function importPeers(call: string): Promise<[typeof BullMQ, typeof Redis]> {
  try {
    return [await import("bullmq"), (await import("ioredis")).Redis];
  } catch (cause) {
    throw new Error(`${call}: this needs two more packages; run \`npm install bullmq ioredis\``, { cause });
  }
}

/** Gives up on a server that does not answer. Time is counted in ticks, so that a busy event loop is not blamed on Redis. */
function inTime<T>(promise: Promise<T>, milliseconds: number): Promise<T> {
  return new Promise((resolve, reject) => {
    let left = milliseconds;
    const timer = setInterval(() => {
      if ((left -= TICK_MS) > 0) return;
      clearInterval(timer);
      reject(new Error(`no answer in ${Math.round(PATIENCE_MS / 1000)} s`));
    }, TICK_MS);
    promise.then(resolve, reject).finally(() => clearInterval(timer));
  });
}

/** The first connection is tried once. After that the client reconnects by itself. */
export async function connect(call: string, options: ConnectionOptions): Promise<Connection> {
  const { url, options: settings } = readRedisUrl(call, options.redis);
  const queue = checkLabel(call, "queue", options.queue ?? "variates");
  const [bullmq, Client] = await importPeers(call);

  function describe(error: unknown): Error {
    const { message, code } = error as Error & { code?: string };
    // A server that does not know AUTH or HELLO repeats the start of its arguments.
    const said = (message || String(code)).replace(/,? with args beginning with[^]*/, "");
    const reason = [url.password, client.options.password].reduce<string>(
      (text, secret) => (secret ? text.replaceAll(secret, "***") : text),
      said,
    );
    return new Error(`${call}: Redis at ${url.host} failed: ${reason}`);
  }

  let lastError: unknown;
  let isSilent = false;
  function ask<T>(command: Promise<T>): Promise<T> {
    let isSettled = false;
    const heard = (): void => void ([isSettled, isSilent] = [true, false]);
    command.then(heard, heard);
    return inTime(command, isSilent ? SECOND_CHANCE_MS : PATIENCE_MS).catch((error) => {
      isSilent = !isSettled;
      throw describe(error);
    });
  }

  const client = new Client(url.href, { ...settings, lazyConnect: true, maxRetriesPerRequest: null });
  client.on("error", (error) => (lastError = error));
  try {
    const info = await inTime(
      client.connect().then(() => client.info("cluster")),
      PATIENCE_MS,
    );
    // A database that does not exist is only reported, and the client goes on in database 0.
    if (lastError) throw lastError;
    if (/cluster_enabled:1/.test(info)) throw new Error("Redis Cluster is not supported; use a single server");
  } catch (error) {
    client.disconnect();
    throw describe(lastError ?? error);
  }
  return { bullmq, client, queue, describe, ask, bePatient: () => void (isSilent = false) };
}
