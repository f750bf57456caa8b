// The reader's one rule: a reading is taken only if no other likely reading of the file gives other numbers.

import type { Remarks } from "./remarks.js";

export interface Numbers {
  /** Row after row. */
  readonly values: Float64Array;
  /** 0 for a list. */
  readonly width: number;
  /** Where they came from, such as `column "loss" of `. */
  readonly origin: string;
  readonly remarks: Remarks;
}

/** One of the ways in which a file may be meant. */
export interface Reading {
  /** What it takes the doubtful part for, such as "a header". */
  readonly meaning: string;
  /** The flag that chooses it. */
  readonly flag: string;
  read(): Numbers;
}

const MOST_SHOWN = 3;
const questions = new WeakSet<Error>();

/** An error that asks the user to choose. Any other error rules out the reading that meets it. */
export function question(message: string): Error {
  const error = new Error(message);
  questions.add(error);
  return error;
}

function isSame({ values, width }: Numbers, other: Numbers): boolean {
  return (
    width === other.width && values.length === other.values.length && values.every((x, i) => x === other.values[i])
  );
}

const shown = ({ values }: Numbers): string =>
  values.subarray(0, MOST_SHOWN).join(", ") + (values.length > MOST_SHOWN ? ", …" : "");

/** The numbers that all likely readings agree on. `subject` is the part of the file that is in doubt. */
export function onlyReading(subject: string, readings: readonly Reading[]): Numbers {
  const possible: [Reading, Numbers][] = [],
    failures: Error[] = [];
  for (const reading of readings) {
    try {
      possible.push([reading, reading.read()]);
    } catch (error) {
      if (questions.has(error as Error)) throw error;
      failures.push(error as Error);
    }
  }
  if (possible.length === 0) throw failures[0];
  const [[, first]] = possible;
  if (possible.every(([, numbers]) => isSame(numbers, first))) return first;
  const meanings = possible.map(([{ meaning }, numbers]) => `${meaning}, which gives ${shown(numbers)}`);
  throw question(
    `${subject} may be ${meanings.join("; or ")}; give ${possible.map(([{ flag }]) => flag).join(" or ")}`,
  );
}
