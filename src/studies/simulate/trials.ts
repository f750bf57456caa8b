// Runs a user's trial over and over. A plain one is in plain-trials.ts.

import { type CompiledTrial, TrialFailure } from "../../core/distributions/base/compiled.js";
import type { Points } from "../../core/distributions/base/source.js";
import { type Span, drawKey, keepingEngine, seedBlock } from "../../core/kernel/index.js";
import { Coordinates, GROUP_TRIALS } from "./draw/coordinates.js";
import { type Outline, ResultError, widthOf } from "./outline.js";
import type { TableWriter } from "./table/index.js";

export const CALL = "simulation";

/** Where a block of trials lies in its run. */
export interface Position {
  /** About how many trials came before it. */
  readonly depth: number;
  /** What `depth` is the exact number of, if of anything. Inside another distribution or under a design, trials have no numbers. */
  readonly numbered?: "trial" | "element";
  readonly coordinates?: Coordinates;
}

/** Runs a trial over and over, from the engine as it stands. */
export interface Trials {
  /** The shape of the pilot's result, if that is a row of numbers. */
  readonly outline: Outline | undefined;
  /** The places in the pilot's result. It sets the size of a block, and so no later result may change it. */
  readonly width: number;
  /** Fills rows of the outline, and refuses a result that does not fit it. */
  run(out: Span, position: Position): void;
  /** Adds the results of the same trials to a table, whatever their shapes. */
  record(table: TableWriter, count: number, position: Position): void;
}

/** Visits `count` trials under a design, a group at a time. */
export function eachGroup(
  count: number,
  points: Points,
  first: number,
  visit: (from: number, to: number, position: Position) => void,
): void {
  const key = drawKey();
  for (let from = 0; from < count; from += GROUP_TRIALS) {
    const to = Math.min(from + GROUP_TRIALS, count);
    keepingEngine(() => {
      seedBlock({ key, index: 0 }, from);
      const coordinates = new Coordinates(points, first + from, to - from);
      visit(from, to, { depth: points.start + first + from, coordinates });
    });
  }
}

/** How an error starts for the trial with this index in its block. */
export function nameOfTrial({ depth, numbered }: Position, index: number): string {
  return `${CALL}: ${numbered ? `${numbered} ${depth + index}` : "a trial"}`;
}

function failureOf(cause: unknown, position: Position): unknown {
  if (!(cause instanceof TrialFailure)) return cause;
  return new RangeError(`${nameOfTrial(position, cause.index)} failed: ${cause.message}`, { cause });
}

export class CompiledTrials implements Trials {
  readonly outline: Outline | undefined;
  readonly width: number;

  constructor(readonly trial: CompiledTrial) {
    this.outline = trial.outline as Outline | undefined;
    this.width = this.outline ? widthOf(this.outline) : trial.width;
  }

  run(out: Span, position: Position): void {
    try {
      keepingEngine(() => this.trial.run(out, position.depth, position.coordinates));
    } catch (cause) {
      throw failureOf(cause, position);
    }
  }

  record(table: TableWriter, count: number, position: Position): void {
    try {
      keepingEngine(() =>
        this.trial.tabulate(count, position.depth, position.coordinates, (rows, columns) =>
          columns ? table.addRows(rows, columns) : table.addFixed(rows),
        ),
      );
    } catch (cause) {
      if (cause instanceof ResultError) throw cause.of(nameOfTrial({ depth: position.depth }, 0));
      throw failureOf(cause, position);
    }
  }
}
