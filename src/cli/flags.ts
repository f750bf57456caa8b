// Parsers of flag values. Commander prints what they throw as one line.

import { readFileSync } from "node:fs";
import { InvalidArgumentError } from "commander";
import type { Seed } from "../index.js";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function parseNumber(text: string): number {
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (!DECIMAL.test(text)) throw new InvalidArgumentError("It must be a number, such as 2.5 or 1e-3.");
  return Number(text);
}

export function wholeParser(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = DECIMAL.test(text) ? Number(text) : NaN;
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

/** Text that reads as a number is that number, so `--seed 42` is `createRng(42)`. */
export function parseSeed(text: string): Seed {
  if (text === "") throw new InvalidArgumentError("It must not be empty.");
  if (/^-?\d+$/.test(text)) return BigInt(text);
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

export function readText(path: string, refusal: (code?: string) => Error): string {
  try {
    const bytes = readFileSync(path);
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  } catch (error) {
    throw refusal((error as NodeJS.ErrnoException).code);
  }
}

/** JSON, or numbers parted by commas or white space. After an @, the name of a file that holds either. */
export function parseData(flag: string): unknown {
  const text = (
    flag.startsWith("@")
      ? readText(flag.slice(1), (code) => new InvalidArgumentError(`The file cannot be read (${code}).`))
      : flag
  ).trim();
  const fields = text.split(/\s*,\s*|\s+/);
  if (fields.every((field) => DECIMAL.test(field))) {
    // 1,5 on each of several lines is a decimal comma or a table, and neither is a list.
    if (/\d,\d/.test(text) && /\d\s*\n/.test(text))
      throw new InvalidArgumentError(
        "It mixes commas and lines: give one number a line, with a decimal point, or JSON.",
      );
    return fields.map(Number);
  }
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError("It must be JSON, numbers such as 1,2,3, or @FILE.");
  }
}

/** A number, a truth value, data as `parseData` reads it, or else text. */
export function parseValue(text: string): unknown {
  if (/^[+-]?inf(inity)?$/i.test(text) || DECIMAL.test(text)) return parseNumber(text);
  if (text === "true" || text === "false") return text === "true";
  return /^[@[{"]|^[-+.\d][-+.\de,\s]*,[-+.\de,\s]+$/.test(text) ? parseData(text) : text;
}
