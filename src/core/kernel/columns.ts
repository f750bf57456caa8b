import { mergeSums } from "./calls.js";
import { type Span, copyIn, reserve } from "./span.js";
import { statistics } from "./modules.js";

/** The length of a tally of so many columns: the count, the means, then the centred products as a square matrix. */
export function tallyLength(width: number): number {
  return 1 + width + width * width;
}

/** `width` columns of `count` numbers each, reserved together so that the kernel can tally them. */
export class Columns {
  /** Each column is a row of this, with its padding. */
  readonly #rows: Span;

  constructor(
    readonly width: number,
    readonly count: number,
  ) {
    const stride = 8 * Math.ceil(count / 8) + 8;
    this.#rows = reserve(width * stride).reshape(stride);
  }

  at(index: number): Span {
    return this.#rows.row(index, this.count);
  }

  /** Reserves their tally, and leaves their deviations from their means in them. */
  tally(): Span {
    return tallyOf(this.#rows, this.count);
  }
}

function tallyOf(rows: Span, count: number): Span {
  const tally = reserve(tallyLength(rows.count));
  statistics().tallyColumns(tally.address, rows.address, rows.width, rows.count, count);
  return tally;
}

/** The same for one column. */
export function tallyColumn(values: Span): Span {
  return tallyOf(values.reshape(values.length), values.length);
}

/** Merges a tally of so many columns into one that JavaScript keeps. */
export function addTally(kept: Float64Array, tally: Span, width: number): void {
  const sums = copyIn(kept);
  mergeSums(sums, tally, width);
  kept.set(sums.view());
}
