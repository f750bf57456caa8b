// Takes a simulation's results into a table, from the same blocks of the same stream that would give its rows.

import type { Points, Source } from "../../core/distributions/base/source.js";
import { Vector } from "../../core/distributions/base/vector.js";
import { type Span, Tag, hashText } from "../../core/kernel/index.js";
import { TableWriter, idOf, isContainer, isFixedPart, isNumeric, rowAt, tableOfPart, valueAt } from "./table/index.js";
import { type Trials, eachGroup } from "./trials.js";

/** Stands in for a simulation where a stream or a design asks for a block. It leaves the rows that it is given empty. */
export class Recorder extends Vector {
  /** What the next block is added to. */
  table!: TableWriter;

  constructor(
    source: Source,
    readonly trials: Trials,
  ) {
    super(source.spec(), source.width);
  }

  generate({ count }: Span, depth: number): void {
    this.trials.record(this.table, count, { depth });
  }

  override generateFirst({ count }: Span, depth: number): void {
    this.trials.record(this.table, count, { depth, numbered: "trial" });
  }

  override generateAt({ count }: Span, points: Points, first: number): void {
    eachGroup(count, points, first, (from, to, position) => this.trials.record(this.table, to - from, position));
  }
}

const numberFor = (text: string): number => hashText(Tag.Text, text)[0] / 0x80000000;

/** Some trials as numbers that tell them from those of other code: their rows, if they have such. Checkpoints hold sums of these. */
export function identifyingValuesOf(trials: Trials, count: number): ArrayLike<number> {
  const { outline, width } = trials;
  const writer = new TableWriter(outline, count);
  trials.record(writer, count, { depth: 0 });
  const part = writer.part();
  if (isFixedPart(part)) return part.map((_, i) => part[(i % width) * count + Math.floor(i / width)]);
  // A container that is not empty may have a mark or not.
  const columns = tableOfPart(part, outline).columns.filter(({ kind }) => !isContainer(kind));
  columns.sort((a, b) => (idOf(a) < idOf(b) ? -1 : 1));
  return columns.flatMap((column) => [
    numberFor(idOf(column)),
    ...Array.from(column.values).flatMap((value, i) => [
      rowAt(column, i),
      isNumeric(column.kind) ? value : numberFor(String(valueAt(column, i))),
    ]),
  ]);
}
