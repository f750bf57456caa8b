// The places about which the plan decides, which must be found again in each of its rounds.

import type { Value } from "./values.js";

/** A stretch of code that runs as a whole: an iteration of a loop that repeats, or a call of a comparator. */
export class Frame {
  parent: Frame | undefined;
  /** About how many times it runs for each run of its parent, if that is known. */
  count: number | undefined = 1;
  /** Its instructions, if it has no branch or loop. */
  straightLength: number | undefined;

  /** `site` is that of its loop. */
  constructor(readonly site?: Site) {}

  get outermost(): Frame {
    return this.parent?.outermost ?? this;
  }

  contains(inner: Frame | undefined): boolean {
    for (let frame = inner; frame; frame = frame.parent) if (frame === this) return true;
    return false;
  }
}

/** A variable, a field or an element that is kept in registers. */
export class Cell {
  value: Value;
  /** Where it was made: in which round, in which frame, and before which instruction. */
  round = 0;
  frame: Frame | undefined;
  position = 0;
}

/** A loop only moves down this list. */
export const UNROLLINGS = ["too large", "for a length", "in vain for a length", "needed", "impossible"] as const;
export type Unrolling = (typeof UNROLLINGS)[number];

/** A node of the syntax tree, as reached through some calls and some iterations of unrolled loops. Sites make a tree. */
export class Site {
  #children: Map<unknown, Site> | undefined;
  #round = 0;
  #visits = 0;
  cell: Cell | undefined;
  /** For a loop, what was found besides its count: that it is too large to unroll unasked, why it must be, or that it cannot be. */
  unrolling: Unrolling | undefined;
  /** For an index: 1 once a trial has been seen to reach just past the end of its array, and 2 once one has gone further. */
  overreach = 0;
  /** For an array in a trial's result: the elements that have columns. For a tally there: the numbers that trials have shown to be keys. */
  room: number | undefined;
  numberedKeys: readonly number[] | undefined;

  constructor(
    readonly parent?: Site,
    readonly key?: unknown,
  ) {}

  /** A key that is a number stands for an iteration, or for a visit after the first. */
  child(key: unknown): Site {
    this.#children ??= new Map();
    let child = this.#children.get(key);
    if (!child) {
      child = new Site(this, key);
      this.#children.set(key, child);
    }
    return child;
  }

  /** Itself, or if this round has been here before, a site of the same kind for each further visit. */
  visit(round: number): Site {
    this.#visits = this.#round === round ? this.#visits + 1 : 0;
    this.#round = round;
    return this.#visits === 0 ? this : this.child(this.#visits);
  }

  /** What stands for this site in all iterations. */
  get template(): Site {
    if (!this.parent) return this;
    return typeof this.key === "number" ? this.parent.template : this.parent.template.child(this.key);
  }
}
