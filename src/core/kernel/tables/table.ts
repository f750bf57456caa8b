import { type Instance, LARGEST_CACHED, instance, on, spareInstance } from "../instance.js";
import { Span, copyIn, reserve, scoped, withRoom } from "../span.js";

/** A table of up to so many doubles costs less to copy into the cache than to reach in an overflow instance. */
export const LARGEST_STAYING = 512;
/** The doubles in an overflow instance, whose pages are touched only as it fills. */
const OVERFLOW_LENGTH = 1 << 22;

/** The overflow instance that is being filled. A full one lives as long as any of its tables. */
let overflow: Instance | undefined;

/**
 * Memory that the kernel has built and reads again. JavaScript owns it, so the garbage collector
 * frees it and nothing waits for a finalizer.
 *
 * A table is copied into the cache of the instance that reads it. One that is too large for that lies in an instance of its own.
 * Where many tables keep pushing each other out of the cache, they move to overflow instances, which they share. A job then goes
 * to its table.
 */
export class Table {
  #contents: Float64Array;
  #own: { home: Instance; table: Span } | undefined;
  /** Where a cache held it last, and in which epoch. */
  #address = 0;
  #epoch = 0;
  /** The doubles copied into caches, less the values that those copies have served. Past one whole copy, it moves. */
  #wasted = 0;

  /** `finish` turns the contents, in place, into a table of `length` doubles. */
  constructor(contents: Float64Array, length = contents.length, finish?: (table: Span) => void) {
    function make(): Span {
      const table = reserve(length).set(contents);
      finish?.(table);
      return table;
    }
    if (length > LARGEST_CACHED) this.#contents = this.#settle(spareInstance(length + LARGEST_CACHED), make);
    else this.#contents = finish ? withRoom(length, () => make().toArray()) : contents.slice();
  }

  #settle(home: Instance, make: () => Span): Float64Array {
    this.#own = { home, table: on(home, make) };
    return this.#own.table.view();
  }

  /** Keeps what `build` writes in `room`, or as many bytes as it returns. */
  static from(room: Span, build: (table: Span) => number | void): Table {
    return new Table(room.slice(0, Math.ceil((build(room) ?? 8 * room.length) / 8)).view());
  }

  /** The same in so many bytes of room, for a `build` that reserves `spare` doubles more. */
  static build(bytes: number, spare: number, build: (table: Span) => number | void): Table {
    return withRoom(bytes / 8 + spare, () => Table.from(reserve(Math.ceil(bytes / 8)), build));
  }

  get isEmpty(): boolean {
    return this.#contents.length === 0;
  }

  at(index: number): number {
    return this.#contents[index];
  }

  /** Where its copy in the cache is, until another table is used. It is for one that fits, and is never `run` or never moves. */
  get address(): number {
    const home = instance();
    if (this.#epoch !== home.epoch) {
      this.#address = home.cache(this.#contents);
      this.#epoch = home.epoch;
      this.#wasted = Math.max(this.#wasted, 0) + this.#contents.length;
    }
    return this.#address;
  }

  /** That copy. */
  inCache(): Span {
    return new Span(instance().f64, this.address, this.#contents.length);
  }

  #moveIfWasteful(): void {
    const contents = this.#contents;
    const { length } = contents;
    if (this.#own || length <= LARGEST_STAYING || this.#wasted <= length || this.#epoch === instance().epoch) return;
    if (!overflow?.hasRoom(length + LARGEST_CACHED)) overflow = spareInstance(OVERFLOW_LENGTH);
    this.#contents = this.#settle(overflow, () => copyIn(contents));
  }

  /**
   * Runs a job that may read the table and `input`, draw from the engine, and change `out`. It may use no other span,
   * and must select any law that it needs.
   */
  run(out: Span, job: (table: Span, out: Span, input: Span) => void, input = out): void {
    this.#moveIfWasteful();
    if (!this.#own) {
      job(this.inCache(), out, input);
      this.#wasted -= out.length;
      return;
    }
    const { home, table } = this.#own;
    on(home, () =>
      scoped(() => {
        const copy = out.clone();
        job(table, copy, input === out ? copy : input.clone());
        out.set(copy);
      }),
    );
  }
}
