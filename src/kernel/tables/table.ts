import { type Kernel, LARGEST_CACHED, type Machine, machine, spareMachine, withRoom } from "./machine.js";

/** A job on a table, whose address is good only until the job returns. */
export type TableJob = (kernel: Kernel, table: number, values: number) => void;

/**
 * Bytes that the kernel has built and reads again. JavaScript owns them, so the garbage collector
 * frees them and nothing waits for a finalizer.
 */
export class Table {
  readonly #bytes: Uint8Array;
  readonly #home: Machine | undefined;
  #address = 0;
  #epoch = -1;

  constructor(bytes: Uint8Array) {
    if (bytes.length <= LARGEST_CACHED) {
      this.#bytes = bytes.slice();
      return;
    }
    const home = (this.#home = spareMachine(bytes.length + LARGEST_CACHED));
    this.#address = home.reserve(bytes.length / 8);
    home.u8.set(bytes, this.#address);
    this.#bytes = home.u8.subarray(this.#address, this.#address + bytes.length);
  }

  /** Keeps the bytes that `build` writes at the start of `room`, given `spare` bytes more to work in. */
  static build(room: number, spare: number, build: (m: Machine, table: number) => number): Table {
    return withRoom(room + spare, (m) => {
      const table = m.reserve(Math.ceil(room / 8));
      return new Table(m.u8.subarray(table, table + build(m, table)));
    });
  }

  static of(values: Float64Array): Table {
    return new Table(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  }

  get size(): number {
    return this.#bytes.length;
  }

  /** The double at `index`. */
  at(index: number): number {
    return new DataView(this.#bytes.buffer, this.#bytes.byteOffset).getFloat64(8 * index, true);
  }

  /** Runs a job on the table, the engine, and `count` doubles at `values` in the shared instance. */
  run(values: number, count: number, job: TableJob): void {
    const m = machine();
    const home = this.#home;
    if (!home) {
      if (this.#epoch !== m.epoch) this.#address = m.cache(this.#bytes);
      this.#epoch = m.epoch;
      return job(m.kernel, this.#address, values);
    }
    home.scoped(() => {
      const copy = home.hold(m.view(values, count));
      home.takeEngineFrom(m);
      job(home.kernel, this.#address, copy);
      m.takeEngineFrom(home);
      m.f64.set(home.view(copy, count), values / 8);
    });
  }
}
