// Writes a function's result as a row of numbers. Where its layout is not known, guesses.ts supplies one.

import type { Outline } from "../../studies/simulate/outline.js";
import { type Guesser, ONE_SHAPE } from "./guesses.js";
import type { Fault, Operand } from "../ir/instructions.js";
import { isFixed } from "../ir/prologue.js";
import { type Builder, UNREACHABLE } from "../lower/builder.js";
import { Dictionary } from "../lower/dictionary.js";
import { fixedKeysOf } from "../lower/entries.js";
import { Fields } from "../lower/fields.js";
import { type List, asOneList, isList } from "../lower/lists.js";
import { SHORT_ITERATIONS, forEachIndex } from "../lower/loops.js";
import { getMember } from "../lower/members.js";
import { MOST_EXPECTED } from "../lower/slots.js";
import {
  type Test,
  demand,
  isNumberOrBoolean,
  narrow,
  numberOf,
  present,
  tabulateOptions,
  testOptions,
} from "../lower/unions.js";
import { HOLE, NOTHING, Union, type Value, isMissing, isNumber, optionsOf, titleOf } from "../plan/values.js";

const DEEPEST = 32;

/** How a result, of which each part is a `T`, is put together. */
export interface Maker<T> {
  /** Whether an option is a part as it is, though it may be an array or an object. */
  isLeaf(option: Value): boolean;
  /** Whether it tells typed arrays from plain ones, and one order of fields from another. */
  readonly isExact: boolean;
  leaf(value: Value, path: string): T;
  /** An array or an object, given what its contents make. */
  whole(value: Value, contents: T): T;
  /** The number in a column, which stands for `value`. */
  number(column: number, path: string, value: Value): T;
  array(items: T[], path: string, list: List): T;
  object(keys: readonly string[], items: T[], path: string): T;
}

export const isContainer = (option: Value): boolean =>
  isList(option) || option instanceof Fields || option instanceof Dictionary;
export const where = (path: string): string => (path ? ` for ${path}` : "");
const lengthName = (path: string): string => `${path} length`;
const lengthDiffers = (path: string): string => `the length of the array${where(path)} differs`;
const firstLength = (list: List): number => Math.min(list.most, MOST_EXPECTED);
const unreturnable = (option: Value, path: string): string =>
  `the function returns ${titleOf(option)}${where(path)}; ${ONE_SHAPE}`;
const notANumber = (option: Value, path: string): string =>
  isMissing(option) ? `it returned ${titleOf(option)}${where(path)}` : unreturnable(option, path);

export class ResultWriter {
  width = 0;
  /** Whether the row's layout rests on arrays that no trial has been seen to lengthen. */
  hasArrays = false;

  constructor(
    readonly b: Builder,
    readonly guesser: Guesser,
    readonly isTrial: boolean,
  ) {}

  write(value: Operand): number {
    this.b.emit({ op: "Write", args: [value], column: this.width });
    return this.width++;
  }

  /** A trial whose value fails the test has another shape. `describe` gets the tag, after the outcome of the test. */
  #checkKind(value: Value, test: Test, describe: Fault["describe"], more: Operand[] = []): void {
    const { b } = this;
    const passes = testOptions(b, value, test);
    const shown = [value instanceof Union ? value.tag : 0, ...more];
    if (passes === 1) return;
    if (!this.isTrial) return b.check("CheckRange", passes, [1, 1], describe, shown);
    b.assume("CheckRange", passes, [1, 1], { describe, isOfShape: true }, shown);
    this.guesser.hasGuesses = true;
    if (passes === 0) throw UNREACHABLE;
  }

  /** A value as it is where it passes a test. */
  #ofKind(value: Value, test: Test, describe: (option: Value) => string): Value {
    if (!this.isTrial || value === NOTHING) return demand(this.b, value, test, describe);
    this.#checkKind(value, test, ([, tag]) => describe(optionsOf(value)[tag]));
    return narrow(value, test);
  }

  #checkNumber(value: Operand, describe: (values: readonly number[]) => string, shown?: Operand[]): void {
    // A known NaN is checked as the trial runs too, so that the outline is whole.
    if (this.isTrial) this.b.assume("CheckRange", value, [-Infinity, Infinity], { describe }, shown);
  }

  /** Guesses together the lengths of a list's rows, if it holds only arrays. */
  #foreseeLengths<T>(maker: Maker<T>, list: List, paths: readonly string[]): void {
    const { b } = this;
    const any = list.at(b, 0);
    if (any === NOTHING || !optionsOf(any).every((option) => isList(option) && !maker.isLeaf(option))) return;
    const lengthAt = (i: Operand): Operand => asOneList(narrow(list.at(b, i), isList)).length(b);
    if (!isFixed(asOneList(any).length(b)))
      this.guesser.foresee(paths.map(lengthName), lengthAt, firstLength(asOneList(any)), (i) =>
        lengthDiffers(paths[i]),
      );
  }

  /** The first elements of a list, with a part for each path. Many numbers in memory are written by a loop. */
  #items<T>(maker: Maker<T>, list: List, paths: readonly string[], depth: number): T[] {
    const { b } = this;
    const { length } = paths;
    const areNumbers = (value: Value): boolean =>
      isNumber(value) ||
      (!maker.isExact && optionsOf(value).some(isNumberOrBoolean) && !optionsOf(value).some(isContainer));
    b.spend(length >> 2);
    const isLong = length > SHORT_ITERATIONS && "isStored" in list && list.isStored;
    if (isLong) this.#foreseeLengths(maker, list, paths);
    const any = isLong ? list.at(b, 0) : NOTHING;
    if (!isLong || !areNumbers(any)) return paths.map((path, i) => this.part(maker, list.at(b, i), path, depth + 1));
    const column = this.width;
    this.width += length;
    forEachIndex(b, { role: "result", to: length }, (i) => {
      const value = present(b, list.at(b, i));
      const describe = ([, tag, index]: readonly number[]): string => notANumber(optionsOf(value)[tag], paths[index]);
      if (value instanceof Union) this.#checkKind(value, isNumberOrBoolean, describe, [i]);
      const number = numberOf(b, narrow(value, isNumberOrBoolean));
      this.#checkNumber(number, ([, index]) => `it returned NaN for ${paths[index]}`, [i]);
      b.emit({ op: "Write", args: [number, i], column });
    });
    return paths.map((path, i) => maker.number(column + i, path, any));
  }

  #array<T>(maker: Maker<T>, list: List, path: string, depth: number): T {
    const length = this.guesser.number(lengthName(path), list.length(this.b), firstLength(list), lengthDiffers(path));
    const paths = Array.from({ length }, (_, i) => `${path}[${i}]`);
    this.hasArrays ||= list.canChange;
    return maker.array(this.#items(maker, list, paths, depth), path, list);
  }

  contents<T>(maker: Maker<T>, value: Value, path: string, depth: number): T {
    const { b } = this;
    if (depth > DEEPEST) b.refuse(`the result is nested more than ${DEEPEST} deep; return a flatter one`);
    if (isList(optionsOf(value)[0])) return this.#array(maker, asOneList(value), path, depth);
    const pathOf = (key: string): string => (path ? `${path}.${key}` : key);
    if (value instanceof Dictionary) {
      const what = `the fields of the object${where(path)} differ`;
      const { keys, values } = this.guesser.entries(`${path} keys`, value, maker.isExact, what);
      return maker.object(keys, this.#items(maker, values, keys.map(pathOf), depth), path);
    }
    const keys = fixedKeysOf(b, value, true) as string[];
    const items = keys.map((key) => this.part(maker, getMember(b, value, key), pathOf(key), depth + 1));
    return maker.object(keys, items, path);
  }

  part<T>(maker: Maker<T>, given: Value, path: string, depth: number): T {
    const { b } = this;
    const isWhole = (option: Value): boolean => isContainer(option) && !maker.isLeaf(option);
    if (!optionsOf(given).some(isWhole)) return maker.leaf(given === NOTHING ? 0 : given, path);
    const describe = (option: Value): string => `it returned ${titleOf(option)}${where(path)}`;
    const value = this.#ofKind(
      given,
      (option) => maker.isLeaf(option) || (option !== HOLE && !isMissing(option)),
      describe,
    );
    function formOf(option: Value): unknown {
      if (!isWhole(option)) return undefined;
      if (isList(option)) return maker.isExact ? option.arrayKind : "array";
      return option instanceof Fields
        ? JSON.stringify(maker.isExact ? option.keys(b) : option.keys(b).toSorted())
        : option;
    }
    const forms = [...new Set(optionsOf(value).map(formOf))];
    const tag = tabulateOptions(b, value, (option) => forms.indexOf(formOf(option)), true) as Operand;
    const form = this.guesser.number(`${path} form`, tag, 0, `the kind of value${where(path)} differs`);
    const own = narrow(value, (option) => formOf(option) === forms[Math.min(form, forms.length - 1)]);
    return optionsOf(own).some(isWhole)
      ? maker.whole(own, this.contents(maker, own, path, depth))
      : maker.leaf(own, path);
  }

  /** A result of numbers and booleans, for the library. */
  outline(result: Value): Outline {
    const { b } = this;
    const leaf = (given: Value, path: string): Outline => {
      const value = present(b, given);
      if (value === undefined && !this.isTrial) b.refuse(unreturnable(value, path));
      const number = numberOf(
        b,
        this.#ofKind(value, isNumberOrBoolean, (option) => notANumber(option, path)),
      );
      this.#checkNumber(number, () => `it returned NaN${where(path)}`);
      return OUTLINE.number(this.write(number), path, value);
    };
    return this.part({ ...OUTLINE, leaf }, result, "", 0);
  }
}

const OUTLINE: Omit<Maker<Outline>, "leaf"> = {
  isExact: false,
  isLeaf: () => false,
  whole: (_, contents) => contents,
  number: (_, path, value) => ({
    kind: "number",
    path,
    ...(optionsOf(value).some(isNumber) ? {} : { isBoolean: true }),
  }),
  array: (items, path) => ({ kind: "array", path, items }),
  object: (keys, items, path) => ({ kind: "object", path, keys, items }),
};
