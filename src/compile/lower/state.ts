// What a trial changes outside itself: the variables, arrays and objects of its text.
//
// Trials run side by side, so none may read what an earlier one has left. A cell that every trial puts back as it was starts
// with that value. Any other that is changed starts unreadable, which leaves two uses: as scratch, which is written before it
// is read, and as a tally, which is never read, so that adding to it is no work at all.

import type { Cell } from "../plan/sites.js";
import { Unreadable, type Value, isSame } from "../plan/values.js";
import { RUN_PLAIN } from "../syntax/advice.js";
import { BEFORE_TRIALS, type Builder } from "./builder.js";

export const LEFT_OVER = new Unreadable(
  `this is outside the trial, which changes it, so it may hold what an earlier trial left; declare it inside the trial, or ${RUN_PLAIN}`,
);

class State {
  /** The cells that trials change, each with what it holds as one begins. */
  readonly #starts = new Map<Cell, Value>();

  #begin(b: Builder, cell: Cell): void {
    b.start(cell, this.#starts.get(cell), { frame: undefined, position: 0 });
  }

  #loseStart(b: Builder, cell: Cell): void {
    if (this.#starts.get(cell) === LEFT_OVER) return;
    this.#starts.set(cell, LEFT_OVER);
    b.plan.changes++;
  }

  beginTrial(b: Builder): void {
    for (const cell of this.#starts.keys()) this.#begin(b, cell);
  }

  endTrial(b: Builder): void {
    for (const [cell, start] of this.#starts) if (!isSame(cell.value, start)) this.#loseStart(b, cell);
  }

  /** Writes a cell, which may be from outside the trial. */
  write(b: Builder, cell: Cell, value: Value): void {
    if (cell.round === BEFORE_TRIALS && b.round !== BEFORE_TRIALS) {
      this.#starts.set(cell, cell.value);
      this.#begin(b, cell);
    }
    b.write(cell, value);
  }

  /** Notes that a cell from outside the trial may have been changed, to a value that is not followed. */
  forget(b: Builder, cell: Cell): void {
    if (cell.value !== LEFT_OVER) this.write(b, cell, LEFT_OVER);
    this.#loseStart(b, cell);
  }
}

export const stateOf = (b: Builder): State => b.lowering.once(State, () => new State());

export const isLeftOver = (cell: Cell | undefined): boolean => cell?.value === LEFT_OVER;
