import { type Instance, LARGEST_CACHED, instance, on, spareInstance } from "../instance.js";
import { Span, copyIn, reserve, scoped, withRoom } from "../span.js";

/** A table of up to so many doubles costs less to copy into the cache than to reach in an annex. */
const LARGEST_STAYING = 512;
/** A table leaves the cache once so many copies of it have not been repaid by its use. */
const MOST_WASTED_COPIES = 2;
/** The doubles in an annex, whose pages are touched only as it fills. */
const ANNEX_LENGTH = 1 << 22;

/** The annex that is being filled. A full one lives as long as any of its tables. */
let annex: Instance | undefined;

/**
 * Memory that the kernel has built and reads again. JavaScript owns it, so the garbage collector
 * frees it and nothing waits for a finalizer.
 *
 * A table is copied into the cache of the instance that reads it. One that is too large for that lies in an instance of its own.
 * Where many tables keep pushing each other out of the cache, they move to annexes: instances that they share. A job then goes
 * to its table.
 */
export class Table {
  #contents: Float64Array;
  #own: { home: Instance; table: Span } | undefined;
  /** Where a cache held it last, and in which epoch. */
  #address = 0;
  #epoch = 0;
  /** The doubles copied into caches, less the values that those copies have served. */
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

  /** Puts it in the cache, or in an annex if the cache has not paid. */
  #load(home: Instance): void {
    const contents = this.#contents;
    const { length } = contents;
    if (length > LARGEST_STAYING && this.#wasted > (MOST_WASTED_COPIES - 1) * length) {
      if (!annex?.hasRoom(length + LARGEST_CACHED)) annex = spareInstance(ANNEX_LENGTH);
      this.#contents = this.#settle(annex, () => copyIn(contents));
      return;
    }
    this.#address = home.cache(contents);
    this.#epoch = home.epoch;
    this.#wasted = Math.max(this.#wasted, 0) + length;
  }

  /** Runs a job that may read the table and `input`, draw from the engine, and change `out`. It may use no other span,
   * and must select any law that it needs. */
  run(out: Span, job: (table: Span, out: Span, input: Span) => void, input = out): void {
    const here = instance();
    if (!this.#own && this.#epoch !== here.epoch) this.#load(here);
    if (!this.#own) {
      this.#wasted -= out.length;
      return job(new Span(here.f64, this.#address, this.#contents.length), out, input);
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
