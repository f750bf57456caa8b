// Text. Each piece is one of a finite set, so an operation on it is a table, which JavaScript's own method fills.

import type { Operand } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import {
  type Constant,
  Union,
  type Value,
  isBoolean,
  isConstant,
  isNumber,
  isPastEnd,
  isText,
  optionsOf,
  payloadOf,
  titleOf,
} from "../plan/values.js";
import { type Builder, UNREACHABLE } from "./builder.js";
import { BuiltText, isPerhapsEmpty } from "./built-text.js";
import { choose, mapOptions, tabulateOptions } from "./unions.js";

const MOST_ENTRIES = 4096;
/** Text that a loop has made from text, and that from text, so many times over is taken to grow without end. */
const MOST_GENERATIONS = 16;

const UNSPOKEN = new BuiltText(false);
const UNSPOKEN_OR_EMPTY = new BuiltText(true);

/** Built text whose pieces are at hand. Only an error can say it. */
export class Message extends BuiltText {
  constructor(readonly pieces: readonly Value[]) {
    super(pieces.every((piece) => optionsOf(piece).some((option) => option === "" || isPerhapsEmpty(option))));
  }
}

/** What `toFixed` gives. It can be read back as the number that it spells. */
export class Rounded extends Message {
  constructor(readonly number: Operand) {
    super([number]);
  }
}

export const isBuiltText = (option: Value): boolean => option instanceof BuiltText;
export const isAnyText = (option: Value): boolean => isText(option) || isBuiltText(option);

/** An option as it is kept in memory or round a loop, where a message's pieces cannot go. */
export function lasting(option: Value): Value {
  if (!(option instanceof Message)) return option;
  return option.mayBeEmpty ? UNSPOKEN_OR_EMPTY : UNSPOKEN;
}

export function toKeep(b: Builder, value: Value): Value {
  return optionsOf(value).some((option) => option instanceof Message) ? mapOptions(b, value, lasting) : value;
}

/** All that a value can be, and which of those a trial has. */
export interface Finite {
  readonly constants: readonly Constant[];
  readonly index: Operand;
}

export function finiteOf(b: Builder, value: Value): Finite | undefined {
  const constants: Constant[] = [];
  const options = optionsOf(value);
  if (
    !options.every(
      (option) => isConstant(option) || isBoolean(option) || isPastEnd(option) || isFixed(option as Operand),
    )
  )
    return undefined;
  const index = tabulateOptions(
    b,
    value,
    (option) => {
      const place = constants.length;
      if (isConstant(option) || isPastEnd(option)) constants.push(isConstant(option) ? option : undefined);
      else if (isNumber(option)) constants.push(b.known(option) as number);
      else constants.push(false, true);
      return constants.length > place + 1 ? b.calculate("Add", payloadOf(option) as Operand, place) : place;
    },
    true,
  );
  return { constants, index: index as Operand };
}

/** Notes from what some text was made, and returns whether that has an end in sight. */
function isBounded(b: Builder, result: unknown, args: readonly Constant[]): boolean {
  if (typeof result !== "string" || !b.frame) return true;
  const generations = b.lowering.once(MOST_GENERATIONS, () => new Map<unknown, number>());
  if (!generations.has(result)) generations.set(result, 1 + Math.max(...args.map((arg) => generations.get(arg) ?? 0)));
  return (generations.get(result) as number) <= MOST_GENERATIONS;
}

/** What a function gives for every combination of some values, as a table; or nothing, if that cannot be listed. */
export function byTable<T>(
  b: Builder,
  operands: readonly (Finite | undefined)[],
  apply: (args: Constant[]) => T,
): { results: T[]; index: Operand } | undefined {
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  const size = operands.reduce((product, { constants }) => product * constants.length, 1);
  if (size > Math.max(MOST_ENTRIES, ...operands.map(({ constants }) => constants.length))) return undefined;
  b.spend(size);
  let rows: Constant[][] = [[]];
  let index: Operand = 0;
  for (const { constants, index: own } of operands) {
    rows = rows.flatMap((row) => constants.map((constant) => [...row, constant]));
    if (constants.length === 1) continue;
    index = index === 0 ? own : b.calculate("Add", b.calculate("Multiply", index, constants.length), own);
  }
  const results = rows.map(apply);
  return results.every((result, i) => isBounded(b, result, rows[i])) ? { results, index } : undefined;
}

/** The text of some values, one after another. */
export function concatenate(b: Builder, pieces: readonly Value[]): Value {
  const [first, ...others] = pieces.filter((piece) => piece !== "");
  if (others.length === 0 && optionsOf(first).every(isText)) return first;
  const finites = pieces.map((piece) => finiteOf(b, piece));
  const table = byTable(b, finites, (parts) => parts.map(String).join(""));
  return table ? choose(b, table.index, table.results) : new Message(pieces);
}

/** An error, in each trial that gets here, that says a value. */
export function failWith(b: Builder, message: Value): never {
  const shown: Operand[] = [];
  function wordsOf(value: Value): (values: readonly number[]) => string {
    if (value instanceof Message) {
      const pieces = value.pieces.map(wordsOf);
      return (values) => pieces.map((piece) => piece(values)).join("");
    }
    if (isConstant(value)) return () => String(value);
    if (!(value instanceof Union || isNumber(value) || isBoolean(value) || isText(value))) return () => titleOf(value);
    // The values that a fault shows are numbered from 1.
    const place = shown.push(value instanceof Union ? value.tag : (payloadOf(value) as Operand));
    if (!(value instanceof Union)) return (values) => String(isBoolean(value) ? values[place] === 1 : values[place]);
    const options = value.options.map(wordsOf);
    return (values) => options[values[place]](values);
  }
  b.check("CheckRange", NaN, [0, 0], wordsOf(message), shown);
  throw UNREACHABLE;
}
