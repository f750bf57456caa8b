// Runs a user's trial over and over, plain or compiled.

import { show } from "../checks/arguments.js";
import { type Compiled, TrialFailure } from "../distributions/base/compiled.js";
import { type Points, blockRows } from "../distributions/base/source.js";
import { type Span, drawKey, keepingEngine, reserveRows, seedBlock, seedPilot } from "../kernel/index.js";
import { Audit } from "./draw/audit.js";
import type { Pairing } from "./draw/buffer.js";
import { Coordinates, GROUP_TRIALS } from "./draw/coordinates.js";
import { DesignDraws } from "./draw/design-draws.js";
import { type Draw, type TrialDraws, withTrialDraws } from "./draw/draw.js";
import { ONE_NUMBER, type Outline, ResultError, fieldsOf, outlineOf, write } from "./outline.js";

export type Trial = (draw: Draw, params: Record<string, unknown>) => unknown;

export const CALL = "simulation";
/** The tries at a first result, which shows the shape of all. */
const FIRST_TRIES = 32;

/** Runs a trial over and over. */
export interface Trials {
  readonly outline: Outline;
  /** `isOwnStream` says that `depth` is the number of the first trial. Inside another distribution, trials have none. */
  run(out: Span, depth: number, isOwnStream: boolean, coordinates?: Coordinates): void;
  warningsAfter(n: number): string[];
}

/** Runs trials under a design, a group at a time. Trials there cannot be replayed, so they have no numbers. */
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

export function compiledTrials(compiled: Compiled): Trials {
  const { outline, run } = compiled.asTrial();
  return {
    outline: outline as Outline,
    warningsAfter: () => [],
    run(out, depth, isOwnStream, coordinates) {
      try {
        keepingEngine(() => run(out, depth, coordinates));
      } catch (cause) {
        if (!(cause instanceof TrialFailure)) throw cause;
        throw new RangeError(`${nameOfTrial(depth + cause.index, isOwnStream)} failed: ${cause.message}`, { cause });
      }
    },
  };
}

export class PlainTrials implements Trials {
  readonly outline: Outline;
  readonly #audit: Audit;
  #isRunning = false;

  constructor(
    readonly trial: Trial,
    readonly params: Record<string, unknown>,
  ) {
    this.#audit = new Audit(trial);
    this.outline = this.#findOutline();
  }

  /** Where workers have run all the trials, a few more are run here for the audit. */
  warningsAfter(n: number): string[] {
    const audit = this.#audit,
      { length: width } = fieldsOf(this.outline),
      count = Math.ceil(Math.min(2 * Math.sqrt(n), n / 8, blockRows(width)));
    try {
      if (audit.isDue && !audit.hasBegun)
        keepingEngine(() => (seedPilot(), this.run(reserveRows(count, width), 0, false)));
    } catch {
      // These trials are no part of the run, which did not fail.
    }
    return audit.warnings;
  }

  /** A trial that never gives a result counts as one of numbers. Its failure then comes with a number that can be replayed. */
  #findOutline(): Outline {
    const { trial, params } = this;
    function firstOutline({ plain: draw }: TrialDraws): Outline {
      for (let tries = 0; tries < FIRST_TRIES; tries++) {
        try {
          const result = trial(draw, params);
          // The promise of an async trial is refused, so its rejection must not end the process.
          if (result instanceof Promise) result.catch(() => undefined);
          return outlineOf(result);
        } catch {
          continue;
        }
      }
      return ONE_NUMBER;
    }
    return keepingEngine(() => {
      seedPilot();
      return withTrialDraws(0, firstOutline);
    });
  }

  #runAll({ context, plain: draw }: TrialDraws, out: Float64Array, count: number): void {
    const { trial, params, outline } = this,
      isNumber = outline.kind === "number";
    for (let at = 0; context.trials < count; context.trials++) {
      const result = trial(draw, params);
      if (isNumber && typeof result === "number" && result === result) out[at++] = result;
      else if (isNumber && typeof result === "boolean") out[at++] = +result;
      else at = this.#write(result, out, at);
    }
  }

  #runAllAt({ context, designed: draw }: TrialDraws, out: Float64Array, coordinates: Coordinates): void {
    const design = (context.design = new DesignDraws(coordinates));
    for (let at = 0; context.trials < coordinates.trials; context.trials++) {
      design.beginTrial();
      at = this.#write(this.trial(draw, this.params), out, at);
    }
  }

  #runAllPaired({ context, plain: draw }: TrialDraws, out: Float64Array, count: number, pairing: Pairing): void {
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
    this.#runWith(out, depth, isOwnStream, (draws) =>
      coordinates ? this.#runAllAt(draws, out.view(), coordinates) : this.#runAll(draws, out.view(), out.count),
    );
  }

  runPaired(out: Span, depth: number, pairing: Pairing): void {
    this.#runWith(out, depth, false, (draws) => this.#runAllPaired(draws, out.view(), out.count, pairing));
  }

  #runWith(out: Span, depth: number, isOwnStream: boolean, runAll: (draws: TrialDraws) => void): void {
    if (this.#isRunning) throw new RangeError(`${CALL}: a trial must not draw from its own simulation`);
    withTrialDraws(depth, (draws) => {
      draws.context.audit = this.#audit;
      this.#isRunning = true;
      try {
        this.#audit.during(out.count, () => keepingEngine(() => runAll(draws)));
      } catch (cause) {
        const name = nameOfTrial(depth + draws.context.trials, isOwnStream);
        if (cause instanceof ResultError) throw new cause.Kind(`${name} returned ${cause.message}`);
        throw new Error(`${name} threw: ${cause instanceof Error ? cause.message : show(cause)}`, { cause });
      } finally {
        this.#isRunning = false;
      }
    });
  }
}
