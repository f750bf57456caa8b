// BullMQ and Redis, which are optional. No message here holds more of a URL than its host and port.

import type * as BullMQ from "bullmq";
import type { Redis } from "ioredis";
import { wrongType } from "../checks/arguments.js";
import type { ConnectionOptions } from "./protocol.js";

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
  const error = wrongType(call, name, "up to 100 letters, digits, dots, dashes and underscores", value);
  throw typeof value === "string" ? new RangeError(error.message) : error;
}

function checkRedisUrl(call: string, redis: unknown): URL {
  const url = typeof redis === "string" && URL.canParse(redis.trim()) ? new URL(redis.trim()) : undefined;
  if (!url?.host || !/^rediss?:$/.test(url.protocol))
    throw new TypeError(`${call}: redis must be a URL such as redis://localhost:6379`);
  // A password with a / or a # in it ends up in these parts, so they are not shown.
  if (!/^\d*$/.test(url.pathname.slice(1) + (url.searchParams.get("db") ?? "")) || url.hash)
    throw new RangeError(
      `${call}: the database in the Redis URL must be a number, as in redis://localhost/2; a password must be percent-encoded`,
    );
  if (/%(?![\da-f]{2})/i.test(url.username + url.password))
    throw new RangeError(`${call}: a % in the Redis URL's password must be written %25`);
  if (url.searchParams.has("keyPrefix"))
    throw new RangeError(`${call}: BullMQ does not work with a keyPrefix; use queue to keep runs apart`);
  return url;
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
  const url = checkRedisUrl(call, options.redis);
  const queue = checkLabel(call, "queue", options.queue ?? "variates");
  const [bullmq, Client] = await importPeers(call);
  const secrets = [url.password, url.searchParams.get("password")];

  function describe(error: unknown): Error {
    const { message, code } = error as Error & { code?: string };
    const reason = [...secrets, client.options.password].reduce<string>(
      (text, secret) => (secret ? text.replaceAll(secret, "***") : text),
      message || String(code),
    );
    return new Error(`${call}: Redis at ${url.host} failed: ${reason}`);
  }

  let lastError: unknown,
    isSilent = false;
  function ask<T>(command: Promise<T>): Promise<T> {
    let isSettled = false;
    const heard = (): void => void ([isSettled, isSilent] = [true, false]);
    command.then(heard, heard);
    return inTime(command, isSilent ? SECOND_CHANCE_MS : PATIENCE_MS).catch((error) => {
      isSilent = !isSettled;
      throw describe(error);
    });
  }

  const client = new Client(url.href, { lazyConnect: true, maxRetriesPerRequest: null });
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
