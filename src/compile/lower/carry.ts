// What a loop that repeats takes from one iteration to the next.
//
// The cells that it changes are carried in registers. An object that an iteration makes cannot stay where it is, since the next
// makes its own in the same place. If only cells lead to it, it is moved as the iteration ends, into a copy that belongs to
// the cell. Any other is given rows, and so is one whose copies could be told from it.

import { type Operand, Register } from "../ir/instructions.js";
import { Allocation, ELEMENTS, LENGTH, type Slot } from "../plan/allocations.js";
import type { Cell, Frame, Site } from "../plan/sites.js";
import {
  type Alternative,
  NOTHING,
  Type,
  Unreadable,
  type Value,
  alternativeOf,
  isSame,
  optionsOf,
  payloadOf,
} from "../plan/values.js";
import type { Builder, Journal } from "./builder.js";
import { LocalObject } from "./fields.js";
import { type List, LocalList, asOneList } from "./lists.js";
import { Columns, isAvailable } from "./memory.js";
import type { Transient } from "./objects.js";
import { branch, onlyIf } from "./regions.js";
import { type Local, Slots, counterOf, isLocal } from "./slots.js";
import { lasting } from "./text.js";
import { isNumberOrBoolean, mapOptions, narrow, tagIn, testOptions } from "./unions.js";

const EXPIRED =
  "this function or distribution belongs to one iteration of a loop whose length is not known from params, and is used after it; keep its parameters in variables, or in fields that a method reads from `this`";

/** The registers that carry a cell. */
class Carrier {
  /** What the cell holds at the top of the loop. */
  readonly value: Value;
  #tag: Register | undefined;
  #payload: Register | undefined;

  constructor(
    b: Builder,
    readonly type: Type,
  ) {
    this.value = type.decode(
      () => (this.#tag = b.register()),
      () => (this.#payload = b.register()),
    );
  }

  movesFrom(b: Builder, value: Value): [Register, Operand][] {
    const moves: [Register, Operand][] = [];
    if (this.#tag) moves.push([this.#tag, tagIn(b, this.type, value) ?? 0]);
    if (this.#payload) moves.push([this.#payload, payloadOf(value) ?? 0]);
    return moves;
  }
}

/** How a copy is made before the loop: like which object, and with which slots. */
interface Pattern {
  readonly site: Site;
  readonly like: Local;
  readonly slots: readonly (Slot | number)[];
}

export class Carriage {
  readonly #carriers = new Map<Cell, Carrier>();
  readonly #reaching: Map<Cell, Set<Alternative>>;
  readonly #patterns: Map<Site, Pattern>;
  readonly #copies = new Map<Site, Local>();
  /** For each object that has been moved, the copy that it went to. */
  readonly #moved = new Map<Local, Local>();
  readonly #filled = new Set<Local>();
  /** All is read before any copy is written, as one copy may be moved to another. */
  readonly #writes: (() => void)[] = [];
  readonly #kept = new Set<Allocation>();
  readonly #site: Site;

  /** It starts the loop. `assigned` are cells that its text assigns to, and `copyInto` copies an array by a loop. */
  constructor(
    readonly b: Builder,
    readonly loop: Frame,
    assigned: readonly Cell[],
    readonly copyInto: (target: LocalList, source: List) => LocalList,
  ) {
    const { plan } = b;
    this.#site = loop.site as Site;
    this.#reaching = plan.factsOf(loop);
    this.#patterns = plan.factsOf(this.#site);
    for (const pattern of this.#patterns.values()) {
      if (this.#isOutdated(pattern)) this.#patterns.delete(pattern.site);
      else this.#makeCopy(pattern);
    }
    const counters = plan.outliving(loop).map((allocation) => b.start(counterOf(allocation), 0));
    for (const cell of [...counters, ...assigned])
      if (!this.#reaching.has(cell) && isNumberOrBoolean(cell.value)) this.#reaching.set(cell, new Set());

    for (const [cell, reaching] of this.#reaching) {
      if (cell.round !== b.round) continue;
      const type = new Type();
      type.addAllOf(cell.value);
      for (const alternative of reaching) if (isAvailable(alternative, loop)) type.add(alternative);
      this.#carriers.set(cell, new Carrier(b, type));
    }
    this.#moveAll();
    for (const [cell, { value }] of this.#carriers) b.write(cell, value);
  }

  /** Whether all that was moved into a copy has since been given rows, or another layout. */
  #isOutdated({ site, like, slots }: Pattern): boolean {
    const hasCells = like instanceof LocalList && slots[0] !== ELEMENTS;
    const origins = [...this.b.plan.allocationAt(site).origins];
    return origins.every(
      ({ outlives, isDictionary, stored }) =>
        outlives || (isDictionary && like instanceof LocalObject) || (hasCells && stored.has(ELEMENTS)),
    );
  }

  #makeCopy({ site, like, slots }: Pattern): Local {
    const { b, loop } = this;
    const { frame } = b;
    b.frame = loop.parent;
    const allocation = b.allocate(site);
    allocation.copy ??= { loop, origins: new Set(), isOneOfTwo: false, isTouched: false };
    if (slots[0] === ELEMENTS) allocation.stored.add(ELEMENTS);
    const copy = Slots.make(b, allocation, (own) => like.withSlots(own));
    if (copy instanceof LocalList) {
      copy.slots.start(b, LENGTH, slots.length - 1);
      copy.setLength(b, slots.length - 1);
    }
    for (const slot of copy.slotsToCopy(b))
      if (slot !== ELEMENTS && !copy.slots.cells.has(slot) && !allocation.has(slot as Slot))
        copy.slots.start(b, slot, NOTHING);
    b.frame = frame;
    this.#copies.set(site, copy);
    return copy;
  }

  /** Moves that happen at once. A source that is also a target is copied first. */
  #moveAll(): void {
    const { b } = this;
    const moves = [...this.#carriers]
      .flatMap(([cell, carrier]) => carrier.movesFrom(b, cell.value))
      .filter(([to, from]) => to !== from);
    const targets = new Set<Operand>(moves.map(([to]) => to));
    const sources = moves.map(([, from]) => (targets.has(from) ? b.produce({ op: "Copy", args: [from] }) : from));
    moves.forEach(([out], i) => b.emit({ op: "Copy", out, args: [sources[i]] }));
  }

  /** Whether the next iteration would write over what it has made. */
  #isOfIteration(alternative: Alternative): alternative is Allocation {
    const { loop } = this;
    return alternative instanceof Allocation && (loop.contains(alternative.frame) || alternative.copy?.loop === loop);
  }

  /** Notes that one function or distribution stands for those of all iterations, and returns whether it can. */
  #letLast(transient: Transient): boolean {
    if (!transient.isSameIn(this.loop)) return false;
    if (transient.kind.isSameIn?.contains(this.loop)) return true;
    transient.kind.isSameIn = this.loop;
    this.b.plan.changes++;
    return true;
  }

  /** Has what an iteration made stay where it is, with all that it leads to. */
  #keep(alternative: Alternative): void {
    const { b, loop } = this;
    if (!this.#isOfIteration(alternative) || this.#kept.has(alternative)) return;
    this.#kept.add(alternative);
    const object = alternative.make(0);
    if (object === NOTHING) return;
    if (b.plan.eagerness > 0) b.plan.setUnrolling(this.#site, "needed");
    if (!isLocal(object)) return void (this.#letLast(object as Transient) || b.refuse(EXPIRED, [this.#site]));
    b.plan.outlive(alternative, loop);
    for (const { value } of object.slots.cells.values())
      for (const option of optionsOf(value)) this.#keep(alternativeOf(option));
    for (const { type } of alternative.hasPayload ? b.part(Columns).in(alternative.pool).values() : [])
      for (const inner of type.alternatives) this.#keep(inner);
  }

  /** The copy for a place and a layout. One that is new is there from the next round on. */
  #copyFor(place: Site, like: Local): Local {
    const { b } = this;
    const site = place.child(like.layout(b));
    if (!this.#patterns.has(site)) {
      this.#patterns.set(site, { site, like, slots: like.slotsToCopy(b) });
      b.plan.changes++;
    }
    return this.#copies.get(site) ?? this.#makeCopy(this.#patterns.get(site) as Pattern);
  }

  #noteMove(source: Local, target: Local): void {
    const { allocation } = target.slots;
    const copy = allocation.copy as NonNullable<Allocation["copy"]>;
    const from = source.slots.allocation;
    const earlier = this.#moved.get(source);
    this.#moved.set(source, target);
    this.#filled.add(target);
    for (const origin of from.origins) copy.origins.add(origin);
    for (const name of from.names) allocation.names.add(name);
    if (!earlier && !from.copy?.isOneOfTwo) return;
    for (const { slots } of earlier ? [earlier, target] : [target]) {
      const own = slots.allocation.copy as typeof copy;
      if (!own.isOneOfTwo) this.b.plan.changes++;
      own.isOneOfTwo = true;
      if (own.isTouched) slots.observe(this.b);
    }
  }

  #moveElements(value: Value, sources: readonly Local[], target: LocalList, isReached: Operand): void {
    const { b } = this;
    const others = new Set<Value>(sources.filter((source) => source !== target));
    if (others.size === 0) return;
    const isMoved = b.all(
      isReached,
      testOptions(b, value, (option) => others.has(option)),
    );
    let list = asOneList(narrow(value, (option) => others.has(option)));
    if (sources.some((source) => source !== target && source.slots.allocation.copy?.loop === this.loop)) {
      const first = list;
      const spare = (): Value => this.copyInto(LocalList.make(b, target.arrayKind, true, target.kind), first);
      list = branch(b, isMoved, spare, () => NOTHING) as List;
    }
    this.#writes.push(() => onlyIf(b, isMoved, () => void this.copyInto(target, list)));
  }

  /**
   * What a place must hold for the next iteration. `around` are the origins of the objects through which it was reached, and
   * `isReached` is 1 in the trials that have those. In the others the value is rubbish.
   */
  #relocated(value: Value, place: Site, around: readonly Allocation[], isReached: Operand = 1): Value {
    const { b } = this;
    const replaced = new Map<Value, Value>();
    const groups = new Map<Local, Local[]>();
    for (const option of new Set(optionsOf(value))) {
      const allocation = alternativeOf(option);
      if (lasting(option) !== option) replaced.set(option, lasting(option));
      if (replaced.has(option) || !this.#isOfIteration(allocation)) continue;
      if (!isLocal(option)) {
        const expired = (): Value => new Unreadable(EXPIRED, this.#site);
        if (!this.#letLast(option as Transient)) replaced.set(option, b.lowering.once(this.#site, expired));
      } else if ([...allocation.origins].some((origin) => origin.outlives || around.includes(origin))) {
        this.#keep(allocation);
      } else {
        const target = this.#copyFor(place, option);
        groups.set(target, [...(groups.get(target) ?? []), option]);
        replaced.set(option, target);
      }
    }
    for (const [target, sources] of groups) {
      for (const source of sources) this.#noteMove(source, target);
      const within = [...around, ...sources.flatMap(({ slots }) => [...slots.allocation.origins])];
      const own = place.child(sources[0].layout(b));
      const isSource = testOptions(b, value, (option) => sources.includes(option as Local));
      for (const slot of (target instanceof LocalList ? sources[0] : target).slotsToCopy(b)) {
        if (slot === ELEMENTS) {
          this.#moveElements(value, sources, target as LocalList, isReached);
          continue;
        }
        const part = mapOptions(b, value, (option) =>
          sources.includes(option as Local) ? (option as Local).peek(b, slot) : NOTHING,
        );
        const moved = this.#relocated(
          part,
          own.child(typeof slot === "number" ? `${slot}` : slot),
          within,
          b.all(isReached, isSource),
        );
        this.#writes.push(() => target.poke(b, slot, moved));
      }
    }
    return mapOptions(b, value, (option) => (replaced.has(option) ? replaced.get(option) : option));
  }

  /** Ends an iteration. `journal` has the cells that it wrote. */
  finish(journal: Journal): void {
    const { b, loop } = this;
    const owners = new Map(
      [...this.#copies.values()].flatMap((copy) => [...copy.slots.cells.values()].map((cell) => [cell, copy])),
    );
    const carried = (): Cell[] =>
      [...new Set([...this.#carriers.keys(), ...journal.keys()])].filter(({ frame }) => !loop.contains(frame));
    for (const cell of carried().filter((each) => !owners.has(each))) {
      const value = this.#relocated(cell.value, this.#site.child(cell), []);
      if (value !== cell.value) this.#writes.push(() => b.write(cell, value));
    }
    for (const write of this.#writes) write();
    for (const [cell, copy] of owners)
      if (!this.#filled.has(copy) && journal.has(cell)) b.write(cell, journal.get(cell));
    for (const { pool, type } of b.part(Columns).all) {
      b.spend(1);
      if (pool.members.some(({ frame }) => !loop.contains(frame)))
        for (const each of type.alternatives) this.#keep(each);
    }

    for (const cell of carried()) {
      const type = this.#carriers.get(cell)?.type;
      if (!type && isSame(cell.value, journal.get(cell))) continue;
      const reaching = this.#reaching.get(cell) ?? new Set<Alternative>();
      const { size } = reaching;
      const isNew = !this.#reaching.has(cell);
      this.#reaching.set(cell, reaching);
      const options = optionsOf(cell.value).filter((option) => option !== NOTHING);
      for (const option of options) reaching.add(alternativeOf(option));
      const isCarried = type && options.every((option) => type.tagOf(option) !== undefined);
      if (!isCarried && (isNew || reaching.size > size || !type)) b.plan.changes++;
    }
    this.#moveAll();
  }
}
