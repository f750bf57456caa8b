// What follows from the parameters alone, as steps that run once for each setting.
//
// Lowering sees each such number with the value that it has in one setting. Where it decides something by that value, it pins
// the number. Any other setting that gives the pinned numbers the same values can run the same program.

import type { Numbers } from "../bind/params.js";
import { Input, type Operand, type Table } from "./instructions.js";
import { ANY, type Range, between, exactly, holds, rangeOfAll, withLeeway } from "./range-rules.js";

/** A program's inputs and tables, as one setting has them. */
export class Setting {
  readonly inputs: number[] = [];
  readonly tables = new Map<Table, Float64Array>();

  /** `numbers` are all those in the parameters. */
  constructor(readonly numbers: Numbers) {}

  valueOf(operand: Operand): number {
    return typeof operand === "number" ? operand : this.inputs[(operand as Input).index];
  }
}

/** Sums of a few such numbers still fit in 32 bits. */
const MODERATE = between(-1e9, 1e9, false, true);

export const isFixed = (operand: Operand): operand is number | Input =>
  typeof operand === "number" || operand instanceof Input;

const isSame = (x: Numbers[number], y: Numbers[number]): boolean =>
  Object.is(x, y) || (typeof x !== "number" && x.every((item, i) => Object.is(item, (y as Float64Array)[i])));

export class Prologue {
  readonly inputs: Input[] = [];
  readonly #steps: ((setting: Setting) => number)[] = [];
  readonly #known = new Map<unknown, Input>();
  readonly #makers = new Map<Table, { make(setting: Setting): Float64Array; readonly isChecked: boolean }>();
  /** The setting that is being compiled. */
  readonly first: Setting;

  /** With `isFolded`, the program has all of the numbers as constants, and holds for no others. */
  constructor(
    numbers: Numbers,
    readonly isFolded: boolean,
  ) {
    this.first = new Setting(numbers);
  }

  #add(key: unknown, args: readonly Operand[], step: (setting: Setting) => number): Input {
    let input = this.#known.get(key);
    if (!input) {
      input = new Input(this.inputs.length, step(this.first), args);
      this.#known.set(key, input);
      this.inputs.push(input);
      this.first.inputs.push(input.value);
      this.#steps.push(step);
    }
    return input;
  }

  /** The number at a place in the parameters, or at an index of the array there. */
  given(place: number, index?: number): Operand {
    const step = ({ numbers }: Setting): number =>
      index === undefined ? (numbers[place] as number) : (numbers[place] as Float64Array)[index];
    return this.isFolded ? step(this.first) : this.#add(index === undefined ? place : `${place}[${index}]`, [], step);
  }

  /** A function of fixed operands. `name` stands for the function. */
  derive(name: string, args: readonly Operand[], calculate: (...values: number[]) => number): Operand {
    const step = (setting: Setting): number => calculate(...args.map((arg) => setting.valueOf(arg)));
    if (args.every((arg) => typeof arg === "number" || (arg as Input).isPinned)) return step(this.first);
    const names = args.map((arg) => (typeof arg !== "number" ? `#${arg.id}` : Object.is(arg, -0) ? "-0" : arg));
    return this.#add(`${name} ${names}`, args, step);
  }

  /** The value of a fixed operand, which every setting of the program must then give it. */
  pin(operand: number | Input): number {
    if (typeof operand === "number") return operand;
    operand.isPinned = true;
    return operand.value;
  }

  /** The same, with all that it follows from. Those cannot change either, in practice, and make better code as constants. */
  pinWithSources(operand: number | Input): number {
    const sources = new Set([operand]);
    for (const source of sources) {
      this.pin(source);
      for (const arg of source instanceof Input ? source.args : []) sources.add(arg as Input);
    }
    return this.pin(operand);
  }

  /** A table that each setting makes anew. `range` must hold for all settings, and is by default one that each is checked for. */
  table(make: (setting: Setting) => Float64Array, range?: Range): Table {
    const values = make(this.first);
    const table = { values, range: range ?? (this.isFolded ? rangeOfAll(values) : withLeeway(rangeOfAll(values))) };
    this.#makers.set(table, { make, isChecked: !range });
    return table;
  }

  /** Keeps only the tables that a program reads, and gives a range to each input that it does. */
  restrictTo(tables: ReadonlySet<Table>, inputs: ReadonlySet<Input>): void {
    for (const table of this.#makers.keys()) if (!tables.has(table)) this.#makers.delete(table);
    for (const input of inputs)
      input.range = input.isWhole ? withLeeway(exactly(input.value)) : holds(MODERATE, input.value) ? MODERATE : ANY;
  }

  /** The setting for some parameters; or nothing, if the program does not hold for them. */
  run(numbers: Numbers): Setting | undefined {
    if (this.isFolded && !numbers.every((x, i) => isSame(x, this.first.numbers[i]))) return undefined;
    const setting = new Setting(numbers);
    for (const input of this.inputs) {
      const value = this.#steps[input.index](setting);
      if (input.isPinned ? !Object.is(value, input.value) : !holds(input.range ?? ANY, value)) return undefined;
      setting.inputs.push(value);
    }
    for (const [table, { make, isChecked }] of this.#makers) {
      const values = make(setting);
      if (values === table.values) continue;
      if (values.length !== table.values.length) return undefined;
      if (isChecked && !values.every((x) => holds(table.range, x))) return undefined;
      setting.tables.set(table, values);
    }
    return setting;
  }
}
