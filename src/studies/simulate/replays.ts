// Which of a simulation's trials are replayed. A trial's draws follow those of the earlier ones in its block, so a replay is of a
// block's first trials.

import { show } from "../../core/checks/arguments.js";
import { ReplaySchedule, firstDifference } from "../../core/distributions/base/replay.js";
import { type Span, kernel } from "../../core/kernel/index.js";
import type { BlockResults } from "./block.js";
import { type Column, NO_COLUMN, type Table, fieldOf, idOf, pairColumns, rowAt, valueAt } from "./table/index.js";

/** A run starts the schedule afresh once the last one has had this many trials, so that many tiny runs share their replays. */
const SHORTEST_SCHEDULE = 1024;
/**
 * A rare event would mostly repeat by not happening. So the trial in which a field first varies is replayed too, if it comes among
 * so many trials, and if all such replays stay within a number and within a share of the trials so far.
 */
const WATCHED_TRIALS = 1 << 20;
const MOST_FOR_EVENTS = 1024;
const SHARE_FOR_EVENTS = 1 / 8;
/** A table of more places takes longer to look through than a block takes to run, so it is looked at only when a replay is due. */
const MOST_WATCHED_PLACES = 256;

/** A trial whose replay gave another result. */
interface Difference {
  readonly trial: number;
  /** Such as "returned 1 and then 2 for total". */
  readonly text: string;
}

/** The index of the first value at which two columns part. */
function partingOf(before: Column, after: Column): number {
  const length = Math.min(before.values.length, after.values.length);
  const inNumbers = before.names ? -1 : firstDifference(before.values, after.values.subarray(0, length));
  const end = inNumbers < 0 ? length : inNumbers;
  const areAlike = (i: number): boolean =>
    rowAt(before, i) === rowAt(after, i) && (!before.names || valueAt(before, i) === valueAt(after, i));
  let index = 0;
  while (index < end && areAlike(index)) index++;
  return index;
}

function differenceInColumn(columns: readonly [Column, Column], { path }: Column): Difference {
  const index = partingOf(...columns);
  const rows = columns.map((column) => (index < column.values.length ? rowAt(column, index) : Infinity));
  const trial = Math.min(...rows);
  if (trial === Infinity) return { trial, text: "" };
  const [before, after] = columns.map((column, i) => {
    if (rows[i] !== trial) return "no such value";
    return column.names ? show(valueAt(column, index)) : valueAt(column, index);
  });
  const field = fieldOf(path);
  return { trial, text: `returned ${before} and then ${after}${field && ` for ${field}`}` };
}

/** The first trial in which two tables of the same trials differ. */
export function differenceBetween(before: Table, after: Table): Difference | undefined {
  let first: Difference | undefined;
  for (const [one, other] of pairColumns(before, after)) {
    const found = differenceInColumn([one ?? NO_COLUMN, other ?? NO_COLUMN], one ?? (other as Column));
    if (found.trial < (first?.trial ?? Infinity)) first = found;
  }
  return first;
}

export class TrialReplays {
  readonly #schedule = new ReplaySchedule();
  #spentOnEvents = 0;
  /** The first result, and the columns in which no replayed trial has differed from it. */
  #first: Float64Array | undefined;
  #constant: number[] = [];
  /** The same for results that are no rows, by the ids of their columns. */
  #firstValues: Map<string, number | string> | undefined;
  readonly #varied = new Set<string>();

  forNewRun(): TrialReplays {
    return this.#schedule.calls < SHORTEST_SCHEDULE ? this : new TrialReplays();
  }

  /** How many of the first `reach` trials it takes to reach the first change in each field that has been constant. */
  #eventsInRows(results: Span, reach: number): number {
    if (!this.#first) {
      this.#first = results.row(0).toArray();
      this.#constant = Array.from(this.#first.keys());
    }
    const first = this.#first;
    const { width } = results;
    if (this.#constant.length === 0 || (width === 1 && kernel.allWithin(results, first[0], first[0]))) return 0;
    const values = results.view();
    let trials = 0;
    this.#constant = this.#constant.filter((column) => {
      let row = 0;
      while (row < reach && values[row * width + column] === first[column]) row++;
      if (row < reach) trials = Math.max(trials, row + 1);
      return row === reach;
    });
    return trials;
  }

  /** The same for a table, in which a new column is a change too. */
  #eventsInTable(results: BlockResults, count: number): number {
    const { columns } = results.head(count, (column) => !this.#varied.has(idOf(column)));
    this.#firstValues ??= new Map(
      columns.filter((column) => rowAt(column, 0) === 0).map((column) => [idOf(column), valueAt(column, 0)]),
    );
    let trials = 0;
    for (const column of columns) {
      const id = idOf(column);
      const first = this.#firstValues.get(id);
      let row = first === undefined ? rowAt(column, 0) : 0;
      while (row < column.values.length && rowAt(column, row) === row && valueAt(column, row) === first) row++;
      if (row === count) continue;
      trials = Math.max(trials, row + 1);
      this.#varied.add(id);
    }
    return trials;
  }

  /** The trials to replay for the events in a block, as far as can be afforded. */
  #trialsToEvents(results: BlockResults, due: number): number {
    const allowed = Math.min(MOST_FOR_EVENTS, SHARE_FOR_EVENTS * this.#schedule.calls) - this.#spentOnEvents;
    const reach = Math.min(Math.max(Math.floor(allowed), due), results.count);
    if (reach === 0 || (due === 0 && (results.table?.placeCount ?? 0) > MOST_WATCHED_PLACES)) return 0;
    const trials = results.rows ? this.#eventsInRows(results.rows, reach) : this.#eventsInTable(results, reach);
    this.#spentOnEvents += Math.max(trials - due, 0);
    return trials;
  }

  /**
   * The trials in each replay of the block that has just run. A run's first replay is of one trial, and the next begins with it again
   * at once: a spare normal survives a batch that makes an even number of draws.
   */
  after(results: BlockResults): number[] {
    const atOnce = this.#schedule.calls === 0 && results.count > 1 ? [1] : [];
    const due = this.#schedule.due(results.count);
    const count = Math.max(due, this.#schedule.calls <= WATCHED_TRIALS ? this.#trialsToEvents(results, due) : 0);
    return count > 0 ? [...atOnce, count] : [];
  }
}
