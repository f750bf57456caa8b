// Arrays: those in the parameters, and those that a trial makes.

import type { Node } from "acorn";
import { type Memory, NUMBER, type Operand, Register, UNDEFINED } from "../ir/instructions.js";
import type { Builder } from "./builder.js";
import { choose, kindsOfAll, lookUp, numberOf } from "./choose.js";
import { ObjectValue, method } from "./objects.js";
import { Cell, type Key, type Simple, type Value, isSimple, kindsOf, operandOf, titleOf } from "./values.js";

export const LONGEST_ARRAY = 4000;
/** A read among so few registers is quicker by selection than from memory. */
const FEW = 4;
const VARYING_LENGTH =
  "an array's length must be known from params, and the same in every trial; make it with new Array(n).fill(0), and count what you use";

export function checkIndex(b: Builder, index: Operand, length: number): void {
  b.check(
    "CheckIndex",
    index,
    0,
    length - 1,
    (value) => `index ${value} is out of range for an array of length ${length}`,
  );
  if (length === 0) b.fail("the array is empty");
}

export abstract class List extends ObjectValue {
  readonly title: string = "an array";

  abstract length(b: Builder): number;

  /** The element at an index that is in range. */
  abstract at(b: Builder, index: Operand): Value;

  override get(b: Builder, key: Key): Value {
    if (typeof key === "string") return key === "length" ? this.length(b) : super.get(b, key);
    checkIndex(b, key, this.length(b));
    return this.at(b, key);
  }

  override names(): string[] {
    return ["length", "fill", "push"];
  }

  protected override get wayOut(): string {
    return "write it out with a loop";
  }

  items(b: Builder): Value[] {
    b.spend(this.length(b));
    return Array.from({ length: this.length(b) }, (_, i) => this.at(b, i));
  }
}

export class GivenList extends List {
  override readonly title = "an array from params";

  constructor(readonly values: Float64Array | readonly Value[]) {
    super();
  }

  length(): number {
    return this.values.length;
  }

  at(b: Builder, index: Operand): Value {
    return this.values instanceof Float64Array ? lookUp(b, this.values, index) : choose(b, index, this.values);
  }

  override canPeek(key: Key): boolean {
    return (
      key === "length" || (typeof key === "number" && Number.isInteger(key) && key >= 0 && key < this.values.length)
    );
  }
}

/** Its elements are cells, unless it is written, or is long and is read, at an index that is not known. Then they are in memory. */
export class LocalList extends List {
  readonly #site: Node;
  readonly #length: Cell;
  readonly #cells: Cell[] = [];
  readonly #memory: Memory | undefined;
  /** Whether an element in memory may never have been set. */
  readonly #hasHoles: Cell;

  /** With a `memory`, it holds numbers that something else writes there. */
  constructor(
    b: Builder,
    readonly isTyped: boolean,
    memory?: Memory,
  ) {
    super();
    this.born = b.tick();
    this.#site = b.place.node;
    this.#memory = memory ?? (b.requirements.stored.has(this.#site) ? { length: 0 } : undefined);
    this.#length = b.cell(memory?.length ?? 0, VARYING_LENGTH);
    this.#hasHoles = b.cell(false);
  }

  static of(b: Builder, values: readonly Value[], isTyped = false): LocalList {
    const list = new LocalList(b, isTyped);
    for (const value of values) list.#push(b, value);
    return list;
  }

  static ofLength(b: Builder, length: number, isTyped: boolean): LocalList {
    const list = new LocalList(b, isTyped);
    for (let i = 0; i < length; i++) list.#push(b, isTyped ? 0 : undefined, !isTyped);
    list.#hasHoles.value = !isTyped;
    return list;
  }

  length(b: Builder): number {
    return b.read(this.#length) as number;
  }

  at(b: Builder, index: Operand): Value {
    const memory = this.#memory;
    if (memory) {
      const kinds = this.isTyped
        ? NUMBER
        : (b.requirements.stored.get(this.#site) ?? 0) | (this.#hasHoles.value === false ? 0 : UNDEFINED);
      return b.produce({ op: "Load", args: [index], memory }, kinds);
    }
    if (typeof index === "number") return b.read(this.#cells[index]);
    const items = this.items(b);
    if (items.every(isSimple) && items.filter((item) => item instanceof Register).length > FEW)
      b.needMemory(this.#site, kindsOfAll(items) & ~UNDEFINED);
    return choose(b, index, items);
  }

  #put(b: Builder, index: Operand, given: Value, isHole = false): void {
    const value = this.isTyped ? numberOf(b, given) : given;
    if (!this.#memory && typeof index === "number") return b.write(this.#cells[index], value);
    if (!isSimple(value))
      b.refuse(
        `${titleOf(value)} cannot be in an array that is set at a computed index; keep an array of numbers for each field`,
      );
    if (!isHole && !(this.isTyped && this.#memory)) b.needMemory(this.#site, kindsOf(value as Simple));
    b.emit({ op: "Store", args: [operandOf(value as Simple), index], memory: this.#memory as Memory });
  }

  #push(b: Builder, value: Value, isHole = false): number {
    const index = this.length(b);
    if (index >= LONGEST_ARRAY)
      b.refuse(
        `an array that is made in the function may have at most ${LONGEST_ARRAY} elements; pass long data in params`,
      );
    b.spend(1);
    if (this.#memory) this.#memory.length = Math.max(this.#memory.length, index + 1);
    else this.#cells[index] ??= new Cell(undefined, this.born);
    b.write(this.#length, index + 1);
    this.#put(b, index, value, isHole);
    return index + 1;
  }

  #fill(b: Builder, args: readonly Value[]): this {
    if (args.length !== 1) b.refuse("fill takes one value in a compiled function; fill a part with a loop");
    b.spend(this.length(b));
    for (let i = this.length(b) - 1; i >= 0; i--) this.#put(b, i, args[0]);
    b.write(this.#hasHoles, false);
    return this;
  }

  override get(b: Builder, key: Key): Value {
    if (key === "fill") return method(b, key, (_, args) => this.#fill(b, args));
    if (key !== "push" || this.isTyped) return super.get(b, key);
    return method(b, key, (_, args) => args.reduce<number>((_, value) => this.#push(b, value), this.length(b)));
  }

  override set(b: Builder, key: Key, value: Value): void {
    if (typeof key === "string") b.refuse(`\`${key}\` of an array cannot be set; make a new array, or use an object`);
    const length = this.length(b);
    if (key === length && !this.isTyped) return void this.#push(b, value);
    checkIndex(b, key as Operand, length);
    this.#put(b, key as Operand, value);
  }
}
