// A user's code that keeps state, or has randomness of its own, would give wrong answers in silence. So a few of its calls are
// made again on the same draws, and a result that differs is an error. A side effect that reaches no result passes.

import { type Span, kernel, scoped } from "../../kernel/index.js";

/** An engine's optimiser may round a power otherwise than its interpreter does, so results may differ by this share. */
const LAST_BITS = 1e-12;
/** The next replay comes once the calls so far have grown by this factor. */
const GROWTH = 1.25;

export class ReplayError extends Error {}

function isSameResult(a: number, b: number): boolean {
  return Object.is(a, b) || Math.abs(a - b) <= LAST_BITS * Math.min(Math.abs(a), Math.abs(b));
}

/** The first place at which a replay's results are not the first ones, or −1. */
export function firstDifference(before: Float64Array, after: Float64Array): number {
  for (let i = 0; i < after.length; i++) if (!isSameResult(before[i], after[i])) return i;
  return -1;
}

/** Says which blocks of calls get a replay. Of n calls about √n are made again, so even slow code pays little. */
export class ReplaySchedule {
  calls = 0;
  #replayed = 0;
  #next = 0;

  /** Counts a block of calls, and returns how many of them to make again. */
  due(count: number): number {
    this.calls += count;
    if (this.calls < this.#next) return 0;
    const due = Math.min(Math.max(Math.floor(Math.sqrt(this.calls)) - this.#replayed, 1), count);
    this.#next = GROWTH * this.calls;
    this.#replayed += due;
    return due;
  }
}

function placesOfExtremes(values: Float64Array): number[] {
  let least = Infinity;
  let greatest = -Infinity;
  const places = [0, 0];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) {
      least = values[i];
      places[0] = i;
    }
    if (values[i] > greatest) {
      greatest = values[i];
      places[1] = i;
    }
  }
  return places;
}

/** Reserves a copy of some of the rows. */
function rowsAt(rows: Span, indices: readonly number[]): Span {
  const chosen = rows.blank(indices.length);
  const { width } = rows;
  const from = rows.view();
  const to = chosen.view();
  for (let i = 0; i < indices.length; i++)
    for (let j = 0; j < width; j++) to[i * width + j] = from[indices[i] * width + j];
  return chosen;
}

/** Writes the result for each point. `out` may be `points`. */
type Apply = (out: Span, points: Span) => void;

/**
 * The same function of many points, with replays. The last point comes first, so that it is replayed at once. The least and the
 * greatest result are among the others, since a rare event would mostly repeat by not happening.
 */
export function withReplays(call: string, name: string, apply: Apply, showPoint: (point: Span) => string): Apply {
  const schedule = new ReplaySchedule();
  let refusal: ReplayError | undefined;
  /** The one result that all calls have had, or NaN once they have varied. */
  let constant: number | undefined;

  function replay(results: Span, points: Span, due: number): void {
    const { width } = results;
    const extremes = placesOfExtremes(results.view()).map((place) => Math.floor(place / width));
    const chosen = [points.count - 1];
    for (let i = 0; i < due - 1; i++) chosen.push(i);
    for (const index of extremes) if (!chosen.includes(index)) chosen.push(index);
    const before = rowsAt(results, chosen);
    const after = before.blank();
    apply(after, rowsAt(points, chosen));
    const place = firstDifference(before.view(), after.view());
    if (place < 0) return;
    const point = rowsAt(points, [chosen[Math.floor(place / width)]]);
    refusal = new ReplayError(
      `${call}: ${name} does not repeat: it returned ${before.at(place)} and then ${after.at(place)} ${showPoint(point)}. ` +
        "It must keep no state, and have no randomness of its own. Make that randomness an input, or draw it in a simulation",
    );
    throw refusal;
  }

  return (out, points) => {
    if (refusal) throw refusal;
    const due = schedule.due(points.count);
    if (points.count === 0 || (due === 0 && Number.isNaN(constant))) return apply(out, points);
    scoped(() => {
      const kept = out.isSameAs(points) ? points.clone() : points;
      apply(out, points);
      constant ??= out.at(0);
      const isNews = !kernel.allWithin(out, constant, constant);
      if (isNews) constant = NaN;
      if (due > 0 || isNews) replay(out, kept, Math.max(due, 1));
    });
  };
}
