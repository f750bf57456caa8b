// Runs a trial that is an ordinary function, and replays some of its calls to see that it repeats.

import { show } from "../../core/checks/arguments.js";
import { ReplayError } from "../../core/distributions/base/replay.js";
import { type Span, keepingEngine, scoped, seedPilot } from "../../core/kernel/index.js";
import { BlockResults, ONLY_ROWS, tableOfResult } from "./block.js";
import { type DrawContext, type Start, drawStart } from "./draw/context.js";
import { type Draw, type TrialDraws, withTrialDraws } from "./draw/draw.js";
import { adviceOnRepeating } from "./draw/math-random.js";
import type { Pairing } from "./draw/paired.js";
import { ONE_NUMBER, type Outline, ResultError, outlineOf } from "./outline.js";
import type { Params } from "./params.js";
import { TrialReplays, differenceBetween } from "./replays.js";
import { isSelfContained } from "./self-contained.js";
import { type Table, TableWriter, isNumeric } from "./table/index.js";
import { CALL, type Position, type Trials, nameOfTrial } from "./trials.js";
import { WatchedParams } from "./watched-params.js";

export type Trial = (draw: Draw, params: Params) => unknown;

/** The tries at a first result, which is the pilot's. */
const FIRST_TRIES = 32;
const UNNUMBERED: Position = { depth: 0 };
const NO_RESULT: Table = { count: 1, columns: [] };

/** Runs the first trials of a block, as many as `results` has room for, in a context that has just been opened. */
type Loop = (draws: TrialDraws, results: BlockResults) => void;

function notRepeating(name: string, difference: string, cause?: unknown): ReplayError {
  return new ReplayError(
    `${name} does not repeat: on the same draws it ${difference}. ${adviceOnRepeating()} ` +
      "If it cannot be mended, give simulation the option { repeatable: false }",
    { cause },
  );
}

/** The outline of a result, or why it has none. */
function outlineOrFault(result: unknown): Outline | ResultError {
  try {
    return outlineOf(result);
  } catch (fault) {
    if (fault instanceof ResultError) return fault;
    throw fault;
  }
}

/** A result on fixed draws. */
interface Sample {
  readonly shape: Outline | ResultError;
  readonly table: Table;
}

export class PlainTrials implements Trials {
  readonly outline: Outline | undefined;
  readonly width: number;
  /** Why the pilot's result is no row of numbers. */
  readonly #misfit: ResultError | undefined;
  readonly #params: WatchedParams;
  /** The first result as it was at the start, if the trial repeats. */
  readonly #promised: Table | undefined;
  #isRunning = false;
  /** The table whose last block has left large parameters unchecked, until any other code has had a turn. */
  #unchecked: TableWriter | undefined;
  #replays = new TrialReplays();
  /**
   * Why no more trials may run. Once a replay has differed, state may have settled, and would repeat a wrong result. Trials that do
   * not repeat cannot be run again up to their failure.
   */
  #refusal: unknown;

  constructor(
    readonly trial: Trial,
    params: Params,
    readonly repeatable: boolean,
  ) {
    this.#params = new WatchedParams(params, () => isSelfContained(trial));
    // A trial that never gives a result counts as one of numbers. Its failure then comes in a run, with a number that a sampler can seek to.
    const { shape = ONE_NUMBER, table } = this.#firstSample() ?? {};
    if (shape instanceof ResultError) this.#misfit = shape;
    else this.outline = shape;
    this.width = table?.columns.filter(({ kind }) => !this.outline || isNumeric(kind)).length ?? 1;
    // Some state is used up by the very first trial, such as a purse that it spends.
    this.#replayFirst(table);
    this.#promised = repeatable ? table : undefined;
  }

  get params(): Params {
    return this.#params.current;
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

  /** The next trial's result, unless it fails. */
  #sample(draws: TrialDraws): Sample | undefined {
    const { trial, params } = this;
    try {
      const result = trial(draws.plainFor(trial), params);
      const shape = this.#misfit ?? this.outline ?? outlineOrFault(result);
      return { shape, table: tableOfResult(shape instanceof ResultError ? undefined : shape, result) };
    } catch (failure) {
      if (failure instanceof ReplayError) throw failure;
      return undefined;
    }
  }

  #firstSample(): Sample | undefined {
    return this.#onFixedDraws((draws) => {
      let sample: Sample | undefined;
      for (let tries = 0; tries < FIRST_TRIES && !sample; tries++) sample = this.#sample(draws);
      return sample;
    });
  }

  #firstResult(): Table {
    return this.#firstSample()?.table ?? NO_RESULT;
  }

  #replayFirst(before: Table | undefined): void {
    if (this.repeatable && before) this.#compare(before, this.#firstResult(), UNNUMBERED);
  }

  /**
   * Runs a batch between two checks of the parameters, as the caller may have changed its objects, and the trial may. Between the blocks
   * of one table the caller runs only after an `await`, so large ones are spared those checks.
   */
  #watching(beginsRun: boolean, table: TableWriter | undefined, batch: () => void): void {
    if (this.#isRunning) throw new RangeError(`${CALL}: a trial must not draw from its own simulation`);
    if (!table || table !== this.#unchecked) this.#checkParams(beginsRun);
    const wasUnchecked = this.#unchecked !== undefined;
    this.#unchecked = undefined;
    try {
      batch();
      if (this.#params.isLarge && table && table.count < table.total) this.#unchecked = table;
    } finally {
      if (!this.#unchecked) this.#params.takeChanges();
    }
    if (this.#unchecked && !wasUnchecked)
      void Promise.resolve().then(() => {
        this.#unchecked = undefined;
      });
  }

  #checkParams(beginsRun: boolean): void {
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
    const now = this.#firstResult();
    if (!differenceBetween(this.#promised, now)) return;
    this.#replayFirst(now);
    this.#refusal ??= new ReplayError(`${CALL}: the trial gives other results than when it was made. ${cause}`);
  }

  #runAll(context: DrawContext, draw: Draw, results: BlockResults): void {
    const { trial, params } = this;
    const { count } = results;
    for (let { numbers } = results; context.trials < count; context.trials++) {
      const result = trial(draw, params);
      if (numbers && typeof result === "number" && result === result) numbers[context.trials] = result;
      else if (numbers && typeof result === "boolean") numbers[context.trials] = result ? 1 : 0;
      else {
        results.add(result, context.trials);
        numbers = results.numbers;
      }
    }
  }

  /** For a design or a pairing, which is told of each trial, and may end the block early. */
  #runAllUnder(context: DrawContext, draw: Draw, results: BlockResults): void {
    const { trial, params } = this;
    for (const { scheme } = context; context.trials < results.count && scheme.beginTrial(); context.trials++)
      results.add(trial(draw, params), context.trials);
  }

  #runAllOn(context: DrawContext, draw: Draw, results: BlockResults, paramsAt: (index: number) => Params): void {
    const { trial } = this;
    for (; context.trials < results.count; context.trials++)
      results.add(trial(draw, paramsAt(context.trials)), context.trials);
  }

  #inRows(out: Span): BlockResults {
    if (this.#misfit) throw new TypeError(`${CALL}: the trial returns ${this.#misfit.message}; ${ONLY_ROWS}`);
    return BlockResults.inRows(this.outline as Outline, out);
  }

  run(out: Span, position: Position): void {
    this.#runBlock(this.#inRows(out), position);
  }

  record(table: TableWriter, count: number, position: Position): void {
    scoped(() => this.#runBlock(BlockResults.inTable(table, count), position));
  }

  #runBlock(block: BlockResults, position: Position): void {
    const { depth, numbered, coordinates } = position;
    this.#runBatch(
      depth === 0 && (numbered !== undefined || coordinates !== undefined),
      block,
      position,
      (draws, results) =>
        coordinates
          ? this.#runAllUnder(draws.context, draws.designedAt(coordinates), results)
          : this.#runAll(draws.context, draws.plainFor(this.trial), results),
    );
  }

  /** A block of the outline's rows, whose trials each have parameters of their own. `depth` numbers them. */
  runEach(rows: Span, depth: number, paramsBy: (shared: Params) => (index: number) => Params): void {
    this.#runBatch(depth === 0, this.#inRows(rows), { depth, numbered: "element" }, (draws, results) =>
      this.#runAllOn(draws.context, draws.plainFor(this.trial), results, paramsBy(this.params)),
    );
  }

  /** As `record`, on draws that are paired with those of other scenarios. */
  recordPaired(table: TableWriter, count: number, depth: number, pairingOf: () => Pairing): void {
    scoped(() =>
      this.#runBatch(depth === 0, BlockResults.inTable(table, count), { depth }, (draws, results) =>
        this.#runAllUnder(draws.context, draws.pairedFor(this.trial, pairingOf()), results),
      ),
    );
  }

  /** Runs up to `count` trials for the pilot of a comparison. It cannot be replayed, but state that settled during it would pass every later replay. */
  runPilot(count: number, pilot: Pairing): void {
    const loop: Loop = (draws, results) =>
      this.#runAllUnder(draws.context, draws.pairedFor(this.trial, pilot), results);
    this.#watching(false, undefined, () => {
      const before = this.#firstResult();
      const discarded = new TableWriter(this.outline, count);
      scoped(() => this.#runOnce(BlockResults.inTable(discarded, count), drawStart(0), UNNUMBERED, loop));
      this.#replayFirst(before);
    });
  }

  #runBatch(beginsRun: boolean, results: BlockResults, position: Position, loop: Loop): void {
    this.#watching(beginsRun, results.table, () => this.#runAndReplay(results, position, loop));
  }

  /**
   * A block's trials depend on its start alone, so a replay opens the block again, and runs its first trials through the same loop
   * with the same `draw`. It leaves no trace in the stream, or in the code that V8 makes of the trial.
   */
  #runAndReplay(results: BlockResults, position: Position, loop: Loop): void {
    if (this.#refusal) throw this.#refusal;
    const start = drawStart(position.depth);
    if (this.repeatable) {
      this.#runOnce(results, start, position, loop);
      for (const count of this.#replays.after(results))
        scoped(() => this.#replay(results, count, start, position, loop));
      if (this.#refusal) throw this.#refusal;
    } else this.#runForGood(results, start, loop);
    results.close();
  }

  #runForGood(results: BlockResults, start: Start, loop: Loop): void {
    try {
      this.#runOnce(results, start, UNNUMBERED, loop);
    } catch (failure) {
      this.#refusal = failure;
      throw failure;
    }
  }

  #replay(results: BlockResults, count: number, start: Start, position: Position, loop: Loop): void {
    const again = results.blank(count);
    try {
      this.#runOnce(again, start, position, loop);
      if (!again.hasRowsOf(results)) this.#compare(results.head(count), again.head(count), position);
    } catch (cause) {
      const reason = (cause as Error).message.slice(`${CALL}: `.length);
      this.#refusal ??= notRepeating(nameOfTrial(UNNUMBERED, 0), `gave a result, and then failed (${reason})`, cause);
    }
  }

  #compare(before: Table, after: Table, position: Position): void {
    const difference = differenceBetween(before, after);
    if (difference) this.#refusal ??= notRepeating(nameOfTrial(position, difference.trial), difference.text);
  }

  #runOnce(results: BlockResults, start: Start, position: Position, loop: Loop): void {
    withTrialDraws(start, (draws) => {
      this.#isRunning = true;
      try {
        keepingEngine(() => loop(draws, results));
      } catch (cause) {
        if (cause instanceof ReplayError) throw cause;
        const name = nameOfTrial(position, draws.context.trials);
        if (cause instanceof ResultError) throw cause.of(name);
        throw new Error(`${name} threw: ${cause instanceof Error ? cause.message : show(cause)}`, { cause });
      } finally {
        this.#isRunning = false;
      }
    });
  }
}
