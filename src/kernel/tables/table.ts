import { engineOf } from "../engine.js";
import { type Instance, instance, on, spareInstance } from "../instance.js";
import { Span, reserve, scoped, withRoom } from "../span.js";

/** Tables of more doubles than this get an instance of their own. */
const LARGEST_CACHED = 1 << 18;

/**
 * Memory that the kernel has built and reads again. JavaScript owns it, so the garbage collector
 * frees it and nothing waits for a finalizer.
 */
export class Table {
  readonly #contents: Float64Array;
  readonly #home: Instance | undefined;
  #span: Span | undefined;
  #epoch = -1;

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
    this.#home = spareInstance(length + LARGEST_CACHED);
    this.#span = on(this.#home, make);
    this.#contents = this.#span.view();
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

  /** Runs a job that may read the table and `input`, draw from the engine, and change `out`. */
  run(out: Span, job: (table: Span, out: Span, input: Span) => void, input = out): void {
    const shared = instance(),
      home = this.#home;
    if (!home) {
      if (this.#epoch !== shared.epoch)
        this.#span = new Span(shared.f64, shared.cache(this.#contents), this.#contents.length);
      this.#epoch = shared.epoch;
      return job(this.#span as Span, out, input);
    }
    on(home, () =>
      scoped(() => {
        const copy = out.clone();
        engineOf(home).set(engineOf(shared));
        job(this.#span as Span, copy, input === out ? copy : input.clone());
        engineOf(shared).set(engineOf(home));
        out.set(copy);
      }),
    );
  }
}
