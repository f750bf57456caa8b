// A Redis URL and its options. A password that is not percent-encoded can end up in any part, so no message shows a value.

import type { RedisOptions } from "ioredis";

export interface Server {
  /** It has no query. */
  readonly url: URL;
  readonly options: RedisOptions;
}

interface Option {
  readonly rule: string;
  readonly pattern: RegExp;
  readonly read: (text: string) => unknown;
}

const TEXT: Option = { rule: "text", pattern: /^/, read: String };
const FLAG: Option = { rule: "true or false", pattern: /^(true|false)$/, read: (text) => text === "true" };
const MILLISECONDS: Option = { rule: "a whole number of milliseconds", pattern: /^\d{1,9}$/, read: Number };

/** ioredis would take any of its options here, but as text. The rest cannot be written so, or would break BullMQ. */
const OPTIONS = new Map<string, Option>([
  ["db", { rule: "a number", pattern: /^\d*$/, read: Number }],
  ["username", TEXT],
  ["password", TEXT],
  ["connectionName", TEXT],
  ["family", { rule: "0, 4 or 6", pattern: /^[046]$/, read: Number }],
  ["protocol", { rule: "2 or 3", pattern: /^[23]$/, read: Number }],
  ["connectTimeout", MILLISECONDS],
  ["keepAlive", MILLISECONDS],
  ["noDelay", FLAG],
  ["enableReadyCheck", FLAG],
]);

const ADVICE = new Map([
  ["keyPrefix", "BullMQ does not work with a keyPrefix; use queue to keep runs apart"],
  ["maxRetriesPerRequest", "BullMQ retries for as long as it must; remove maxRetriesPerRequest from the Redis URL"],
  ["tls", "the Redis URL takes no option tls; start it with rediss:// for TLS"],
]);

function readOption(call: string, name: string, text: string): [string, unknown] {
  const option = OPTIONS.get(name);
  if (!option) {
    const allowed = `the Redis URL takes only the options ${[...OPTIONS.keys()].join(", ")}; a password must be percent-encoded`;
    throw new RangeError(`${call}: ${ADVICE.get(name) ?? allowed}`);
  }
  if (!option.pattern.test(text)) throw new RangeError(`${call}: ${name} in the Redis URL must be ${option.rule}`);
  return [name, option.read(text)];
}

export function readRedisUrl(call: string, redis: unknown): Server {
  const url = typeof redis === "string" && URL.canParse(redis.trim()) ? new URL(redis.trim()) : undefined;
  if (!url?.host || !/^rediss?:$/.test(url.protocol))
    throw new TypeError(`${call}: redis must be a URL such as redis://localhost:6379`);
  if (!/^\d*$/.test(url.pathname.slice(1) + (url.searchParams.get("db") ?? "")) || url.hash)
    throw new RangeError(
      `${call}: the database in the Redis URL must be a number, as in redis://localhost/2; a password must be percent-encoded`,
    );
  try {
    decodeURIComponent(`${url.username}:${url.password}`);
  } catch {
    throw new RangeError(`${call}: a % in the Redis URL's password must be written %25`);
  }
  const options = Object.fromEntries(Array.from(url.searchParams, ([name, text]) => readOption(call, name, text)));
  url.search = "";
  return { url, options };
}
