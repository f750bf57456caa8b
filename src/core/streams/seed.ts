// Seeds, and the 256-bit keys that they stand for.

import { wrongType, wrongValue } from "../checks/arguments.js";
import { typedKind } from "../checks/arrays.js";
import { Tag, bytesOf, fromHex, hash, hashText, toHex } from "../kernel/index.js";

/** Any finite number, bigint, string or bytes. 42 and 42n are the same seed, and "42" is another. */
export type Seed = number | bigint | string | Uint8Array;

/** A checked copy of a seed. */
export function checkSeed(call: string, seed: unknown): Seed {
  const rule = "a finite number, a bigint, a string or a Uint8Array";
  if (typeof seed === "number" && !Number.isFinite(seed)) throw wrongValue(call, "seed", rule, seed);
  if (typeof seed === "number" || typeof seed === "bigint" || typeof seed === "string") return seed;
  if (typedKind(seed) === "Uint8Array") return Uint8Array.from(seed as Uint8Array);
  throw wrongType(call, "seed", rule, seed);
}

/** 128 bits from the system, as text that a command line takes back unchanged. */
export function entropySeed(): string {
  if (typeof crypto === "undefined")
    throw new TypeError("createRng: this host has no crypto.getRandomValues to take a seed from; pass a seed");
  return toHex(crypto.getRandomValues(new Uint8Array(16))).replace(/.{8}(?!$)/g, "$&-");
}

/** The hash of a seed, or of a fork's label under its parent's key. */
export function keyOf(seed: Seed, parent?: Int32Array): Int32Array {
  if (typeof seed === "string") return hashText(Tag.Text, seed, parent);
  if (typeof seed === "object") return hash(Tag.Bytes, seed, parent);
  if (typeof seed === "bigint" || Number.isInteger(seed)) return hashText(Tag.Integer, BigInt(seed).toString(), parent);
  return hash(Tag.Fraction, bytesOf(Float64Array.of(seed)), parent);
}

export function seedToText(seed: Seed): string {
  return typeof seed === "object" ? `bytes:${toHex(seed)}` : `${typeof seed}:${seed}`;
}

export function seedFromText(text: string): Seed | undefined {
  const [type] = text.split(":", 1);
  const value = text.slice(type.length + 1);
  if (type === "number") return Number.isFinite(Number(value)) ? Number(value) : undefined;
  if (type === "bigint") return /^-?\d+$/.test(value) ? BigInt(value) : undefined;
  return type === "string" ? value : type === "bytes" && /^([0-9a-f]{2})*$/.test(value) ? fromHex(value) : undefined;
}
