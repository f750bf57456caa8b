import { type Instance, LARGEST_CACHED, instance, on, spareInstance } from "../instance.js";
import { Span, reserve, scoped, withRoom } from "../span.js";

/**
 * Memory that the kernel has built and reads again. JavaScript owns it, so the garbage collector
 * frees it and nothing waits for a finalizer.
 */
export class Table {
  readonly #contents: Float64Array;
  /** A table that is too large for a cache lies in an instance of its own. */
  readonly #own: { home: Instance; table: Span } | undefined;
  /** Where a cache held it last, and in which epoch. */
  #address = 0;
  #epoch = 0;

  /** `finish` turns the contents, in place, into a table of `length` doubles. */
  constructor(contents: Float64Array, length = contents.length, finish?: (table: Span) => void) {
    function make(): Span {
      const table = reserve(length).set(contents);
      finish?.(table);
      return table;
    }
    if (length <= LARGEST_CACHED) {
      this.#contents = finish ? withRoom(length, () => make().toArray()) : contents.slice();
      return;
    }
    const home = spareInstance(length + LARGEST_CACHED);
    this.#own = { home, table: on(home, make) };
    this.#contents = this.#own.table.view();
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

  #cached(): Span {
    const home = instance();
    if (this.#epoch !== home.epoch) this.#address = home.cache(this.#contents);
    this.#epoch = home.epoch;
    return new Span(home.f64, this.#address, this.#contents.length);
  }

  /** Runs a job that may read the table and `input`, draw from the engine, and change `out`. It may use no other span. */
  run(out: Span, job: (table: Span, out: Span, input: Span) => void, input = out): void {
    if (!this.#own) return job(this.#cached(), out, input);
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
