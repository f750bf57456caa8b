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
}

/** How long Redis may stay silent before it counts as unreachable. */
const PATIENCE_MS = 10000;

export function checkLabel(call: string, name: string, value: unknown): string {
  if (typeof value === "string" && /^[\w.-]{1,100}$/.test(value)) return value;
  const error = wrongType(call, name, "up to 100 letters, digits, dots, dashes and underscores", value);
  throw typeof value === "string" ? new RangeError(error.message) : error;
}

function checkRedisUrl(call: string, redis: unknown): URL {
  const url = typeof redis === "string" && URL.canParse(redis) ? new URL(redis) : undefined;
  if (url?.host && /^rediss?:$/.test(url.protocol)) return url;
  throw new TypeError(`${call}: redis must be a URL such as redis://localhost:6379`);
}

async function importPeers(call: string): Promise<[typeof BullMQ, typeof Redis]> {
  try {
    return [await import("bullmq"), (await import("ioredis")).Redis];
  } catch (cause) {
    throw new Error(`${call}: this needs two more packages; run \`npm install bullmq ioredis\``, { cause });
  }
}

/** Gives up on a server that does not answer. */
export function inTime<T>(promise: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${PATIENCE_MS / 1000} s`)), PATIENCE_MS);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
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

  let lastError: unknown;
  const client = new Client(options.redis, { lazyConnect: true, maxRetriesPerRequest: null });
  client.on("error", (error) => (lastError = error));
  try {
    await inTime(client.connect());
  } catch (error) {
    client.disconnect();
    throw describe(lastError ?? error);
  }
  return { bullmq, client, queue, describe };
}
