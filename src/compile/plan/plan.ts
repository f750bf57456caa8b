// The plan of a function: which loops are unrolled, what each other loop carries round, and where each array and object lives.
//
// Those turn on the values that reach a place, calls and all, and only a walk through the function finds them. So the plan is
// the fixed point of such walks. It starts with everything constant and in registers. A round walks the whole function under
// the plan as it stands, and adds whatever it finds missing. The round that adds nothing has written the program.

import { Allocation } from "./allocations.js";
import { Frame, Site, UNROLLINGS, type Unrolling } from "./sites.js";
import type { Alternative } from "./values.js";

export const MOST_EAGER = 2;

export class Plan {
  readonly root = new Site();
  round = 0;
  /** How many additions there have been that call for another round. */
  changes = 0;
  /** Set once a program has run. What its trials teach must not change which loops are short. */
  hasRun = false;
  readonly #loops = new Map<Site, Frame>();
  #allocations = new Map<Site, Allocation>();
  /** What was found to reach the top of each loop, and each column of memory. */
  #facts = new Map<object, Map<unknown, unknown>>();
  /** For each loop, the allocations whose rows are counted from its start. */
  #outliving = new Map<Frame, Set<Allocation>>();
  /** What is to be forgotten before the next round. */
  #stale: "facts" | "allocations" | undefined;

  /**
   * `eagerness` says how far it goes to make values constant. At 0 it unrolls only the loops that count to a dozen or less.
   * At 1 it folds the parameters, and unrolls any loop that proves short or that builds an array. At 2, that of a `filter` too.
   */
  constructor(readonly eagerness: number) {}

  loopAt(site: Site): Frame {
    if (!this.#loops.has(site)) this.#loops.set(site, new Frame(site));
    return this.#loops.get(site) as Frame;
  }

  allocationAt(site: Site): Allocation {
    if (!this.#allocations.has(site)) this.#allocations.set(site, new Allocation(this));
    return this.#allocations.get(site) as Allocation;
  }

  /** A table that lasts from round to round, for as long as what it says of `owner` holds. */
  factsOf<Key, Fact = Set<Alternative>>(owner: object): Map<Key, Fact> {
    if (!this.#facts.has(owner)) this.#facts.set(owner, new Map());
    return this.#facts.get(owner) as Map<Key, Fact>;
  }

  /** Gives rows to an allocation, or to those that it is a copy of. */
  outlive(allocation: Allocation, loop: Frame): void {
    for (const origin of allocation.origins) {
      if (origin.outlives?.contains(loop)) continue;
      origin.outlives = loop;
      this.#outliving.set(loop, (this.#outliving.get(loop) ?? new Set<Allocation>()).add(origin));
      this.changes++;
    }
  }

  outliving(loop: Frame): Allocation[] {
    return [...(this.#outliving.get(loop) ?? [])].filter(({ outlives }) => outlives === loop);
  }

  /** Returns whether that is new. Unrolling a loop may bring back to registers what it had sent to memory. */
  setUnrolling({ template }: Site, unrolling: Unrolling): boolean {
    if (template.unrolling && UNROLLINGS.indexOf(template.unrolling) >= UNROLLINGS.indexOf(unrolling)) return false;
    template.unrolling = unrolling;
    this.changes++;
    this.#stale = unrolling === "needed" || unrolling === "for a length" ? "allocations" : (this.#stale ?? "facts");
    return true;
  }

  /** Runs rounds until one adds nothing, and returns what that one gave. */
  settle<T>(walk: () => T): T {
    // Facts name the values of the parameters, which each lowering makes anew.
    this.#stale ??= "facts";
    for (;;) {
      if (this.#stale) this.#facts = new Map();
      if (this.#stale === "allocations") {
        this.#allocations = new Map();
        this.#outliving = new Map();
      }
      this.#stale = undefined;
      this.round++;
      const { changes } = this;
      const result = walk();
      if (this.changes === changes) return result;
    }
  }
}
