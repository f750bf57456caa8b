// Runs a user's trial over and over, plain or compiled.

import { show } from "../../core/checks/arguments.js";
import { type CompiledTrial, TrialFailure } from "../../core/distributions/base/compiled.js";
import { ReplayError, firstDifference } from "../../core/distributions/base/replay.js";
import type { Points } from "../../core/distributions/base/source.js";
import { type Span, drawKey, keepingEngine, scoped, seedBlock, seedPilot } from "../../core/kernel/index.js";
import { type DrawContext, type Pairing, type Start, drawStart } from "./draw/buffer.js";
import { Coordinates, GROUP_TRIALS } from "./draw/coordinates.js";
import { DesignDraws } from "./draw/design-draws.js";
import { type Draw, type TrialDraws, withTrialDraws } from "./draw/draw.js";
import { LentParams } from "./loans.js";
import { ONE_NUMBER, type Outline, ResultError, fieldsOf, outlineOf, write } from "./outline.js";
import { TrialReplays } from "./replays.js";

export type Trial = (draw: Draw, params: Record<string, unknown>) => unknown;

export const CALL = "simulation";
/** The tries at a first result, which shows the shape of all. */
const FIRST_TRIES = 32;
/** The trials that must give the same results on copies of large data as on the originals. */
const PROBED_TRIALS = 16;

/** Runs a trial over and over. */
export interface Trials {
  readonly outline: Outline;
  /** `isOwnStream` says that `depth` is the number of the first trial. Inside another distribution, trials have none. */
  run(out: Span, depth: number, isOwnStream: boolean, coordinates?: Coordinates): void;
}

/** Runs trials under a design, a group at a time. A sampler cannot seek to them, so they have no numbers. */
export function runUnderDesign(trials: Trials, out: Span, points: Points, first: number): void {
  const key = drawKey();
  for (let done = 0; done < out.count; done += GROUP_TRIALS) {
    const group = out.slice(done, Math.min(done + GROUP_TRIALS, out.count));
    keepingEngine(() => {
      seedBlock({ key, index: 0 }, done);
      trials.run(group, points.start + first + done, false, new Coordinates(points, first + done, group.count));
    });
  }
}

function nameOfTrial(number: number, isOwnStream: boolean): string {
  return `${CALL}: ${isOwnStream ? `trial ${number}` : "a trial"}`;
}

export class CompiledTrials implements Trials {
  readonly outline: Outline;

  constructor(readonly trial: CompiledTrial) {
    this.outline = trial.outline as Outline;
  }

  run(out: Span, depth: number, isOwnStream: boolean, coordinates?: Coordinates): void {
    try {
      keepingEngine(() => this.trial.run(out, depth, coordinates));
    } catch (cause) {
      if (!(cause instanceof TrialFailure)) throw cause;
      throw new RangeError(`${nameOfTrial(depth + cause.index, isOwnStream)} failed: ${cause.message}`, { cause });
    }
  }
}

/** Runs the first trials of a block, as many as `out` has rows, in a context that has just been opened. */
type Loop = (draws: TrialDraws, out: Span) => void;

function notRepeating(name: string, difference: string, cause?: unknown): ReplayError {
  return new ReplayError(
    `${name} does not repeat: on the same draws it ${difference}. A trial must take all of its randomness from draw, ` +
      "and leave nothing that changes a later result. If it cannot, give simulation the option { repeatable: false }",
    { cause },
  );
}

/** The numbers of a result, or all NaN if it does not fit. */
function rowOf(outline: Outline, result: unknown): Float64Array {
  const row = new Float64Array(fieldsOf(outline).length);
  try {
    write(outline, result, row, 0);
    return row;
  } catch {
    return row.fill(NaN);
  }
}

export class PlainTrials implements Trials {
  readonly outline: Outline;
  readonly #params: LentParams;
  /** The first result as it was at the start, if the trial repeats. */
  readonly #promised: Float64Array | undefined;
  #isRunning = false;
  #replays = new TrialReplays();
  /**
   * Why no more trials may run. Once a replay has differed, state may have settled, and would repeat a wrong result. Trials that do
   * not repeat cannot be run again up to their failure.
   */
  #refusal: unknown;

  constructor(
    readonly trial: Trial,
    params: Record<string, unknown>,
    readonly repeatable: boolean,
  ) {
    this.#params = new LentParams(params);
    const [outline, row] = this.#firstResult();
    this.outline = outline;
    // Some state is used up by the very first trial, such as a purse that it spends.
    this.#replayFirst(row);
    this.#promised = repeatable ? row : undefined;
    if (repeatable) this.#copyCostlyLoans();
  }

  get params(): Record<string, unknown> {
    return this.#params.current;
  }

  /** Large data is slow to check at every batch, so a trial gets copies of it, unless it tells them from the originals. */
  #copyCostlyLoans(): void {
    if (this.#params.costlyLoans().length === 0) return;
    const probe = (): Float64Array =>
      Float64Array.from(this.#firstRows(PROBED_TRIALS).flatMap((row) => Array.from(row)));
    const before = probe();
    this.#params.tryCopies(this.#params.costlyLoans(), () => firstDifference(before, probe()) < 0);
  }

  #firstRows(count: number): Float64Array[] {
    const { trial, params, outline } = this;
    function nextRow(draws: TrialDraws): Float64Array {
      try {
        const result = trial(draws.plainFor(trial), params);
        if (result instanceof Promise) result.catch(() => undefined);
        return rowOf(outline, result);
      } catch {
        return rowOf(outline, undefined);
      }
    }
    return this.#onFixedDraws((draws) => Array.from({ length: count }, () => nextRow(draws)));
  }

  #onFixedDraws<T>(run: (draws: TrialDraws) => T): T {
    try {
      return keepingEngine(() => {
        seedPilot();
        return withTrialDraws(drawStart(0), run);
      });
    } finally {
      this.#params.takeChanges();
    }
  }

  /** Comes before each batch, as the caller may have changed its objects since the last. */
  #checkParams(beginsRun: boolean): void {
    if (this.#isRunning) throw new RangeError(`${CALL}: a trial must not draw from its own simulation`);
    if (this.#params.dropChanged())
      this.#keepPromise(
        "An object in its parameters has changed since, so the trial gets a copy of what it held, which is not === to it; make the simulation after the change",
      );
    if (!beginsRun) return;
    this.#replays = this.#replays.forNewRun();
    if (this.#params.isExposed)
      this.#keepPromise(
        "An instance of a class in its parameters cannot be copied, and may have changed; give each setting an instance of its own",
      );
  }

  #keepPromise(cause: string): void {
    if (!this.#promised || this.#refusal) return;
    const now = this.#firstRow();
    if (firstDifference(this.#promised, now) < 0) return;
    this.#replayFirst(now);
    this.#refusal ??= new ReplayError(`${CALL}: the trial gives other results than when it was made. ${cause}`);
  }

  #firstRow(): Float64Array {
    return this.#firstResult(this.outline)[1] ?? rowOf(this.outline, undefined);
  }

  #replayFirst(before: Float64Array | undefined): void {
    if (this.repeatable && before) this.#compare(before, this.#firstRow(), 0, false);
  }

  /**
   * The outline of the first result on fixed draws, and its numbers. A trial that never gives a result counts as one of numbers. Its
   * failure then comes in a run, with a number that a sampler can seek to.
   */
  #firstResult(known?: Outline): [Outline, Float64Array?] {
    const { trial, params } = this;
    function firstResult(draws: TrialDraws): [Outline, Float64Array?] {
      for (let tries = 0; tries < FIRST_TRIES; tries++) {
        try {
          const result = trial(draws.plainFor(trial), params);
          // The promise of an async trial is refused, so its rejection must not end the process.
          if (result instanceof Promise) result.catch(() => undefined);
          const outline = outlineOf(result);
          return [outline, rowOf(known ?? outline, result)];
        } catch {
          continue;
        }
      }
      return [ONE_NUMBER];
    }
    return this.#onFixedDraws(firstResult);
  }

  #runAll(context: DrawContext, draw: Draw, out: Float64Array, count: number): void {
    const { trial, params, outline } = this,
      isNumber = outline.kind === "number";
    for (let at = 0; context.trials < count; context.trials++) {
      const result = trial(draw, params);
      if (isNumber && typeof result === "number" && result === result) out[at++] = result;
      else if (isNumber && typeof result === "boolean") out[at++] = +result;
      else at = this.#write(result, out, at);
    }
  }

  #runAllAt({ context, designed: draw }: TrialDraws, out: Float64Array, count: number, coordinates: Coordinates): void {
    const design = (context.design = new DesignDraws(coordinates));
    for (let at = 0; context.trials < count; context.trials++) {
      design.beginTrial();
      at = this.#write(this.trial(draw, this.params), out, at);
    }
  }

  #runAllPaired(context: DrawContext, draw: Draw, out: Float64Array, count: number, pairing: Pairing): void {
    const { trial, params } = this;
    context.pairing = pairing;
    for (let at = 0; context.trials < count && pairing.beginTrial(context); context.trials++)
      at = this.#write(trial(draw, params), out, at);
  }

  #write(result: unknown, out: Float64Array, at: number): number {
    try {
      return write(this.outline, result, out, at);
    } catch (misfit) {
      if (result instanceof Promise) result.catch(() => undefined);
      // A result that no trial may give is the plainer fault.
      if (this.outline === ONE_NUMBER) outlineOf(result);
      throw misfit;
    }
  }

  run(out: Span, depth: number, isOwnStream: boolean, coordinates?: Coordinates): void {
    this.#checkParams(depth === 0 && (isOwnStream || coordinates !== undefined));
    this.#runAndReplay(out, depth, isOwnStream, (draws, rows) =>
      coordinates
        ? this.#runAllAt(draws, rows.view(), rows.count, coordinates)
        : this.#runAll(draws.context, draws.plainFor(this.trial), rows.view(), rows.count),
    );
  }

  runPaired(out: Span, depth: number, pairing: Pairing): void {
    const loop: Loop = (draws, rows) =>
      this.#runAllPaired(
        draws.context,
        draws.plainFor(this.trial),
        rows.view(),
        rows.count,
        pairing.anew?.() ?? pairing,
      );
    this.#checkParams(depth === 0 && pairing.anew !== undefined);
    if (!pairing.anew) return this.#runPilot(out, loop);
    this.#runAndReplay(out, depth, false, loop);
  }

  /** A pilot cannot be replayed, but state that settled during it would pass every later replay. */
  #runPilot(out: Span, loop: Loop): void {
    const before = this.#firstRow();
    this.#runOnce(out, drawStart(0), false, loop);
    this.#replayFirst(before);
  }

  /**
   * A block's trials depend on its start alone, so a replay opens the block again, and runs its first trials through the same loop
   * with the same `draw`. It leaves no trace in the stream, or in the code that V8 makes of the trial.
   */
  #runAndReplay(out: Span, depth: number, isOwnStream: boolean, loop: Loop): void {
    if (this.#refusal) throw this.#refusal;
    const start = drawStart(depth);
    if (!this.repeatable) return this.#runForGood(out, start, loop);
    this.#runOnce(out, start, isOwnStream, loop);
    for (const count of this.#replays.after(out)) scoped(() => this.#replay(out, count, start, isOwnStream, loop));
    if (this.#refusal) throw this.#refusal;
  }

  #runForGood(out: Span, start: Start, loop: Loop): void {
    try {
      this.#runOnce(out, start, false, loop);
    } catch (failure) {
      this.#refusal = failure;
      throw failure;
    }
  }

  #replay(results: Span, count: number, start: Start, isOwnStream: boolean, loop: Loop): void {
    const again = results.blank(count);
    try {
      this.#runOnce(again, start, isOwnStream, loop);
      this.#compare(results.view(), again.view(), start.depth, isOwnStream);
    } catch (cause) {
      const reason = (cause as Error).message.slice(`${CALL}: `.length);
      this.#refusal ??= notRepeating(nameOfTrial(0, false), `gave a result, and then failed (${reason})`, cause);
    }
  }

  #compare(before: Float64Array, after: Float64Array, depth: number, isOwnStream: boolean): void {
    const place = firstDifference(before, after);
    if (place < 0) return;
    const fields = fieldsOf(this.outline);
    const field = fields[place % fields.length];
    this.#refusal ??= notRepeating(
      nameOfTrial(depth + Math.floor(place / fields.length), isOwnStream),
      `returned ${before[place]} and then ${after[place]}${field && ` for ${field}`}`,
    );
  }

  #runOnce(out: Span, start: Start, isOwnStream: boolean, loop: Loop): void {
    withTrialDraws(start, (draws) => {
      this.#isRunning = true;
      try {
        keepingEngine(() => loop(draws, out));
      } catch (cause) {
        if (cause instanceof ReplayError) throw cause;
        const name = nameOfTrial(start.depth + draws.context.trials, isOwnStream);
        if (cause instanceof ResultError) throw new cause.Kind(`${name} returned ${cause.message}`);
        throw new Error(`${name} threw: ${cause instanceof Error ? cause.message : show(cause)}`, { cause });
      } finally {
        this.#isRunning = false;
        this.#params.takeChanges();
      }
    });
  }
}
