// Values in memory, for an array or a field that is reached by an index that is not known.

import { type Memory, NUMBER, type Operand, type Register } from "../ir/instructions.js";
import { RUN_PLAIN } from "../syntax/advice.js";
import type { Builder } from "./builder.js";
import { choose, collapsed, gatherOptions, indexAmong, kindsOfAll, lookUp, optionsOf } from "./choose.js";
import { Choice, type Simple, type Value, isIdentity, isSimple, operandOf } from "./values.js";

export const GROWING = `an array of objects or arrays cannot grow or take new ones in a loop of unknown length; keep an array of numbers for each field, or ${RUN_PLAIN}`;

/** A value that is not simple is kept as a tag: its place among the others that may be there, from 1. The tag of a simple one is 0. */
export class Storage {
  readonly values: Memory;
  readonly #tags: Memory = { length: 0 };
  /** The kinds of the simple values that it may hold, and its other values. */
  kinds = 0;
  others: readonly Value[] = [];

  /** With `given`, it holds numbers that something else writes there. */
  constructor(
    readonly born: number,
    readonly given?: Memory,
  ) {
    this.values = given ?? { length: 0 };
    if (given) this.kinds = NUMBER;
  }

  reserve(b: Builder, length: number): void {
    if (length <= this.values.length) return;
    this.values.length = this.#tags.length = length;
    b.unsettle(this.born);
  }

  /** Notes that it may hold these. An object that a loop makes has no one place, unless the loop is unrolled. */
  admit(b: Builder, options: readonly Value[]): void {
    const kinds = this.kinds | kindsOfAll(options.filter(isSimple)),
      added = options.filter((option) => !isSimple(option) && !this.others.includes(option));
    if (kinds === this.kinds && added.length === 0) return;
    const maker = b.loops.find(
      ({ label }) => label > this.born && added.some((option) => isIdentity(option) && option.born > label),
    );
    if (maker) b.needUnrolled(maker.node, GROWING);
    this.kinds = kinds;
    if (added.length > 0) this.others = gatherOptions([...this.others, ...added]).options;
    b.unsettle(this.born);
  }

  get(b: Builder, index: Operand): Value {
    const { kinds, others } = this,
      simple =
        kinds !== 0 || others.length === 0
          ? b.produce({ op: "Load", args: [index], memory: this.values }, kinds || NUMBER)
          : undefined;
    if (others.length === 0) return simple;
    const tag = b.produce({ op: "Load", args: [index], memory: this.#tags });
    return simple ? new Choice(tag, [simple, ...others]) : choose(b, b.calculate("Subtract", tag, 1), others);
  }

  /** The optimiser drops the stores of tags, or of values, that nothing loads. */
  put(b: Builder, index: Operand, given: Value): void {
    const value = collapsed(b, given),
      options = optionsOf(value);
    b.checkChange(this.born);
    this.admit(b, options);
    const tags = new Map(this.others.map((other, i) => [other, i + 1])),
      simple =
        value instanceof Choice
          ? choose(
              b,
              value.index,
              options.map((option) => (isSimple(option) ? option : 0)),
            )
          : value;
    if (options.some(isSimple))
      b.emit({ op: "Store", args: [operandOf(simple as Simple), index], memory: this.values });
    b.emit({ op: "Store", args: [indexAmong(b, tags, value), index], memory: this.#tags });
  }
}

/** Some storages of simple values, of which each trial has picked one. */
export class PickedStorage {
  constructor(
    readonly storages: readonly Storage[],
    readonly pick: Register,
  ) {}

  static of(storages: readonly (Storage | undefined)[], pick: Register): PickedStorage | undefined {
    const areSimple = storages.every((storage) => storage?.others.length === 0 && !storage.given);
    return areSimple ? new PickedStorage(storages as Storage[], pick) : undefined;
  }

  #placeOf(b: Builder, index: Operand): Operand {
    const offset = lookUp(b, b.pools.offsetsOf(this.storages.map(({ values }) => values)), this.pick);
    return index === 0 ? offset : b.calculate("Add", offset, index);
  }

  get(b: Builder, index: Operand): Value {
    const kinds = this.storages.reduce((all, { kinds }) => all | kinds, 0);
    return b.produce({ op: "Load", args: [this.#placeOf(b, index)], memory: this.storages[0].values }, kinds || NUMBER);
  }

  /** Their tags stay at 0. */
  put(b: Builder, index: Operand, value: Simple): void {
    for (const storage of this.storages) {
      b.checkChange(storage.born);
      storage.admit(b, [value]);
    }
    b.emit({ op: "Store", args: [operandOf(value), this.#placeOf(b, index)], memory: this.storages[0].values });
  }
}
