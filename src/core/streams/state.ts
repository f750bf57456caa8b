// Saved states: flat JSON with a version and a checksum, so that an edit is an error and never
// another stream.

import { isRecord, show, wrongType } from "../checks/arguments.js";
import { Tag, fromHex, hashText, toHex } from "../kernel/index.js";
import { STREAM_VERSION } from "./stream.js";

/** Plain JSON. Only `version` is meant to be read. */
export interface SavedState {
  readonly version: number;
  readonly [field: string]: string | number;
}

type Fields = Record<string, string | number>;

/** The type of each field of one kind of state. Numbers are counts, and "hex" is bytes. */
export type FieldTypes = Record<string, "count" | "hex" | "text">;

type Opened<S extends FieldTypes> = { [Name in keyof S]: S[Name] extends "count" ? number : string };

/** The first 64 bits of a hash, which is enough to catch a mistake. */
export function shortHex(digest: Int32Array): string {
  return toHex(digest.subarray(0, 2));
}

export function keyFromHex(call: string, hex: string): Int32Array {
  if (hex.length !== 64) throw damageError(call);
  return new Int32Array(fromHex(hex).buffer);
}

function checksum(fields: Fields): string {
  const names = Object.keys(fields).sort();
  return shortHex(hashText(Tag.Text, JSON.stringify(names.map((name) => [name, fields[name]]))));
}

export function seal(kind: string, fields: Fields): SavedState {
  const state = { version: STREAM_VERSION, kind, ...fields };
  return { ...state, check: checksum(state) };
}

export function damageError(call: string): RangeError {
  return new RangeError(`${call}: the state has been edited or cut short`);
}

function fits(type: FieldTypes[string], value: unknown): boolean {
  if (type === "count") return Number.isSafeInteger(value) && (value as number) >= 0;
  return typeof value === "string" && (type === "text" || (value.length % 2 === 0 && !/[^0-9a-f]/.test(value)));
}

export function unseal<S extends FieldTypes>(call: string, kind: string, shape: S, state: unknown): Opened<S> {
  if (!isRecord(state)) throw wrongType(call, "state", "a saved state, parsed from its JSON", state);
  const { check, ...fields } = state;
  if (fields.version !== STREAM_VERSION) {
    throw new RangeError(`${call}: the state's version must be ${STREAM_VERSION}, got ${show(fields.version)}`);
  }
  if (fields.kind !== kind)
    throw new RangeError(`${call}: the state's kind must be ${show(kind)}, got ${show(fields.kind)}`);
  const names = Object.keys(shape);
  const whole =
    Object.keys(fields).length === names.length + 2 && names.every((name) => fits(shape[name], fields[name]));
  if (!whole || check !== checksum(fields as Fields)) throw damageError(call);
  return fields as Opened<S>;
}
