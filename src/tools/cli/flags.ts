// Parsers of flag values. Commander prints what they throw as one line.

import { type Command, InvalidArgumentError, Option } from "commander";
import type { Seed } from "../../index.js";
import { DECIMALS, INFINITE, PLAIN } from "./data/numbers.js";
import { SEPARATORS } from "./data/table.js";

export function parseNumber(text: string): number {
  if (INFINITE.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (!PLAIN.test(text)) throw new InvalidArgumentError("It must be a number, such as 2.5 or 1e-3.");
  return Number(text);
}

export function wholeParser(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = PLAIN.test(text) ? Number(text) : NaN;
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

/** Text that reads as a number is that number, so `--seed 42` is `createRng(42)`. */
export function parseSeed(text: string): Seed {
  if (text === "") throw new InvalidArgumentError("It must not be empty.");
  if (/^-?\d+$/.test(text)) return BigInt(text);
  return PLAIN.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

export type Setting = [name: string, text: string];

export function parseSetting(text: string, earlier: Setting[] = []): Setting[] {
  const at = text.indexOf("=");
  if (at < 1 || at === text.length - 1) throw new InvalidArgumentError("It must be name=value, such as rate=0.5.");
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

export function withDataFlags(command: Command): Command {
  // It does not undo --missing, and both may be needed for one file.
  const noMissing = new Option("--no-missing", "a number such as -999 is data, and marks no gap");
  noMissing.attributeName = () => "standIns";
  return command
    .optionsGroup("Reading data:")
    .option("--header", "the first row is a header, though it looks like numbers")
    .option("--no-header", "the first row of numbers is data")
    .option("--row-names", "the first column holds the rows' names")
    .option("--no-row-names", "the first column is data")
    .option("--totals", "skip a row that only its label, or only its value, shows to be a total")
    .option("--no-totals", "no row is a total")
    .option(
      "--missing <mark>",
      "a mark for a gap, such as MM or -999; give it once for each",
      (mark, earlier: string[] = []) => [...earlier, mark],
    )
    .addOption(noMissing)
    .addOption(new Option("--decimal <mark>", "the decimal mark, where a file leaves it open").choices(DECIMALS))
    .addOption(
      new Option("--separator <name>", "what parts the cells, where a file leaves it open").choices(
        Object.keys(SEPARATORS),
      ),
    );
}
