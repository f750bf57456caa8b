// A binary heap from which any entry can be taken. Entries with one key leave in the order in which they came.

export class Entry<T> {
  key = 0;
  order = 0;
  /** Its place in its heap, or −1. */
  index = -1;

  constructor(readonly owner: T) {}
}

const precedes = <T>(a: Entry<T>, b: Entry<T>): boolean => a.key < b.key || (a.key === b.key && a.order < b.order);

export class Heap<T> {
  readonly #entries: Entry<T>[] = [];
  #added = 0;

  get size(): number {
    return this.#entries.length;
  }

  get first(): Entry<T> | undefined {
    return this.#entries.length > 0 ? this.#entries[0] : undefined;
  }

  /** In no order. */
  get owners(): T[] {
    return this.#entries.map(({ owner }) => owner);
  }

  add(entry: Entry<T>, key: number): void {
    entry.key = key;
    entry.order = this.#added++;
    this.#entries.push(entry);
    this.#settle(entry, this.#entries.length - 1);
  }

  /** It does nothing for an entry that is in no heap. */
  remove(entry: Entry<T>): void {
    const { index } = entry;
    if (index < 0) return;
    const last = this.#entries.pop() as Entry<T>;
    entry.index = -1;
    if (last !== entry) this.#settle(last, index);
  }

  /** Takes the first entry out of a heap that is not empty. */
  take(): T {
    const entry = this.#entries[0];
    this.remove(entry);
    return entry.owner;
  }

  /** Moves an entry up or down from a vacant place to its own. */
  #settle(entry: Entry<T>, vacant: number): void {
    const entries = this.#entries;
    for (let parent; vacant > 0 && precedes(entry, entries[(parent = (vacant - 1) >> 1)]); vacant = parent)
      this.#put(entries[parent], vacant);
    for (let child; (child = 2 * vacant + 1) < entries.length; vacant = child) {
      if (child + 1 < entries.length && precedes(entries[child + 1], entries[child])) child++;
      if (!precedes(entries[child], entry)) break;
      this.#put(entries[child], vacant);
    }
    this.#put(entry, vacant);
  }

  #put(entry: Entry<T>, index: number): void {
    this.#entries[index] = entry;
    entry.index = index;
  }
}
