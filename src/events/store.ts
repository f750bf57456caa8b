// Items that wait for processes, and processes that wait for items.

import { type Clock, isCallback } from "./clock.js";
import { Entry, Heap } from "./heap.js";
import { type Process, type Wait, Waitable } from "./process.js";

export interface Store<Item = unknown> {
  put(item: Item): void;
  /** Yield it to take the oldest item, as soon as there is one. */
  get(): Wait<Item>;
}

/** An item is set aside for each process that is woken, and it takes the oldest when its turn comes. */
class Shelf<Item> extends Waitable<Item> {
  readonly #items = new Heap<Item>();
  readonly #queue = new Heap<Process>();
  #setAside = 0;

  constructor(readonly clock: Clock<Process>) {
    super();
  }

  #serve(): void {
    for (let next; this.#setAside < this.#items.size && (next = this.#queue.first); this.#setAside++) {
      this.#queue.remove(next);
      next.owner.wakeAt(this.clock.now);
    }
  }

  put(item: Item): void {
    this.#items.add(new Entry(item), 0);
    this.#serve();
  }

  enter(process: Process): void {
    this.#queue.add(process.place, 0);
    this.#serve();
  }

  withdraw(process: Process): void {
    if (process.place.index < 0) this.#setAside--;
    this.#queue.remove(process.place);
    this.#serve();
  }

  leave(): Item {
    this.#setAside--;
    return this.#items.take();
  }
}

export function createStore<Item>(clock: Clock<Process>): Store<Item> {
  const shelf = new Shelf<Item>(clock);
  return {
    put(item, extra?: unknown, list?: unknown): void {
      if (!isCallback(item, extra, list))
        clock.checkNoMore(
          "put",
          extra,
          "it takes one item and nothing more; items leave in the order in which they came",
        );
      shelf.put(item);
    },
    get(extra?: unknown): Wait<Item> {
      clock.checkNoMore(
        "get",
        extra,
        "it takes no arguments; use a store for each kind of item, and interrupt a process to end its wait",
      );
      return shelf;
    },
  };
}
