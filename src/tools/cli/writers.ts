// Writes the parts of a simulation's run to a file, or to standard output.

import type { Source } from "../../core/distributions/base/source.js";
import { Vector } from "../../core/distributions/base/vector.js";
import { printable } from "../../studies/results/text.js";
import { type Outline, widthOf } from "../../studies/simulate/outline.js";
import { outlineOfSource } from "../../studies/simulate/simulation.js";
import { fixedTable, isFixedPart, tableOfPart } from "../../studies/simulate/table/index.js";
import { CsvColumns } from "./csv.js";
import { type Format, encode, npyHeader } from "./formats.js";
import type { Sink } from "./sink.js";
import { Spool } from "./spool.js";
import type { PartWriter } from "./study.js";

/** A CSV's header is written once so many trials have all been the same row of numbers. */
const TRIALS_BEFORE_HEADER = 1024;
const CHARACTERS_AT_ONCE = 1 << 20;

async function writeAll(sink: Sink, chunks: Iterable<Uint8Array | string>): Promise<void> {
  for (const chunk of chunks) await sink.write(chunk);
}

/** Turns parts into rows. Each array of rows is valid until the next, as new memory costs more than the copying. */
function transposer(width: number): (part: Float64Array) => Float64Array {
  let room = new Float64Array(0);
  return (part) => {
    if (width === 1) return part;
    if (room.length < part.length) room = new Float64Array(part.length);
    const rows = room.subarray(0, part.length);
    const count = part.length / width;
    for (let column = 0; column < width; column++) {
      const values = part.subarray(column * count, (column + 1) * count);
      for (let row = 0; row < values.length; row++) rows[row * width + column] = values[row];
    }
    return rows;
  };
}

/**
 * A header names every place that any trial fills. Rows of numbers are written as they come. Other results wait in a spool until the
 * run ends, as do all from one that brings a new place; the lines before that then get empty cells for it.
 */
class CsvWriter implements PartWriter {
  readonly #columns = new CsvColumns();
  readonly #byRow: (part: Float64Array) => Float64Array;
  /** The first parts, until the header is written or they move to the spool. */
  #held: Float64Array[] = [];
  #trials = 0;
  #hasHeader = false;
  #spool: Spool | undefined;

  constructor(
    readonly sink: Sink,
    readonly outline: Outline | undefined,
  ) {
    this.#byRow = transposer(outline ? widthOf(outline) : 1);
  }

  #writePart(part: Float64Array): Promise<void> {
    const { outline } = this;
    const isRows = isFixedPart(part) && !this.#spool;
    return writeAll(
      this.sink,
      isRows ? encode("csv", this.#byRow(part), this.#columns.count) : this.#columns.lines(tableOfPart(part, outline)),
    );
  }

  async #begin(): Promise<void> {
    this.#hasHeader = true;
    await this.sink.write(this.#columns.settle());
    for (const part of this.#held.splice(0)) await this.#writePart(part);
  }

  #startSpool(): void {
    if (this.#hasHeader && !this.sink.restart)
      throw new Error(
        `run: ${printable(this.#columns.newPlaces()[0].field)} first came after the CSV's header had gone out; give --out a file, which can be written again`,
      );
    this.#spool = new Spool();
    for (const part of this.#held.splice(0)) this.#spool.add(part);
  }

  async add(part: Float64Array): Promise<void> {
    const isFixed = isFixedPart(part);
    if (!isFixed || !this.#hasHeader) {
      const table = tableOfPart(part, this.outline);
      this.#columns.meet(table);
      this.#trials += table.count;
    }
    if (!isFixed && !this.#spool && (!this.#hasHeader || this.#columns.newPlaces().length > 0)) this.#startSpool();
    if (this.#spool) return this.#spool.add(part);
    if (this.#hasHeader) return this.#writePart(part);
    // The job may use the memory of a part again.
    this.#held.push(part.slice());
    if (this.#trials >= TRIALS_BEFORE_HEADER) await this.#begin();
  }

  /** The earlier lines hold only numbers, and follow a header that may have line breaks in its names. */
  async #widen(): Promise<void> {
    const padding = ",".repeat(this.#columns.newPlaces().length);
    let skipped = this.#columns.header().split(/\r\n|\r|\n/).length - 1;
    let text = this.#columns.settle();
    for await (const line of await (this.sink as Required<Sink>).restart()) {
      if (skipped > 0) skipped--;
      else text += `${line}${padding}\n`;
      if (text.length < CHARACTERS_AT_ONCE) continue;
      await this.sink.write(text);
      text = "";
    }
    await this.sink.write(text);
  }

  async end(): Promise<void> {
    if (this.#trials === 0 && this.outline) this.#columns.meet(fixedTable(this.outline, new Float64Array(0), 0));
    if (!this.#hasHeader) await this.#begin();
    else if (this.#spool) await this.#widen();
    for (const part of this.#spool?.drain() ?? []) await this.#writePart(part);
  }
}

export async function partWriterFor(source: Source, count: number, format: Format, sink: Sink): Promise<PartWriter> {
  const { width } = source;
  const outline = outlineOfSource(source);
  if (format === "csv") return new CsvWriter(sink, outline);
  const notRows = (): Error =>
    new Error(
      `run: ${format} holds only rows of numbers, and these trials have text, gaps or varying shapes; write csv`,
    );
  if (!outline) throw notRows();
  if (format === "npy") await sink.write(npyHeader(source instanceof Vector ? [count, width] : [count]));
  const byRow = transposer(width);
  return {
    async add(part) {
      if (!isFixedPart(part)) throw notRows();
      await writeAll(sink, encode(format, byRow(part), width));
    },
    end: async () => undefined,
  };
}
