// Runs one use of a function with one setting of its parameters.
//
// It takes a program that another setting has left, if that holds for this one. Where a trial shows that the program assumed too
// much, the plan learns from it, the function is lowered again, and the block is run again. No value depends on that.

import { TrialFailure } from "../core/distributions/base/compiled.js";
import { type Span, keepingEngine, reserveRows, scoped } from "../core/kernel/index.js";
import { fieldsOf } from "../studies/simulate/outline.js";
import { type Block, Surprise, type Trials, loadImage, runProgram } from "./backends/machine/machine.js";
import type { Setting } from "./ir/prologue.js";
import { MOST_KEPT, keptFor } from "./kept.js";
import { type Job, type Lowered, lower } from "./program.js";

/** The trials that find a result's shape. They belong to no stream. */
export const PILOT_TRIALS = 16;
export const pilotOf = (number: number): Trials => ({ key: new Int32Array(8).fill(number + 1), depth: 0 });

/** A trial's result is not the row of numbers that its program writes. */
export class OtherShape extends TrialFailure {}

export class Runner {
  lowered!: Lowered;
  setting!: Setting;
  /** Whether every trial must now give a result of the shape that the program has. */
  #isShapeSettled = false;
  readonly #variants: Lowered[];

  constructor(readonly job: Job) {
    this.#variants = keptFor(job);
    for (const lowered of this.#variants) {
      const setting = lowered.prologue.run(job.params.numbers);
      if (!setting) continue;
      this.lowered = lowered;
      this.setting = setting;
      return;
    }
    this.#take(lower(job));
  }

  #take(lowered: Lowered): void {
    this.lowered = lowered;
    this.setting = lowered.prologue.first;
    this.#variants.unshift(lowered);
    this.#variants.splice(MOST_KEPT);
  }

  /** A block that leads back to a shape that it has been tried with would never end, so its fault stands. */
  #learn(surprise: Surprise, triedShapes: Set<string>): void {
    const { plan, result, outline } = this.lowered;
    const { isOfShape, learn } = surprise.fault;
    result.seen.clear();
    const failure = isOfShape ? new OtherShape(surprise.index, surprise.message) : surprise;
    if ((isOfShape && this.#isShapeSettled) || !learn?.(surprise.values)) throw failure;
    const guesses = new Map([...result.guesses, ...result.seen]);
    if (isOfShape) {
      const shape = JSON.stringify([...guesses]);
      if (triedShapes.has(shape)) throw failure;
      triedShapes.add(shape);
    }
    plan.hasRun = true;
    let lowered: Lowered;
    try {
      lowered = lower(this.job, guesses, plan);
    } catch (refusal) {
      throw new TrialFailure(surprise.index, (refusal as Error).message.replace("compile: ", ""));
    }
    if (this.#isShapeSettled && fieldsOf(lowered.outline).join() !== fieldsOf(outline).join())
      throw new OtherShape(surprise.index, "it returned arrays or objects of another shape than other trials do");
    this.#take(lowered);
  }

  /** Does some work with the program in memory, and does it again whenever a trial has led to another program. */
  withProgram<T>(work: (run: (block: Block) => void) => T): T {
    const triedShapes = new Set<string>();
    for (;;) {
      const { program } = this.lowered;
      try {
        return scoped(() => {
          const memory = loadImage(program, this.setting);
          return work((block) => runProgram(program, this.setting, memory, block));
        });
      } catch (failure) {
        if (!(failure instanceof Surprise)) throw failure;
        this.#learn(failure, triedShapes);
      }
    }
  }

  /** Rows for so many results, as the program now has them. */
  reserve(count: number): Span {
    return reserveRows(count, Math.max(this.lowered.result.width, 1));
  }

  /** Runs some trials or points for their shape alone, and returns what stopped them, if anything did. */
  #try(count: number, block: Omit<Block, "out">): TrialFailure | undefined {
    try {
      keepingEngine(() => this.withProgram((run) => run({ ...block, out: this.reserve(count) })));
      return undefined;
    } catch (failure) {
      if (failure instanceof TrialFailure) return failure;
      throw failure;
    }
  }

  /** Takes the shape of the first of some points, or of some trials, that gets to its result. It returns what stopped them. */
  #findShape(points?: Span): TrialFailure | undefined {
    const { hasGuesses, hasArrays } = this.lowered.result;
    let failure: TrialFailure | undefined;
    for (let i = 0; (hasGuesses || hasArrays) && i < Math.min(points?.count ?? Infinity, PILOT_TRIALS); i++) {
      failure = this.#try(1, points ? { inputs: points.slice(i, i + 1) } : { trials: pilotOf(i) });
      if (!failure || (failure instanceof Surprise && failure.isEndless)) break;
    }
    this.#isShapeSettled = true;
    const other =
      this.lowered.result.hasGuesses && !points && this.#try(PILOT_TRIALS, { trials: pilotOf(PILOT_TRIALS) });
    return other instanceof OtherShape ? other : failure;
  }

  /** Fixes the shape of the result. It returns whether that is one row of numbers, as far as the pilot trials show. */
  settleShape(points?: Span): boolean {
    const failure = this.#isShapeSettled ? undefined : this.#findShape(points);
    const { result, outline } = this.lowered;
    return !(failure instanceof OtherShape) && (result.width > 0 || outline.kind === "number");
  }

  /** Takes the shape that another use of the function has settled on. */
  adoptShapeOf({ lowered: { result } }: Runner): void {
    const { guesses } = this.lowered.result;
    if ([...result.guesses].some(([key, value]) => guesses.get(key) !== value))
      this.#take(lower(this.job, result.guesses, this.lowered.plan));
    this.#isShapeSettled = true;
  }
}
