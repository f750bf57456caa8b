// The columns in which arrays and objects keep the slots that are not in registers.

import type { Memory, Operand } from "../ir/instructions.js";
import { Allocation, ELEMENTS, HEADROOM, LENGTH, MOST_IN_MEMORY, type Pool, type Slot } from "../plan/allocations.js";
import type { Frame } from "../plan/sites.js";
import {
  type Alternative,
  HOLE,
  NOTHING,
  Type,
  Union,
  type Value,
  alternativeOf,
  optionsOf,
  payloadOf,
} from "../plan/values.js";
import type { Builder } from "./builder.js";
import { toKeep } from "./text.js";
import { type Test, isNumberOrBoolean, tabulateOptions, tagIn } from "./unions.js";

export const TOO_MUCH = `its arrays and objects hold more than ${MOST_IN_MEMORY} numbers; keep fewer, or change objects in place of making new ones`;

export const isAvailable = (alternative: Alternative, frame: Frame | undefined): boolean =>
  !(alternative instanceof Allocation) || alternative.isAvailableIn(frame);

/** These are stored as what `Number` makes of them, so arithmetic reads no tag. */
const isNumeric: Test = (option) =>
  isNumberOrBoolean(option) || option === HOLE || option === undefined || option === null;

/** One slot of all the rows of a pool. The optimiser drops the stores of tags, or of payloads, that nothing loads. */
export class Column {
  readonly payloads: Memory = { length: 0 };
  readonly tags: Memory = { length: 0 };
  /** What the stores so far may have left here. */
  readonly type = new Type();
  /** The outermost loop around the last load. A store that follows in that loop comes before the load of a later iteration. */
  #loadedIn: Frame | undefined;
  readonly #lengths = new Set<number>();

  constructor(
    readonly pool: Pool,
    readonly slot: Slot,
    /** What stores in loops were found to leave here, in this round or an earlier one. */
    readonly storedInLoops: Set<Alternative>,
    /** For lengths: the same of their values, with NaN for any that is not constant. Where there is one, a load is that. */
    readonly lengthsInLoops: Set<number> | undefined,
  ) {}

  load(b: Builder, index: Operand): Value {
    this.#loadedIn = b.frame?.outermost;
    if (b.frame) for (const each of this.storedInLoops) if (isAvailable(each, b.frame)) this.type.add(each);
    if (b.frame) for (const length of this.lengthsInLoops ?? []) this.#lengths.add(length);
    if (this.#lengths.size === 1 && !this.#lengths.has(NaN)) return [...this.#lengths][0];
    b.spend(this.type.alternatives.length >> 3);
    const value = this.type.decode(
      () => b.produce({ op: "Load", args: [index], memory: this.tags }),
      () => b.produce({ op: "Load", args: [index], memory: this.payloads }),
    );
    if (!(value instanceof Union) || value.payload === undefined || !value.options.every(isNumeric)) return value;
    return new Union(value.tag, value.options, value.payload, true);
  }

  #noteLength(b: Builder, length: number, inLoops: Set<number>): void {
    if (this.#lengths.size < 2) this.#lengths.add(length);
    if (!b.frame || inLoops.has(length) || inLoops.has(NaN)) return;
    inLoops.add(inLoops.size === 0 ? length : NaN);
    if (this.#loadedIn === b.frame.outermost) b.plan.changes++;
  }

  store(b: Builder, index: Operand, given: Value): void {
    if (given === NOTHING) return;
    if (this.lengthsInLoops) this.#noteLength(b, typeof given === "number" ? given : NaN, this.lengthsInLoops);
    const value = toKeep(b, given);
    this.type.addAllOf(value);
    for (const alternative of b.frame ? optionsOf(value).map(alternativeOf) : []) {
      if (!this.storedInLoops.has(alternative) && this.#loadedIn === b.frame?.outermost) b.plan.changes++;
      this.storedInLoops.add(alternative);
    }
    const needsNumber = optionsOf(value).every(isNumeric) && !(value instanceof Union && value.isNumeric);
    const payload = needsNumber
      ? tabulateOptions(b, value, (option) => payloadOf(option) ?? (option === null ? 0 : NaN))
      : payloadOf(value);
    if (payload !== undefined) b.emit({ op: "Store", args: [payload, index], memory: this.payloads });
    b.emit({ op: "Store", args: [tagIn(b, this.type, value) as Operand, index], memory: this.tags });
  }
}

/** All the columns of a round. */
export class Columns {
  readonly #byPool = new Map<Pool, Map<Slot, Column>>();

  in(pool: Pool): Map<Slot, Column> {
    if (!this.#byPool.has(pool)) this.#byPool.set(pool, new Map());
    return this.#byPool.get(pool) as Map<Slot, Column>;
  }

  get all(): Column[] {
    return [...this.#byPool.values()].flatMap((columns) => [...columns.values()]);
  }

  /** Gives every extent its size and every column its length, with as much to spare as fits. It returns whether they do. */
  layOut(): boolean {
    const { all } = this;
    for (let most = MOST_IN_MEMORY; most >= 1; most /= 2) {
      let total = 0;
      for (const pool of this.#byPool.keys()) pool.layOut(Math.floor(most));
      for (const { pool, slot, payloads, tags, type } of all) {
        payloads.length = pool.rows * (slot === ELEMENTS ? pool.width.size : 1);
        tags.length = payloads.length;
        total += payloads.length * (Number(type.hasPayload) + Number(type.alternatives.length > 1));
      }
      if (total <= HEADROOM * MOST_IN_MEMORY) return true;
    }
    return false;
  }
}

export function columnOf(b: Builder, { pool }: Allocation, slot: Slot): Column {
  const columns = b.part(Columns).in(pool);
  if (!columns.has(slot)) {
    const facts = b.plan.factsOf<Slot, [Set<Alternative>, Set<number> | undefined]>(pool);
    const known = facts.get(slot) ?? [new Set(), slot === LENGTH ? new Set() : undefined];
    facts.set(slot, known);
    columns.set(slot, new Column(pool, slot, ...known));
  }
  return columns.get(slot) as Column;
}
