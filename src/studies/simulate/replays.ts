// Which of a simulation's trials are replayed. A trial's draws follow those of the earlier ones in its block, so a replay is of a
// block's first trials.

import { ReplaySchedule } from "../../core/distributions/base/replay.js";
import { type Span, kernel } from "../../core/kernel/index.js";

/** A run starts the schedule afresh once the last one has had this many trials, so that many tiny runs share their replays. */
const SHORTEST_SCHEDULE = 1024;
/**
 * A rare event would mostly repeat by not happening. So the trial in which a field first varies is replayed too, if it comes among
 * so many trials, and if all such replays stay within a number and within a share of the trials so far.
 */
const WATCHED_TRIALS = 1 << 20;
const MOST_FOR_EVENTS = 1024;
const SHARE_FOR_EVENTS = 1 / 8;

export class TrialReplays {
  readonly #schedule = new ReplaySchedule();
  #spentOnEvents = 0;
  /** The first result, and the columns in which no replayed trial has differed from it. */
  #first: Float64Array | undefined;
  #constant: number[] = [];

  forNewRun(): TrialReplays {
    return this.#schedule.calls < SHORTEST_SCHEDULE ? this : new TrialReplays();
  }

  /** How many trials reach the first change in each field that has been constant, as far as can be afforded. */
  #trialsToEvents(results: Span, first: Float64Array, due: number): number {
    const { width } = results;
    if (width === 1 && kernel.allWithin(results, first[0], first[0])) return 0;
    const values = results.view();
    const allowed = Math.min(MOST_FOR_EVENTS, SHARE_FOR_EVENTS * this.#schedule.calls) - this.#spentOnEvents;
    const reach = Math.min(Math.max(Math.floor(allowed), due), results.count);
    let trials = 0;
    this.#constant = this.#constant.filter((column) => {
      let row = 0;
      while (row < reach && values[row * width + column] === first[column]) row++;
      if (row < reach) trials = Math.max(trials, row + 1);
      return row === reach;
    });
    this.#spentOnEvents += Math.max(trials - due, 0);
    return trials;
  }

  /**
   * The trials in each replay of the block that has just run. A run's first replay is of one trial, and the next begins with it again
   * at once: a spare normal survives a batch that makes an even number of draws.
   */
  after(results: Span): number[] {
    const atOnce = !this.#first && results.count > 1 ? [1] : [];
    if (!this.#first) {
      this.#first = results.row(0).toArray();
      this.#constant = Array.from(this.#first.keys());
    }
    const due = this.#schedule.due(results.count);
    const watchesEvents = this.#constant.length > 0 && this.#schedule.calls <= WATCHED_TRIALS;
    const count = Math.max(due, watchesEvents ? this.#trialsToEvents(results, this.#first, due) : 0);
    return count > 0 ? [...atOnce, count] : [];
  }
}
