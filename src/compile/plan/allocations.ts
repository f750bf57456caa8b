// Where the arrays and objects of a site live.
//
// A site that has one object at a time keeps it in registers, but for the slots that are reached by an index which differs
// between trials. Those are in memory. A site whose objects outlive the iteration that made them has rows: every slot is in
// memory, each object takes the next row, and a reference is the number of its row.

import { Register } from "../ir/instructions.js";
import type { Cell, Frame } from "./sites.js";
import { Kind, NOTHING } from "./values.js";

/** The numbers that the arrays and objects of one trial may hold. */
export const MOST_IN_MEMORY = 400000;
/** An extent that proves too small is given at least this many times what the trial needed, so that it does not creep up. */
export const HEADROOM = 1.25;

/** The name of an array's elements, as one slot. */
export const ELEMENTS = Symbol("elements");
export const LENGTH = Symbol("length");
export type Slot = string | symbol;

/** A size in memory. Instructions name it, and get its value once all sizes are known. */
export class Extent extends Register {
  /** The most that a trial is known to need, and the most that one is expected to. */
  needed = 1;
  expected = 1;
  size = 0;

  constructor() {
    super(NaN);
  }

  outgrow(size: number): void {
    this.needed = Math.max(this.needed, Math.ceil(HEADROOM * size));
    this.expected = Math.max(this.expected, 4 * size);
  }
}

/** The allocations that a trial picks among. They share their columns of memory, in which each has its own rows. */
export class Pool {
  /** The elements in each row of arrays. */
  readonly width = new Extent();
  rows = 0;

  constructor(readonly members: Allocation[]) {}

  /** Gives each extent its size, with no more than `most` to spare in any. */
  layOut(most: number): void {
    const sizeOf = ({ needed, expected }: Extent): number => Math.max(needed, Math.min(expected, most));
    this.width.size = sizeOf(this.width);
    this.rows = this.members.length === 1 && this.members[0].outlives ? 0 : this.members.length;
    for (const { rows, firstRow } of this.members.filter(({ outlives }) => outlives)) {
      firstRow.size = this.rows;
      rows.size = sizeOf(rows);
      this.rows += rows.size;
    }
  }
}

export class Allocation extends Kind {
  /** The last round that met it, and in which frame. */
  round = 0;
  frame: Frame | undefined;
  /** Set if it has rows: the outermost loop whose iterations its objects outlive. */
  outlives: Frame | undefined;
  /** The outermost loop in all of whose iterations it makes the same thing, such as a function that uses nothing of theirs. */
  isSameIn: Frame | undefined;
  /** Whether its objects' fields, and not only their values, differ between trials. */
  isDictionary = false;
  /** The slots that are in memory, though it has no rows. */
  readonly stored = new Set<Slot>();
  /** The fields that its objects have, or may gain. */
  readonly names = new Set<string>();
  readonly cells = new Map<Slot | number, Cell>();
  /** For a copy that carries objects round a loop: where those were made, and whether the copy can be told from them. */
  copy:
    { readonly loop: Frame; readonly origins: Set<Allocation>; isOneOfTwo: boolean; isTouched: boolean } | undefined;
  #pool: Pool | undefined;
  #rows: Extent | undefined;
  #firstRow: Extent | undefined;

  constructor(readonly plan: { readonly round: number }) {
    super(() => NOTHING);
  }

  get pool(): Pool {
    return (this.#pool ??= new Pool([this]));
  }

  get rows(): Extent {
    return (this.#rows ??= new Extent());
  }

  get firstRow(): Extent {
    return (this.#firstRow ??= new Extent());
  }

  override get hasPayload(): boolean {
    return this.outlives !== undefined || this.stored.size > 0;
  }

  /** Whether a trial can have one of its objects at the place where the compiler is. */
  isAvailableIn(frame: Frame | undefined): boolean {
    return this.round >= this.plan.round || this.outlives !== undefined || (this.isSameIn?.contains(frame) ?? false);
  }

  /** The allocations that a decision about its objects must reach. */
  get origins(): Iterable<Allocation> {
    return this.copy?.origins ?? [this];
  }

  has(slot: Slot): boolean {
    return this.outlives !== undefined || this.stored.has(slot);
  }

  /** Returns whether the two were apart. */
  joinPoolOf(other: Allocation): boolean {
    const { pool } = other;
    if (this.pool === pool) return false;
    pool.width.needed = Math.max(pool.width.needed, this.pool.width.needed);
    for (const member of this.pool.members) {
      member.#pool = pool;
      pool.members.push(member);
    }
    return true;
  }
}
