// The layout of a result's row must be known, but a length or a name that loops have made is not. So each is guessed and checked,
// and a trial that shows another teaches the next lowering.

import type { Fault, Memory, Operand } from "../ir/instructions.js";
import type { Builder } from "../lower/builder.js";
import type { Dictionary } from "../lower/dictionary.js";
import { GivenList, type List, LocalList } from "../lower/lists.js";
import { forEachIndex } from "../lower/loops.js";
import { keyOf } from "../lower/members.js";
import { equality } from "../lower/operators.js";
import { onlyIf } from "../lower/regions.js";
import { narrow, tabulateOptions, testOptions } from "../lower/unions.js";
import { HOLE, type Value, optionsOf, payloadOf } from "../plan/values.js";

export const ONE_SHAPE = "return numbers and booleans, or arrays and objects of those, in one shape";

/** What is taken to be so of each part of a result: a number, or a list of keys as JSON. */
export type Guesses = Map<string, number | string>;

const differs = (what: string): string => `${what} between trials; ${ONE_SHAPE}`;

export class Guesser {
  /** Whether the program checks any guess. */
  hasGuesses = false;
  /** What the last trial to fail a guess had in its place. */
  readonly seen: Guesses = new Map();
  readonly #uses = new Map<string, number>();

  constructor(
    readonly b: Builder,
    readonly guesses: Guesses,
  ) {}

  /** Two parts may have one path, as `"a.b"` and `a.b` do, so each is also numbered. */
  #nextIdOf(name: string): string {
    return `${name} ${this.#uses.get(name) ?? 0}`;
  }

  #idOf(name: string): string {
    const id = this.#nextIdOf(name);
    this.#uses.set(name, (this.#uses.get(name) ?? 0) + 1);
    return id;
  }

  /** Stops the trials in which `holds` is 0. `learn` gets what they have left in memory. */
  #check(holds: Operand, memory: Memory, what: (found: number[]) => string, learn: (found: number[]) => void): void {
    const fault: Fault = {
      place: this.b.place,
      describe: ([, , , ...found]) => differs(what(found)),
      learn([, , , ...found]) {
        learn(found);
        return true;
      },
      isOfShape: true,
    };
    this.b.emit({ op: "CheckRange", args: [holds, 1, 1], fault, memory });
    this.hasGuesses = true;
  }

  /** The value that all trials must give an operand. It is taken to be `first` until a trial shows another. */
  number(name: string, operand: Operand, first: number, what: string): number {
    const { b, guesses, seen } = this;
    const id = this.#idOf(name);
    const known = b.knownSize(operand);
    const value = typeof known === "number" ? known : ((guesses.get(id) as number | undefined) ?? first);
    guesses.set(id, value);
    if (typeof known === "number") return value;
    function learn([found]: readonly number[]): boolean {
      seen.set(id, found);
      return true;
    }
    b.assume("CheckRange", known, [value, value], { describe: () => differs(what), learn, isOfShape: true });
    this.hasGuesses = true;
    return value;
  }

  /** Checks ahead, by a loop, the numbers that will be guessed under some names. One lowering then learns them all. */
  foresee(names: readonly string[], at: (i: Operand) => Operand, first: number, what: (i: number) => string): void {
    const { b, guesses, seen } = this;
    const ids = names.map((name) => this.#nextIdOf(name));
    const values = ids.map((id) => (guesses.get(id) as number | undefined) ?? first);
    const expected = new GivenList(values);
    const memory: Memory = { length: ids.length };
    const holds = b.cell("as foreseen", 1);
    forEachIndex(b, { role: "foreseen", to: ids.length }, (i) => {
      const value = at(i);
      b.emit({ op: "Store", args: [value, i], memory });
      b.write(holds, b.all(holds.value as Operand, b.calculate("Equal", value, expected.at(b, i) as Operand)));
    });
    this.#check(
      holds.value as Operand,
      memory,
      (found) => what(values.findIndex((value, i) => value !== found[i])),
      (found) => ids.forEach((id, i) => seen.set(id, found[i])),
    );
  }

  /** Stops the trials that get here, and learns their keys. Each is left in memory as its place among the texts, or −1, and its number. */
  #learnKeys(id: string, keys: List, count: number, what: string): void {
    const { b, seen } = this;
    const texts = optionsOf(keys.at(b, 0)).filter((key) => typeof key === "string");
    const places = new Map<Value, number>(texts.map((text, i) => [text, i]));
    const memory: Memory = { length: 2 * count };
    forEachIndex(b, { role: "found keys", to: count }, (i) => {
      const key = keys.at(b, i);
      const place = tabulateOptions(b, key, (option) => places.get(option) ?? -1, true) ?? -1;
      b.emit({ op: "Store", args: [place, i], memory });
      b.emit({ op: "Store", args: [payloadOf(key) ?? 0, b.calculate("Add", i, count)], memory });
    });
    function learn(found: number[]): void {
      const names = Array.from({ length: count }, (_, i) => texts[found[i]] ?? String(found[count + i]));
      seen.set(id, JSON.stringify(names));
    }
    this.#check(0, memory, () => what, learn);
  }

  /** The keys that a dictionary must have in all trials, at first all that it may have; and its values in their order. */
  entries(name: string, dictionary: Dictionary, isOrdered: boolean, what: string): { keys: string[]; values: List } {
    const { b, guesses } = this;
    const id = this.#idOf(name);
    const keys = guesses.has(id) ? (JSON.parse(guesses.get(id) as string) as string[]) : dictionary.possibleNames(b);
    guesses.set(id, JSON.stringify(keys));
    const own = dictionary.list(b, "keys");
    const count = this.number(`${name} count`, own.length(b), keys.length, what);
    const expected = new GivenList(keys.map((key) => keyOf(b, key)));
    const values = LocalList.make(b, "Array", true, "returned values");
    const holds = b.cell("has the keys", Number(count === keys.length));
    const isThere = (option: Value): boolean => option !== HOLE;
    values.setLength(b, keys.length);
    if (keys.length > 0)
      forEachIndex(b, { role: "expected keys", to: keys.length }, (i) => {
        const key = expected.at(b, i);
        const value = dictionary.lookUp(b, key);
        const isFound = isOrdered ? equality(b, keyOf(b, own.at(b, i)), key) : testOptions(b, value, isThere);
        b.write(holds, b.all(holds.value as Operand, isFound));
        values.setElement(b, i, narrow(value, isThere));
      });
    onlyIf(b, b.calculate("Not", holds.value as Operand), () => this.#learnKeys(id, own, count, what));
    return { keys, values };
  }
}
