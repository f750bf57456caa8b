// How a run's rows are cut up.

/** A range is at most this many times as long as the one that was timed. */
const MOST_GROWTH = 16;

/** Shards start short, so that a run can stop early, and double up to a full size. Both are powers of two. */
export class Shards {
  constructor(
    readonly first: number,
    readonly full: number,
    /** The most rows whose parts may travel as one message. */
    readonly mostInRange: number,
  ) {}

  end(start: number): number {
    return start + Math.min(Math.max(start, this.first), this.full);
  }

  /** The end of the run of whole shards from `start` that holds at least `rows`, or stops at `total`. */
  rangeEnd(start: number, rows: number, total: number): number {
    let end = this.end(start);
    while (end < this.full && end - start < rows) end = this.end(end);
    return Math.min(Math.max(end, Math.floor((start + rows) / this.full) * this.full), total);
  }

  /** The rows to ask of a worker, after a range of so many that should have been `growth` times as long. */
  rowsAfter(rows: number, growth: number): number {
    return Math.ceil(Math.min(rows * Math.min(growth, MOST_GROWTH), this.mostInRange / 2));
  }

  /** The start and the end of each shard in a range. */
  within(from: number, to: number): [number, number][] {
    const ranges: [number, number][] = [];
    for (let start = from; start < to; start = this.end(start)) ranges.push([start, Math.min(this.end(start), to)]);
    return ranges;
  }
}
